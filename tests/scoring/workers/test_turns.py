from scoring.workers.assignments import Lane, assign
from scoring.workers.turns import LONG, PATIENCE, Turns

PAIR, OTHER = Lane("pair", 2), Lane("other", 2)


def job(study, number=0, lane=PAIR):
    return assign(lane, study, print, study=study, number=number)


def waiting(*assignments):
    turns = Turns()
    turns.add(assignments)
    return turns


def test_studies_take_turns_however_many_jobs_each_has():
    turns = waiting(*(job("a", n) for n in range(3)), job("b", 0), job("b", 1), job("c"))
    assert "".join(each.owner for each in iter(lambda: turns.take({}), None)) == "abcaba"


def test_work_that_is_offered_twice_waits_once():
    turns = waiting(job("a"), job("a"))
    assert [turns.take({}), turns.take({})] == [job("a"), None]


def test_another_study_starts_beside_work_that_has_run_for_a_while():
    turns = waiting(job("b"))
    assert turns.take({job("a"): PATIENCE / 2}) is None
    assert turns.take({job("a"): PATIENCE}) == job("b")


def test_a_study_has_one_place_in_a_lane_and_a_full_lane_holds_up_no_other():
    assert waiting(job("a", 1)).take({job("a"): LONG}) is None
    turns, full = waiting(job("c"), job("a", lane=OTHER)), {job("a"): LONG, job("b"): LONG}
    assert [turns.take(full), turns.take(full)] == [job("a", lane=OTHER), None]


def test_the_last_place_is_kept_from_work_that_was_long_the_last_time():
    turns, running = waiting(job("b"), job("c")), {job("a"): LONG}
    turns.note_length(job("b"), LONG)
    assert [turns.take(running), turns.take(running)] == [job("c"), None]
    turns.note_length(job("b"), 0.1)
    assert turns.take(running) == job("b")
