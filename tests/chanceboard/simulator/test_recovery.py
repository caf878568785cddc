"""Simulated respondents, over HTTP, through a real worker."""

import csv
import json

import numpy as np
import pytest

from elicitation.protocols.files import load_protocol
from scoring.tables.value_set_files import load_value_set
from tests.support.server import COMMAND, run
from tests.support.studies import new_slug, query


def succeed(done):
    assert done.returncode == 0, done.stderr
    return done.stdout


def simulated(server, protocol, respondents, *options):
    slug = new_slug()
    succeed(server.cli("study", "create", slug, "--protocol", protocol))
    said = succeed(
        server.cli("simulate", slug, "--respondents", respondents, "--seed", 1, *options)
    )
    assert f"{respondents} complete" in said
    return slug


def errors(fitted, truth):
    random = np.random.default_rng(0)
    states = np.column_stack([random.integers(1, n + 1, 500) for n in truth.system.counts])
    return load_value_set(fitted).score(states) - truth.score(states)


def test_sixty_recover_their_truth_and_the_snapshot_equals_fit_on_the_export(server, tmp_path):
    slug, export, fitted = (
        simulated(server, "torrance", 60),
        tmp_path / "v.csv",
        tmp_path / "v.json",
    )
    succeed(server.cli("export", slug, "--out", export))
    for model in ("maut-individual", "maut-mean"):
        snapshot = succeed(server.cli("results", slug, "--model", model, "--json", "--out", fitted))
        fit = run(*COMMAND, "fit", export, "--system", "hui1", "--model", model, "--json")
        assert snapshot == succeed(fit)
        assert json.loads(snapshot)["respondents"]["used"] >= 50
        # Three standard errors: severity alone varies with a standard deviation of 0.16.
        assert np.abs(errors(fitted, load_value_set("hui1"))).max() < 3 * 1.39 * 0.16 / 60**0.5
    with export.open(encoding="utf-8-sig") as file:
        pits = {row["value"] for row in csv.DictReader(file) if row["state"] == "6548"}
    assert len(pits) > 5


@pytest.fixture(scope="module")
def additive(tmp_path_factory):
    """A truth that regressions can hold exactly, with its worst states below dead."""
    folder = tmp_path_factory.mktemp("truth")
    system = load_protocol("hui2-direct").system
    rows = [
        f"{person},{system.code(state)},{1 - 0.055 * (sum(state) - 6) + shift}"
        for person, shift in (("a", 0.01), ("b", -0.01))
        for j, count in enumerate(system.counts)
        for level in range(2, count + 1)
        for state in [(*[1] * j, level, *[1] * (5 - j))]
    ]
    (folder / "v.csv").write_text("\n".join(["respondent,state,tto", *rows]))
    options = ("--system", "hui2", "--model", "ols", "--out", folder / "truth.json")
    succeed(run(*COMMAND, "fit", folder / "v.csv", *options))
    return folder / "truth.json"


@pytest.mark.parametrize("protocol", ["hui2-maut", "hui2-direct", "composite-tto", "gafni"])
def test_each_protocol_recovers_its_truth(server, tmp_path, additive, protocol):
    truth = "hui2-uk-power" if protocol == "hui2-maut" else additive
    slug = simulated(server, protocol, 48, "--truth", truth)
    succeed(server.cli("results", slug, "--out", tmp_path / "fitted.json"))
    error = errors(tmp_path / "fitted.json", load_value_set(truth))
    assert np.sqrt(np.mean(error**2)) < 0.05


def test_simulate_stops_at_the_target_and_refuses_a_truth_for_another_system(server):
    slug = new_slug()
    succeed(server.cli("study", "create", slug, "--protocol", "short", "--target", 3))
    wrong = server.cli("simulate", slug, "--respondents", 1, "--truth", "hui1")
    assert (wrong.returncode, "Traceback" in wrong.stderr) == (2, False)
    assert "this study's system has [3, 3]" in wrong.stderr
    said = succeed(server.cli("simulate", slug, "--respondents", 8, "--concurrency", 8))
    assert "3 complete, 5 turned away" in said
    tokens = "SELECT 1 FROM studies_token JOIN studies_study s ON s.id = study_id WHERE slug = %s"
    assert not query(server, tokens, slug)
