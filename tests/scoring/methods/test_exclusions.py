from elicitation.protocols.files import load_protocol
from tests.scoring.methods.tables import (
    HUI2,
    HUI2_LEVELS,
    PAIR,
    fitted,
    hui2_person,
    reasons,
    valued,
)


def test_each_hui2_rule_catches_its_own_respondent_and_the_flow_adds_up():
    gambles = {"131111": 0.8, "111115": 0.7, "142111": 0.6, "332332": 0.4}
    disordered = [[100, 30, 60, 0], *HUI2_LEVELS[1:]]
    rows = hui2_person("fine") + hui2_person("flat") + hui2_person("missing")
    rows += hui2_person("reversed", disordered, {"142111": 80}) + hui2_person("order", disordered)
    for who in ("fine", "reversed", "order"):
        rows += valued(who, gambles, "sg")
    rows += valued("flat", dict.fromkeys(gambles, 0.5), "sg")
    rows += valued("missing", {"131111": 0.8, "111115": 0.7}, "sg")
    planned = load_protocol("hui2-maut").analyses[0].options
    rules = {name: value for name, value in planned.items() if name.startswith("exclude-")}
    result = fitted(rows, HUI2, "maut-mean", **rules)
    assert reasons(result) == {
        "flat": "Gave the states one value",
        "missing": "Lacks two or more of the states valued both ways",
        "order": "Rated the levels of Senses out of order",
        "reversed": "Valued 142111 above 131111",
    }
    assert [(step.rule, step.caught, step.removed, step.remaining) for step in result.flow] == [
        ("exclude-one-value", 1, 1, 4),
        ("exclude-missing", 1, 1, 3),
        ("exclude-reversed", 1, 1, 2),
        ("exclude-above-level-1", 0, 0, 2),
        ("exclude-level-order", 2, 1, 1),
        ("exclude-below-pits", 0, 0, 1),
    ]


def test_the_reversal_cut_off_counts_all_dominated_pairs_or_the_listed_ones():
    sound = {"21": 0.9, "31": 0.6, "12": 0.8, "13": 0.8, "33": 0.3}
    rows = valued("a", sound) + valued("b", sound | {"33": 0.85})
    assert reasons(fitted(rows, PAIR, "ols", max_reversals=2)) == {
        "b": "Made 3 reversals, more than 2"
    }
    assert not fitted(rows, PAIR, "ols", max_reversals=3).excluded
    assert not fitted(rows, PAIR, "ols", max_reversals=1, reversal_pairs="31>33, 21>33").excluded
