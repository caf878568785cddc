import os

import pytest

from chanceboard.hosting.local import account
from chanceboard.hosting.local.attach import attach
from chanceboard.hosting.local.folder import DataFolder
from elicitation.errors import InputError


@pytest.mark.parametrize("demo", [True, False])
def test_the_demo_and_real_studies_never_share_a_folder(tmp_path, demo):
    DataFolder(tmp_path).prepare(demo=demo)
    with pytest.raises(InputError, match="Give --data another folder"):
        DataFolder(tmp_path).prepare(demo=not demo)
    assert DataFolder(None, demo=True).path != DataFolder(None).path


def test_two_servers_on_one_host_keep_their_cookies_and_keys_apart(tmp_path):
    found = []
    for name in ("demo", "real"):
        folder = DataFolder(tmp_path / name)
        folder.path.mkdir()
        folder.prepare(demo=name == "demo")
        found.append(folder.environment(""))
    for name in ("CHANCEBOARD_DEMO", "CHANCEBOARD_INSTANCE", "SECRET_KEY"):
        assert found[0][name] != found[1][name]


def test_the_secret_is_private_and_made_once(tmp_path):
    DataFolder(tmp_path).prepare(demo=False)
    secret = (tmp_path / "secret-key").read_text()
    DataFolder(tmp_path).prepare(demo=False)
    assert DataFolder(tmp_path).environment("")["SECRET_KEY"] == secret
    assert len(secret) >= 50
    assert (tmp_path / "secret-key").stat().st_mode & 0o077 == 0


def test_somebody_elses_postgres_folder_is_left_alone(tmp_path):
    (tmp_path / "postgres").mkdir()
    with pytest.raises(InputError, match="postgres is in the way"):
        DataFolder(tmp_path).prepare(demo=False)
    assert [path.name for path in tmp_path.iterdir()] == ["postgres"]


@pytest.mark.parametrize(
    ("description", "message"),
    [('{"format": 2, "demo": false}', "newer Chanceboard"), ("", "damaged"), ("[]", "damaged")],
)
def test_a_folder_that_cannot_be_understood_is_refused(tmp_path, description, message):
    (tmp_path / "chanceboard.json").write_text(description)
    with pytest.raises(InputError, match=message):
        DataFolder(tmp_path).prepare(demo=False)


def test_a_file_is_no_data_folder(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(InputError, match="it is a file"):
        DataFolder(tmp_path / "file").lock()


def test_a_mistyped_folder_is_named_and_not_created(tmp_path):
    refusal = pytest.raises(InputError, match=r"no Chanceboard data in .*typo")
    with refusal, attach(tmp_path / "typo", needs_server=False):
        pass
    assert not (tmp_path / "typo").exists()


@pytest.mark.parametrize(
    "name", ["secret-key", "chanceboard.json", "postgres/base/1", "a/../postgres"]
)
def test_the_folders_own_files_are_no_place_for_a_backup(tmp_path, name):
    assert DataFolder(tmp_path).is_own(tmp_path / name)
    assert not DataFolder(tmp_path).is_own(tmp_path / "backups/march.zip")


@pytest.mark.skipif(not account.stand_in(), reason="only root could take the files")
def test_a_command_run_as_root_does_not_take_a_users_database(tmp_path):
    DataFolder(tmp_path).prepare(demo=False)
    (tmp_path / "postgres").mkdir()
    os.chown(tmp_path / "postgres", 1234, 1234)
    with pytest.raises(InputError, match="another user"), attach(tmp_path, needs_server=False):
        pass
    assert (tmp_path / "postgres").stat().st_uid == 1234
