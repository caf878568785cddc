"""Simulated panels: fourteen without a server, for their numbers, and two over HTTP."""

import json
from collections import Counter
from random import Random
from statistics import median

import numpy as np
import pytest
from scipy import stats

from chanceboard.simulator.panel import panel_sizes
from chanceboard.simulator.participant import Participant
from designer.simulation.logs import SimulatedLog
from designer.simulation.person import Person
from designer.simulation.truth import truth_for
from elicitation.panels.agenda import stops_of
from elicitation.protocols.dealing import deal, with_second_sitting
from elicitation.protocols.derivation import derive
from elicitation.protocols.files import load_protocol
from elicitation.protocols.replay import Replay
from elicitation.protocols.tables import tables_of
from elicitation.valuation import ValuationRow
from scoring.methods.dataset import Dataset
from scoring.methods.diagnostics.consistency import paired_tests
from scoring.methods.diagnostics.panels import panel_differences
from scoring.methods.fitting import fit
from scoring.methods.valuations import Valuations
from scoring.tables.value_set_files import load_value_set
from tests.support.panels import SMALL
from tests.support.studies import new_slug, query

PROTOCOL = load_protocol("clames-panel")
MARKERS = next(each.states.fixed for each in PROTOCOL.sections if each.id == "markers")
PANELS = {f"Panel {n}": [f"{n}-{seat}" for seat in range(10)] for n in range(1, 15)}


@pytest.fixture(scope="module")
def rows():
    """The first panel comes back for a retest."""
    random, tally, found = Random(1), Counter(), []
    tables, (_, truth) = tables_of(PROTOCOL), truth_for(PROTOCOL.system)
    for name, codes in PANELS.items():
        room = []
        for _ in codes:
            plan = deal(PROTOCOL, seed=random.getrandbits(53), guided=False, tally=tally)
            tally.update(plan.dealt)
            replay = Replay(with_second_sitting(plan) if name == "Panel 1" else plan, tables)
            room.append(Participant(Person(PROTOCOL.system, truth, random), SimulatedLog(replay)))
            room[-1].enter()
        for stop in stops_of(plan):
            if stop.sitting == 1 or name == "Panel 1":
                answers = (x.replay.work[stop.first].outcome.value for x in room)
                middle = median(answers) if stop.phase == "revise" else None
                for each in room:
                    each.follow(stop, middle)
        found += [
            ValuationRow(code, row.method, row.value, row.state, occasion=row.occasion)
            for code, each in zip(codes, room, strict=True)
            for step in derive(each.replay).values()
            for row in step
        ]
    return found


@pytest.fixture(scope="module")
def valuations(rows):
    return Valuations.from_rows(rows, PROTOCOL.system)


def answers(rows, state, occasion, people):
    said = {x.respondent: x.value for x in rows if (x.state, x.occasion) == (state, occasion)}
    return np.array([said[code] for code in people])


@pytest.mark.parametrize(("rescale", "most"), [("no", 0.03), ("yes", 0.05)])
def test_fourteen_panels_recover_the_clames_function(valuations, rescale, most):
    truth, random = load_value_set("clames"), np.random.default_rng(0)
    states = np.column_stack([random.integers(1, n + 1, 10_000) for n in truth.system.counts])
    fitted = fit(Dataset(valuations), model="loglinear", options={"rescale": rescale}).value_set
    error = fitted.score(states) - truth.score(states)
    rms = np.sqrt(np.mean(error**2))
    print(
        f"\nrescale={rescale}: mean {error.mean():.3f}, RMS {rms:.3f}, most {abs(error).max():.3f}"
    )
    assert rms < most


@pytest.mark.parametrize(("earlier", "later"), [("first", "revised"), ("revised", "retest")])
def test_each_markers_paired_test_agrees_with_scipy(rows, valuations, earlier, later):
    people = PANELS["Panel 1"] if later == "retest" else valuations.respondents
    found = paired_tests(valuations, later)
    assert sorted(each["state"] for each in found) == sorted(MARKERS)
    for ours in found:
        before, after = (answers(rows, ours["state"], when, people) for when in (earlier, later))
        expected = (*stats.ttest_rel(after, before), before.mean(), after.mean())
        assert [ours[key] for key in ("t", "p", "before", "after")] == pytest.approx(expected)
        assert (ours["n"], ours["changed"]) == (len(people), (before != after).sum())


def test_the_differences_between_panels_agree_with_scipy(rows, valuations):
    found = panel_differences(valuations, PANELS, [("sg", state) for state in MARKERS])
    finals = np.array([[answers(rows, x, "revised", y) for y in PANELS.values()] for x in MARKERS])
    everything = zip([*found["markers"], found["overall"]], [*finals, finals.mean(0)], strict=True)
    for ours, groups in everything:
        assert (ours["f"], ours["p"]) == pytest.approx(tuple(stats.f_oneway(*groups)))
    means = [each["mean"] for each in found["overall"]["panels"]]
    assert means == pytest.approx(finals.mean(axis=(0, 2)) - finals.mean())


def test_missing_the_worst_card_does_not_make_a_panel_seem_optimistic():
    mild, worst = "21111111111", "44444431111"
    given = [("a", mild, 0.9), ("a", worst, 0.1), ("b", mild, 0.9), ("alone", mild, 0.0)]
    rows = [ValuationRow(code, "sg", value, state) for code, state, value in given]
    table, panels = Valuations.from_rows(rows, PROTOCOL.system), {"A": ["a"], "B": ["b"], "C": []}
    overall = panel_differences(table, panels, [("sg", mild), ("sg", worst)])["overall"]
    assert ([each["mean"] for each in overall["panels"]], overall["p"]) == ([0, 0], None)


@pytest.mark.parametrize(("people", "sizes"), [(1, [1]), (14, [14]), (32, [11, 11, 10])])
def test_panels_are_of_about_ten(people, sizes):
    assert list(panel_sizes(people)) == sizes


def test_simulate_forms_panels_and_facilitates_them(server, tmp_path, open_page):
    slug, protocol = new_slug(), tmp_path / "panel.json"
    protocol.write_text(json.dumps(SMALL))
    server.cli("study", "create", slug, "--protocol", protocol, "--target", 15)
    done = server.cli("simulate", slug, "--respondents", 16, "--seed", 1)
    assert "in 2 panels: 15 complete, 1 turned away" in done.stdout, done.stderr
    counted = """SELECT occasion, count(*) FROM interviews_valuation
        JOIN studies_study s ON s.id = study_id WHERE slug = %s AND flags = '' GROUP BY 1"""
    assert dict(map(dict.values, query(server, counted, slug))) == {"first": 45, "revised": 30}
    server.sign_in(page := open_page())
    page.goto(f"{server.url}/studies/{slug}/panel-results/")
    page.locator("#panels-facts", has_text="F(1, 13)").wait_for()
    page.locator("#reversals img").wait_for()
