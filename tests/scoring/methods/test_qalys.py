import math

import numpy as np
import pytest

from elicitation.errors import InputError
from elicitation.systems.system import System
from scoring.methods.bootstrap import Replicates
from scoring.methods.formulas.additive import Additive
from scoring.methods.qalys import count_qalys, present_years
from scoring.methods.value_sets import Origin, ValueSet


def value_set(**rest):
    function = Additive(decrements=[[0, 0.3, 0.6]], **rest)
    system = System.from_counts([3])
    return ValueSet(system=system, function=function, method="tto", origin=Origin(model="ols"))


def test_discounting_is_continuous_so_splitting_a_spell_changes_nothing():
    whole = (1 - 1.05**-10) / math.log(1.05)
    assert present_years(np.array([0.25, 6.75, 3]), 0.05).sum() == pytest.approx(whole)
    assert present_years(np.array([10.0]), 1e-18).tolist() == pytest.approx([10])


def test_an_interval_sums_within_each_resample_so_opposite_errors_cancel():
    functions = [Additive(decrements=[[0, 0.3 + e, 0.6 - e]]) for e in (-0.1, 0, 0.1)]
    drawn = Replicates(seed=1, count=3, failed=0, parameters={}, functions=functions)
    even = count_qalys(value_set(), drawn, [("2", 1), ("3", 1), ("dead", 5)], 0).plain
    assert even.total == pytest.approx(1.1)
    assert even.interval == pytest.approx({"se": 0, "lower": 1.1, "upper": 1.1})
    uneven = count_qalys(value_set(), drawn, [("2", 3), ("3", 1)], 0).plain
    assert uneven.total == pytest.approx(2.5)
    assert uneven.interval == pytest.approx({"se": 0.2, "lower": 2.3, "upper": 2.7})


def test_whole_life_utilities_are_not_multiplied_by_years():
    with pytest.raises(InputError, match="not weights per year"):
        count_qalys(value_set(full_health=0.4), None, [("2", 1)], 0)
