"""Kill each part, upset the network and fill the disk, and see that no answer is lost."""

import sys
import tempfile
from contextlib import ExitStack
from pathlib import Path
from random import Random
from typing import Annotated, Literal

import typer

from drills import stacks
from drills.faults import Drill


def main(
    stack: Annotated[
        Literal["local", "compose"],
        typer.Argument(help="`chanceboard serve`, or docker-compose.yml as plain processes."),
    ],
    rounds: Annotated[int, typer.Option(min=1, max=20, help="Kills of each part.")] = 3,
    tablets: Annotated[int, typer.Option(min=4, max=50, help="Respondents at once.")] = 8,
    seed: Annotated[int, typer.Option(help="For the order of the kills.")] = 0,
) -> None:
    """Run the fault drill on a new, temporary installation. A failure exits with 1."""
    with ExitStack() as undo:
        home = Path(undo.enter_context(tempfile.TemporaryDirectory(prefix="drill-")))
        disk = home / "disk"
        if stack == "local":
            can_fill = undo.enter_context(stacks.small_disk(disk, 500))
            running = undo.enter_context(stacks.local(home, disk / "data"))
        else:
            can_fill, running = False, undo.enter_context(stacks.compose())
        drill, order = Drill(running, tablets), Random(seed)
        try:
            with drill.answering():
                for _ in range(rounds):
                    for name in order.sample(running.victims, len(running.victims)):
                        drill.kill(name)
                    if can_fill:
                        drill.fill(disk)
                        drill.fill(disk, crash=True)
            drill.audit(home)
        except AssertionError:
            print(running.logs(), file=sys.stderr)
            raise
    if not can_fill:
        print("A full disk was NOT tried: that takes `local`, and the right to mount a tmpfs.")
    print("The drill passed.")


app = typer.Typer(add_completion=False, pretty_exceptions_enable=False)
app.command()(main)
app()
