import math
from functools import partial
from itertools import islice
from statistics import stdev

import pytest
from celery import current_app
from django.urls import reverse

from designer import tasks
from designer.actions.rehearsals import run_rehearsal
from designer.models import Rehearsal
from designer.rehearsing.playing import play
from designer.rehearsing.report import rehearse
from designer.simulation.truth import truth_for
from elicitation.systems.system import System
from scoring.workers.attempts import MOST_ATTEMPTS, Cause
from tests.support.attempts import attempt_of
from tests.support.sittings import protocol

ONE_STATE = protocol(
    {"kind": "gamble", "states": ["2"], "grid": [0, 100, 50], "search": "titration"},
    system=System.from_counts((2,)).model_dump(),
    analyses=[{"name": "Mean", "model": "ols"}, {"name": "Unfit", "model": "maut-mean"}],
)


def test_the_width_for_one_state_is_that_of_the_mean_of_its_values():
    shares = []
    report = rehearse(ONE_STATE, respondents=400, noise=0.4, progress=shares.append)
    people = islice(play(ONE_STATE, truth_for(ONE_STATE.system)[1], 0.4), 400)
    error = stdev(each.valuations[0].value for each in people) / math.sqrt(400)
    mean, unfit = report.analyses
    assert mean.width == pytest.approx(2 * 1.96 * error, rel=0.15)
    assert report.width_with(mean, 1600) == pytest.approx(mean.width / 2)
    assert "thermometer" in unfit.lacks
    assert shares == sorted(shares)


def test_choices_and_cards_are_counted_for_one_interview():
    sections = [{"kind": "ranking", "states": ["2"]}, ONE_STATE.sections[0].model_dump()]
    both = protocol(sections[0] | {"id": "order"}, sections[1], system=ONE_STATE.system)
    # At 0.5, titration asks 100 and then 50, which is about the same. Some go on to ask 0.
    people = list(islice(play(both, lambda state: 0.5 if state == (2,) else 1), 30))
    assert {each.choices for each in people} == {2, 3}
    assert {(each.cards, each.screens) for each in people} == {(3, 3)}


def test_a_rehearsal_adds_nothing_to_the_study_and_is_marked_once_the_draft_changes(short):
    send = short.open("design-rehearsal", form="respondents")
    assert "whole number from 10 to 3000" in send(respondents="1000000").text
    send(respondents="10")
    replaced = Rehearsal.objects.get().pk
    short.open("design-rehearsal", form="respondents")(respondents="20", noise="0.05")
    run_rehearsal(rehearsal_id=replaced)
    assert "Waiting for the server" in short.get("design-rehearsal-progress").text
    run_rehearsal(rehearsal_id=Rehearsal.objects.get().pk)
    page = short.get("design-rehearsal").text
    assert "Rehearsed with 20" in page
    assert "has changed" not in page
    assert not short.study.interviews.exists()
    short.open("design-basics")(years="60")
    assert "has changed since this rehearsal" in short.get("design-rehearsal").text


@pytest.fixture
def sweep_and_work(monkeypatch):
    """One sweep, whose messages a slow worker takes at once."""

    def deliver(name, args, **options):
        current_app.tasks[name](*args)

    def work():
        with monkeypatch.context() as patch:
            patch.setattr(current_app._get_current_object(), "send_task", deliver)
            tasks.sweep()

    return work


@pytest.fixture
def asked(short):
    short.open("design-rehearsal", form="respondents")(respondents="10")
    return partial(run_rehearsal, rehearsal_id=Rehearsal.objects.get().pk)


def test_a_rehearsal_that_the_broker_did_not_take_is_found_by_the_sweep(
    short, monkeypatch, django_capture_on_commit_callbacks, sweep_and_work
):
    def refuse(*args, **options):
        raise ConnectionError

    monkeypatch.setattr(current_app._get_current_object(), "send_task", refuse)
    with django_capture_on_commit_callbacks(execute=True):
        short.open("design-rehearsal", form="respondents")(respondents="10")
    sweep_and_work()
    assert "Rehearsed with 10" in short.get("design-rehearsal").text


def test_a_rehearsal_whose_worker_keeps_dying_says_so_and_is_given_up(short, asked, sweep_and_work):
    for _ in range(MOST_ATTEMPTS):
        attempt_of(asked)
        tasks.sweep()
        assert "It was interrupted" in short.get("design-rehearsal-progress").text
    sweep_and_work()
    assert "each time the worker stopped" in short.get("design-rehearsal").text


def test_a_rehearsal_that_reaches_its_limit_says_so(short, asked, sweep_and_work):
    attempt_of(asked).record_stop(Cause.TOO_LONG)
    sweep_and_work()
    assert "reached the limit of 30 minutes" in short.get("design-rehearsal").text


def test_a_cancelled_rehearsal_is_no_longer_wanted(short, asked):
    attempt = attempt_of(asked)
    assert attempt.is_wanted()
    short.client.post(reverse("design-rehearsal-cancel", args=[short.study.slug]))
    assert not attempt.is_wanted()
    assert "Choose <strong>Rehearse" in short.get("design-rehearsal").text
