from playwright.sync_api import expect

from designer.drafting.documents import analysis_key
from elicitation.protocols.files import parse_protocol
from tests.support.designing import add_section, design_study, go_live, open_menu, press
from tests.support.studies import new_slug, query


def test_a_study_is_designed_published_rehearsed_and_made_live(server, open_page, check_accessible):
    page, slug = open_page(), new_slug()
    server.sign_in(page)
    design_study(page, server, slug, at_each_page=check_accessible)
    [version] = query(
        server,
        "SELECT document FROM studies_protocolversion v "
        "JOIN studies_study s ON s.id = v.study_id WHERE slug = %s",
        slug,
    )
    protocol = parse_protocol(version["document"], "version 1")
    _, screening, _, gamble = protocol.sections
    assert protocol.system.counts == (3, 3, 3)
    assert [(q.name, q.eligible_from) for q in screening.questions] == [("sex", None), ("age", 18)]
    assert (gamble.states.fixed, [len(each) for each in gamble.states.blocks]) == (
        ("333",),
        [3] * 4,
    )

    open_menu(page, "Rehearsal")
    page.get_by_label("Respondents").fill("40")
    press(page, "Rehearse")
    expect(page.get_by_role("columnheader", name="Rehearsed with 40")).to_be_visible(timeout=90_000)
    expect(page.locator("img.curve")).to_have_js_property("naturalWidth", 600, timeout=60_000)
    check_accessible(page)

    open_menu(page, "Languages")
    page.get_by_label("Name").fill("עברית")
    page.get_by_label("Code").fill("he")
    press(page, "Add the language")
    for address in (
        *("design/", "design/basics/", "design/new-section/", "design/system/replace/"),
        *("design/sections/consent/", "design/sections/consent/remove/", "design/replace/"),
        *("design/analyses/", "design/new-analysis/", "design/preview/?section=none"),
        f"design/analyses/{analysis_key(version['document']['analyses'][0])}/",
        *("design/languages/", "design/languages/he/", "design/languages/he/texts/"),
        *("status/", "status/go-live/"),
    ):
        assert page.goto(f"{server.url}/studies/{slug}/{address}").ok
        check_accessible(page)
    page.goto(f"{server.url}/studies/{slug}/design/preview/?language=he")
    last = page.get_by_role("option", name="Turned away: quota full")
    page.get_by_label("Screen").select_option(last.get_attribute("value"))
    press(page, "Show")
    expect(page.locator("html[dir=rtl] [data-screen=end]")).to_be_visible()
    go_live(page, server, slug)


def start_short(page, server):
    slug = new_slug()
    server.sign_in(page)
    page.goto(f"{server.url}/new-study/")
    page.get_by_label("Title of the study").fill(slug)
    page.get_by_label("A short tour").check()
    press(page, "Create the study")
    return slug


def test_a_tick_follows_its_option_as_rows_are_moved_retyped_and_removed(
    server, open_page, check_accessible
):
    page = open_page()
    start_short(page, server)
    add_section(page, "screening")
    press(page, "Add a question")
    page.get_by_label("Question", exact=True).fill("Do you live here?")
    page.get_by_label("Option 1").click()
    page.keyboard.type("Yes\nNo\nNever")
    page.get_by_role("group", name="Row 2").get_by_label("Rules someone out").check()
    page.get_by_role("group", name="Row 2").get_by_label("Move up").click()
    page.get_by_label("Option 1").fill("Not at all")
    page.get_by_role("group", name="Row 3").get_by_label("Remove").click()
    page.get_by_role("button", name="Add an option").click()
    page.keyboard.type("Sometimes")
    expect(page.get_by_label("Eligible from")).to_be_hidden()
    check_accessible(page)
    press(page, "Save")
    expect(page.get_by_text("Not at all / Yes / Sometimes · Rules out: Not at all")).to_be_visible()


def test_a_preview_runs_any_screen_of_the_draft_and_stores_nothing(
    server, tablet, check_accessible
):
    start_short(tablet, server)
    press(tablet, "Standard gamble (gambles)")
    tablet.get_by_label("States for everyone").fill("23")
    tablet.get_by_label("Script").fill("Words from the draft")
    press(tablet, "Save and preview")
    requests = []
    tablet.on("request", lambda request: requests.append((request.method, request.url)))
    expect(tablet.locator("[data-screen=gamble]")).to_contain_text("You are in severe pain all day")
    expect(tablet.get_by_text("Words from the draft")).to_be_visible()
    check_accessible(tablet)

    tablet.get_by_label("Mode").select_option("self")
    press(tablet, "Show")
    expect(tablet.locator("[data-screen=gamble]")).to_be_visible()
    expect(tablet.get_by_text("Words from the draft")).to_have_count(0)
    tablet.get_by_role("button", name="About the same").tap()
    expect(tablet.get_by_role("heading", name="Choosing between two lives")).to_be_visible()
    expect(tablet.locator("select[name=step] :checked")).to_contain_text("Choosing between")
    assert not [each for each in requests if each[0] != "GET" or "/api/" in each[1]]
    assert tablet.evaluate("indexedDB.databases()") == []
