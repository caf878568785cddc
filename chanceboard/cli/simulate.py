"""`chanceboard simulate`: simulated respondents, through the HTTP API."""

from typing import Annotated

import typer

from chanceboard.cli.options import Data
from elicitation.errors import InputError


def register(app: typer.Typer) -> None:
    app.command()(simulate)


def simulate(
    slug: Annotated[str, typer.Argument(help="A study in test mode.")],
    respondents: Annotated[int, typer.Option(min=1, max=100_000, help="How many to play.")],
    seed: Annotated[int | None, typer.Option(help="The same seed plays the same people.")] = None,
    concurrency: Annotated[int, typer.Option(min=1, max=500, help="How many at once.")] = 4,
    truth: Annotated[
        str | None,
        typer.Option(metavar="VALUESET", help="The value set that they follow on average."),
    ] = None,
    ineligible: Annotated[
        float, typer.Option(min=0, max=1, help="The share whom screening should rule out.")
    ] = 0,
    data: Data = None,
) -> None:
    """Play simulated respondents, and return when they are done."""
    import sys
    from collections import Counter
    from concurrent.futures import ThreadPoolExecutor
    from random import Random

    from rich.console import Console
    from rich.progress import track

    from chanceboard.local.attach import attach
    from chanceboard.simulator.truth import truth_for
    from scoring.tables.value_set_files import load_value_set

    value_set = load_value_set(truth) if truth else None
    with attach(data) as server:
        from chanceboard.simulator.access import device_for
        from elicitation.studies.queries import study_named

        if server.url is None:
            raise InputError("Set CHANCEBOARD_URL to the address of the web server.")
        study = study_named(slug)
        truth_name, function = truth_for(study.system, value_set)
        seeds = Random(seed)
        people = (Random(seeds.getrandbits(64)) for _ in range(respondents))
        with (
            device_for(study, server.url, function, ineligible=ineligible) as device,
            ThreadPoolExecutor(concurrency) as threads,
        ):
            played = track(
                threads.map(device.interview, people),
                "Simulating",
                total=respondents,
                console=Console(stderr=True),
                transient=True,
                disable=not sys.stderr.isatty(),
            )
            endings = Counter(played)
    away = respondents - endings["complete"]
    reasons = f" ({endings['ineligible']:,} ineligible, {endings['over-quota']:,} over quota)"
    print(
        f"Simulated respondents following {truth_name}: {endings['complete']:,} complete, "
        f"{away:,} turned away{reasons if away else ''}."
    )
