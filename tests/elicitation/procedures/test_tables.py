"""Every edge of every table, against a slow reading of the written procedures.

Each reading below is a generator: it yields an offer, is sent the choice, and returns the outcome.
"""

from fractions import Fraction
from itertools import product

import pytest

from elicitation.procedures.gamble.tables import GRIDS, gamble_table
from elicitation.procedures.hye.tables import hye_table
from elicitation.procedures.table import CHOICES, Outcome
from elicitation.procedures.trade_off.composite import composite_table
from elicitation.procedures.trade_off.tables import trade_off_table
from elicitation.protocols.files import bundled_protocols, load_protocol
from elicitation.protocols.tables import tables_of

BOARD = [100, 10, 90, 20, 80, 30, 70, 40, 60, 50, 0]
SHEET = [100, 0, 98, 2, 95, 5, 90, 10, 85, 15, 80, 20, 75, 25, 70, 30, 65, 35, 60, 40, 55, 45, 50]
CUSTOM = [100, 0, 99.5, 50, 12.5]
TORRANCE = [65, 5, 60, 10, 55, 15, 50, 20, 45, 25, 40, 30, 35]
SEARCHES = ["ping-pong", "bisection", "titration"]
FLAGGED = {"value": 1, "flags": ("above-full-health",)}


def narrow(half, order, search, accepted, refused, top=None):
    """Returns the result, or "above" or "below" if the answers ran off the grid."""
    while left := [
        x for x in order if all(x < a for a in accepted) and all(x > r for r in refused)
    ]:
        middle = sorted(left)[(len(left) + 1) // 2 - 1]
        offer = {"ping-pong": left[0], "titration": max(left), "bisection": middle}[search]
        choice = yield half, offer, False
        if choice == "refuse" and offer == top:
            choice = yield half, offer, True
        if choice == "same":
            return offer
        (accepted if choice == "accept" else refused).append(offer)
    if not accepted or not refused:
        return "below" if accepted else "above"
    return (min(accepted) + max(refused)) / 2


def gamble(order, search, has_worse_form, opens_worse=False):
    def worse(p):
        return {"amount": p, "value": -p / 100, "raw_value": -p / (100 - p), "form": "sg"}

    refused = []
    if opens_worse:
        p = yield from narrow("worse", order, search, [100], [])
        if p != "below":
            return worse(p)
        refused = [0]
    p = yield from narrow("better", order, search, [], refused, top=100)
    if p == "above":
        return FLAGGED | {"amount": 100}
    if p != "below":
        return {"amount": p, "value": p / 100}
    if not has_worse_form:
        return {"amount": 0, "value": 0, "censored": True}
    return worse((yield from narrow("worse", order, search, [100], [0])))


def trade_off(years, better, worse):
    t = yield from narrow("better", [years, 0], "ping-pong", [], [], top=years)
    if t == "above":
        return FLAGGED | {"amount": years}
    if t == "below":
        return (yield from worse())
    if t == years / 2:
        t = yield from better()
    return {"amount": t, "value": t / years}


def torrance(search):
    def worse():
        found = yield from narrow("worse", TORRANCE, search, [], [0])
        t = 65 if found == "above" else found
        raw = t / (t - 70)
        outcome = {"amount": t, "value": 5 / 65 * raw, "raw_value": raw, "form": "torrance"}
        return outcome | {"censored": found == "above"}

    return trade_off(70, lambda: narrow("better", TORRANCE, search, [70], [0]), worse)


def mvh_steps(half):
    t, first = 5, None
    while t not in (0, 10):
        choice = yield half, t, False
        if choice == "same":
            return t
        first = first or choice
        if choice != first:
            break
        t += 1 if choice == "refuse" else -1
    t += 0.5 if first == "accept" else -0.5
    choice = yield half, t, False
    return t + {"same": 0, "accept": -0.25, "refuse": 0.25}[choice]


def mvh():
    def worse():
        t = yield from mvh_steps("worse")
        return {"amount": t, "value": -t / 10, "raw_value": -t / (10 - t), "form": "mvh"}

    return trade_off(10, lambda: mvh_steps("better"), worse)


def lead_time(t):
    u = (t - 10) / 10
    return {"amount": t, "value": u, "raw_value": u, "form": "composite", "censored": t == 0}


def composite_on_a_grid(search):
    grid = [2.5, 7.5, 5]

    def worse():
        t = yield from narrow("worse", [*grid, 0], search, [10], [])
        return lead_time(0 if t == "below" else t)

    return trade_off(10, lambda: narrow("better", grid, search, [10], [0]), worse)


def composite(opens_worse=False):
    half, t, stride, last, pushes = "worse" if opens_worse else "better", 10, None, None, 0
    while (choice := (yield half, t, pushes > 0)) != "same":
        up = choice == "refuse"
        if (half, t, up) in (("better", 10, True), ("worse", 0, False)):
            pushes += 1
            continue
        pushes = 0
        if stride is None:
            match half, t, up:
                case "better", 10, False:
                    t = 0
                case "better", 0, False:
                    half, t = "worse", 10
                case "worse", 10, True:
                    half, t, stride = "better", 0.5, 0.5
                case _:
                    t, stride = 5, 1
            continue
        stride, last = 0.5 if last not in (None, up) else stride, up
        t += stride if up else -stride
        if t < 0:
            half, t = "worse", 10
        elif t > 10:
            half, t = "better", stride
    if half == "worse":
        return lead_time(t)
    return (FLAGGED if pushes > 1 else {"value": t / 10}) | {"amount": t}


def hye():
    twentieths = [19, 1, 18, 2, 17, 3, 16, 4, 15, 5, 14, 6, 13, 7, 12, 8, 11, 9, 10]
    years = yield from narrow("better", [n / 2 for n in twentieths], "ping-pong", [10], [0])
    return {"amount": years, "value": years / 10}


def cases():
    for (name, order), search in product(
        {"board": BOARD, "sheet": SHEET, "custom": CUSTOM}.items(), SEARCHES
    ):
        grid = {"board": GRIDS["chance-board"], "sheet": GRIDS["clames"]}.get(name, tuple(order))
        both = [(gamble, order, search, True), (gamble, order, search, True, True)]
        yield pytest.param(gamble_table(grid, search), both, id=f"{name}-{search}")
        censoring = gamble_table(grid, search, worse_than_dead=False)
        yield pytest.param(censoring, [(gamble, order, search, False)], id=f"{name}-{search}-0")
    for search in SEARCHES:
        table = trade_off_table("torrance", 70, search)
        yield pytest.param(table, [(torrance, search)], id=f"torrance-{search}")
        table = trade_off_table("composite", 10, search, (2.5, 7.5, 5))
        yield pytest.param(table, [(composite_on_a_grid, search)], id=f"lead-time-{search}")
    yield pytest.param(trade_off_table("mvh", 10), [(mvh,)], id="mvh")
    yield pytest.param(composite_table(10), [(composite,), (composite, True)], id="composite")
    yield pytest.param(hye_table(10), [(hye,)], id="hye")


def read_through(reading, choices):
    procedure = reading[0](*reading[1:])
    offer = next(procedure)
    try:
        for choice in choices:
            offer = procedure.send(choice)
    except StopIteration as end:
        return end.value
    return offer


@pytest.mark.parametrize(("table", "readings"), list(cases()))
def test_every_edge_follows_the_written_procedure(table, readings):
    checked = set()
    for start, reading in zip((0, table.start_worse), readings, strict=False):
        # A node is tried once for each edge into it, so merging unlike histories would show.
        paths, entered = [(start, ())], set()
        for number, path in paths:
            node = table.nodes[number]
            assert (node.half, node.amount, node.again) == read_through(reading, path), path
            for choice in CHOICES:
                target, longer = node.next[choice], (*path, choice)
                checked.add((number, choice))
                if isinstance(target, Outcome):
                    expected = Outcome(**read_through(reading, longer))
                    for name, value in expected:
                        assert getattr(target, name) == pytest.approx(value, abs=1e-11), longer
                elif (number, choice) not in entered:
                    entered.add((number, choice))
                    paths.append((target, longer))
    assert len(checked) == 3 * len(table.nodes)


def outcome_of(table, equal_at, half="better", start=0):
    """Answer as someone who holds the options equal at an amount in one half."""
    at = start
    while isinstance(at, int):
        node = table.nodes[at]
        margin = node.amount - equal_at if node.half == half else 1
        at = node.next["same" if margin == 0 else "accept" if margin > 0 else "refuse"]
    return at


@pytest.mark.parametrize(
    ("table", "equal_at", "half", "value", "raw"),
    [
        (gamble_table(GRIDS["chance-board"]), 73, "better", 0.75, None),
        (gamble_table(GRIDS["clames"]), 71, "better", 0.725, None),
        (gamble_table(GRIDS["chance-board"]), 20, "worse", -0.2, -0.25),
        (trade_off_table("torrance", 70), 35, "worse", -0.0769, -1),
        (trade_off_table("torrance", 70), 65, "worse", -1, -13),
        (trade_off_table("mvh", 10), 4, "worse", -0.4, -0.6667),
        (trade_off_table("mvh", 10), 9.9, "worse", -0.975, -39),
        (composite_table(10), 4.5, "worse", -0.55, -0.55),
    ],
)
def test_worked_figures(table, equal_at, half, value, raw):
    outcome = outcome_of(table, equal_at, half)
    assert (outcome.value, outcome.raw_value) == pytest.approx((value, raw), abs=5e-5)


def test_the_composite_search_reaches_every_half_year_from_minus_one_to_one():
    values = {Fraction(str(node.next["same"].value)) for node in composite_table(10).nodes}
    assert values == {Fraction(n, 20) for n in range(-20, 21)}


@pytest.mark.parametrize("name", bundled_protocols())
def test_bundled_protocols_use_only_tables_that_are_checked_here(name):
    checked = [case.values[0] for case in cases()]
    for table in tables_of(load_protocol(name)).values():
        assert table in checked
