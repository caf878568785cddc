"""`chanceboard account first` and `chanceboard account recover`."""

from typing import Annotated

import typer

from chanceboard.cli.options import Data
from elicitation.errors import InputError


def first(data: Data = None) -> None:
    """Print a link that creates the first administrator, as `serve` does when it starts."""
    from chanceboard.hosting.local.attach import attach_for_command

    with attach_for_command(data, needs_server=False) as server:
        from chanceboard.welcome import first_administrator_path

        if not (path := first_administrator_path()):
            raise InputError("There is already a site administrator. Try `account recover`.")
        _print_link(server.url, path)


def recover(
    username: Annotated[str, typer.Argument(help="The account that is locked out.")],
    remove_two_factor: Annotated[
        bool,
        typer.Option("--remove-two-factor", help="For a lost phone with no recovery codes left."),
    ] = False,
    data: Data = None,
) -> None:
    """Print a link that sets a new password. It also reactivates the account."""
    from chanceboard.hosting.local.attach import attach_for_command

    with attach_for_command(data, needs_server=False) as server:
        from elicitation.studies.actions import site
        from elicitation.studies.links import link_address
        from elicitation.studies.queries.people import account_named

        secret = site.recover(user=account_named(username), remove_two_factor=remove_two_factor)
        _print_link(server.url, link_address(secret))


def _print_link(server_url: str | None, path: str) -> None:
    from django.conf import settings

    origin = settings.PUBLIC_URL or server_url or ""
    how = "Open this link" if origin else "Start the server, and add this to its address"
    print(f"{how}. It works once, for 24 hours.\n{origin}{path}")


def register(app: typer.Typer) -> None:
    accounts = typer.Typer(help="Let someone into an account.", no_args_is_help=True)
    accounts.command()(first)
    accounts.command()(recover)
    app.add_typer(accounts, name="account")
