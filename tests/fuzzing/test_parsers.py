"""Whatever a parser is given, it refuses with an InputError or returns something sound."""

import io
import json
import math
from contextlib import suppress

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from designer.drafting.state_lists import read_blocks, typed_states
from designer.rehearsing.playing import mild_truth, play
from elicitation.errors import InputError
from elicitation.protocols.files import read_protocol, write_protocol
from elicitation.systems.system import DEAD, System
from elicitation.tables.columns import Column
from elicitation.tables.state_cells import parse_state_or_profile
from elicitation.tables.systems import read_system
from elicitation.tables.writer import write_table
from scoring.methods.value_sets import ValueSet
from scoring.tables.valuations import read_valuations
from tests.support.mutations import damaged_bytes, damaged_json
from tests.support.tools import ROOT

SMALL, WIDE = System.from_counts((3, 3)), System.from_counts((3, 12))
FORMATS = ROOT / "tests/formats"
PIECES = (*"0123-,.;:> eE+²٣\0−", "12", "21", "dead", "0.00001", "1234567", "9" * 400)
TYPED = st.lists(st.sampled_from(PIECES), max_size=9).map("".join) | st.text(max_size=8)
YEARS = st.floats(0, 1e9).map("{:.8f}".format) | TYPED
PROFILES = st.builds("2-1:{}>1-2:{}".format, YEARS, YEARS)


def named(name, content):
    file = io.BytesIO(content)
    file.name = name
    return file


@given(TYPED | PROFILES, st.sampled_from([SMALL, WIDE]))
@example("21:0.00001>12:1", SMALL)
@example("21:1234567>12:1", SMALL)
@example("9" * 5000 + ",1", SMALL)
def test_a_state_is_refused_or_has_a_code_that_reads_back_as_itself(text, system):
    assert all(typed_states(text, system))
    try:
        code = parse_state_or_profile(text, system)
    except InputError:
        return
    assert parse_state_or_profile(code, system) == code


def check_valuations(file):
    valuations = read_valuations(file, SMALL)
    for row in valuations.rows:
        assert math.isfinite(row.value)
        assert (
            row.state in (None, "", DEAD) or parse_state_or_profile(row.state, SMALL) == row.state
        )


def check_system(file):
    system, _ = read_system(file)
    assert System.model_validate_json(system.model_dump_json()) == system


def check_blocks(file):
    blocks, _ = read_blocks(file, SMALL)
    assert all(state == DEAD or SMALL.parse(state) for block in blocks for state in block)


TABLES = {
    check_valuations: b"id,method,state,value,weight\n1,tto,21,0,1\n2,vas,33,20,2\n2,sg,12,-1,2\n",
    check_system: b"attribute;level;description\nA;1;Good\n;2;Bad\nB;1;Good\nB;2;Bad\n",
    check_blocks: b"block\tstate\n1\t12\n2\t3-3\n",
}


@pytest.mark.parametrize("check", TABLES)
@given(st.data())
def test_a_damaged_text_table_is_refused_or_sound(check, data):
    check(named("table.csv", TABLES[check]))
    with suppress(InputError):
        check(named("table.csv", data.draw(damaged_bytes(TABLES[check]))))


@pytest.fixture(scope="module", params=["xlsx", "dta", "sav"])
def binary_table(request, tmp_path_factory):
    path = tmp_path_factory.mktemp("tables") / f"table.{request.param}"
    columns = [Column("respondent"), Column("state"), Column("tto", kind="number")]
    write_table(path, columns, [("1", "21", 0.5), ("2", "33", -0.25)])
    check_valuations(path)
    return path.read_bytes()


@given(st.data())
def test_a_damaged_workbook_or_dataset_is_refused_or_sound(binary_table, data):
    with suppress(InputError):
        check_valuations(named("table", data.draw(damaged_bytes(binary_table))))


def test_an_spss_variable_that_has_lost_its_name_is_refused(tmp_path):
    write_table(tmp_path / "table.sav", [Column("state"), Column("tto")], [("21", "1")])
    content = (tmp_path / "table.sav").read_bytes().replace(b"=tto", b"=   ")
    with pytest.raises(InputError, match="a variable has no name"):
        check_valuations(named("table.sav", content))


PROTOCOL = json.loads((FORMATS / "protocol-1.json").read_bytes())


@given(damaged_json(PROTOCOL))
def test_a_damaged_protocol_is_refused_or_can_be_stored_and_answered(document):
    try:
        protocol = read_protocol(json.dumps(document).encode(), "protocol.json")
    except InputError:
        return
    assert read_protocol(write_protocol(protocol), "protocol.json") == protocol
    played = next(play(protocol, mild_truth(protocol.system)))
    assert all(math.isfinite(row.value) for row in played.valuations)


@pytest.mark.parametrize("kind", ["additive", "loglinear", "multiplicative"])
@given(st.data())
def test_a_damaged_value_set_is_refused_or_scores_every_state(kind, data):
    document = json.loads((FORMATS / f"value-set-1-{kind}.json").read_bytes())
    try:
        value_set = ValueSet.from_json(json.dumps(data.draw(damaged_json(document))))
    except InputError:
        return
    assert ValueSet.from_json(value_set.to_json()) == value_set
    assert np.isfinite(value_set.score([value_set.system.pits, *value_set.system.corners])).all()
