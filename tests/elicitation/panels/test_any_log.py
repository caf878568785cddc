"""Seeded logs from two devices at once, through the server and every page that reads them."""

from random import Random

from elicitation.interviews.queries.log import log_of, replay_of
from tests.support.panels import Phone, Room, join
from tests.support.random_logs import EVERY_KIND, go_on
from tests.support.rebuilding import rebuild
from tests.support.staff import client_of, member
from tests.support.transfers import rows_in

SEATS = 4


def answer_on_two_devices(phone, random):
    interview = phone.interview
    shared, replies = log_of(interview), []
    for _ in range(2):
        log = list(shared)
        sent = go_on(replay_of(interview, log), log, random, 120)
        events = [each.model_dump(mode="json", exclude_none=True) for each in sent]
        reply = phone.send([each | {"previous": each.get("previous")} for each in events]).json()
        replies.append(reply.get("error", {}).get("code"))
    assert set(replies) <= {None, "conflict"}, replies


def test_no_log_that_a_device_can_make_breaks_a_sync_a_page_or_an_export(db):
    room, random = Room(EVERY_KIND.model_dump(mode="json")), Random(1)
    phones = [Phone(join(room.panel.code, seed=n).json()).enter() for n in range(SEATS)]
    room.command("admit-all", SEATS)
    for phone in phones:
        answer_on_two_devices(phone, random)
    room.go("reveal")
    room.go("end")
    assert room.command("recall").status_code == 204
    admin = client_of(member(room.study, "administrator"))
    pages = [room.address, *(f"/studies/rooms/{x}/" for x in ("quality", "panel-results"))]
    for phone in phones:
        answer_on_two_devices(phone, random)
        before = phone.stored()
        rebuild(interview=phone.interview)
        assert phone.stored() == before
        pages += [phone.interview.get_absolute_url(), f"{room.address}seats/{phone.seat}/"]
    assert room.console().context["uncounted"]
    assert {admin.get(page).status_code for page in pages} == {200}

    def exported(table):
        asked = {"table": table, "suffix": ".csv"}
        return rows_in(admin.post("/studies/rooms/data/", asked).getvalue())

    assert len(exported("choices")) == sum(phone.interview.events.count() for phone in phones)
    assert len(exported("valuations")) == room.study.valuations.count()
    assert len(exported("respondents")) == SEATS
