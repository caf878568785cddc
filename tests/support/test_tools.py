import pytest

from tests.support import tools


@pytest.mark.parametrize(
    ("name", "find"), [("caddy", tools.find_caddy), ("valkey-server", tools.find_valkey)]
)
def test_conda_forge_comes_first_then_the_machine_then_a_wheel(name, find, tmp_path, monkeypatch):
    monkeypatch.setitem(tools.CONDA, name, tmp_path / "conda")
    monkeypatch.setenv("PATH", str(tmp_path / "machine"))
    assert "site-packages" in find().parts
    for program in (tmp_path / "machine" / name, tmp_path / "conda/bin" / name):
        program.parent.mkdir(parents=True)
        program.touch(mode=0o755)
        assert find() == program
