"""A small study with every kind of thing that an export holds."""

import csv
import io

from elicitation.fieldwork.actions.starting import start_interview
from elicitation.interviews.queries.log import replay_of
from elicitation.studies.actions import create_study
from elicitation.sync.actions.recording import record_events
from tests.support.fieldwork import FEMALE, MALE, SCREENING, quota_on, screened
from tests.support.sittings import CONSENT, Sitting, in_order, protocol

SYSTEM = {
    "name": "ours",
    "attributes": [{"name": name, "levels": ["None", "Some"]} for name in ("Pain", "Fatigue")],
}
SECRET = '=Zoë, of "3 Mill Lane"'
QUESTIONS = [
    {"name": "remarks", "type": "text", "text": "Anything else?"},
    {"name": "with", "type": "rating", "text": "Was it hard?", "options": list("abcde")},
    {"name": "mode", "type": "number", "text": "Miles travelled?"},
]
RUNS = (("accept", "same"), ("accept", "refuse", "same"), ("same",), ("refuse", "same"))
"""Four ways to end a gamble, at four different values."""


def interviewed_study(slug="pilot"):
    """Three women and a man, where the population is half and half. The first undoes a tap."""
    gambles = {"kind": "gamble", "states": in_order("21", "12", "22")}
    questions = {"kind": "questions", "questions": QUESTIONS}
    made = protocol(CONSENT, SCREENING, gambles, questions, system=SYSTEM)
    study = create_study(slug=slug, protocol=made, by=None)
    quota_on(study, "sex", amounts=(50, 50, None), enforced=False)
    for number, sex in enumerate((FEMALE, FEMALE, FEMALE, MALE)):
        interview = start_interview(study=study, mode="self", by=None, seed=number)
        sitting = screened(Sitting(replay_of(interview)), 30 + number, sex)
        record_events(interview=interview, batch=sitting.sent)
        sitting.do("confirm")
        if number == 0:
            sitting.choose("refuse").do("undo")
        for task in range(3):
            sitting.choose(*RUNS[(number + task * (number + 1)) % 4])
        for answer in (SECRET, 4, None if number else -2.5):
            sitting.do("answer", answer=answer)
        receipt = record_events(interview=interview, batch=sitting.do("confirm").sent)
        assert receipt.status == "complete", receipt
    return study


def people_of(study):
    return list(study.interviews.order_by("seed"))


def rows_in(content):
    return list(csv.DictReader(io.StringIO(content.decode("utf-8-sig"))))
