"""Counts, weights and labels keep their meaning from one version to the next."""

import json
from collections import Counter
from random import Random

import pyreadstat
import pytest

from elicitation.errors import InputError
from elicitation.fieldwork.actions.starting import start_interview
from elicitation.fieldwork.models import Quota
from elicitation.fieldwork.queries.places import count_places
from elicitation.fieldwork.queries.weights import raking_weights
from elicitation.interviews.queries.log import replay_of
from elicitation.protocols.tables import tables_to_store
from elicitation.studies.actions import create_study, publish
from elicitation.studies.actions.studies import recover_version
from elicitation.studies.models import ProtocolVersion, VersionLinks
from elicitation.studies.queries import current_version, unclear_caution
from elicitation.sync.actions.recording import record_events
from scoring.exchange.export_request import ExportRequest
from scoring.exchange.writing import write_export
from scoring.publishing.report.wording import wording_exhibits
from scoring.results.queries.data import groupings
from tests.support.drafts import Designer, Forms, upload
from tests.support.fieldwork import quota_on
from tests.support.sittings import CONSENT, Sitting, document, protocol
from tests.support.staff import client_of
from tests.support.transfers import SYSTEM, rows_in

HEALTH = ["Very poor", "Poor", "Fair", "Good", "Very good"]


def design(options=("Female", "Male"), name="sex", health=HEALTH, system=SYSTEM, **more):
    asked = {"name": name, "type": "choice", "text": "Which?", "options": list(options)} | more
    rating = {"name": "health", "type": "rating", "text": "Health?", "options": health}
    return document(
        CONSENT,
        {"kind": "screening", "questions": [asked]},
        {"kind": "gamble", "states": ["22"]},
        {"kind": "questions", "questions": [rating]},
        system=system,
    )


def parsed(made):
    return protocol(*made["sections"], system=made["system"])


def begin(owner, **given):
    create_study(slug="s", protocol=parsed(design(**given)), by=owner)
    return Designer(client_of(owner), "s")


def person(study, says, health="Very poor"):
    """Someone who picks those words, wherever they stand. Gives their interview."""
    interview = start_interview(study=study, mode="self", by=None)
    sitting = Sitting(replay_of(interview)).do("answer", answer=True)

    def pick(words):
        choices = sitting.replay.plan.steps[sitting.replay.current].question.choices
        sitting.do("answer", answer=next((x for x in choices if choices[x] == words), None))

    pick(says)
    record_events(interview=interview, batch=sitting.sent)
    interview.refresh_from_db()
    if interview.admission == "admitted":
        sitting.do("confirm").choose("same")
        pick(health)
        record_events(interview=interview, batch=sitting.do("confirm").sent)
    return interview


def edit(designer, section, name, rows, /, **changes):
    """`rows` are each option's code, or "new-1", and its words."""
    sent = {"option-id": [str(row) for row, _ in rows], "option-text": [text for _, text in rows]}
    page = designer.open("design-question", section, name)(sent | changes)
    assert "Saved to the draft" in page.text


def replace(designer, made):
    designer.open("design-replace")(file=upload("p.json", json.dumps(made)))


def published(designer, replies=None):
    return designer.open("design-publish")(replies or {}).text


def cells(study):
    return {cell.label: cell.complete for cell in count_places(study, live=False).quotas[0].cells}


@pytest.fixture
def exported(tmp_path):
    def exported(study, suffix=".dta"):
        path = tmp_path / f"people{suffix}"
        write_export(path, study, ExportRequest("respondents", suffix, live=False), lambda *_: None)
        if suffix == ".csv":
            return rows_in(path.read_bytes())
        data, about = pyreadstat.read_dta(path, output_format="dict")
        return data, about.variable_value_labels

    return exported


def test_retyping_the_options_asks_and_then_men_stay_men(owner, exported):
    designer = begin(owner)
    study = designer.study
    quota_on(study, "sex", basis="counts", amounts=(1, 3))
    woman, man = person(study, "Female"), person(study, "Male")
    edit(designer, "s2", "sex", [(1, "Man"), (2, "Woman")])
    page = designer.get("design-publish").text
    assert "“Female” → “Man”" in page
    assert "2 answers so far, and the quota “Sex”" in page
    assert "No faults" not in page
    assert "2 answers still needed" in published(designer)
    assert "cannot both be" in published(designer, {"option-sex-1": "2", "option-sex-2": "2"})
    assert "is published" in published(designer, {"option-sex-1": "2", "option-sex-2": "1"})

    assert person(study, "Woman").admission == "over-quota"
    person(study, "Man")
    assert cells(study) == {"Woman": 1, "Man": 2}
    weights = raking_weights(study, live=False)
    assert (weights[woman.code], weights[man.code]) == pytest.approx((0.75, 1.125))
    data, labels = exported(study)
    assert (data["sex"], labels["sex"]) == ([1, 2, 1, 2], {1: "Woman", 2: "Man"})
    said = [(row["sex"], row["sex_code"]) for row in exported(study, ".csv")]
    assert said == [("Female", "1"), ("Male", "2"), ("Woman", "1"), ("Man", "2")]
    assert "“Man” in sex is the same as “Male”" in study.audit.latest("pk").detail

    Quota.objects.all().delete()
    designer.open("quotas", form="questions")(do="add", questions="sex")
    assert cells(study) == {"Man": 2, "Woman": 1}
    (wording,) = wording_exhibits(study, live=False)
    rows = [(x["wording"], x["versions"], x["people"]) for x in wording.table.rows]
    assert rows[4:] == [("Female, Male", "1", 2), ("Man, Woman", "2", 1)]
    assert rows[:4] == [("Female", "1", 2), ("Woman", "2", 1), ("Male", "1", 2), ("Man", "2", 1)]


def test_a_full_cell_stays_full_and_a_new_option_gets_one(owner, exported):
    designer = begin(owner, name="area", options=("City", "Country", "Abroad"), ineligible=[3])
    study = designer.study
    quota = quota_on(study, "area", basis="counts", amounts=(1, 5))
    person(study, "City")
    stale_form = designer.open("quota", quota.pk, form="basis")
    rows = [(3, "Abroad"), ("new-1", "Town"), (1, "City"), (2, "Country")]
    edit(designer, "s2", "area", rows)
    assert "gains cells with no limit: Town" in designer.get("design-publish").text
    assert "Give them their numbers" in published(designer)
    rows = [(3, "Abroad"), (4, "Town"), (1, "A big city"), (2, "Country")]
    edit(designer, "s2", "area", rows, name="home")
    published(designer, {"option-home-1": "1"})

    assert "Not saved" in stale_form(do="save").text
    designer.open("quota", quota.pk, form="basis")({"cell-2": "1"}, do="save")
    admissions = [person(study, x).admission for x in ("A big city", "Town", "Town", "Abroad")]
    assert admissions == ["over-quota", "admitted", "over-quota", "ineligible"]
    assert cells(study) == {"A big city": 1, "Country": 0, "Town": 1}
    data, _ = exported(study)
    assert data["area"] == data["home"] == [1, 1, 4, 4, 3]


def test_a_tick_that_retyping_leaves_on_the_wrong_option_is_asked_about(owner):
    designer = begin(owner, options=("Overseas", "Country"), ineligible=[1])
    person(designer.study, "Country")
    edit(designer, "s2", "sex", [(1, "Country"), (2, "Overseas")])
    replies = {"option-sex-1": "2", "option-sex-2": "1"}
    page = designer.open("design-publish")(replies)
    assert "sex: “Country” rules someone out" in page.text
    assert current_version(designer.study).number == 1
    assert "is published" in published(
        designer, replies | {"ticks": page.context["review"].ticks_seen}
    )


def test_a_file_with_bare_options_is_matched_by_its_words(owner, exported):
    designer = begin(owner, may_decline=True)
    study = designer.study
    person(study, "Female"), person(study, "Nothing")
    replace(designer, design(("Other", "Male", "Female"), health=HEALTH[::-1], may_decline=True))
    replies = {f"option-health-{n}": str(6 - n) for n in (1, 2, 4, 5)}
    assert "is published" in published(designer, replies)
    person(study, "Female"), person(study, "Other", "Good")
    data, labels = exported(study)
    assert labels["sex"] == {1: "Female", 2: "Male", 3: "Prefer not to say", 4: "Other"}
    assert data["sex"] == [1, 3, 1, 4]
    assert [labels["health"][x] for x in data["health"]] == ["Very poor"] * 3 + ["Good"]
    # A program that answers this version by position still can.
    assert current_version(study).protocol.questions[0].options == ("Other", "Male", "Female")

    made = design([{"code": 1, "text": "Female"}, {"code": 3, "text": "Unsure"}], may_decline=True)
    replace(designer, made | {"format": 2})
    replies = {"option-sex-3": "*"}
    assert "code 3 stands for" in published(designer, replies)


PAIN, FATIGUE = SYSTEM["attributes"]


@pytest.mark.parametrize(
    ("attributes", "cause"),
    [
        ([FATIGUE, PAIN], "“Fatigue” was attribute 2, and is now attribute 1"),
        ([PAIN | {"levels": ["Some", "None"]}, FATIGUE], "“Some” was level 2 of Pain"),
    ],
)
def test_attributes_and_levels_cannot_move(owner, attributes, cause):
    designer, moved = begin(owner), design(system=SYSTEM | {"attributes": attributes})
    replace(designer, moved)
    assert cause in designer.faults[0]
    with pytest.raises(InputError, match=cause):
        publish(study=designer.study, protocol=parsed(moved), by=None)


def test_a_reworded_attribute_is_asked_about_and_its_key_gives_a_swap_away(owner):
    designer = begin(owner)
    person(designer.study, "Male")
    designer.open("design-system")({"0-name": "Aches"})
    assert "1 answer still needed" in published(designer)
    assert "cannot be analysed together" in published(designer, {"attribute-1": "different"})
    assert "is published" in published(designer, {"attribute-1": "same"})
    assert "key" not in designer.study.system_document["attributes"][0]
    made = designer.document
    first, second = made["system"]["attributes"]
    made["system"]["attributes"] = [second | {"name": "Tiredness"}, first | {"name": "Hurt"}]
    replace(designer, made)
    assert "“Tiredness” was attribute 2" in designer.faults[0]


def store_as_released(study, made):
    """A version with no links, as every release before format 2 stored it."""
    VersionLinks.objects.all().delete()
    made, number = parsed(made), study.versions.count() + 1
    stored = {"document": made.model_dump(mode="json"), "tables": tables_to_store(made)}
    ProtocolVersion.objects.create(study=study, number=number, **stored)


def test_released_versions_export_as_they_did_until_an_administrator_says_more(owner, exported):
    designer = begin(owner)
    study = designer.study
    variable = {"question": "sex", "options": ["Female", "Male"]}
    Quota.objects.create(study=study, document={"variables": [variable], "amounts": [25, 75]})
    person(study, "Male"), person(study, "Female")
    store_as_released(study, design(("Man", "Woman"), health=HEALTH[::-1]))
    person(study, "Man")
    data, labels = exported(study)
    assert labels["sex"] == {1: "Man", 2: "Woman", 3: "Male", 4: "Female"}
    assert (data["sex"], data["health"]) == ([3, 4, 1], [1, 1, 5])
    assert cells(study) == {"Female": 2, "Male": 1}
    assert "may be wrong" in designer.get("quotas").text
    designer.open("design-basics")(description="Edited")
    assert "match up the earlier versions" in designer.get("design-publish").text

    settle = designer.open("design-meanings", form="version")
    replies = {"option-sex-1": "2", "option-sex-2": "1"}
    assert "have no answer yet" in settle(replies).text
    settle = designer.open("design-meanings", form="version")
    page = settle(replies | {f"option-health-{n}": str(6 - n) for n in (1, 2, 4, 5)}).text
    assert "Every version is matched up" in page
    assert cells(study) == {"Woman": 1, "Man": 2}
    data, labels = exported(study)
    assert (data["sex"], data["health"], labels["health"][5]) == ([1, 2, 1], [5] * 3, "Very poor")
    assert "is published" in published(designer)


def test_released_versions_that_only_move_and_add_options_need_no_asking(owner):
    study = begin(owner).study
    variable = {"question": "sex", "options": ["Female", "Male"]}
    Quota.objects.create(study=study, document={"variables": [variable], "amounts": [50, 50]})
    person(study, "Female")
    store_as_released(study, design(("Other", "Male", "Female")))
    person(study, "Female"), person(study, "Other")
    assert (unclear_caution(study), cells(study)) == ("", {"Female": 2, "Male": 0, "Other": 1})
    store_as_released(study, design(system=SYSTEM | {"attributes": [FATIGUE, PAIN]}))
    assert "Versions 2 and 3" in unclear_caution(study)


def test_a_code_that_a_restore_gave_out_twice_is_asked_about(owner):
    designer = begin(owner)
    edit(designer, "s2", "sex", [(1, "Female"), (2, "Male"), ("new-1", "Lost")])
    lost = designer.document
    edit(designer, "s2", "sex", [(1, "Female"), (2, "Male"), (3, "Since")])
    published(designer)
    recover_version(study=designer.study, document=lost)
    assert "“Lost” mean" in designer.get("design-meanings").text


class Truth:
    """A question as its author means it: the meanings on offer, in order, and their words."""

    def __init__(self, section, name, words, random):
        self.section, self.name, self.random = section, name, random
        self.words, self.offered = dict(enumerate(words)), list(range(len(words)))
        self.can_grow = section == "s2"

    def edit(self, designer, number):
        """Some random edits, through the form. Gives the true replies for publishing."""
        random, before = self.random, dict(self.words)
        page = Forms(designer.get("design-question", self.section, self.name).text).found[-1]
        ids = dict(zip(self.offered, page["option-id"], strict=False))
        for kind in random.choices(["move", "reword", "add", "remove", "retype", "rename"], k=2):
            one = random.choice(self.offered)
            if kind in ("move", "retype"):
                places = [ids[x] for x in self.offered]
                random.shuffle(self.offered)
                if kind == "retype":  # The rows stay put, and the words are typed over them.
                    ids = dict(zip(self.offered, places, strict=True))
            elif kind == "reword":
                self.words[one] = f"Wording {number} of {one}"
            elif kind == "add" and self.can_grow:
                new = len(self.words)
                self.words[new], ids[new] = f"Added {new}", f"new-{new}"
                self.offered.insert(random.randrange(len(self.offered)), new)
            elif kind == "remove" and self.can_grow and len(self.offered) > 2:
                self.offered.remove(one)
        name = f"{self.name[:3]}{number}" if kind == "rename" else self.name
        rows = [(ids[x], self.words[x]) for x in self.offered]
        edit(designer, self.section, self.name, rows, name=name)
        self.name = name
        return {self.words[x]: before.get(x) for x in self.offered}


@pytest.mark.sweep
@pytest.mark.parametrize("seed", range(3))
def test_random_edits_between_answers_change_no_count_weight_or_label(owner, exported, seed):
    random, designer = Random(seed), begin(owner, options=("A", "B", "C"))
    study, shares = designer.study, {0: 20, 1: 30, 2: 50}
    quota_on(study, "sex", amounts=tuple(shares.values()), enforced=False)
    sex, health = Truth("s2", "sex", "ABC", random), Truth("s4", "health", HEALTH, random)
    people, codes = {}, {}
    for number in range(4):
        for _ in range(2):
            meant = random.choice(sex.offered), random.choice(health.offered)
            people[person(study, sex.words[meant[0]], health.words[meant[1]]).code] = meant
        data, _ = exported(study)
        cells_now = zip(data["respondent"], data["sex"], data["health"], strict=True)
        for code, *both in cells_now:
            assert codes.setdefault(code, both) == both
        earlier = sex.edit(designer, number) | health.edit(designer, number)
        asked = designer.get("design-publish").context.get("review")
        replies = {
            each.id: next((k for k, x in each.candidates.items() if x == earlier[each.option]), "*")
            for each in (asked.ambiguities if asked else ())
        }
        assert not asked or "is published" in published(designer, replies)

    data, labels = exported(study)
    for column, (truth, at) in {sex.name: (sex, 0), health.name: (health, 1)}.items():
        meant = [truth.words[people[code][at]] for code in data["respondent"]]
        assert [labels[column][x] for x in data[column]] == meant
    counts = Counter(meaning for meaning, _ in people.values())
    by_words = {sex.words[meaning]: n for meaning, n in counts.items()}
    assert {x: len(y) for x, y in groupings(study, live=False)["Which?"].items()} == by_words
    in_cells = {sex.words[x]: counts[x] for x in {*shares, *sex.offered}}
    assert cells(study) == in_cells
    weighted = [x for x in shares if counts[x]]
    scale = sum(counts[x] for x in weighted) / sum(shares[x] for x in weighted)
    assert raking_weights(study, live=False) == pytest.approx(
        {
            code: scale * shares[x] / counts[x] if x in shares else 1
            for code, (x, _) in people.items()
        }
    )
