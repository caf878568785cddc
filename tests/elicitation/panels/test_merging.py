"""Answers that reach the server after their seat has gone on elsewhere."""

import io
import json
from uuid import UUID

import pytest

from elicitation.fieldwork.models import Measurement
from elicitation.fieldwork.unsent import read_rescue_file
from elicitation.panels.models import Seat, UncountedAnswer
from elicitation.panels.queries.sheets import Slot, endings
from elicitation.procedures.events import MERGED_PREFIX
from elicitation.protocols.cards import card_codes
from elicitation.studies.queries import published
from elicitation.sync.actions.paper import enter_answers
from elicitation.sync.actions.rescuing import rescue
from scoring.exchange.actions.withdrawing import withdraw
from tests.support.panels import CLOSING, FIRST, MARKERS, OWN, SECOND, Phone, join
from tests.support.rebuilding import rebuild
from tests.support.staff import client_of, member


@pytest.fixture
def phone(room):
    """It is admitted, and the room has been as far as working alone."""
    (phone,) = room.seat(1)
    room.go("alone")
    return phone


def new_device(room):
    room.command("new-device", 1)
    return Phone(join(room.panel.seats.get().code).json())


def on_paper(phone, step, chance, *, final=False, finish=False):
    table = phone.replay.tables[phone.replay.plan.steps[step].table]
    ending = next(name for outcome, name in endings(table).items() if outcome.amount == chance)
    searches = {Slot(step, final): ending}
    enter_answers(seat=Seat.objects.get(), searches=searches, answers={}, finish=finish, by=None)


def hand_in(phone, events=None):
    """On a conflict, a device forgets what it sent."""
    reply = phone.send(events)
    assert (reply.status_code, reply.json()["error"]["code"]) == (409, "conflict")


def reveal(room, step):
    """As if others had answered in time, since a reveal that shows nothing makes nobody late."""
    room.panel.reveals.create(section="markers", state=MARKERS[step - FIRST], in_time=[2])


def values(phone):
    return [value for _, value, _ in phone.stored()]


def notices(room):
    return room.console().context["uncounted"]


def test_an_offline_answer_counts_though_paper_went_on_first(room, phone):
    phone.value(FIRST, 90)
    on_paper(phone, SECOND, 5)
    hand_in(phone)
    assert phone.stored() == [("first", 0.9, ""), ("first", 0.05, "paper")]
    assert notices(room) == []


def test_an_old_phones_cards_and_revision_count_and_are_late_if_revealed(room, phone):
    reveal(room, FIRST)
    phone.value(FIRST, 90).do("revise", step=FIRST).settle(85).value(SECOND, 10)
    new = new_device(room).value(OWN, 95).sync()
    edition = new.room()["edition"]
    hand_in(phone)
    assert new.stored() == [
        ("first", 0.9, "late"),
        ("revised", 0.85, ""),
        ("first", 0.1, ""),
        ("first", 0.95, ""),
    ]
    assert new.room()["edition"] > edition
    assert new.reload().replay.current == CLOSING


@pytest.mark.parametrize("backwards", [False, True])
def test_a_branch_counts_once_however_it_is_cut_up_or_repeated(room, phone, backwards):
    known = len(phone.sent)
    phone.value(FIRST, 90).do("stand", step=FIRST)
    new = new_device(room).value(SECOND, 10).sync()
    batches = [[event] for event in phone.sent[known:]]
    for batch in reversed(batches) if backwards else batches:
        hand_in(phone, batch)
    length = new.interview.events.count()
    hand_in(phone)
    assert (values(new), new.interview.events.count()) == ([0.9, 0.9, 0.1], length)


def test_a_rescue_files_branch_counts(room, phone):
    phone.value(FIRST, 90)
    new = new_device(room).value(SECOND, 10).sync()
    saved = {"format": 1, "kind": "chanceboard-rescue"}
    content = json.dumps(saved | {"interviews": [{"id": phone.id, "events": phone.sent}]})
    file = read_rescue_file(io.BytesIO(content.encode()), "rescue.json")
    (first,), _ = rescue(study=room.study, file=file, name="rescue.json", by=None)
    (again,), _ = rescue(study=room.study, file=file, name="rescue.json", by=None)
    assert values(new) == [0.9, 0.1]
    assert "were added, and count" in first.trouble
    assert again.new_events == 0 < first.new_events


def test_the_seats_device_carries_on_in_the_middle_of_its_own_card(room, phone):
    phone.value(FIRST, 90)
    new = new_device(room).do("go", step=SECOND).choose("accept").sync()
    hand_in(phone)
    offer = new.choose("refuse", "accept").offer
    hand_in(new)
    assert (new.reload().replay.current, new.offer) == (SECOND, offer)
    assert values(new.settle(10).sync()) == [0.9, 0.1]
    assert notices(room) == []


def test_a_real_conflict_shows_on_the_console_without_its_values(room, phone):
    phone.value(FIRST, 90).value(SECOND, 10)
    new = new_device(room).value(FIRST, 35).sync()
    hand_in(phone)
    assert values(new) == [0.35, 0.1]
    (notice,) = notices(room)
    code = card_codes(published(room.panel.version_id).protocol)[MARKERS[0]]
    assert notice == (1, f"card {code}", UncountedAnswer.Reason.CONFLICT.label)
    assert f"Seat 1, card {code}.</strong> Answered in two places." in room.console().text


def test_a_conflict_alone_refreshes_the_console(room, phone):
    phone.value(FIRST, 90)
    on_paper(phone, FIRST, 35)
    unchanged = {"If-None-Match": f'"{room.console().context["stamp"]}"'}
    hand_in(phone)
    assert "Answer kept aside" in room.staff.get(room.address, headers=unchanged).text


def test_the_same_answer_in_two_places_is_no_conflict(room, phone):
    phone.value(FIRST, 90).do("stand", step=FIRST)
    on_paper(phone, FIRST, 90)
    hand_in(phone)
    assert (values(phone), notices(room)) == ([0.9, 0.9], [])


def test_an_answer_counts_after_the_interview_has_ended_and_it_stays_ended(room, phone):
    phone.value(FIRST, 90)
    new = new_device(room).value(OWN, 95).do("confirm").sync()
    hand_in(phone)
    interview = new.interview
    assert (interview.status, interview.steps_done) == ("complete", CLOSING + 1)
    assert values(new) == Measurement.objects.get().figures["values"] == [0.9, 0.95]
    reply = new.reload().send([new.event("go", step=SECOND)])
    assert "has ended" in reply.json()["error"]["message"]


def test_an_old_phone_reads_nothing_and_cannot_withdraw(room, phone):
    room.go("reveal", FIRST)
    new = new_device(room)
    address = f"/api/v1/interviews/{phone.id}"
    for reply in (phone.client.get(address), phone.client.post(f"{address}/withdrawal")):
        assert (reply.status_code, reply.json()["error"]["code"]) == (403, "moved")
    assert (phone.room()["stage"], phone.room()["device"]) == (None, new.device)
    assert new.room()["stage"]["phase"] == "reveal"


def test_an_old_phones_key_is_good_for_no_other_seat(room):
    phone, other = room.seat(2)
    room.command("new-device", 1)
    join(room.panel.seats.get(number=1).code)
    other.client = phone.client
    assert other.value(FIRST, 90).send().status_code == 404


def test_an_old_phone_cannot_go_on_as_the_seat(room):
    (phone,) = room.seat(1)
    room.go("answer", FIRST)
    new = new_device(room)
    room.go("alone")
    hand_in(phone.value(FIRST, 90).value(SECOND, 10).do("go", step=CLOSING).do("confirm"))
    assert (values(new), new.interview.status) == ([0.9], "in-progress")
    assert ["after the seat moved" in notice.reason for notice in notices(room)] == [True]


def test_a_card_that_the_room_went_back_from_was_still_opened(room, phone):
    room.go("answer", FIRST)
    new_device(room)
    hand_in(phone.value(SECOND, 10))
    assert values(phone) == [0.1]


def test_after_a_restore_a_device_can_send_back_a_log_with_merged_events(room, phone):
    known = len(phone.sent)
    phone.value(FIRST, 90)
    on_paper(phone, SECOND, 5)
    hand_in(phone)
    phone.reload().value(OWN, 95)
    interview = phone.interview
    interview.events.filter(seq__gt=known).delete()
    interview.branch_events.all().delete()
    rebuild(interview=interview)
    assert values(phone.sync()) == [0.9, 0.05, 0.95]


def test_after_a_restore_a_device_whose_move_was_lost_can_hand_in_its_answers(room, phone):
    digest = phone.interview.key_digest
    new = new_device(room).value(FIRST, 90)
    Seat.objects.update(opened_at_moves=[], device=1)
    room.study.interviews.update(key_digest=digest)
    hand_in(new)
    assert values(new) == [0.9]


def test_a_device_cannot_pass_its_own_event_off_as_merged(phone):
    phone.value(FIRST, 90).sync()
    forged = phone.event("redo", step=FIRST, id=str(UUID(bytes=MERGED_PREFIX.ljust(16, b"x"))))
    assert "only the server" in phone.send([forged]).json()["error"]["message"]
    assert values(phone) == [0.9]


@pytest.fixture
def merged(room, phone):
    """The first card conflicts, and the second was merged after its reveal."""
    reveal(room, SECOND)
    phone.value(FIRST, 90).value(SECOND, 10)
    new_device(room).value(FIRST, 35).sync()
    hand_in(phone)
    return phone


def test_a_rebuild_gives_the_same_valuations(merged):
    def rows():
        return [row | {"id": 0} for row in merged.interview.valuations.order_by("step").values()]

    before = rows()
    rebuild(interview=merged.interview)
    assert rows() == before
    assert before[1]["flags"] == "late"
    assert before[1]["elapsed_ms"] == merged.replay.step_ms[SECOND]


def test_the_trail_shows_what_was_merged_and_only_the_rest_as_kept_aside(room, merged):
    page = client_of(member(room.study, "analyst")).get(merged.interview.get_absolute_url())
    steps = merged.replay.plan.steps
    assert [part.step for part in page.context["trail"] if part.has_merged] == [steps[SECOND]]
    assert {row[1] for row in page.context["branches"]} == {
        f"Standard gamble: {steps[FIRST].state}"
    }
    assert "Came separately" in page.text


def test_withdrawal_erases_it_all(room, merged):
    interview = merged.interview
    assert UncountedAnswer.objects.exists()
    withdraw(interview=interview, by=None)
    assert merged.send().status_code == 410
    left = (interview.events, interview.branch_events, interview.valuations)
    assert not any(rows.exists() for rows in (*left, UncountedAnswer.objects))
