"""`chanceboard study create`."""

from typing import Annotated

import typer

from chanceboard.cli.options import Data


def create(
    slug: Annotated[str, typer.Argument(help="A short name, as in uk-pilot.")],
    protocol: Annotated[
        str, typer.Option(metavar="NAME_OR_FILE", help="A bundled protocol, or a protocol file.")
    ],
    target: Annotated[int | None, typer.Option(help="The most respondents to admit.")] = None,
    data: Data = None,
) -> None:
    """Create a study in test mode."""
    from chanceboard.hosting.local.attach import attach_for_command
    from elicitation.protocols.files import load_protocol

    chosen = load_protocol(protocol)
    with attach_for_command(data) as server:
        from elicitation.studies.actions import create_study

        study = create_study(slug=slug, protocol=chosen, target=target, by=None)
        print(f"Created '{slug}' in test mode: {server.url or ''}{study.get_absolute_url()}")


def register(app: typer.Typer) -> None:
    studies = typer.Typer(help="Manage studies.", no_args_is_help=True)
    studies.command()(create)
    app.add_typer(studies, name="study")
