import pytest
from django.db import IntegrityError, connection
from django.test.utils import CaptureQueriesContext

from elicitation.studies.actions import audit
from tests.support.staff import client_of

TRAIL = "/studies/pilot/audit/"


def test_the_database_refuses_to_edit_an_entry(study):
    with pytest.raises(IntegrityError, match="never change"):
        study.audit.update(action="Nothing")


@pytest.mark.parametrize(
    ("wanted", "count"),
    [
        ({}, 4),
        ({"who": "ivy"}, 1),
        ({"who": "(system)"}, 2),
        ({"what": "Exported valuations"}, 2),
        ({"text": "100%"}, 1),
        ({"who": "ivy", "text": "100%"}, 0),
        ({"since": "2001-01-01", "until": "9999-12-31"}, 4),
        ({"until": "2001-01-01"}, 0),
        ({"since": "soon"}, 0),
    ],
)
def test_the_trail_is_filtered_within_its_study(study, new_study, chief, ivy, wanted, count):
    audit(study=new_study("other"), by=ivy, action="Exported valuations")
    audit(study=study, by=ivy, action="Exported valuations", detail="1000 rows")
    audit(study=study, by=chief, action="Exported valuations", detail="<b>100%</b>")
    reply = client_of(chief).get(TRAIL, wanted)
    assert len(reply.context["page"]) == count
    assert "<b>" not in reply.text


def test_a_long_trail_is_paged_at_no_more_queries(study, chief):
    client, counts = client_of(chief), []
    client.get(TRAIL)  # The first visit also reads the protocol, which is then remembered.
    for _ in range(2):
        with CaptureQueriesContext(connection) as queries:
            page = client.get(TRAIL).context["page"]
        counts.append(len(queries))
        for number in range(60):
            audit(study=study, by=chief, action="Erased", detail=str(number))
    assert [entry.detail for entry in page] == [str(n) for n in range(59, 9, -1)]
    assert counts[0] == counts[1]
