"""The demo's study with screening, quotas and interviewers."""

from django.contrib.auth.models import User

from elicitation.fieldwork.actions.quotas import add_quota
from elicitation.fieldwork.quotas import QuotaRule, Variable, screening_questions
from elicitation.protocols.files import load_protocol, parse_protocol
from elicitation.protocols.protocol import Protocol
from elicitation.studies.actions import create_study
from elicitation.studies.models import Member, Role, Study

SLUG = "survey"
TARGET = 200

_INTERVIEWERS = [f"simulated-interviewer-{number}" for number in (1, 2, 3)]
CARELESS = _INTERVIEWERS[-1]
"""So that the Quality page has someone to find."""

_SCREENING = {
    "kind": "screening",
    "id": "screening",
    "questions": [
        {
            "name": "age",
            "type": "number",
            "text": "How old are you, in years?",
            "minimum": 10,
            "maximum": 100,
            "eligible_from": 18,
        },
        {
            "name": "sex",
            "type": "choice",
            "text": "What is your sex?",
            "options": ["Female", "Male", "Another"],
        },
        {
            "name": "area",
            "type": "choice",
            "text": "Where do you live?",
            "options": ["A city", "A town", "The countryside"],
        },
    ],
}
_COMPREHENSION = {
    "kind": "comprehension",
    "id": "check",
    "questions": [
        {
            "name": "longer_bar",
            "text": "What does a longer bar mean?",
            "options": ["A longer life", "A healthier life"],
            "correct": 1,
            "explanation": "A bar's length is the length of the life.",
        }
    ],
}


def create_survey(by: User) -> Study:
    protocol = _protocol()
    title = "A survey with quotas, with simulated respondents"
    study = create_study(slug=SLUG, title=title, protocol=protocol, target=TARGET, by=by)
    asked = screening_questions(protocol)
    # The shares are made up, and describe no country.
    for variable, shares in (
        (Variable.of(asked["age"], (30, 45, 65)), (20, 25, 32, 23)),
        (Variable.of(asked["sex"]), (51, 49, None)),
        (Variable.of(asked["area"]), (45, 35, 20)),
    ):
        add_quota(study=study, rule=QuotaRule(variables=(variable,), amounts=shares), by=by)
    for name in _INTERVIEWERS:
        user = User.objects.filter(username=name).first() or User.objects.create_user(name)
        Member.objects.create(study=study, user=user, role=Role.INTERVIEWER)
    return study


def simulated_interviewers(study: Study) -> list[User]:
    return list(User.objects.filter(memberships__study=study, username__in=_INTERVIEWERS))


def _protocol() -> Protocol:
    """The composite trade-off, with screening in place of its background questions."""
    document = load_protocol("composite-tto").model_dump(mode="json")
    consent, *rest = (x for x in document["sections"] if x["kind"] != "questions")
    first_task = next(i for i, section in enumerate(rest) if "states" in section)
    rest.insert(first_task, _COMPREHENSION)
    analyses = [x for x in document["analyses"] if x["model"] == "random-effects"]
    changes = {"sections": [consent, _SCREENING, *rest], "analyses": analyses}
    return parse_protocol(document | changes, "The demo's survey")
