import json
from collections import Counter
from pathlib import Path
from uuid import uuid4

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from elicitation.fieldwork.queries.briefing import Briefing
from elicitation.fieldwork.queries.dispositions import count_dispositions
from elicitation.fieldwork.unsent import read_rescue_file
from elicitation.interviews.models import Tally
from elicitation.protocols.replay import Replay
from elicitation.studies.actions import create_study, go_live, publish, set_intake
from scoring.exchange.actions.withdrawing import withdraw
from tests.support.fieldwork import GAMBLE, Entrant, attempt, call, finished, quota_on, screened
from tests.support.sittings import CONSENT, Sitting, protocol
from tests.support.staff import client_of, member


class Tablet:
    def __init__(self, user):
        self.client, self.device = client_of(user), str(uuid4())

    def kit(self, stock=2):
        return call("kit", body={"device": self.device, "stock": stock}, client=self.client).json()

    def begin(self):
        """The first reserved interview's id, and a sitting made from the kit alone."""
        study = self.kit()["studies"][0]
        reserved = study["reserved"][0]
        shared = study["versions"][reserved["version"]]["briefing"]
        briefing = Briefing.model_validate(shared | reserved["briefing"])
        return str(briefing.id), Sitting(Replay(briefing.plan, briefing.tables))

    def upload(self, interview, events, **rest):
        body = {"events": events} | rest
        return call(f"interviews/{interview}/offline", body=body, client=self.client)


@pytest.fixture
def tablet(interviewer):
    return Tablet(interviewer)


def reserved(kit):
    return [each["briefing"]["id"] for each in kit["studies"][0]["reserved"]]


def test_the_kit_says_whom_to_look_for_and_what_to_resume(study, interviewer, case, tablet):
    quota_on(study, "age", basis="counts", amounts=(1, 3))
    under_way = Entrant(study, by=interviewer)
    Entrant(study, age=50, by=member(study, "interviewer", "other"))
    (kit,) = tablet.kit()["studies"]
    young, old = kit["versions"]["1"]["quotas"][0]["cells"]
    assert (young["needed"], old["needed"], old["label"]) == (0, 2, "45 and over")
    assert old["when"] == [{"question": "age", "options": None, "low": 45, "below": None}]
    assert [each["contact"]["phone"] for each in kit["cases"]] == ["01234 567890"]
    ((resumed,),) = [kit["resume"]]
    assert [x["id"] for x in resumed["briefing"]["events"]] == [
        x["id"] for x in under_way.sitting.sent
    ]
    assert not {"tables", "wording"} & set(kit["reserved"][0]["briefing"])


def test_a_stock_is_even_belongs_to_one_device_and_counts_nowhere(study, interviewer, tablet):
    kit = tablet.kit(6)
    blocks = Counter(x["briefing"]["plan"]["dealt"][0] for x in kit["studies"][0]["reserved"])
    assert list(blocks.values()) == [3, 3]
    assert reserved(tablet.kit(6)) == reserved(kit)
    assert not set(reserved(Tablet(interviewer).kit())) & set(reserved(kit))
    assert tablet.upload(reserved(kit)[0], []).json()["stored"] == 0
    assert tablet.upload(reserved(kit)[0], [{"type": "no"}]).status_code == 400
    assert (study.interviews.count(), Tally.objects.get().counts) == (0, {})


@pytest.mark.parametrize("role", ["analyst", "facilitator", None])
def test_only_interviewers_get_a_kit_and_only_its_owner_can_use_it(study, tablet, role):
    interview, sitting = tablet.begin()
    assert Tablet(member(study, role)).kit()["studies"] == []
    colleague = Tablet(member(study, "administrator"))
    assert colleague.upload(interview, screened(sitting).sent).status_code == 404
    assert call("kit").json()["error"]["code"] == "not-signed-in"


def test_an_offline_interview_is_stored_exactly_once(study, interviewer, case, tablet):
    interview, sitting = tablet.begin()
    sent = finished(screened(sitting)).sent
    facts = {"admission": "admitted", "language": "fr", "case": str(case.pk)}
    for part in (sent[:3], sent, sent):
        assert (
            tablet.upload(interview, part, started_at="1999-01-01T00:00Z", **facts).status_code
            == 200
        )
    stored = study.interviews.get()
    assert (stored.status, stored.language, stored.kept_despite) == ("complete", "fr", "")
    assert (stored.entry.case, stored.started_at > study.created_at) == (case, True)
    assert list(stored.valuations.values_list("value", "interviewer")) == [(0.9, "interviewer")]
    assert sum(Tally.objects.get().counts.values()) == 1
    assert interview not in reserved(tablet.kit())


def test_it_is_kept_and_marked_though_its_cell_filled_and_the_study_moved_on(study, tablet):
    go_live(study=study, by=None)
    quota_on(study, "sex", basis="counts", amounts=(1, 1, 1))
    interview, sitting = tablet.begin()
    Entrant(study).finish()
    publish(study=study, protocol=protocol(CONSENT, GAMBLE), by=None)
    set_intake(study=study, intake="closed", by=None)
    assert reserved(tablet.kit()) == []
    assert tablet.upload(interview, finished(screened(sitting)).sent).json()["status"] == "complete"
    kept = study.interviews.get(pk=interview)
    assert (kept.kept_despite, kept.version.number, kept.live) == ("over-quota", 1, True)
    assert "Admitted offline, over quota" in tablet.client.get(kept.get_absolute_url()).text


def test_with_no_screening_it_is_kept_and_marked_past_the_target(db):
    study = create_study(slug="s", protocol=protocol(CONSENT, GAMBLE), target=1, by=None)
    tablet = Tablet(member(study, "interviewer"))
    for _ in "12":
        interview, sitting = tablet.begin()
        tablet.upload(interview, sitting.do("answer", answer=True).sent)
    assert sorted(study.interviews.values_list("kept_despite", flat=True)) == ["", "over-quota"]


@pytest.mark.parametrize(
    ("room", "said", "status", "dealt"),
    [(0, "admitted", "in-progress", 1), (1, "over-quota", "turned-away", 0)],
)
def test_what_the_device_did_stands_against_a_reply_that_never_reached_it(
    study, tablet, room, said, status, dealt
):
    quota_on(study, "sex", basis="counts", amounts=(room, 1, 1))
    interview, sitting = tablet.begin()
    assert tablet.upload(interview, screened(sitting).sent).json()["admission"] != said
    reply = tablet.upload(interview, sitting.sent, admission=said).json()
    assert (reply["admission"], reply["status"]) == (said, status)
    assert sum(Tally.objects.get().counts.values()) == dealt


def test_a_device_is_told_to_forget_a_withdrawn_interview(study, tablet):
    interview, sitting = tablet.begin()
    tablet.upload(interview, finished(screened(sitting)).sent)
    withdraw(interview=study.interviews.get(), by=None)
    again = tablet.upload(interview, sitting.sent, admission="admitted")
    assert (again.status_code, again.json()["error"]["code"]) == (410, "withdrawn")
    assert (tablet.kit()["forget"], study.valuations.count()) == ([interview], 0)


def test_attempts_are_harmless_to_repeat_and_a_case_counts_once(study, case, tablet):
    sent = [attempt("not-reached", case), attempt("refused", case), attempt("refused")]
    replies = [
        call("studies/pilot/attempts", None, {"attempts": sent}, tablet.client) for _ in "12"
    ]
    assert [reply.json()["new"] for reply in replies] == [3, 0]
    assert count_dispositions(study, live=False) == {"refused": 2}


def upload_rescue(client, content):
    content = content if isinstance(content, bytes) else json.dumps(content).encode()
    file = SimpleUploadedFile("rescue.json", content)
    return client.post("/studies/pilot/fieldwork/rescue/", {"file": file}).text


def test_a_rescue_file_is_stored_once_and_stays_with_its_interviewer(
    study, interviewer, case, tablet, administrator
):
    interview, sitting = tablet.begin()
    work = {"id": interview, "admission": "admitted", "events": finished(screened(sitting)).sent}
    file = {
        "format": 1,
        "kind": "chanceboard-rescue",
        "interviews": [work | {"id": str(uuid4())}, work],
        "attempts": [attempt("refused", case, study="pilot", owner=str(interviewer.pk))],
    }
    interviewer.memberships.all().delete()
    first, second = upload_rescue(administrator, file), upload_rescue(administrator, file)
    assert ("not of this study" in first, "Nothing new" in first) == (True, False)
    assert "Nothing new" in second
    assert list(study.valuations.values_list("value", "interviewer")) == [(0.9, "interviewer")]
    assert study.attempts.get().by == interviewer


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b'{"format": 1, "kind": "chance', "cut short at line 1"),
        (b"[" * 100_000, "not readable as JSON"),
        ({"format": 1, "title": "A protocol"}, "not a rescue file"),
        ({"format": 2, "kind": "chanceboard-rescue"}, "newer Chanceboard"),
        ({"format": 1, "kind": "chanceboard-rescue", "interviews": [{"id": 3}]}, "item 1 &gt; id"),
    ],
    ids=lambda given: str(given)[:20],
)
def test_a_bad_rescue_file_is_refused_with_its_cause(administrator, content, cause):
    assert cause in upload_rescue(administrator, content)


def test_a_rescue_file_in_format_1_still_opens():
    with (Path(__file__).parents[2] / "formats/rescue-1.json").open("rb") as file:
        rescue = read_rescue_file(file, "rescue-1.json")
    assert (rescue.interviews[0].language, rescue.attempts[0].disposition) == ("fr", "not-reached")
