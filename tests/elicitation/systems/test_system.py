import pytest

from elicitation.errors import InputError
from elicitation.systems.bundled import bundled_system
from elicitation.systems.profiles import parse_profile, profile_code
from elicitation.systems.system import System, dominates

HUI1 = bundled_system("hui1")


@pytest.mark.parametrize(("name", "size"), [("hui1", 960), ("hui2", 8000), ("clames", 10_240_000)])
def test_bundled_systems_have_their_papers_number_of_states(name, size):
    assert bundled_system(name).size == size


@pytest.mark.parametrize("text", ["2214", "2,2,1,4", "2-2-1-4", " 2, 2, 1, 4 ", "2 2 1 4"])
def test_every_spelling_of_a_state_reads_the_same(text):
    assert HUI1.parse(text) == (2, 2, 1, 4)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("221", "has 3 levels"),
        ("2259", "Mood and company level 5"),
        ("0214", "level 0"),
        ("22a4", "not a state"),
        ("2.21E+03", "not a state"),
        ("-2214", "not a state"),
        ("", "not a state"),
    ],
)
def test_a_bad_state_is_named_and_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        HUI1.parse(text)


def test_states_past_nine_levels_keep_their_separators():
    assert System.from_counts([3, 12]).canonical("2,11") == "2-11"


def test_corners_have_one_attribute_at_its_worst():
    assert [HUI1.code(state) for state in HUI1.corners] == ["6111", "1511", "1141", "1118"]


def test_dominance_needs_every_attribute_no_worse():
    assert dominates((1, 2), (2, 2))
    assert not dominates((1, 3), (2, 2))
    assert not dominates((2, 2), (2, 2))


def test_a_profile_is_stored_in_one_spelling():
    assert profile_code(parse_profile("2-2-1-4: 10.0 > 1111:5", HUI1), HUI1) == "2214:10>1111:5"
    with pytest.raises(InputError, match="not a profile"):
        parse_profile("2214>1111:5", HUI1)
