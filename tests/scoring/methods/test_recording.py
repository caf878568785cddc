import pytest

from scoring.methods.record import Bootstrap, WeightRange
from scoring.methods.record_sentences import record_sentences
from scoring.methods.recording import record_of
from tests.scoring.methods.tables import HUI1, PAIR, fitted, hui1_person, valued

VALUES = {"21": 0.8, "31": 0.4, "12": 0.9, "13": 0.5}
NOTHING = ["Respondents were not weighted.", "No exclusion rule was applied."]


def person(who, more=None, method="tto", **columns):
    return valued(who, VALUES | (more or {}), method, **columns)


def record(rows, **options):
    return record_of(fitted(rows, PAIR, "ols", **options))


def test_options_that_find_nothing_to_act_on_are_not_claimed():
    idle = {
        "raking": "yes",
        "drop-misplaced": "yes",
        "durations": "pool",
        "worse-than-dead": "zero",
        "form": "mvh",
        "exclude-missing": "yes",
        "exclude-above-level-1": "yes",
        "exclude-level-order": "yes",
        "exclude-below-pits": "yes",
        "exclude-reversed": "22>33",
        "max-reversals": "0",
        "reversal-pairs": "22>33",
    }
    same = {"duration": 10, "weight": 2, "raking_weight": 3}
    found = record(person("a", **same) + person("b", **same), method="sg+tto", **idle)
    assert set(found.idle_options) == set(idle)
    assert (found.methods, found.durations) == (("tto",), (10,))
    assert record_sentences(found) == NOTHING


def test_weights_count_only_where_they_are_on_and_differ_among_those_used():
    rows = person("a", weight=0.5, raking_weight=1.25) + person("b", weight=2, raking_weight=0.75)
    both = record(rows, raking="yes")
    assert both.sampling_weights == WeightRange(lowest=0.5, highest=2)
    assert both.raking_weights == WeightRange(lowest=0.75, highest=1.25)
    assert record_sentences(record(rows, weights="no")) == NOTHING
    flat = valued("flat", dict.fromkeys(VALUES, 0.5), weight=9, raking_weight=9)
    left = record(person("a") + person("b") + flat, raking="yes", exclude_one_value="yes")
    assert (left.sampling_weights, left.raking_weights) == (None, None)


def test_pooling_is_recorded_and_so_is_choosing_one_duration():
    rows = person("a", duration=5) + person("b", method="sg", duration=10)
    assert record_sentences(record(rows, method="sg+tto", durations="pool"))[:2] == [
        "Gambles and trade-offs were pooled.",
        "Valuations over durations of 5, 10 years were pooled.",
    ]
    one = record(rows, method="sg+tto", durations=10)
    assert (one.methods, one.durations) == (("sg",), (10,))
    assert (one.other_durations, one.idle_options) == (4, ())


@pytest.mark.parametrize(
    ("kind", "changed", "assumed"),
    # The MVH value −0.5 is already monotone, and the composite −0.5 is already raw.
    [("bounded", 0, None), ("zero", 2, None), ("raw", 1, "mvh"), ("monotone", 1, None)],
)
def test_a_transformation_counts_the_values_that_it_altered(kind, changed, assumed):
    rows = person("a", {"33": -0.5}) + person("b", {"33": -0.5}, form="composite")
    worse = record(rows, worse_than_dead=kind, form="mvh").worse_than_dead
    assert (worse.values, worse.changed, worse.assumed_form) == (2, changed, assumed)
    assert worse.transformation == (kind if changed else None)


def test_each_rule_has_those_it_removed_and_the_bootstrap_its_seed():
    rows = person("a") + person("b") + valued("flat", dict.fromkeys(VALUES, 0.5))
    rows += valued("a", {"22": 0.1}, flags=("misplaced",)) + person("c", method="vas")
    on = {"exclude_one_value": "yes", "max_reversals": 2, "drop_misplaced": "yes"}
    found = record(rows, **on, bootstrap=3, seed=7)
    assert [(rule.name, rule.setting, rule.removed) for rule in found.rules] == [
        ("exclude-one-value", "", 1),
        ("max-reversals", "more than 2", 0),
        ("no-valuations", "", 1),
    ]
    assert (found.misplaced, found.bootstrap) == (1, Bootstrap(resamples=3, failed=0, seed=7))


def test_the_equity_adjustment_is_not_taken_for_sampling_weights():
    rows = person("a", duration=10) + valued("a", {"": 0.2}, "horizon", duration=10)
    rows += person("b", duration=10) + valued("b", {"": 0.4}, "horizon", duration=10)
    found = record(rows, equity="yes")
    assert (found.equity, found.sampling_weights) == (True, None)
    assert NOTHING[0] not in record_sentences(found)


def test_a_multi_attribute_model_answers_only_for_the_states_that_it_reads():
    rows = hui1_person() + valued("mean", {"5548": -0.2}, "sg")
    found = record_of(fitted(rows, HUI1, "maut-mean", method="sg+tto", mapping="none"))
    assert (found.methods, found.worse_than_dead.values) == (("tto",), 2)
