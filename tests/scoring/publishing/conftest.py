import pytest

from tests.scoring.publishing.samples import publish
from tests.scoring.results.samples import analyse, new_study, rows, work


@pytest.fixture
def analysis(db):
    """Without noise, so each utility is 1 − the sum of its LOSSES."""
    made = analyse(new_study("s", rows(4, noise=0, duration=10)), bootstrap=20)
    work()
    return made


@pytest.fixture
def publication(analysis):
    return publish(analysis)
