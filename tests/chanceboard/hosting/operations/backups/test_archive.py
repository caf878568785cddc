import hashlib
import json
import os
from datetime import UTC, datetime
from zipfile import ZipFile

import pytest

from chanceboard.hosting.backups.archive import BackupOrigin, open_archive, write_archive
from drills.stacks import small_disk
from elicitation.errors import InputError

ORIGIN = BackupOrigin(
    release="0.1.0",
    made_at=datetime(2026, 3, 1, tzinfo=UTC),
    demo=False,
    instance="chanceboard",
    migrations=[("operations", "0001_initial")],
)
CONTENTS = (ORIGIN, "the kéy", b"SELECT 1;")


@pytest.fixture
def backup(tmp_path):
    write_archive(tmp_path / "backup.zip", ORIGIN, "the kéy", [b"SELECT", b" 1;"])
    return tmp_path / "backup.zip"


def contents(path):
    with open_archive(path) as archive:
        return archive.origin, archive.secret_key, b"".join(archive.sql())


def repack(path, changes):
    """As an archive program would, which puts ZIP's own checksums right."""
    with ZipFile(path) as old:
        entries = {name: old.read(name) for name in old.namelist()} | changes
    with ZipFile(path, "w") as new:
        for name, data in entries.items():
            if data is not None:
                new.writestr(name, data)


def test_a_backup_is_a_plain_zip_with_a_version_and_checksums(backup):
    assert contents(backup) == CONTENTS
    with ZipFile(backup) as zipped:
        manifest = json.loads(zipped.read("manifest.json"))
    assert manifest["format"] == 1
    assert manifest["sha256"]["database.sql"] == hashlib.sha256(b"SELECT 1;").hexdigest()


def test_it_is_private_even_in_place_of_a_public_file_and_unpacks_as_private(backup):
    backup.chmod(0o666)
    write_archive(backup, ORIGIN, "", [])
    assert backup.stat().st_mode & 0o777 == 0o600
    with ZipFile(backup) as zipped:
        assert {entry.external_attr >> 16 for entry in zipped.infolist()} == {0o600}


def test_any_changed_byte_or_cut_is_refused_or_changes_nothing(backup):
    whole, refusals = backup.read_bytes(), 0
    for at in range(len(whole)):
        flips = [whole[:at] + bytes([whole[at] ^ bits]) + whole[at + 1 :] for bits in (1, 6, 255)]
        for damaged in (whole[:at], *flips):
            backup.write_bytes(damaged)
            try:
                assert contents(backup) == CONTENTS
            except InputError:
                refusals += 1
    assert refusals > 2 * len(whole)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"database.sql": b"SELECT 2;"}, "damaged"),
        ({"secret-key": b"another"}, "damaged"),
        ({"database.sql": None}, "damaged"),
        ({"manifest.json": b"[]"}, "damaged"),
        ({"manifest.json": b"[" * 100_000}, "damaged"),
        ({"manifest.json": b'{"format": 2}'}, "newer Chanceboard"),
    ],
)
def test_an_edited_backup_is_refused_on_opening(backup, changes, message):
    repack(backup, changes)
    with pytest.raises(InputError, match=message), open_archive(backup):
        pass


@pytest.mark.parametrize("name", ["missing.zip", "."])
def test_a_path_that_is_no_file_is_named(tmp_path, name):
    with pytest.raises(InputError, match="cannot be read"):
        contents(tmp_path / name)


def test_a_dump_that_fails_half_way_leaves_the_last_backup(backup):
    def failing():
        yield b"SELECT"
        raise InputError("No backup was made.")

    with pytest.raises(InputError, match="No backup"):
        write_archive(backup, ORIGIN, "", failing())
    assert contents(backup) == CONTENTS
    assert list(backup.parent.iterdir()) == [backup]


def test_a_full_disk_is_an_error_and_leaves_no_file(tmp_path):
    with small_disk(tmp_path / "disk", 1) as mounted:
        if not mounted:
            pytest.skip("mounting a small tmpfs takes root")
        with pytest.raises(InputError, match="No space left"):
            write_archive(tmp_path / "disk/backup.zip", ORIGIN, "", [os.urandom(2 << 20)])
        assert not list((tmp_path / "disk").iterdir())
