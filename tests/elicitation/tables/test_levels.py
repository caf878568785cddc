"""Finding the columns of levels, and reading their words, labels and codes for no answer."""

import io

import pandas as pd
import pyreadstat
import pytest

from elicitation.errors import InputError
from elicitation.systems.system import Attribute, System
from elicitation.tables.findings import COMMAND_ADVICE
from elicitation.tables.previews import ColumnMatching
from elicitation.tables.states import read_states

FIVE = System.from_counts([3] * 5)
GOOD, FAIR, POOR = "Walks far", "Needs a stick", "Cannot walk"
TWO = System(
    name="two",
    attributes=(
        Attribute(name="Moving about", levels=(GOOD, FAIR, POOR)),
        Attribute(name="Mood", levels=("Cheerful", "Low", "Downcast")),
    ),
)
WRITERS = pytest.mark.parametrize("write", [pyreadstat.write_dta, pyreadstat.write_sav])


def read(file, system=TWO, **said):
    """The states, and the guesses that were made."""
    file = io.BytesIO(file.encode()) if isinstance(file, str) else file
    source = ColumnMatching(file, advice=COMMAND_ADVICE, **said)
    return read_states(source, system).states, " ".join(source.preview.guesses)


def labelled(path, write, codes, labels):
    frame = pd.DataFrame({"moving": codes, "mood": 1})
    write(frame, path / "f", variable_value_labels={"moving": labels})
    return path / "f"


@pytest.mark.parametrize(
    "headings",
    [
        "anxiety,mobility,pain,selfcare,usual",
        "eq5d_ad,eq5d_mo,eq5d_pd,eq5d_sc,eq5d_ua",
        "EQ5D3LAD,EQ5D3LMO,EQ5D3LPD,EQ5D3LSC,EQ5D3LUA",
        "eq5d_ad_3l_uk,eq5d_mb_3l_uk,eq5d_pd_3l_uk,eq5d_sc_3l_uk,eq5d_ua_3l_uk",
        "Pre-Op Anxiety,Pre-Op Mobility,Pre-Op Discomfort,Pre-Op Self-Care,Pre-Op Activity",
        "baseAnx,baseMob,basePain,baseSelfCare,baseUsual",
    ],
)
def test_a_name_is_recognised_within_a_heading(headings):
    text = f"{headings},pain_score,mood\n3,1,2,1,1,70,2\n1,2,3,3,2,64,1\n"
    assert read(text, FIVE) == (["11123", "23231"], "")


def test_two_visits_are_refused_until_one_is_chosen():
    text = "pre_moving,pre_mood,post_moving,post_mood\n3,2,1,2\n"
    with pytest.raises(InputError, match=r"(?s)'pre_mood' and 'post_mood' could each.*--column"):
        read(text)
    assert read(text, by_heading={"1": "post_moving", "mood": "Post mood"}) == (["12"], "")


def test_order_is_a_guess_and_never_overrules_a_name():
    states, guess = read("site,arm\n1,2\n")
    assert states == ["12"]
    assert "--column" in guess
    assert read("q10,q9\n1,2\n")[0] == ["21"]
    with pytest.raises(InputError, match="No column holds the attribute 1"):
        read("mood_1,legs\n1,2\n")


def test_headings_that_follow_no_one_pattern_are_asked_about():
    assert "no one pattern" in read("pre_moving,post_mood\n1,2\n")[1]
    assert "no one pattern" in read("MO,SC,UA,AD,pain_killers\n1,1,1,1,2\n", FIVE)[1]
    assert read("q1,q2,mood_pills\n1,2,0\n2,2,1\n")[0] == ["12", "22"]


def test_a_heading_of_another_version_is_asked_about():
    assert "suggests 5 levels" in read("mo_5l,sc_5l,ua_5l,pd_5l,ad_5l\n1,2,1,1,3\n", FIVE)[1]


def test_a_column_called_state_need_not_hold_health_states():
    assert read("State,Moving about,Mood\nTX,1,2\n") == (["12"], "")
    text = "State,Moving about,Mood\n12,1,2\n33,2,2\n"
    assert "'33' stands beside '22'" in read(text)[1]
    assert read(text, by_heading={"state": ""}) == (["12", "22"], "")
    assert read(text, by_heading={"1": "Moving about"}) == (["12", "22"], "")


def test_descriptions_are_levels_and_tell_their_attribute():
    assert read("Q1,Q2\ndowncast,Needs a stick.\n2 - Low,0 = Walks far\n") == (["23", "12"], "")
    with pytest.raises(InputError, match="'Low' is neither a level's number nor its description"):
        read("Moving about,Mood\nLow,1\n")


def test_codes_for_no_answer_are_refused_until_they_are_declared():
    text = "Moving about,Mood\n1,2\n9.0,1\n1,unk\n.a,1\n"
    with pytest.raises(InputError, match="--missing"):
        read(text)
    assert read(text, missing=["9", "UNK", ".a"])[0] == ["12"]
    assert read("state\n12\n19\n9-1\n", missing=["9"])[0] == ["12"]
    with pytest.raises(InputError, match="'14'"):
        read("state\n14\n", missing=["9"])


@WRITERS
@pytest.mark.parametrize(
    ("codes", "labels"),
    [
        ([3, 2, 1], {1: POOR, 2: FAIR, 3: GOOD}),
        ([0, 1, 2], {0: GOOD, 1: FAIR, 2: POOR}),
        ([3, 2, 1], {1: "Level 3", 2: "Level 2", 3: "Level 1"}),
        ([3, 8, 2, 9, 1], {1: POOR, 2: FAIR, 3: GOOD, 8: "Missing", 9: "Missing"}),
        ([1, 2, 3, 4], {4: "Don't know"}),
    ],
)
def test_labels_outrank_codes(tmp_path, write, codes, labels):
    assert read(labelled(tmp_path, write, codes, labels)) == (["11", "21", "31"], "")


@WRITERS
@pytest.mark.parametrize(
    "labels",
    [
        {1: "0", 2: "1", 3: "2"},
        {1: "Lame", 2: "Slow", 3: GOOD},
        {1: POOR, 3: GOOD},
        {0: "Fine", 1: "Slow", 2: "Lame"},
        {1: "I am confined to bed", 2: "I have no problems", 3: "I have some problems"},
    ],
)
def test_labels_that_belie_the_codes_and_cannot_replace_them_are_refused(tmp_path, write, labels):
    with pytest.raises(InputError, match=r"column 'moving': .* cannot be read by its code"):
        read(labelled(tmp_path, write, [2], labels))


@WRITERS
def test_labels_in_other_words_leave_the_codes_as_a_guess(tmp_path, write):
    file = labelled(tmp_path, write, [1, 3, 7], {1: "Gut", 2: "Mäßig", 3: "Schlecht", 7: "k. A."})
    states, guess = read(file, missing=["7"])
    assert states == ["11", "31"]
    assert "1 'Gut', 2 'Mäßig', 3 'Schlecht'." in guess


@WRITERS
@pytest.mark.parametrize("names", [("q1", "q2"), ("d1", "d2")])
def test_variable_labels_name_the_attributes(tmp_path, write, names):
    write(pd.DataFrame([[3, 1]], columns=names), tmp_path / "f", column_labels=["Mood", "Moving"])
    assert read(tmp_path / "f") == (["13"], "")


def test_a_variable_label_is_no_rival_to_a_heading(tmp_path):
    frame = pd.DataFrame([[3, 1, 2]], columns=["x_moving", "x_mood", "q7"])
    pyreadstat.write_sav(frame, tmp_path / "f", column_labels={"q7": "Takes pills for mood"})
    assert read(tmp_path / "f") == (["31"], "")


def test_a_stray_name_gives_way_to_a_whole_set_of_headings():
    text = "pain,eq_mo,eq_sc,eq_ua,eq_pd,eq_ad\n3,1,1,1,2,1\n"
    states, guess = read(text, FIVE)
    assert states == ["11121"]
    assert "'eq_pd' was read, and not 'pain'" in guess
    assert read(text, FIVE, by_heading={"4": "pain"})[0] == ["11131"]
    assert read("Moving about,Mood,fu_moving,fu_mood\n1,2,3,3\n") == (["12"], "")


@pytest.mark.parametrize(
    ("labels", "states"),
    [
        (("3. severe", "2. moderate", "1. none"), ["31", "11"]),
        (("1. none", "2. moderate", "3. severe"), ["11", "31"]),
        (("0. fine", "1. moderate", "2. severe"), ["11", "31"]),
        (("3 = No problems", "2 = Some", "1 = Many"), ["11", "31"]),
        (("Never", "1 time", "2 times"), ["11", "31"]),
    ],
)
def test_a_number_before_a_label_outranks_the_code_if_it_can_be_the_level(tmp_path, labels, states):
    found, guess = read(
        labelled(tmp_path, pyreadstat.write_sav, [1, 3], dict(enumerate(labels, 1)))
    )
    assert found == states
    assert labels[0] in guess
