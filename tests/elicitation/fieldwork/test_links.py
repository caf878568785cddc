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


@pytest.mark.parametrize(
    "mark",
    [
        *("{pid}", "{ID}", "{{id}}", "${id}", "{{%PROLIFIC_PID%}}", "${e://Field/rid}"),
        *("[%RID%]", "[ID]", "<id>", "%ID%", "##ID##", "$id", "XXXX", "%7Bid%7D", "%5BRID%5D"),
        *("__ID__", "{id"),
    ],
)
def test_a_placeholder_that_would_never_be_filled_is_refused(administrator, mark):
    address = f"https://panel.example/done?id={{id}}&member={mark}"
    form = administrator.post(f"{LINKS}panel/", PANEL | {"declined_url": address}).context["form"]
    assert "would never fill in" in form.errors["declined_url"][0]


@pytest.mark.parametrize("rest", ["?n=caf%C3%A9%20x&id={id}", "?a[0]={id}", "/{id}/", "?cc=C0DE"])
def test_an_ordinary_address_is_not_taken_for_a_placeholder(study, administrator, rest):
    administrator.post(f"{LINKS}panel/", PANEL | {"complete_url": f"https://panel.example{rest}"})
    assert study.shared_links.get().complete_url.endswith(rest)


def test_an_address_stored_with_such_a_placeholder_is_pointed_out(study, panel, administrator):
    study.shared_links.update(complete_url="https://panel.example/?id=[RID]")
    assert "holds [RID]" in administrator.get(f"{LINKS}{study.shared_links.get().pk}/").text


def test_an_id_that_the_provider_left_unfilled_is_no_id(panel):
    assert {Visitor(panel, provider_id=x).code for x in ("[%RID%]", "{{%PID%}}")} == {"no-id"}


def test_a_member_for_whom_there_is_no_way_in_is_sent_back(study, panel):
    Visitor(panel, provider_id="a")
    turned_back = []
    for change in ({"per_hour": 1}, {"per_hour": 9, "is_open": False}, {"is_open": True}):
        study.shared_links.update(**change)
        if change.get("is_open"):
            set_intake(study=study, intake="paused", by=None)
        reply = Visitor(panel, provider_id="b").reply
        turned_back.append((reply.status_code, reply.json()["redirect_url"]))
    assert turned_back == [(x, "https://panel.example/full?id=b") for x in (429, 409, 409)]


@pytest.mark.parametrize(("own", "way"), [("https://panel.example/no?id={id}", "no"), ("", "out")])
def test_declining_can_have_an_address_of_its_own(administrator, own, way):
    visitor = Visitor(
        shared(administrator, "panel", PANEL | {"declined_url": own}), provider_id="a"
    )
    reply = visitor.send(visitor.sitting.do("answer", answer=False))
    assert reply["redirect_url"] == f"https://panel.example/{way}?id=a"


def test_a_member_who_has_finished_can_be_withdrawn_from_their_device_or_by_their_id(
    study, panel, administrator
):
    visitor = Visitor(panel, provider_id="a")
    visitor.send(finished(screened(visitor.sitting)))
    own, other = (Visitor(panel, ticket, provider_id="a").reply.json() for ticket in "tu")
    assert own == {"url": "https://panel.example/done?id=a", "finished_url": visitor.url}
    assert list(other) == ["url"]
    find = f"{LINKS}{study.shared_links.get().pk}/member/"
    assert "Nobody with that id" in administrator.post(find, {"member": "b"}, follow=True).text
    administrator.post(administrator.post(find, {"member": " a "}).url)
    assert (study.interviews.get().status, study.valuations.count()) == ("withdrawn", 0)
