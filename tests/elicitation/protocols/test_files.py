import json

import pytest

from elicitation.errors import InputError
from elicitation.protocols.files import (
    bundled_protocols,
    load_protocol,
    read_protocol,
    write_protocol,
)
from scoring.methods.fitting import check_options
from tests.support.sittings import document, protocol

GAMBLE = {"kind": "gamble", "states": ["2214"]}
TEMPORARY = {"kind": "temporary", "states": ["2214"], "anchor": "6548"}


@pytest.mark.parametrize("name", bundled_protocols())
def test_a_bundled_protocol_survives_saving_and_plans_real_analyses(name):
    bundled = load_protocol(name)
    assert read_protocol(write_protocol(bundled), name) == bundled
    assert all(check_options(each.model, each.options) for each in bundled.analyses)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_a_protocol_reads_the_same_however_it_was_saved(encoding):
    text = json.dumps(document(GAMBLE, title="Santé à domicile"), indent=1, ensure_ascii=False)
    content = text.replace("\n", "\r\n").encode(encoding)
    if encoding == "cp1252":
        with pytest.raises(InputError, match="Save it as UTF-8"):
            read_protocol(content, "p.json")
    else:
        assert read_protocol(content, "p.json") == protocol(GAMBLE, title="Santé à domicile")


@pytest.mark.parametrize(
    ("sections", "cause"),
    [
        ([GAMBLE | {"states": ["2294"]}], "Section 's1': '2294' gives Mood and company level 9"),
        ([GAMBLE | {"states": ["1111"]}], "is full health"),
        ([GAMBLE | {"states": ["2214", "2-2-1-4"]}], "dealt 2214 twice"),
        ([GAMBLE | {"states": ["2214:1>1111:2"]}], "only an hye section"),
        ([GAMBLE | {"states": {"pool": ["2214"], "draw": 2}}], "draw 2 from a pool of 1"),
        ([GAMBLE | {"gird": "clames"}], "sections > item 1 > gamble > gird"),
        ([GAMBLE | {"grid": [10, 50, 100]}], "0 and 100 among them"),
        ([GAMBLE | {"opened_by": "later"}], "'later' must be the id of an earlier thermometer"),
        ([GAMBLE, GAMBLE | {"id": "s1"}], "same id"),
        ([GAMBLE | {"practice": True}, {"kind": "retest", "of": ["s1"]}], "practice"),
        ([{"kind": "level-thermometer", "attributes": [5]}], "from 1 to 4"),
        ([TEMPORARY | {"followed_by": "Recovery"}], "must say how long it lasts"),
        ([TEMPORARY | {"years": 1}], "followed_by: Field required"),
        ([{"kind": "trade-off", "form": "mvh", "states": ["2214"], "grid": [1, 5, 11]}], "0 to 10"),
        ([GAMBLE | {"script": "a\0b"}], "not text"),
    ],
)
def test_a_faulty_protocol_is_refused_with_the_place_and_the_cause(sections, cause):
    with pytest.raises(InputError, match=cause):
        protocol(*sections)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b'{\n"title": }', "line 2, column 10"),
        (b'{"format": 3}', "newer Chanceboard"),
        (b"[" * 100_000, "not readable as JSON"),
        (b" " * 2_000_001, "at most 2 MB"),
        (b'{"years": 10, "years": 20}', "'years' is given twice"),
    ],
    ids=["syntax", "newer", "nested", "large", "repeated"],
)
def test_a_file_that_is_no_protocol_is_refused(content, cause):
    with pytest.raises(InputError, match=cause):
        read_protocol(content, "p.json")
