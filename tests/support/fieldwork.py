"""A study with screening, and people who enter it."""

from uuid import uuid4

from django.test import Client

from elicitation.fieldwork.actions.quotas import add_quota
from elicitation.fieldwork.actions.starting import start_interview
from elicitation.fieldwork.quotas import QuotaRule, Variable, screening_questions
from elicitation.interviews.queries.log import replay_of
from elicitation.studies.queries import current_version
from elicitation.sync.actions.recording import record_events
from tests.support.sittings import CONSENT, Sitting

AGE = {"name": "age", "type": "number", "text": "Age?", "eligible_from": 18, "maximum": 110}
SEX = {"name": "sex", "type": "choice", "text": "Sex?", "options": ["Female", "Male", "Another"]}
SCREENING = {"kind": "screening", "questions": [AGE, SEX | {"may_decline": True}]}
GAMBLE = {"kind": "gamble", "states": {"blocks": [["2214"], ["3324"]]}}
SECTIONS = (CONSENT, SCREENING, GAMBLE)
FRENCH = {"fr": {"name": "Français", "wording": {"join.begin": "Commencer"}}}
FEMALE, MALE, ANOTHER = 1, 2, 3


def rule_on(protocol, *names, starts=(45,), **rest):
    asked = screening_questions(protocol)
    return QuotaRule(variables=[Variable.of(asked[name], starts) for name in names], **rest)


def quota_on(study, *names, **rest):
    rule = rule_on(current_version(study).protocol, *names, **rest)
    return add_quota(study=study, rule=rule, by=None)


def screened(sitting, age=30, sex=FEMALE):
    return sitting.do("answer", answer=True).do("answer", answer=age).do("answer", answer=sex)


def finished(sitting):
    """Passes admission, values the state at 0.9 and closes."""
    return sitting.do("confirm").choose("accept", "refuse", "same").do("confirm")


class Entrant:
    """Has answered the screening questions, and been decided on."""

    def __init__(self, study, age=30, sex=FEMALE, by=None):
        self.interview = start_interview(study=study, mode="guided" if by else "self", by=by)
        self.sitting = screened(Sitting(replay_of(self.interview)), age, sex)
        self.sync()

    @property
    def admission(self):
        return self.interview.admission

    def sync(self):
        receipt = record_events(interview=self.interview, batch=self.sitting.sent)
        self.interview.refresh_from_db()
        return receipt

    def finish(self):
        finished(self.sitting)
        assert self.sync().status == "complete"
        return self


def call(path, secret=None, body=None, client=None, **options):
    """A GET of the API, or a POST if there is a body."""
    client, headers = client or Client(), {"Authorization": f"Bearer {secret}"} if secret else {}
    if body is None:
        return client.get(f"/api/v1/{path}", headers=headers, **options)
    return client.post(f"/api/v1/{path}", body, "application/json", headers=headers, **options)


def attempt(disposition, case=None, **rest):
    given = {"id": str(uuid4()), "disposition": disposition, "test": True}
    return given | {"case": case and str(case.pk)} | rest
