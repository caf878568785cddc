import io

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from elicitation.errors import InputError
from elicitation.fieldwork.population import read_population
from elicitation.fieldwork.raking import Margin, rake
from elicitation.fieldwork.sample_list import read_sample_list
from tests.support.fieldwork import SECTIONS, rule_on
from tests.support.sittings import protocol

PROTOCOL = protocol(*SECTIONS)


def file(text):
    return io.BytesIO(text.encode())


def test_shares_divide_the_target_by_largest_remainders():
    rule = rule_on(PROTOCOL, "age", starts=(18, 30, 65), amounts=(14, 47, 39))
    assert rule.labels == ["18 to 29", "30 to 64", "65 and over"]
    assert (rule.targets(10), rule.targets(None)) == ([1, 5, 4], [None] * 3)


@given(st.lists(st.floats(0.01, 100), min_size=6, max_size=6), st.integers(1, 10**6))
def test_the_cells_add_up_to_the_target_and_each_is_within_one_of_its_share(amounts, overall):
    targets = rule_on(PROTOCOL, "age", "sex", amounts=amounts).targets(overall)
    assert sum(targets) == overall
    assert all(
        abs(t - overall * a / sum(amounts)) < 1 for t, a in zip(targets, amounts, strict=True)
    )


def test_raking_meets_both_margins_and_keeps_the_odds_ratio():
    rows, columns = (
        np.repeat([0, 0, 1, 1], [40, 20, 10, 30]),
        np.repeat([0, 1, 0, 1], [40, 20, 10, 30]),
    )
    raked = rake(100, [Margin(rows.tolist(), (0.5, 0.5)), Margin(columns.tolist(), (0.5, 0.5))])
    # With even margins the cells are a, 50 − a, 50 − a, a, and (a / (50 − a))² = 40·30 / (20·10).
    a = 50 * 6**0.5 / (1 + 6**0.5)
    assert raked.converged
    assert np.bincount(2 * rows + columns, raked.weights) == pytest.approx([a, 50 - a, 50 - a, a])


def test_raking_passes_over_empty_cells_and_people_in_none():
    raked = rake(5, [Margin([0, 0, 1, None, 3], (0.25, 0.25, 0.5, None))])
    assert raked.weights == pytest.approx([0.75, 0.75, 1.5, 1, 1])
    assert raked.effective_size == pytest.approx(25 / 5.375)
    assert rake(0, [Margin([], (1,))]).weights == []


def test_margins_that_cannot_both_be_met_are_reported():
    raked = rake(2, [Margin([0, 1], (0.9, 0.1)), Margin([0, 1], (0.1, 0.9))])
    assert not raked.converged
    assert sum(raked.weights) == pytest.approx(2)


@pytest.mark.parametrize(
    "text",
    [
        "age,population\n18 to 44,400\n45 and over,600",
        "Age group;Percent\n18–44;40,0 %\n45+;60,0 %\nTotal;100,0 %",
        "age,share\nUnder 18,0.5\n18,0.1\n19-44 years,0.1\n45-64,0.2\n65 or older,0.1",
    ],
)
def test_a_population_table_gives_the_same_shares_however_it_is_laid_out(text):
    assert read_population(file(text), rule_on(PROTOCOL, "age")).percentages == (40, 60)


def test_a_crossed_table_says_which_cells_it_left_without_a_limit():
    text = "sex,age,count\nmale,45+,1\nFEMALE,18-44,3"
    shares, notes = read_population(file(text), rule_on(PROTOCOL, "age", "sex"))
    assert shares == (75, None, None, None, 25, None)
    assert "18 to 44, Male" in notes[-1]


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("40-49,Male,5", "row 2, column 'age': '40-49' does not lie within"),
        ("15-19,Male,5", "'15-19' does not lie within"),
        ("20,Boy,5", "'Boy' is not one of Female, Male, Another"),
        ("20,Male,-5", "'-5' is not a number from 0"),
        ("20,,5", "row 2: The sex is missing"),
        ("20,Male,0", "no people for any cell"),
    ],
)
def test_a_bad_population_row_is_named(row, cause):
    with pytest.raises(InputError, match=cause):
        read_population(file(f"age,sex,population\n{row}"), rule_on(PROTOCOL, "age", "sex"))


def test_a_sample_list_keeps_leading_zeros_and_names_its_faults():
    head = "ID,Name,Telephone,Assigned to\n"
    (row,), _ = read_sample_list(file(f"{head}007,Zoë,01234,ANA"), {"ana": 4})
    assert (row.reference, row.interviewer_id, row.contact["phone"]) == ("007", 4, "01234")
    with pytest.raises(InputError, match=r"(?s)row 3: An earlier row.*row 4.*'bo' is not one"):
        read_sample_list(file(f"{head}1,A,,\n1,B,,\n2,C,,bo"), {"ana": 4})


def test_a_census_table_may_have_one_question_across_its_columns():
    rule = rule_on(PROTOCOL, "age", "sex")
    text = "Age,Persons,Males,Females\n18-44,30,10,20\n45+,70,30,40\nAll ages,100,40,60"
    for table in (text, text.replace("Males,Females", "Men,Women")):
        assert read_population(file(table), rule).percentages == (20, 10, None, 40, 30, None)
    with pytest.raises(InputError, match="row 2, column 'Males': The population is missing"):
        read_population(file(text.replace(",10,", ",,")), rule)


def test_a_name_and_an_address_in_parts_are_joined():
    text = "id,Forename,Surname,Street,City,Zip\n1,Zoë,Roy,2 Elm St,Acton,01720"
    (row,), _ = read_sample_list(file(text), {})
    assert (row.contact["name"], row.contact["address"]) == ("Zoë Roy", "2 Elm St, Acton, 01720")
    rows, _ = read_sample_list(file("id,Name,Surname\n1,Zoë Roy,Roy\n2,Royce,Roy"), {})
    assert [row.contact["name"] for row in rows] == ["Zoë Roy", "Royce Roy"]
