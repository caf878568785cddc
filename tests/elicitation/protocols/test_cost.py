"""A large pool costs what is used of it. Work is counted, never timed."""

import hashlib
import json
from collections import Counter
from itertools import islice, product

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from elicitation.errors import InputError
from elicitation.fieldwork.actions.starting import start_interview
from elicitation.procedures import hye
from elicitation.procedures.hye.tables import hye_table
from elicitation.protocols import tables
from elicitation.protocols.cards import card_codes, codes_shown
from elicitation.protocols.dealing import deal
from elicitation.protocols.texts import text_in, translated
from elicitation.studies.actions import create_study
from elicitation.studies.queries import current_version, published
from elicitation.systems.bundled import bundled_system
from elicitation.systems.system import System
from tests.support.panels import Room
from tests.support.sittings import document, protocol
from tests.support.staff import client_of, member

CLAMES = bundled_system("clames")
_LEVELS = product(*(range(1, count + 1) for count in CLAMES.counts))
STATES = [CLAMES.code(state) for state in islice(_LEVELS, 1, 401)]
POOL, OTHERS = STATES[:300], STATES[300:]
PROFILES = [f"{state}:{1 + n / 100:g}>{OTHERS[0]}:1" for n, state in enumerate(POOL)]
FRENCH = {"system": "clames", "translations": {"fr": {"name": "Français"}}}


@pytest.fixture
def work(monkeypatch):
    """Counts the states that are parsed, and the second stages that are compiled."""
    counts = Counter()

    def count(owner, name):
        real = getattr(owner, name)
        monkeypatch.setattr(owner, name, lambda *given: counts.update([name]) or real(*given))

    count(System, "parse")
    count(hye, "hye_table")
    return counts


def gambles(blocks):
    states = {"pool": POOL, "draw": 2, "blocks": [[state] for state in OTHERS[:blocks]]}
    return protocol({"kind": "gamble", "states": states}, **FRENCH)


def profiles():
    return protocol({"kind": "hye", "states": {"pool": PROFILES, "draw": 2}}, **FRENCH)


def test_checking_parses_each_state_once_however_many_blocks_there_are(work):
    gambles(blocks=100)
    assert work["parse"] == len(POOL) + 100


@pytest.mark.parametrize(
    "states",
    [
        {"fixed": ["2214"], "blocks": [["6548"], ["2-2-1-4"]]},
        {"pool": ["2214", "5215"], "draw": 1, "blocks": [["6548"], ["2214"]]},
        {"pool": ["2214", "2,2,1,4"], "draw": 1},
        {"pool": ["2214"], "draw": 1, "fixed": ["2214"]},
        {"blocks": [["6548"], ["2214", "2214"]]},
    ],
)
def test_a_state_that_one_person_could_meet_twice_is_still_found(states):
    with pytest.raises(InputError, match="dealt 2214 twice"):
        protocol({"kind": "gamble", "states": states})


def test_dealing_parses_only_the_hand_and_translating_no_state_at_all(work):
    made = gambles(blocks=100)
    work.clear()
    shown = translated(made, text_in(made, "fr"))
    assert (shown.system != made.system, work["parse"]) == (True, 0)
    assert deal(shown, seed=1, guided=False) == deal(made, seed=1, guided=False)
    assert work["parse"] == 2 * 3


def test_a_version_stores_and_compiles_only_the_second_stages_that_are_looked_up(db, work):
    study = create_study(slug="large", protocol=profiles(), by=None)
    assert len(json.dumps(study.versions.get().tables)) < 20_000 + 30 * len(PROFILES)
    version = current_version(study)
    assert (len(version.tables), work["hye_table"]) == (len(PROFILES) + 1, 0)
    looked_up = [version.tables["hye:2.5"] for _ in range(3)]
    assert (looked_up[0], work["hye_table"]) == (hye_table(2.5), 1)
    assert "hye:99" not in version.tables


def test_a_version_with_its_second_stages_written_out_is_read_one_table_at_a_time(db):
    made = protocol({"kind": "hye", "states": PROFILES[:3]}, system="clames")
    study = create_study(slug="released", protocol=made, by=None)
    # Unlike any that would be compiled, to show that what was stored is what is asked.
    stored = {name: hye_table(7).model_dump(mode="json") for name in tables.tables_of(made)}
    old = study.versions.create(number=2, document=made.model_dump(mode="json"), tables=stored)
    interview = start_interview(study=study, mode="self", by=None)
    published.cache_clear()
    analyst = client_of(member(study, "analyst"))
    with CaptureQueriesContext(connection) as queries:
        assert "Version 2" in analyst.get(interview.get_absolute_url()).text
        assert published(old.pk).tables["hye:2"] == hye_table(7)
    read = " ".join(query["sql"] for query in queries)
    assert (read.count("'hye:"), read.count("'hye:2'")) == (1, 1)
    assert read.count('"tables"') == read.count('"tables" ->')
    assert set(published(old.pk).tables) == set(stored)


@pytest.mark.parametrize(
    ("years", "digest"),
    [(0.5, "f77901bfa7db5f5f"), (10, "80254065f79ee80e"), (37.125, "52260a0c464d7d66")],
)
def test_a_second_stage_is_as_released_since_versions_store_only_its_years(years, digest):
    assert hashlib.sha256(hye_table(years).model_dump_json().encode()).hexdigest()[:16] == digest


def test_a_plan_needs_the_codes_of_its_own_cards_and_of_the_states_in_its_profiles():
    states = {"pool": POOL, "draw": 2}
    ranking = {"kind": "ranking", "states": OTHERS[:2]}
    made = protocol({"kind": "gamble", "states": states}, ranking, system="clames")
    plan, codes = deal(made, seed=1, guided=False), card_codes(made)
    dealt = [plan.steps[0].state, plan.steps[1].state, *OTHERS[:2]]
    assert codes_shown(codes, [plan]) == {state: codes[state] for state in dealt}
    plan = deal(profiles(), seed=1, guided=False)
    assert OTHERS[0] in codes_shown(codes, [plan])


def test_a_panels_console_and_display_do_not_grow_with_the_pool(db, work):
    together = {"kind": "gamble", "group": True, "states": OTHERS[:1]}
    alone = {"kind": "gamble", "states": {"pool": POOL, "draw": 2}}
    room = Room(document(together, alone, **FRENCH))
    room.console()
    work.clear()
    assert len(room.display("/scenery")["card_codes"]) == 3
    room.console()
    assert work["parse"] == 3
