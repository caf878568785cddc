import pytest

from designer.rehearsing.support import check_support
from elicitation.protocols.files import bundled_protocols, load_protocol, read_protocol
from elicitation.studies.actions import create_analysis_study
from elicitation.studies.models import Study
from elicitation.systems.system import System
from tests.support.drafts import Designer, upload
from tests.support.panels import Room, join
from tests.support.sittings import protocol
from tests.support.staff import client_of, member

THREE = {"2-name": "Sleep", "2-levels": "Sound\nBroken"}
SMALL = System.from_counts((3, 2)).model_dump()


def trail(designer):
    return list(designer.study.audit.order_by("pk").values_list("action", flat=True))


def test_a_system_can_change_until_the_first_version_and_then_only_its_wording(start):
    designer = start()
    assert (designer.study.live, designer.study.versions.count()) == (False, 0)
    two = {
        "0-name": "Pain",
        "0-levels": "None\nSome\nMuch",
        "1-name": "Mood",
        "1-levels": "Up\nLow",
    }
    designer.open("design-system")(two)
    designer.add("gamble", fixed="21 31 12 32")
    designer.open("design-publish")()
    assert designer.study.system.counts == (3, 2)

    designer.open("design-system")({"0-name": "Aches"})
    assert designer.study.system.attributes[0].name == "Pain"
    designer.open("design-publish")()
    assert designer.study.system.attributes[0].name == "Aches"
    files = [read_protocol(designer.get("version-file", n).content, "file") for n in (1, 2)]
    assert [each.system.attributes[0].name for each in files] == ["Pain", "Aches"]

    designer.open("design-system", query="?more")(THREE)
    assert "attributes have 3, 2 levels" in designer.faults[0]
    designer.open("design-discard")()
    assert (designer.faults, designer.study.versions.count()) == ([], 2)
    assert trail(designer) == [
        *("Created the study", "Started the draft", *["Edited the draft"] * 3),
        *("Published the protocol", "Edited the draft", "Published the protocol"),
        *("Edited the draft", "Discarded the draft"),
    ]


def test_only_the_draft_that_was_looked_over_is_published_and_only_once(short):
    short.open("design-basics")(years="60")
    stale = short.open("design-publish")
    short.open("design-basics")(years="50")
    assert "has changed since that page was opened" in stale().text
    publish = short.open("design-publish")
    assert "Version 2 is published" in publish().text
    assert "Not published" in publish(form_ticket="").text
    assert [each.document["years"] for each in short.study.versions.order_by("number")] == [70, 50]


def test_a_design_that_cannot_support_its_model_is_published_only_on_purpose(short):
    short.open("design-section", "trade-offs")(fixed="31 33")
    short.open("design-section", "whole")(fixed="22")
    assert "Lacks tto values for 13" in short.get("design-publish").text
    assert "Not published" in short.open("design-publish")().text
    assert "Version 2 is published" in short.open("design-publish")(anyway="on").text


@pytest.mark.parametrize("name", bundled_protocols())
def test_every_bundled_design_supports_its_analyses(name):
    bundled = load_protocol(name)
    assert [each.lacks for each in check_support(bundled)] == [""] * len(bundled.analyses)


@pytest.mark.parametrize(
    ("section", "model", "lacks"),
    [
        ({"states": ["21", "12"]}, "ols", "No valued state contains Attribute 1 level 3"),
        ({"states": ["21", "32"]}, "tobit", "cannot tell apart"),
        ({"states": ["21", "31", "12"]}, "maut-mean", "levels rated on the thermometer"),
        ({"states": ["21"], "practice": True}, "ols", "not practice"),
        ({"states": {"pool": ["21", "31", "12"], "draw": 1}}, "random-effects", "more than one"),
    ],
)
def test_the_check_says_what_a_design_lacks(section, model, lacks):
    analyses = [{"name": "Planned", "model": model}]
    [found] = check_support(protocol({"kind": "gamble"} | section, system=SMALL, analyses=analyses))
    assert lacks in found.lacks


def test_going_live_needs_a_version_and_a_confirmation(start):
    designer = start("short")
    address = designer.address("go-live")
    designer.client.post(address, {"sure": "on"})
    designer.open("design-publish")()
    designer.client.post(address)
    assert not designer.study.live
    designer.client.post(address, {"sure": "on"})
    for intake in ("paused", "open", "closed"):
        designer.client.post(designer.address("set-intake"), {"intake": intake})
        assert (designer.study.live, designer.study.intake) == (True, intake)
    designer.open("study-status", form="title")(title="The real thing")
    assert designer.study.title == "The real thing"
    assert trail(designer)[-5:] == [
        *("Went live", "Paused the study", "Reopened the study", "Closed the study"),
        "Changed the title",
    ]


def test_a_study_starts_from_a_downloaded_file_and_a_bad_one_leaves_nothing(short):
    def create(content, **more):
        given = {"title": "Short", "source": "file", "file": upload("p.json", content)} | more
        return short.client.post("/new-study/", given)

    content = short.get("version-file", 1).content
    assert "p.json, line 1" in create(b"{oops").text
    assert "already a study called" in create(content, slug="short").text
    assert Study.objects.count() == 1
    create(content)
    assert Designer(short.client, "short-2").document == short.document


def test_a_copy_takes_only_what_its_maker_may_see(short, start):
    start("torrance", slug="closed-to-them")
    short.open("design-basics")(description="Not yet published")
    analyst = member(short.study, "analyst")
    start("short", slug="theirs").study.members.create(user=analyst, role="administrator")

    def copy(client, study, slug):
        client.post("/new-study/", {"title": "C", "slug": slug, "source": "copy", "study": study})
        return Study.objects.filter(slug=slug).exists() and Designer(client, slug).document

    assert copy(short.client, "short", "a")["description"] == "Not yet published"
    assert copy(client_of(analyst), "short", "b") == short.study.versions.get().document
    assert not copy(client_of(analyst), "closed-to-them", "c")


def test_a_study_of_imported_valuations_has_nothing_to_design(owner):
    create_analysis_study(slug="old", system=System.from_counts((2, 2)), by=owner)
    designer = Designer(client_of(owner), "old")
    assert "no interview to design" in designer.get("design").text
    assert designer.client.post(designer.address("design-basics"), {}).status_code == 409


def test_both_sides_are_told_that_a_new_version_shuts_latecomers_out_of_a_panel(owner):
    room, designer = Room(), Designer(client_of(owner), "rooms")
    designer.open("design-basics")(title="Reworded")
    assert "under way" not in designer.get("design-publish").text
    room.seat(1)
    assert "Panel 1 is under way" in designer.get("design-publish").text
    before = room.console()
    assert "Nobody new" not in before.text
    designer.open("design-publish")(anyway="on")
    polled = room.staff.get(room.address, headers={"If-None-Match": f'"{before.context["stamp"]}"'})
    assert "Nobody new can join. A new version" in polled.text
    assert join(room.panel.code).status_code >= 400
