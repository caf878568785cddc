"""`chanceboard account recover`."""

from typing import Annotated

import typer

from chanceboard.cli.options import Data


def recover(
    username: Annotated[str, typer.Argument(help="The account that is locked out.")],
    remove_two_factor: Annotated[
        bool,
        typer.Option("--remove-two-factor", help="For a lost phone with no recovery codes left."),
    ] = False,
    data: Data = None,
) -> None:
    """Print a link that sets a new password. It also reactivates the account."""
    from chanceboard.local.attach import attach

    with attach(data, needs_server=False) as server:
        from django.conf import settings

        from elicitation.studies.actions import site
        from elicitation.studies.links import link_address
        from elicitation.studies.queries.people import account_named

        secret = site.recover(user=account_named(username), remove_two_factor=remove_two_factor)
        origin = settings.PUBLIC_URL or server.url or ""
        how = "Open this link" if origin else "Start the server, and add this to its address"
        print(f"{how}. It works once, for 24 hours.\n{origin}{link_address(secret)}")


def register(app: typer.Typer) -> None:
    accounts = typer.Typer(help="Let someone back into their account.", no_args_is_help=True)
    accounts.command()(recover)
    app.add_typer(accounts, name="account")
