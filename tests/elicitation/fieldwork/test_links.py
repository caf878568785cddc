import csv
import html
import re
from datetime import timedelta

import pytest
from django.utils import timezone

from elicitation.fieldwork.actions.links import issue_personal_links
from elicitation.fieldwork.models import Contact, Entry, Measurement
from elicitation.interviews.models import Interview
from elicitation.interviews.queries.log import replay_of
from elicitation.studies.actions import go_live, publish, set_intake
from tests.support.fieldwork import GAMBLE, call, finished, quota_on, screened
from tests.support.sittings import CONSENT, Sitting, protocol

LINKS = "/studies/pilot/fieldwork/links/"
PANEL = {
    "provider": "A panel",
    "id_parameter": "pid",
    "complete_url": "https://panel.example/done?id={id}",
    "screened_out_url": "https://panel.example/out?id={id}",
    "quota_full_url": "https://panel.example/full?id={id}",
    "per_hour": "100",
    "is_open": "on",
}


class Visitor:
    def __init__(self, secret, ticket="t", address="127.0.0.1", **body):
        self.reply = call("link", secret, {"ticket": ticket * 32} | body, REMOTE_ADDR=address)
        self.url, self.refusal = self.reply.json().get("url"), self.reply.json().get("error")
        self.code = self.refusal and self.refusal["code"]
        self.id, _, self.key = (self.url or "").partition("#")[2].partition(".")

    @property
    def sitting(self):
        return Sitting(replay_of(Interview.objects.get(pk=self.id)))

    def send(self, sitting):
        return call(f"interviews/{self.id}/events", self.key, {"events": sitting.sent}).json()


def shared(administrator, kind, form):
    page = administrator.post(f"{LINKS}{kind}/", form, follow=True).text
    return re.search(r'value="http://testserver/join/#([\w-]+)', page)[1]


@pytest.fixture
def personal(study, case):
    return issue_personal_links(study=study, cases=[case], by=None)[0]


@pytest.fixture
def panel(administrator):
    return shared(administrator, "panel", PANEL)


def test_looking_at_a_link_spends_nothing(study, personal, client):
    assert client.get("/join/").status_code == 200
    welcome = call("link", personal).json()
    assert [x["wording"]["join.begin"] for x in welcome["languages"]] == ["Begin", "Commencer"]
    assert not study.interviews.exists()
    assert [call("link", secret).status_code for secret in ("wrong", None)] == [404, 401]


def test_a_personal_link_resumes_on_any_device_even_once_the_study_is_paused(study, personal):
    phone = Visitor(personal, language="fr")
    set_intake(study=study, intake="paused", by=None)
    assert Visitor(personal, ticket="u", language="en").url == phone.url
    assert call(f"interviews/{phone.id}", phone.key).json()["language"] == "fr"


def test_a_link_tried_in_test_mode_starts_afresh_once_live(study, personal):
    trial = Visitor(personal)
    go_live(study=study, by=None)
    assert Interview.objects.exclude(pk=trial.id).get(pk=Visitor(personal).id).live


def test_a_replaced_or_expired_link_opens_nothing(study, case, personal):
    old = Visitor(personal)
    new = issue_personal_links(study=study, cases=[case], by=None)[0]
    assert Visitor(personal).code == "not-found"
    assert call(f"interviews/{old.id}", old.key).status_code == 404
    assert Visitor(new).id == old.id
    study.cases.update(link_expires_at=timezone.now())
    assert Visitor(new).code == "not-found"


def test_links_in_bulk_work_and_are_not_stored(study, case, administrator):
    form = {"whom": "listed", "count": "10", "output": "table"}
    (row,) = csv.DictReader(
        administrator.post(LINKS, form).content.decode("utf-8-sig").splitlines()
    )
    secret = row["link"].partition("#")[2]
    assert (row["reference"], secret in str(list(study.cases.values()))) == ("007", False)
    assert Entry.objects.get(interview=Visitor(secret).id).case == case
    assert "No case is without a link" in administrator.post(LINKS, form).text
    sheet = administrator.post(LINKS, {"whom": "new", "count": "3", "output": "sheet"}).text
    assert len({Visitor(x).id for x in re.findall(r"/join/#([\w-]+)", sheet)} - {""}) == 3


def test_the_open_link_keeps_to_its_rate_but_lets_people_back_in(study, administrator):
    secret = shared(administrator, "open", {"is_open": "on", "per_hour": "3", "per_address": "2"})
    comers = zip("abcde", ["127.0.0.1"] * 3 + ["127.0.0.2"] * 2, strict=True)
    visitors = [Visitor(secret, ticket, address) for ticket, address in comers]
    assert [each.reply.status_code for each in visitors] == [200, 200, 429, 200, 429]
    assert Visitor(secret, "a").url == visitors[0].url
    Entry.objects.update(at=timezone.now() - timedelta(minutes=61))
    assert Visitor(secret, "c").url
    assert Entry.objects.exclude(address_digest="").count() == 1
    study.shared_links.update(is_open=False)
    assert Visitor(secret, "f").code == "closed"


def test_a_panels_members_are_sent_back_to_the_right_address(study, panel):
    quota_on(study, "sex", basis="counts", amounts=(1, 1, 1))
    done, full, young = (Visitor(panel, provider_id=x) for x in ("a&b/1", "b", "c"))
    replies = (
        done.send(finished(screened(done.sitting))),
        full.send(screened(full.sitting)),
        young.send(screened(young.sitting, age=17)),
    )
    ends = ("done?id=a%26b%2F1", "full?id=b", "out?id=c")
    assert [x["redirect_url"] for x in replies] == [f"https://panel.example/{x}" for x in ends]
    assert call(f"interviews/{full.id}", full.key).json()["redirect_url"].endswith(ends[1])
    assert Visitor(panel, "u", provider_id="c").url.endswith(ends[2])
    assert (study.interviews.count(), Visitor(panel).code) == (3, "no-id")


def test_a_full_study_with_no_screening_sends_members_straight_back(study, panel):
    publish(study=study, protocol=protocol(CONSENT, GAMBLE), by=None)
    study.target = 1
    study.save()
    Visitor(panel, provider_id="a")
    assert Visitor(panel, provider_id="b").url == "https://panel.example/full?id=b"


def test_knowing_a_members_id_does_not_open_their_answers(panel):
    own = Visitor(panel, provider_id="a")
    assert own.send(screened(own.sitting))["redirect_url"] is None
    assert Visitor(panel, "u", provider_id="a").code == "other-device"
    assert Visitor(panel, provider_id="a").url == own.url


@pytest.mark.parametrize(
    "address", ["javascript:alert(1)", "ftp://a.example/", "https://{id}.a.example"]
)
def test_a_panel_takes_only_web_addresses(study, administrator, address):
    page = administrator.post(f"{LINKS}panel/", PANEL | {"complete_url": address})
    assert (list(page.context["form"].errors), study.shared_links.count()) == (["complete_url"], 0)


def test_a_second_open_link_is_refused_and_a_replaced_address_stops_working(study, administrator):
    form = {"is_open": "on", "per_hour": "3"}
    secret = shared(administrator, "open", form)
    assert "set up already" in html.unescape(administrator.post(f"{LINKS}open/", form).text)
    new = shared(administrator, study.shared_links.get().pk, {"do": "replace"})
    assert (Visitor(secret).code, Visitor(new).code) == ("not-found", None)


def test_withdrawal_erases_everything_and_a_resend_brings_nothing_back(study, personal):
    visitor = Visitor(personal)
    visitor.send(sitting := finished(screened(visitor.sitting)))
    visitor.send(screened(visitor.sitting, age=31))
    interview = study.interviews.get()
    held = (interview.events, interview.branch_events, interview.answers, interview.valuations)
    held += (Measurement.objects, Contact.objects)
    assert all(rows.exists() for rows in held)
    study.changes.all().delete()
    for _ in "12":
        assert (
            call(f"interviews/{visitor.id}/withdrawal", visitor.key, {}).json()["status"]
            == "withdrawn"
        )
    assert visitor.send(sitting)["error"]["code"] == Visitor(personal).code == "withdrawn"
    assert call(f"interviews/{visitor.id}", visitor.key).status_code == 410
    assert not any(rows.exists() for rows in held)
    assert (study.interviews.get().screening, study.changes.count()) == ({}, 1)
    assert study.audit.filter(action="Erased a withdrawn respondent").count() == 1


def test_a_member_who_withdraws_loses_their_id_yet_is_not_admitted_twice(panel):
    visitor = Visitor(panel, provider_id="a")
    assert call(f"interviews/{visitor.id}/withdrawal", "wrong", {}).status_code == 404
    reply = call(f"interviews/{visitor.id}/withdrawal", visitor.key, {}).json()
    assert (reply["redirect_url"], Entry.objects.get().provider_id) == (
        "https://panel.example/out?id=a",
        "",
    )
    assert Visitor(panel, "u", provider_id="a").code == "withdrawn"
