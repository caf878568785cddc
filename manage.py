#!/usr/bin/env python
"""Django's own commands: `python manage.py COMMAND [--data DIR]`.

They use the local data folder, whether or not a server runs there, or else DATABASE_URL.
"""

import os
import secrets
import sys
import warnings
from argparse import ArgumentParser
from pathlib import Path

from django.core.management import execute_from_command_line

from chanceboard.hosting.local.attach import attach
from elicitation.errors import InputError

NEED_NO_DATABASE = {"check", "help", "makemessages", "makemigrations", "spectacular", "version"}


def main() -> None:
    parser = ArgumentParser(add_help=False, allow_abbrev=False)
    parser.add_argument("--data", type=Path)
    options, rest = parser.parse_known_args()
    asks_about_usage = not rest or {"--help", "-h", "--version"} & set(rest)
    if asks_about_usage or (rest[0] in NEED_NO_DATABASE and not options.data):
        os.environ.setdefault("DJANGO_SETTINGS_MODULE", "chanceboard.settings")
        if "DATABASE_URL" not in os.environ:
            os.environ.setdefault("SECRET_KEY", secrets.token_urlsafe(50))
            warnings.filterwarnings("ignore", "Got an error checking a consistent migration")
        execute_from_command_line([sys.argv[0], *rest])
        return
    try:
        with attach(options.data, needs_server=False):
            execute_from_command_line([sys.argv[0], *rest])
    except InputError as error:
        parser.exit(2, f"Error: {error}\n")


if __name__ == "__main__":
    main()
