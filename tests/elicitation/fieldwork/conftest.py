import pytest

from elicitation.fieldwork.actions.cases import add_cases
from elicitation.fieldwork.sample_list import Listed
from elicitation.studies.actions import create_study
from tests.support.fieldwork import FRENCH, SECTIONS
from tests.support.sittings import protocol
from tests.support.staff import client_of, member


@pytest.fixture
def study(db):
    return create_study(slug="pilot", protocol=protocol(*SECTIONS, translations=FRENCH), by=None)


@pytest.fixture
def interviewer(study):
    return member(study, "interviewer")


@pytest.fixture
def administrator(study):
    """A signed-in client."""
    return client_of(member(study, "administrator"))


@pytest.fixture
def case(study, interviewer):
    listed = Listed("007", interviewer.pk, {"name": "<b>Zoë</b>", "phone": "01234 567890"})
    return add_cases(study=study, listed=[listed], by=None)[0]
