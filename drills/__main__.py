"""Break each part in every ordinary way, and see that no answer is lost."""

import sys
import tempfile
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from random import Random
from typing import Annotated, Literal

import typer
from playwright.sync_api import sync_playwright

from drills import stacks
from drills.browser import browser_tablet
from drills.faults import Drill
from tests.support.browser import QUIET
from tests.support.tools import find_chromium


def main(
    stack: Annotated[
        Literal["local", "compose"],
        typer.Argument(help="`chanceboard serve`, or docker-compose.yml as plain processes."),
    ],
    rounds: Annotated[
        int, typer.Option(min=1, max=20, help="Restores, and kills of each part.")
    ] = 3,
    faults: Annotated[
        int,
        typer.Option(
            min=0, max=2000, help="In all. Storage failures and stalls make up the number."
        ),
    ] = 100,
    tablets: Annotated[int, typer.Option(min=4, max=50, help="Respondents at once.")] = 8,
    seed: Annotated[int, typer.Option(help="For the order of the faults.")] = 0,
) -> None:
    """Run the fault drill on a new, temporary installation. A failure exits with 1."""
    with ExitStack() as undo:
        home = Path(undo.enter_context(tempfile.TemporaryDirectory(prefix="drill-")))
        disk = home / "disk"
        if stack == "local":
            can_fill = undo.enter_context(stacks.small_disk(disk, 500 + 2 * faults))
            running = undo.enter_context(stacks.local(home, disk / "data"))
        else:
            can_fill, running = False, undo.enter_context(stacks.compose())
        order = Random(seed)
        playwright = undo.enter_context(sync_playwright())
        chromium = playwright.chromium.launch(executable_path=find_chromium(), args=QUIET)
        browser = undo.enter_context(browser_tablet(running, chromium, order))
        drill = Drill(running, tablets, partial(print, flush=True), browser)
        try:
            with drill.answering():
                for round_number in range(1, rounds + 1):
                    for name in order.sample(running.victims, len(running.victims)):
                        drill.kill(name)
                    if can_fill:
                        drill.fill(disk)
                        drill.fill(disk, crash=True)
                    drill.restore(home)
                    drill.stall(200)
                    while drill.faults.total() < faults * round_number / rounds:
                        if order.random() < 0.25:
                            drill.stall(order.randint(8, 32))
                        else:
                            drill.fail_storage()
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
