import pytest

from chanceboard.hosting import upgrading
from chanceboard.hosting.local.postgres import Postgres
from chanceboard.hosting.operations import releases
from elicitation.errors import InputError

FIRST, SECOND, SQUASHED, THIRD = (("app", name) for name in ("1", "2", "1_and_2", "3"))


@pytest.mark.parametrize(
    ("applied", "behind"),
    [
        ([], True),
        ([FIRST, THIRD], True),
        ([FIRST, SECOND, THIRD], False),
        ([SQUASHED, THIRD], False),
    ],
)
def test_migrations_since_squashed_are_neither_newer_nor_missing(monkeypatch, applied, behind):
    monkeypatch.setattr(releases, "_migrations", lambda: {SQUASHED: {FIRST, SECOND}, THIRD: set()})
    releases.refuse_newer(applied, "here")
    assert releases.is_behind(applied) == behind
    with pytest.raises(InputError, match=r"newer Chanceboard.*later\.1"):
        releases.refuse_newer([*applied, ("later", "1")], "here")


def test_a_cluster_of_a_later_postgresql_is_not_started(tmp_path):
    (tmp_path / "postgres").mkdir()
    (tmp_path / "postgres/PG_VERSION").write_text("99\n")
    postgres = Postgres(tmp_path / "postgres", tmp_path / "log")
    with pytest.raises(InputError, match="newer Chanceboard"), postgres:
        pass


def test_nothing_is_migrated_if_the_backup_fails(db, settings, monkeypatch, tmp_path):
    address = "host={HOST} port={PORT} user={USER} dbname={NAME}"
    monkeypatch.setenv("DATABASE_URL", address.format_map(settings.DATABASES["default"]))
    monkeypatch.setattr(upgrading, "is_behind", lambda _: True)
    monkeypatch.setattr(upgrading, "call_command", lambda *_, **__: pytest.fail("migrated"))
    (tmp_path / "a file").touch()
    with pytest.raises(InputError, match="could not be backed up first"):
        upgrading.upgrade(place="here", backups=tmp_path / "a file", tell=pytest.fail)
