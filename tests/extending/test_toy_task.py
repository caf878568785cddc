"""A kind of task needs only to be registered, and then works from the designer to the report."""

from random import Random

import pytest
from django.contrib.auth.models import User

from designer.rehearsing.playing import mild_truth
from designer.simulation.logs import batches
from designer.simulation.person import Person
from elicitation.fieldwork.actions.starting import start_interview
from elicitation.interviews.queries.log import replay_of
from elicitation.procedures.contract import Ability, Procedure
from elicitation.procedures.registry import register, registered
from elicitation.studies.actions import create_study
from elicitation.sync.actions.recording import record_events
from tests.extending.toy_task import GUESS, Guess, GuessStep
from tests.scoring.results.samples import analyse, result, work
from tests.support.drafts import Designer
from tests.support.sittings import CONSENT, protocol
from tests.support.staff import client_of
from tests.support.transfers import SYSTEM


@pytest.fixture
def designer(db):
    owner = User.objects.create_superuser("owner")
    create_study(slug="toy", protocol=protocol(CONSENT, system=SYSTEM), by=owner)
    with registered(GUESS):
        yield Designer(client_of(owner), "toy")


def test_a_toy_task_is_designed_asked_fitted_exported_and_reported(designer):
    assert "A number for each state." in designer.get("design-add-section").text
    designer.add("guess", fixed="21 12 22", twice="on")
    assert "Ask each state twice" in designer.get("design-section", "guess").text
    designer.add("retest", of="guess")
    assert designer.faults == []
    assert "Guess: 21" in designer.get("design-preview").text
    assert "Version 2 is published" in designer.open("design-publish")().text

    study = designer.study
    truth = mild_truth(study.system)
    for seed in range(4):
        interview = start_interview(study=study, mode="self", by=None, simulated=True)
        for batch in batches(Person(study.system, truth, Random(seed)), replay_of(interview)):
            receipt = record_events(interview=interview, batch=batch)
        assert receipt.status == "complete"
    assert study.valuations.count() == 4 * (2 * 3 + 1)
    assert "out of 100" in designer.client.get(interview.get_absolute_url()).text
    choices = designer.client.post(
        designer.address("exports"), {"table": "choices", "suffix": ".csv"}
    )
    assert b"What is it worth?" in b"".join(choices.streaming_content)

    analysis = analyse(study)
    work()
    assert not result(analysis, live=False).error
    report = designer.get("report").text
    assert "They guessed the worth of 3 states (in random order)." in report


def test_a_kind_cannot_offer_a_review_that_would_be_empty():
    class Reviewed(Guess):
        abilities = frozenset({Ability.CAN_BE_REVIEWED})

    with pytest.raises(ValueError, match="Only a search can be reviewed"):
        register(Procedure((Reviewed,), (GuessStep,)))
