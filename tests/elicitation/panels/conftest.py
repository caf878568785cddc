import pytest

from tests.support.panels import Room


@pytest.fixture
def room(db):
    return Room()
