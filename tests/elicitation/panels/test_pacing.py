import json

import pytest

from elicitation.errors import InputError
from elicitation.panels.agenda import REVEALED
from elicitation.panels.queries.agendas import agenda_of
from elicitation.protocols.files import load_protocol
from tests.support.panels import CLOSING, FIRST, OWN, SECOND, SMALL, Phone, Room, join
from tests.support.rebuilding import rebuild
from tests.support.staff import client_of, member

RETEST = CLOSING + 1


def shown(stage):
    return [(dot["value"], dot["seat"]) for dot in stage["dots"]], stage["median"]


def test_the_clames_day_is_training_then_twelve_markers_then_fourteen_states_alone(db):
    room = Room(load_protocol("clames-panel").model_dump(mode="json"))
    plan, stops = agenda_of(room.panel)
    day = [stop for stop in stops if stop.sitting == 1]
    assert [stop.phase for stop in day] == [
        *("lobby", "together", "together", "together"),
        *("answer", *REVEALED) * 12,
        *("alone", "end"),
    ]
    assert plan.steps[day[2].first].kind == "thermometer"
    alone = [step.section for step in plan.steps[day[-2].first : day[-2].end]]
    assert (alone.count("mixed-states"), alone.count("single-problems")) == (10, 4)
    for stop in range(len(day)):
        room.command("move", stop)
        assert room.console().context["script"]


def test_no_answer_reaches_anyone_before_the_reveal(room):
    ann, bo, cy = room.seat(3)
    room.go("answer")
    ann.value(FIRST, 98).sync()
    bo.value(FIRST, 2).sync()
    for told in (cy.room(), room.display()):
        assert shown(told["stage"]) == ([], None)
        assert "0.98" not in json.dumps(told)
    console = room.console().context
    assert [(entry.done, entry.first) for entry in console["attendance"]] == [
        (True, None),
        (True, None),
        (False, None),
    ]
    assert room.staff.get(ann.interview.get_absolute_url()).status_code == 404
    room.go("reveal")
    for told in (cy.room(), room.display()):
        assert shown(told["stage"]) == ([(0.02, None), (0.98, None)], 0.5)
    room.command("by-seat")
    assert shown(room.display()["stage"])[0] == [(0.02, 2), (0.98, 1)]


def test_both_answers_are_stored_and_the_room_never_sees_the_final_one(room):
    ann, bo = room.seat(2)
    ann.value(FIRST, 90).sync()
    bo.value(FIRST, 10).sync()
    room.go("revise")
    ann.do("stand", step=FIRST).sync()
    bo.do("revise", step=FIRST).settle(85).sync()
    assert ann.stored() == [("first", 0.9, ""), ("revised", 0.9, "")]
    assert bo.stored() == [("first", 0.1, ""), ("revised", 0.85, "")]
    assert shown(room.display()["stage"]) == ([(0.1, None), (0.9, None)], 0.5)


@pytest.mark.parametrize("event", [{"type": "undo"}, {"type": "redo", "step": FIRST}])
def test_a_first_answer_cannot_be_taken_back(room, event):
    (ann,) = room.seat(1)
    ann.value(FIRST, 90).sync()
    ann.sent.append(ann.event(**event))
    assert ann.send().status_code == 422
    assert ann.stored() == [("first", 0.9, "")]


def test_a_decision_is_made_once_but_can_be_undone(room):
    (ann,) = room.seat(1)
    ann.value(FIRST, 90).do("stand", step=FIRST)
    with pytest.raises(InputError, match="no first answer that waits"):
        ann.do("revise", step=FIRST)
    ann.sync().do("undo").do("revise", step=FIRST).settle(95).sync()
    assert ann.stored() == [("first", 0.9, ""), ("revised", 0.95, "")]


def test_a_first_answer_after_the_reveal_stays_late_even_if_the_step_is_reopened(room):
    ann, bo = room.seat(2)
    room.go("answer")
    ann.value(FIRST, 90).sync()
    room.go("reveal")
    room.go("answer")
    bo.value(FIRST, 10).sync()
    room.go("reveal")
    for phone in (ann, bo):
        phone.do("stand", step=FIRST).sync()
        rebuild(interview=phone.interview)
    assert ann.stored() == [("first", 0.9, ""), ("revised", 0.9, "")]
    assert bo.stored() == [("first", 0.1, "late"), ("revised", 0.1, "")]


def test_a_double_tap_moves_once_and_a_stale_tab_moves_nothing(room):
    for _ in range(2):
        assert room.command("move", 1, seen_at=0).status_code == 204
    room.command("move", 2)
    refused = room.command("move", 1, seen_at=0)
    assert (refused.status_code, room.panel.stop) == (409, 2)
    assert b"another tab" in refused.content


@pytest.mark.parametrize(
    ("action", "number"),
    [
        ("move", 999),
        ("move", 13),
        ("timer", 121),
        ("admit", 9),
        ("recall", 0),
        ("dance", 0),
        ("turn", "x"),
    ],
)
def test_a_command_that_makes_no_sense_is_refused_in_words(room, action, number):
    reply = room.command(action, number)
    assert reply.status_code in (400, 409)
    assert reply.content
    assert room.panel.stop == 0


def test_someone_who_has_left_is_not_waited_for_or_called_on_and_can_come_back(room):
    ann, _, _ = room.seat(3)
    room.go("answer")
    ann.value(FIRST, 90).sync()
    room.command("away", 2)
    assert (room.display()["done"], room.display()["expected"]) == (1, 2)
    room.go("discuss")
    stage = room.display()["stage"]
    assert sorted(stage["speakers"]) == [1, 3]
    assert 290 < stage["seconds_left"] <= 300
    room.command("admit", 2)
    assert room.display()["expected"] == 3


def test_each_discussion_draws_its_own_speaking_order(room):
    room.seat(8)
    orders = set()
    for step in (FIRST, SECOND, FIRST):
        room.go("discuss", step)
        orders.add(tuple(room.panel.speakers))
    assert len(orders) > 1


def test_the_console_is_sent_again_only_when_something_has_changed(room):
    (ann,) = room.seat(1)
    headers = {"If-None-Match": f'"{room.console().context["stamp"]}"'}
    assert room.staff.get(room.address, headers=headers).status_code == 304
    ann.value(FIRST, 90).sync()
    assert room.staff.get(room.address, headers=headers).status_code == 200


def test_a_retest_continues_each_persons_own_interview(room):
    (ann,) = room.seat(1)
    ann.value(FIRST, 90).value(OWN, 95).do("confirm").sync()
    room.go("end")
    for _ in range(2):
        assert room.command("recall").status_code == 204
    assert join(room.panel.code).json()["error"]["code"] == "retest"
    room.command("new-device", 1)
    back = Phone(join(room.panel.seats.get().code).json())
    back.value(RETEST, 10).do("revise", step=RETEST).settle(85).sync()
    assert back.interview.status == "complete"
    assert back.stored()[-2:] == [("practice", 0.1, "before-discussion"), ("retest", 0.85, "")]
    assert room.study.interviews.count() == 1


def test_any_protocol_can_have_a_group_section(db):
    trade_off = {"id": "t", "kind": "trade-off", "form": "mvh", "group": True, "states": ["2214"]}
    room = Room({"title": "Ours", "system": "hui1", "years": 10, "sections": [trade_off]})
    ann = Phone(join(room.panel.code).json())
    room.command("admit", 1)
    ann.do("go", step=0).choose("accept", "refuse", "same").sync()
    room.go("reveal")
    assert room.display()["stage"]["median"] == 0.5
    assert room.staff.get(f"{room.address}seats/1/print/").context["cards"][0].scales[1]


def test_the_display_and_script_are_in_the_rooms_language(db):
    room = Room(SMALL)
    address = room.staff.post("/studies/rooms/panels/new/", {"language": "fr"})["Location"]
    room.panel, room.address = room.study.panels.get(number=2), address
    assert "numéro de place" in room.console().context["script"]
    assert room.display("/scenery")["plan"]["steps"][3]["title"] == "Le pari"


def test_an_interviews_trail_tells_what_happened_in_the_panel(room):
    (ann,) = room.seat(1)
    ann.value(FIRST, 90).do("revise", step=FIRST).settle(85).sync()
    page = client_of(member(room.study, "analyst")).get(ann.interview.get_absolute_url())
    assert b"Chose to answer again after the discussion" in page.content
