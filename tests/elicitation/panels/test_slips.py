"""Paper counts as a phone does, and the facilitator can put each slip right."""

from importlib import import_module
from random import Random

import pytest
from django.apps import apps
from scipy import stats

from elicitation.fieldwork.models import Measurement
from elicitation.interviews.models import Valuation
from elicitation.panels.actions.pacing import open_panel
from elicitation.panels.models import CallToRevise
from elicitation.panels.queries.members import membership
from scoring.results.contents.answers import describe_answers
from scoring.results.contents.panels import describe_panels
from scoring.results.queries.data import study_data
from tests.elicitation.studies.test_form_guard import form_in
from tests.support.panels import CLOSING, FIRST, MARKERS, OWN, SECOND, SMALL, Room
from tests.support.paper import enter, seat_on_paper, stored
from tests.support.rebuilding import rebuild
from tests.support.staff import client_of, member

RETEST = CLOSING + 1
KEPT = [(FIRST, "first", 0.9, "paper"), (FIRST, "revised", 0.9, "paper")]


def type_in(room, seat=1, sitting=None, **said):
    page = room.staff.post(*enter(room, seat, sitting, **said))
    assert page.status_code == 302, page.context["form"].errors


def first(step, words):
    return {f"first_{step}": words}


def final(step, words):
    return {f"final_{step}": words}


def results(room):
    valuations = study_data(room.study, live=False).dataset.valuations
    members = membership(room.study, live=False)
    return describe_answers(valuations, members) | describe_panels(valuations, members, {})


def in_t_test(room):
    """How many are in each card's t-test."""
    return {row["state"]: row["n"] for row in results(room)["paired"].get("revised", ())}


def next_panel(room):
    room.panel = open_panel(study=room.study, by=None)
    room.address = room.panel.get_absolute_url()


def recall(room):
    room.go("end")
    assert room.command("recall").status_code == 204


@pytest.mark.sweep
def test_a_room_on_paper_gives_the_same_results_as_the_same_room_on_phones(room):
    """Nobody changes the second card, and some sheets are typed before the room is asked."""
    random, chances, people = Random(11), (2, 5, 10, 85, 90, 95, 98), range(3)
    steps = (FIRST, SECOND, RETEST, RETEST + 1)
    firsts = {step: [random.choice(chances) for _ in people] for step in steps}
    finals = {step: [random.choice([None, *chances[:2]]) for _ in people] for step in steps}
    finals[SECOND] = [None] * len(people)

    def hold(answer, decide):
        for step in steps:
            if step == RETEST:
                recall(room)
            room.go("answer", step)
            answer(0, step)
            if answer is on_paper:
                room.go("reveal", step)
            for person in people[1:]:
                answer(person, step)
            room.go("revise", step)
            for person in people:
                decide(person, step)
        rows = [[row[:3] for row in stored(room, person + 1)] for person in people]
        flags = set(room.study.valuations.values_list("flags", flat=True))
        return results(room), rows, {x.replace("paper", "").strip(";") for x in flags}

    def on_phone(person, step):
        phones[person].reload().value(step, firsts[step][person]).sync()

    def decide_on_phone(person, step):
        phone, chance = phones[person], finals[step][person]
        phone.do("revise" if chance else "stand", step=step)
        (phone.settle(chance) if chance else phone).sync()

    def on_paper(person, step):
        type_in(room, person + 1, **first(step, f"{firsts[step][person]}%"))

    def decide_on_paper(person, step):
        if chance := finals[step][person]:
            type_in(room, person + 1, **final(step, f"{chance}%"))

    phones = room.seat(len(people))
    by_phone = hold(on_phone, decide_on_phone)
    room.study.interviews.update(set_aside_reason="The other room's turn")
    room.panel.delete()
    next_panel(room)
    seat_on_paper(room, len(people))
    by_paper = hold(on_paper, decide_on_paper)
    assert by_paper[1:] == by_phone[1:]
    assert rounded(by_paper[0]) == rounded(by_phone[0])
    after = [y or x for x, y in zip(firsts[FIRST], finals[FIRST], strict=True)]
    changed, unchanged = by_paper[0]["paired"]["revised"]
    assert changed["t"] == pytest.approx(stats.ttest_rel(after, firsts[FIRST]).statistic)
    assert (unchanged["n"], unchanged["changed"]) == (3, 0)


def rounded(found):
    """People have other codes in the two rooms, so sums run in another order."""
    if isinstance(found, dict):
        return {key: rounded(value) for key, value in found.items()}
    if isinstance(found, list | tuple):
        return [rounded(each) for each in found]
    return round(found, 9) if isinstance(found, float) else found


def test_a_room_is_in_the_t_test_if_it_was_asked_and_not_because_someone_changed(room):
    ann, bo = room.seat(2)
    ann.value(FIRST, 90).sync()
    bo.value(FIRST, 10).sync()
    room.go("revise", FIRST)
    assert in_t_test(room) == {MARKERS[0]: 2}
    next_panel(room)
    seat_on_paper(room, 3)
    room.go("answer", FIRST)
    type_in(room, 1, **first(FIRST, "90%"), **final(FIRST, "85%"))
    for seat in (2, 3):
        type_in(room, seat, **first(FIRST, "90%"))
    assert in_t_test(room) == {MARKERS[0]: 3}
    assert room.command("asked", room.panel.stop).status_code == 204
    assert (in_t_test(room), stored(room, 2)) == ({MARKERS[0]: 5}, KEPT)
    room.command("not-asked", room.panel.stop)
    assert (in_t_test(room), stored(room, 2)) == ({MARKERS[0]: 3}, KEPT[:1])
    assert room.command("asked", 0).status_code == 409


def asked_about():
    return sorted(CallToRevise.objects.values_list("state", flat=True))


def is_ticked(room, seat):
    return bool(enter(room, seat)[1]["room_asked"])


def test_the_tick_stays_for_cards_added_later_and_a_cleared_row_is_not_asked(room):
    seat_on_paper(room, 2)
    type_in(room, 1, **first(SECOND, "90%"))
    assert (is_ticked(room, 1), asked_about()) == (True, [MARKERS[1]])
    type_in(room, 1, **first(SECOND, "–"), **first(FIRST, "90%"))
    assert (stored(room, 1), asked_about()) == (KEPT, [MARKERS[0]])
    type_in(room, 2, **first(FIRST, "90%"))
    type_in(room, 2, **first(FIRST, "–"))
    assert stored(room, 1) == KEPT


def test_the_tick_is_one_choice_for_the_room_and_a_card_left_out_is_named(room):
    seat_on_paper(room, 2)
    unticked = enter(room, 1, **first(FIRST, "90%"), room_asked="")
    assert "left out of the t-test" in room.staff.post(*unticked, follow=True).text
    assert (is_ticked(room, 2), stored(room, 1)) == (False, KEPT[:1])
    ticked = enter(room, 2, **first(FIRST, "90%"), room_asked="on")
    assert "left out of the t-test" not in room.staff.post(*ticked, follow=True).text
    # A form that says nothing of the tick does not undo it.
    room.staff.post(ticked[0], {"finish": "yes"})
    assert stored(room, 1) == stored(room, 2) == KEPT
    type_in(room, 1, room_asked="")
    assert stored(room, 1) == stored(room, 2) == KEPT[:1]


def test_the_console_outranks_the_tick(room):
    seat_on_paper(room, 2)
    type_in(room, 1, **first(FIRST, "90%"), **first(SECOND, "10%"))
    room.command("not-asked", room.console().context["cards"][1].stop)
    type_in(room, 2, **first(SECOND, "10%"))
    assert asked_about() == [MARKERS[0]]
    room.go("revise", FIRST)
    type_in(room, 1, room_asked="")
    assert asked_about() == [MARKERS[0]]


def test_a_sheet_saved_empty_before_the_console_begins_decides_nothing(room):
    seat_on_paper(room, 1)
    type_in(room)
    room.go("answer", FIRST)
    type_in(room, **first(FIRST, "90%"))
    assert asked_about() == []


@pytest.mark.parametrize(("button", "steps"), [(0, {FIRST, SECOND}), (1, {SECOND})])
def test_two_tabs_on_one_sheet_can_keep_both_cards_or_only_the_later(room, button, steps):
    seat_on_paper(room, 1)
    one, other = f"first-{FIRST}", f"first-{SECOND}"
    address, chosen = enter(room, 1, **first(FIRST, "90%"))
    tabs = [form_in(room.staff.get(address), one) for _ in range(2)]
    tabs[0](**{one: chosen[one]})
    warning = tabs[1](**{other: chosen[one]})
    assert [each.control.name for each in warning.context["differences"]] == [one]
    assert "Save only what I changed" in warning.text
    assert form_in(warning, one, button)().status_code == 302
    assert {row[0] for row in stored(room, 1)} == steps


def test_a_kept_answer_follows_a_correction_and_gives_way_to_the_phones_decision(room):
    (ann,) = room.seat(1)
    room.go("revise", FIRST)
    for chance in ("50%", "90%"):
        type_in(room, **first(FIRST, chance))
    rebuild(interview=ann.interview)
    assert stored(room, 1) == KEPT
    ann.reload().do("revise", step=FIRST).value(FIRST, 85).sync()
    assert stored(room, 1) == [KEPT[0], (FIRST, "revised", 0.85, "")]


@pytest.mark.parametrize("phase", ["reveal", "revise"])
def test_a_wrong_jump_that_showed_nothing_leaves_no_mark(room, phase):
    ann, bo = room.seat(2)
    room.go(phase, SECOND)
    room.go("answer", SECOND)
    for phone in (ann, bo):
        assert phone.value(SECOND, 90).sync().stored() == [("first", 0.9, "")]
    assert in_t_test(room) == {}


def test_an_empty_reveal_begins_with_the_first_answer_that_it_shows(room):
    ann, bo = room.seat(2)
    room.go("reveal", FIRST)
    flags = [phone.value(FIRST, 90).sync().stored()[0][2] for phone in (ann, bo)]
    assert flags == ["", "late"]


def test_going_back_undoes_a_call_to_revise_only_if_it_was_a_slip(room):
    (ann,) = room.seat(1)
    ann.value(FIRST, 90).value(SECOND, 10).sync()
    for phase, step in (("revise", FIRST), ("answer", SECOND), ("revise", FIRST), ("lobby", None)):
        room.go(phase, step)
    room.go("revise", SECOND)
    room.go("discuss", SECOND)
    assert in_t_test(room) == {MARKERS[0]: 1}
    room.go("revise", SECOND)
    ann.do("stand", step=SECOND).sync()
    room.go("discuss", SECOND)
    assert CallToRevise.objects.count() == 2


def test_a_wrong_row_is_cleared_even_after_the_sheet_is_finished(room):
    seat_on_paper(room, 1)
    room.go("answer", FIRST)
    type_in(room, **first(SECOND, "90%"), **final(SECOND, "85%"), finish="yes")
    refused = room.staff.post(*enter(room, 1, **first(SECOND, "–")))
    assert "needs a first answer" in refused.text
    type_in(room, **final(SECOND, "–"))
    assert stored(room, 1) == [(SECOND, "first", 0.9, "paper")]
    moved = enter(room, 1, **first(SECOND, "–"), **first(OWN, "95%"))
    for _ in range(2):
        assert room.staff.post(*moved).status_code == 302
    interview = room.study.interviews.get()
    assert (stored(room, 1), interview.status) == ([(OWN, "first", 0.95, "paper")], "complete")
    assert Measurement.objects.get().figures["values"] == [0.95]
    page = client_of(member(room.study, "analyst")).get(interview.get_absolute_url())
    (part,) = (x for x in page.context["trail"] if x.title.endswith(MARKERS[1]))
    assert [entry.withdrawn for entry in part.entries] == [True, True, False, False]
    assert "Came separately" not in page.text


def test_clearing_an_entry_lets_the_phones_own_answer_count_and_only_then_in_time(room):
    ann, bo = room.seat(2)
    for seat in (1, 2):
        type_in(room, seat, **first(FIRST, "50%"))
    assert ann.value(FIRST, 90).send().status_code == 409
    room.go("reveal", FIRST)
    for seat in (1, 2):
        type_in(room, seat, **first(FIRST, "–"))
    assert ann.stored() == [("first", 0.9, "")]
    assert room.console().context["uncounted"] == []
    assert bo.reload().value(FIRST, 10).sync().stored() == [("first", 0.1, "late")]


def test_a_device_cannot_clear_an_entry(room):
    (ann,) = room.seat(1)
    type_in(room, **first(FIRST, "90%"))
    assert ann.reload().send([ann.event("clear", step=FIRST, answer=False)]).status_code == 422


def test_a_question_from_paper_can_be_corrected_and_cleared_and_one_skipped_is_not_failed(db):
    question = {"name": "q", "type": "choice", "text": "Which?", "options": ["This", "That"]}
    check = {"kind": "comprehension", "questions": [question | {"correct": 1, "explanation": "So"}]}
    room = Room(SMALL | {"sections": [*SMALL["sections"], check | {"id": "check"}]})
    seat_on_paper(room, 1)
    found = []
    for words in ("That", "This", "–"):
        type_in(room, **{f"question_{CLOSING}": words}, finish="yes")
        figures = Measurement.objects.get().figures
        found.append((figures["checks"], figures["checks_failed"]))
    assert found == [(1, 1), (1, 0), (0, 0)]
    Measurement.objects.update(figures=figures | {"checks": 1, "checks_failed": 1})
    upgrade()
    assert Measurement.objects.get().figures == figures


def test_a_first_sitting_sheet_goes_to_the_first_sitting_after_a_recall(room):
    (ann,) = room.seat(1)
    room.go("answer", FIRST)
    left_open = enter(room, 1, **first(FIRST, "90%"), finish="yes")
    recall(room)
    ann.reload().do("go", step=RETEST).choose("accept").sync()
    assert "saved to the first sitting" in room.staff.post(*left_open, follow=True).text
    type_in(room, 1, 1, **first(OWN, "95%"))
    assert (ann.interview.status, ann.reload().replay.current) == ("complete", RETEST)
    ann.settle(10).sync()
    type_in(room, 1, 2, **first(RETEST + 1, "5%"))
    assert [row[:3] for row in stored(room, 1)] == [
        (FIRST, "first", 0.9),
        (OWN, "first", 0.95),
        (RETEST, "retest", 0.1),
        (RETEST + 1, "retest", 0.05),
    ]
    booklets = [room.staff.get(f"{room.address}seats/1/print/?sitting={n}").text for n in (1, 2)]
    assert ["Retest" in text for text in booklets] == [False, True]


def test_a_page_left_open_across_a_recall_is_saved_as_the_browser_sends_it(room):
    seat_on_paper(room, 1)
    room.go("revise", FIRST)
    name = f"first-{FIRST}"
    ending = enter(room, 1, **first(FIRST, "90%"))[1][name]
    send = form_in(room.staff.get(f"{room.address}seats/1/?sitting=1"), name)
    recall(room)
    assert send(**{name: ending}).status_code == 302
    assert stored(room, 1) == KEPT


def upgrade():
    import_module("elicitation.panels.migrations.0004_correct_earlier_panels").correct(apps, None)


def test_an_earlier_panel_gains_its_calls_to_revise_and_loses_only_wrong_late_flags(room):
    ann, bo = room.seat(2)
    ann.value(FIRST, 90).sync()
    room.go("reveal", FIRST)
    ann.do("stand", step=FIRST).value(SECOND, 5).sync()
    bo.value(FIRST, 10).sync()
    room.panel.reveals.create(section="markers", state=MARKERS[1], in_time=[])
    next_panel(room)
    seat_on_paper(room, 1)
    room.go("answer", FIRST)
    type_in(room, **first(FIRST, "90%"), finish="yes")
    Valuation.objects.filter(step=SECOND).update(flags="late")
    Valuation.objects.filter(flags="paper").update(flags="paper;late")
    upgrade()
    assert in_t_test(room) == {MARKERS[0]: 3}
    assert [row[2] for row in (*ann.stored(), *bo.stored())] == ["", "", "", "late"]
    assert stored(room, 1) == KEPT[:1]
