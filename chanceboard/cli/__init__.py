"""The `chanceboard` command.

Each module here adds its commands through `register(app)`. All are imported on every run, so they
import Django, numpy and the like inside the commands that need them.
"""

import importlib
import pkgutil
import sys
from typing import Annotated

import typer

from chanceboard.threads import use_one_thread
from elicitation.errors import InputError


def _print_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print(f"chanceboard {version('chanceboard')}")
        raise typer.Exit


def _common_options(
    version: Annotated[
        bool,
        typer.Option(
            "--version", callback=_print_version, is_eager=True, help="Show the version and exit."
        ),
    ] = False,
) -> None:
    """The options that come before a command's name."""


def build_app() -> typer.Typer:
    app = typer.Typer(
        help="Measure how much people value health states.",
        callback=_common_options,
        no_args_is_help=True,
        add_completion=False,
        pretty_exceptions_enable=False,
    )
    for found in pkgutil.iter_modules(__path__):
        module = importlib.import_module(f"{__name__}.{found.name}")
        if register := getattr(module, "register", None):
            register(app)
    return app


def main() -> None:
    use_one_thread()
    try:
        build_app()(prog_name="chanceboard")
    except InputError as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(2)
