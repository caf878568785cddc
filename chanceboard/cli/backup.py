"""`backup`, `restore` and `migrate`."""

import os
from pathlib import Path
from typing import Annotated

import typer

from chanceboard.cli import report
from chanceboard.cli.options import Data
from elicitation.errors import InputError


def register(app: typer.Typer) -> None:
    for command in (backup, restore, migrate):
        app.command()(command)


def backup(
    out: Annotated[Path, typer.Option(metavar="FILE", help="Such as studies-march.zip.")],
    overwrite: Annotated[bool, typer.Option("--overwrite", help="Replace that file.")] = False,
    data: Data = None,
) -> None:
    """Save everything to one private file, whether or not a server is running."""
    from chanceboard.hosting.backups.saving import back_up
    from chanceboard.hosting.local.attach import attach

    if os.path.isfile(out.expanduser()) and not overwrite:  # noqa: PTH113 (it never raises)
        raise InputError(f"{out} already exists. Choose another name, or add --overwrite.")
    with attach(data, needs_server=False, may_be_behind=True) as attached:
        if attached.folder and attached.folder.is_own(out):
            raise InputError(f"{out} is part of the data folder. Choose another place.")
        back_up(out)
    print(f"Backed up to {out}. It holds every answer and sign-in, so keep it private.")


def restore(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A file that `backup` wrote.")],
    overwrite: Annotated[
        bool, typer.Option("--overwrite", help="Replace the data that is there.")
    ] = False,
    data: Data = None,
) -> None:
    """Put a backup into an empty data folder, or into the database that DATABASE_URL names."""
    import django

    from chanceboard.hosting.backups.archive import open_archive
    from chanceboard.hosting.local.folder import DataFolder
    from chanceboard.hosting.restoring import restore_database, restore_folder

    with open_archive(file) as archive:
        os.environ.setdefault("DJANGO_SETTINGS_MODULE", "chanceboard.settings")
        django.setup()
        restored = f"Restored the backup of {archive.origin.made_at:%Y-%m-%d %H:%M} UTC"
        if data is None and (url := os.environ.get("DATABASE_URL")):
            for note in restore_database(archive, url, overwrite=overwrite):
                report.print_note(note)
            print(f"{restored} into the database.")
            return
        folder = DataFolder(data, demo=archive.origin.demo)
        if aside := restore_folder(archive, folder, overwrite=overwrite):
            report.print_note(f"The earlier data is in {aside}. Delete it when you are sure.")
        command = "demo" if archive.origin.demo else "serve"
        print(f'{restored}. Start it with: chanceboard {command} --data "{folder.path}"')


def migrate(
    backups: Annotated[
        Path | None,
        typer.Option(
            metavar="DIR",
            help="Where to back up first.",
            show_default="backups, in the data folder or else here",
        ),
    ] = None,
    data: Data = None,
) -> None:
    """Back the data up and bring it up to this release, as `serve` does when it starts."""
    from chanceboard.hosting.local.attach import attach
    from chanceboard.hosting.upgrading import upgrade

    with attach(data, needs_server=False, may_be_behind=True) as attached:
        folder = attached.folder
        if folder and attached.url:
            raise InputError(f"A server is running on {folder.path}. Restart it to upgrade.")
        usual = folder.backups if folder else Path("backups")
        upgrade(place=attached.place, backups=(backups or usual).expanduser(), tell=print)
    print("The data is up to date.")
