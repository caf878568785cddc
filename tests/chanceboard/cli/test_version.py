import sys
import tomllib

from tests.support.server import run
from tests.support.tools import ROOT


def test_the_version_is_that_of_the_project_and_needs_neither_django_nor_numpy():
    done = run(sys.executable, "-X", "importtime", "-m", "chanceboard", "--version")
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    assert (done.returncode, done.stdout) == (0, f"chanceboard {project['version']}\n")
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "typer" in imported
    assert not {"django", "numpy"} & imported
