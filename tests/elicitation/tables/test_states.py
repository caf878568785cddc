import io

import pandas as pd
import pytest

from elicitation.errors import InputError
from elicitation.systems.bundled import bundled_system
from elicitation.systems.system import System
from elicitation.tables.state_cells import parse_state
from elicitation.tables.states import read_states

FIVE = System.from_counts([3] * 5)


def read(text, system=FIVE):
    return read_states(io.BytesIO(text.encode()), system)


@pytest.mark.parametrize(
    "text", ["11213", "11213.0", "11213,00", "11,213", "11 213", "1.1213E+04", "1-1-2-1-3"]
)
def test_a_state_survives_being_formatted_as_a_number(text):
    assert parse_state(text, FIVE) == "11213"


@pytest.mark.parametrize(
    ("text", "counts", "cause"),
    [
        ("2.11E+10", [4] * 11, "rounded"),
        ("1.1111111111111112e+16", [3] * 17, "rounded"),
        ("2003-02-01", [3] * 3, "a date"),
        ("02-01-03", [3] * 3, "a date"),
        ("2/1/2003", [3] * 3, "a date"),
        ("01-Feb", [3] * 2, "a date"),
        ("11214.0", [3] * 5, "levels run from 1 to 3"),
        ("1121", [3] * 5, "has 4 levels"),
        ("1121.3", [3] * 5, "not a state"),
    ],
)
def test_a_destroyed_state_is_quoted_and_refused(text, counts, cause):
    with pytest.raises(InputError, match=cause) as caught:
        parse_state(text, System.from_counts(counts))
    assert f"'{text}'" in str(caught.value)


def test_a_state_too_long_for_its_number_type_is_refused():
    frame = pd.DataFrame({"state": pd.Series([21111111111], dtype="float32")})
    with pytest.raises(InputError, match="rounded"):
        read_states(frame, bundled_system("clames"))


@pytest.mark.parametrize(
    "text",
    [
        "state\n11213\n33333\n",
        "11213\n33333\n",
        "1,1,2,1,3\n3,3,3,3,3\n",
        "1 1 2 1 3\n3 3 3 3 3\n",
        "Health State\n1,1,2,1,3\n3,3,3,3,3\n",
        "AD,PD,UA,SC,MO\n3,1,2,1,1\n3,3,3,3,3\n",
        "Attribute 1;attribute_2;A3;dim4;d5\n1;1;2;1;3,0\n3;3;3;3;3\n",
    ],
)
def test_every_layout_gives_the_same_states(text):
    assert read(text) == (["11213", "33333"], ())


def test_unfamiliar_attribute_columns_are_taken_in_order_with_a_note():
    states, notes = read("id,age,walk,pain\n1,64,2,3\n", System.from_counts([3, 3]))
    assert states == ["23"]
    assert "'walk' as Attribute 1, 'pain' as Attribute 2" in notes[0]


def test_a_missing_attribute_column_is_named():
    with pytest.raises(InputError, match="No column holds the attribute 3"):
        read("MO,SC,x,PD,AD\n1,1,1,1,1\n")
