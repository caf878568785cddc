import pytest

from elicitation.errors import InputError
from elicitation.protocols.replay import Replay
from elicitation.protocols.trail import trail
from elicitation.systems.bundled import bundled_system
from tests.support.sittings import CONSENT, Sitting, in_order

GAMBLES = {"kind": "gamble", "states": in_order("2214", "6548")}
LEVELS = {"kind": "level-thermometer", "attributes": [3]}
AT_90 = ("accept", "refuse", "same")
AT_10 = ("accept", "same")


def test_undo_returns_to_the_same_offer_across_tasks():
    sitting = Sitting.of(GAMBLES).choose(*AT_90)
    assert sitting.values == {"2214": 0.9}
    sitting.do("undo")
    assert (sitting.replay.current, sitting.offer, sitting.values) == (0, ("better", 90), {})
    assert sitting.do("undo").offer == ("better", 10)


def test_a_second_tap_cannot_answer_the_next_offer():
    sitting = Sitting.of(GAMBLES).choose("accept")
    with pytest.raises(InputError, match="answers offer 0"):
        sitting.do("choose", offer=0, choice="accept")
    assert sitting.offer == ("better", 10)


def test_redoing_an_earlier_task_keeps_the_later_ones_and_can_be_undone():
    sitting = Sitting.of(GAMBLES).choose(*AT_10, *AT_90).do("redo", step=0)
    assert (sitting.replay.current, sitting.values) == (0, {"6548": 0.9})
    assert sitting.do("undo").values == {"2214": 0.1, "6548": 0.9}
    sitting.do("redo", step=0).choose("same")
    assert (sitting.replay.current, sitting.values) == (2, {"2214": 1, "6548": 0.9})


def test_pauses_are_left_out_even_if_the_device_counted_them():
    sitting = Sitting.of(GAMBLES).choose("accept").do("pause").do("resume", wait=3_600_000)
    assert sitting.choose("same").replay.step_ms[0] == 3000


@pytest.mark.parametrize(
    ("type", "details", "cause"),
    [
        ("undo", {}, "nothing to undo"),
        ("resume", {}, "not paused"),
        ("redo", {"step": 0}, "not a finished task"),
        ("keep", {"step": 99}, "not a finished task"),
        ("confirm", {}, "has not been placed"),
        ("confirm", {"step": 1}, "at step 0"),
        ("choose", {"offer": 0, "choice": "same"}, "does not fit a thermometer"),
        ("place", {"card": "5", "position": 3}, "no card '5'"),
        ("place", {"card": "2", "position": 101}, "0 to 100"),
        ("place", {"card": "2", "position": 50.5}, "whole number"),
    ],
)
def test_an_illegal_event_changes_nothing(type, details, cause):
    sitting = Sitting.of(LEVELS)
    before = repr(vars(sitting.replay))
    with pytest.raises(InputError, match=cause):
        sitting.do(type, **details)
    assert repr(vars(sitting.replay)) == before


def test_time_cannot_run_backwards():
    with pytest.raises(InputError, match="backwards"):
        Sitting.of(GAMBLES).choose("accept").do("undo", wait=-1)


def test_a_persons_own_best_and_worst_levels_take_the_ends():
    sitting = Sitting.of(LEVELS).place({1: 90, 2: 90, 3: 5, 4: 30})
    with pytest.raises(InputError, match="worst card must be at 0"):
        sitting.do("confirm")
    with pytest.raises(InputError, match="best card must be at 100"):
        sitting.place({3: 0}).do("confirm")
    assert sitting.place({2: 100}).do("confirm").values == {1: 90, 2: 100, 3: 0, 4: 30}


def test_a_thermometer_of_states_fixes_full_health_and_opens_later_gambles():
    cards = {"kind": "state-thermometer", "states": ["2214", "6548"]}
    sitting = Sitting.of(cards, GAMBLES | {"opened_by": "s1"})
    sitting.place({"2214": 20, "6548": 0, "dead": 20}).do("confirm")
    assert sitting.values == {"1111": 100, "2214": 20, "6548": 0, "dead": 20}
    assert sitting.offer == ("better", 100)
    assert sitting.choose("same").offer == ("worse", 10)


def test_a_ranking_stores_places_with_ties():
    sitting = Sitting.of({"kind": "ranking", "states": ["2214", "6548"]})
    sitting.place({"1111": 7, "2214": 0.5, "dead": 0.5, "6548": -3}).do("confirm")
    assert sitting.values == {"1111": 1, "2214": 2, "dead": 2, "6548": 3}


def test_declining_ends_the_interview():
    sitting = Sitting.of(CONSENT, GAMBLES).do("answer", answer=False)
    assert sitting.replay.status == "declined"
    with pytest.raises(InputError, match="has ended"):
        sitting.do("undo")


def test_the_second_stage_of_an_equivalent_is_skipped_at_either_end():
    states = in_order("2214", "6548", "2214:15>1111:5")
    sitting = Sitting.of({"kind": "hye", "states": states})
    sitting.choose("same").choose("accept", "accept", "accept", "same").choose(*AT_90)
    assert sitting.offer == ("better", 19)
    found = [(row.method, row.value, row.amount) for row in sitting.choose("same").valuations]
    assert found == [
        *[("sg", 1, 100), ("hye", 1, 10)],
        *[("sg", -0.1, 10), ("hye", 0, 0)],
        *[("sg", 0.9, 90), ("hye", 0.95, 19)],
    ]
    assert [row.step for row in sitting.do("redo", step=4).valuations] == [0, 1, 2, 3]


@pytest.mark.parametrize(("against_death", "values"), [(True, [0.1, 0.91, 0.1]), (False, [0.9, 0])])
def test_temporary_states_are_chained_to_their_anchor(against_death, values):
    section = {"kind": "temporary", "states": in_order("2214", "5215"), "anchor": "6548"}
    section |= {"years": 0.5, "followed_by": "Then you recover.", "against_death": against_death}
    sitting = Sitting.of(section).choose(*AT_10 * against_death, *AT_90, *["accept"] * 3)
    assert [row.value for row in sitting.valuations] == values
    assert sitting.valuations[-1].censored


def test_a_review_flags_a_state_and_leaves_its_value():
    sitting = Sitting.of(GAMBLES, {"kind": "review", "of": "s1"}).choose(*AT_10, *AT_90)
    sitting.do("flag", card="2214", answer=True).do("flag", card="6548", answer=True)
    sitting.do("flag", card="2214", answer=False).do("confirm")
    assert [(r.value, r.flags) for r in sitting.valuations] == [(0.1, ()), (0.9, ("misplaced",))]


@pytest.mark.parametrize(
    ("question", "good", "bad"),
    [
        ({"type": "choice", "options": ["a", "b"]}, 2, 3),
        ({"type": "rating", "options": list("abcde")}, None, True),
        ({"type": "number", "minimum": 16}, 16.5, 15),
        ({"type": "number", "maximum": 9}, 9, "9"),
        ({"type": "text", "may_decline": False}, "=1+1", None),
    ],
)
def test_a_question_takes_only_its_own_kind_of_answer(question, good, bad):
    sitting = Sitting.of(
        {"kind": "questions", "questions": [question | {"name": "q", "text": "?"}]}
    )
    with pytest.raises(InputError):
        sitting.do("answer", answer=bad)
    assert sitting.do("answer", answer=good).replay.work[0].answer == good


def test_the_trail_keeps_what_was_taken_back():
    sitting = Sitting.of(GAMBLES).choose("same").do("redo", step=0)
    sitting.choose("accept", "accept").do("undo").choose("same")
    fresh = Replay(sitting.replay.plan, sitting.replay.tables)
    (part,) = trail(fresh, sitting.log, bundled_system("hui1"))
    assert [(entry.response, entry.withdrawn) for entry in part.entries] == [
        ("About the same", True),
        ("Chose to redo this task", False),
        ("100% full health, else death", False),
        ("10% full health, else death", True),
        ("About the same", False),
    ]
    assert part.entries[-1].shown == "10% full health, else death, or the state for certain"


def test_the_trail_of_a_horizon_names_both_lives():
    sitting = Sitting.of({"kind": "horizon", "years": 1, "lifetime": 50}).choose("same")
    fresh = Replay(sitting.replay.plan, sitting.replay.tables)
    (part,) = trail(fresh, sitting.log, bundled_system("hui1"))
    assert part.entries[0].shown == (
        "100% chance of 50 healthy years, else death, or 1 healthy year for certain"
    )


def test_the_trail_points_out_a_level_above_level_1():
    sitting = Sitting.of(LEVELS).place({1: 90, 2: 100, 3: 0, 4: 90}).do("confirm")
    fresh = Replay(sitting.replay.plan, sitting.replay.tables)
    (part,) = trail(fresh, sitting.log, bundled_system("hui1"))
    assert part.above_level_1 == [2]
