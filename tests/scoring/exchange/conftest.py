import pytest

from tests.support.staff import client_of, member
from tests.support.transfers import interviewed_study


@pytest.fixture
def study(db):
    return interviewed_study()


@pytest.fixture
def analyst(study):
    return client_of(member(study, "analyst"))


@pytest.fixture
def administrator(study):
    return client_of(member(study, "administrator"))
