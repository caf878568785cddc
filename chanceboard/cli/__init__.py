"""The `chanceboard` command.

Each module here adds its commands through `register(app)`. All are imported on every run, so they
import Django, numpy and the like inside the commands that need them.
"""

import importlib
import pkgutil
import sys

import typer

from chanceboard.threads import use_one_thread
from elicitation.errors import InputError


def build_app() -> typer.Typer:
    app = typer.Typer(
        help="Measure how much people value health states.",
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
