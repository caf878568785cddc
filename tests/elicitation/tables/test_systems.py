import pytest

from elicitation.errors import InputError
from elicitation.tables.systems import load_system


def load(tmp_path, rows):
    (tmp_path / "ours.csv").write_text(f"Attribute,Level,Description\n{rows}")
    return load_system(str(tmp_path / "ours.csv"))


def test_a_system_is_a_name_or_level_counts():
    assert load_system(" HUI1").counts == (6, 5, 4, 8)
    assert load_system("3, 4,12").counts == (3, 4, 12)


@pytest.mark.parametrize("text", ["hui9", "3,1", "21,3", ",".join("3" * 21), ""])
def test_anything_else_is_refused(text):
    with pytest.raises(InputError):
        load_system(text)


def test_a_table_keeps_its_attributes_order_and_sorts_their_levels(tmp_path):
    system = load(tmp_path, "Walking,2,Slow\nPain,1,None\n,2,Some\nwalking,1,Free\n")
    assert system.name == "ours"
    assert [(each.name, each.levels) for each in system.attributes] == [
        ("Walking", ("Free", "Slow")),
        ("Pain", ("None", "Some")),
    ]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("Pain,1,a\nPain,3,c\n", "'Pain' lacks level 2"),
        ("Pain,1,a\n", "'Pain' lacks level 2"),
        ("Pain,1,a\nPain,1,b\n", "row 3, column 'Level': Level '1' of 'Pain' comes twice"),
        ("Pain,1,a\nPain,2,\n", "row 3, column 'Description': The description is missing"),
        ("Pain,0,a\nPain,1,b\n", "'0' is not a whole number from 1 to 20"),
        ("".join(f"A{j},{n},x\n" for j in range(21) for n in (1, 2)), "21 attributes"),
    ],
)
def test_a_table_that_is_no_system_says_why(tmp_path, rows, message):
    with pytest.raises(InputError, match=message):
        load(tmp_path, rows)


def test_levels_may_run_across_a_table(tmp_path):
    (tmp_path / "wide.csv").write_text("Attribute,Level 1,Level 2,Level 3\nA,a,b,c\nB,d,e,\n")
    wide = load_system(str(tmp_path / "wide.csv"))
    long = load(tmp_path, "A,Level 1,a\nA,Level 2,b\nA,3,c\nB,1,d\nB,2,e\n")
    assert [each.levels for each in wide.attributes] == [("a", "b", "c"), ("d", "e")]
    assert wide.attributes == long.attributes
