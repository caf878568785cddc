"""`serve` and `demo`."""

from pathlib import Path
from typing import Annotated

import typer

from chanceboard.cli.options import Data

Host = Annotated[str, typer.Option(help="Where to listen. 0.0.0.0 lets other devices in.")]
Port = Annotated[int, typer.Option(min=1, max=65535, help="The web server's port.")]


def register(app: typer.Typer) -> None:
    app.command()(serve)
    app.command()(demo)


def serve(data: Data = None, host: Host = "127.0.0.1", port: Port = 8000) -> None:
    """Run the database, the workers and the web server. Ctrl-C stops them all."""
    _run(data, host, port, demo=False)


def demo(data: Data = None, host: Host = "127.0.0.1", port: Port = 8000) -> None:
    """Run a server with sample studies and simulated respondents, in its own data folder."""
    _run(data, host, port, demo=True)


def _run(data: Path | None, host: str, port: int, *, demo: bool) -> None:
    from chanceboard.hosting.address import Address
    from chanceboard.hosting.local.folder import DataFolder
    from chanceboard.hosting.local.supervisor import supervise

    address, folder = Address.of(host, port), DataFolder(data, demo=demo)

    def ready(path: str, warning: str) -> None:
        purpose = "" if path == "/" else " to sign in" if demo else " to create the administrator"
        lines = [f"Chanceboard is ready. Open this address{purpose}:", "", f"  {address.url}{path}"]
        if others := address.network_urls():
            lines += ["", "From other devices on this network:", ""]
            lines += [f"  {url}{path}" for url in others]
            lines += ["", "People in a panel join at:", ""]
            lines += [f"  {url}/panel/" for url in others]
        if warning:
            lines += ["", warning]
        lines += ["", f"Data and logs are in {folder.path}", "Press Ctrl-C to stop."]
        typer.echo("\n".join(lines))

    supervise(folder, address, demo=demo, ready=ready)
