"""A facilitator, a display and three participants, on a day that goes wrong."""

import json
import re

from playwright.sync_api import expect

from tests.browser.driver import NO_WAITING, Runner
from tests.support.panels import MARKERS, SMALL
from tests.support.studies import query

PHONE = {"viewport": {"width": 390, "height": 780}, "has_touch": True}
SOON = 30_000
ANSWERS = """
    SELECT seat.number, state, occasion, value, flags
    FROM interviews_valuation JOIN panels_seat seat USING (interview_id)
    WHERE section LIKE 'markers%%' ORDER BY seat.number, step, interviews_valuation.id
"""


class Console:
    def __init__(self, page):
        self.page = page
        page.on("dialog", lambda question: question.accept())

    def go(self, title):
        """By the list of steps, which unlike Next takes no notice of how quickly it is pressed."""
        page = self.page
        page.reload()
        page.get_by_text("Go to another step").click()
        page.get_by_label("Step").select_option(
            label=page.locator("option", has_text=title).first.inner_text()
        )
        page.get_by_role("button", name="Go", exact=True).click()
        self.shows("#cue", title)

    def press(self, name):
        self.page.get_by_role("button", name=name).click()

    def shows(self, where, text):
        expect(self.page.locator(where)).to_contain_text(text, timeout=SOON)


def reaches(person, screen):
    expect(person.page.locator(f"[data-screen={screen}]")).to_be_visible(timeout=SOON)
    return person


def answer(person, chance):
    reaches(person, "gamble").search(better=chance)


def test_a_panel_runs_from_joining_to_results_through_every_mishap(
    start_server, open_page, tablet, check_accessible, tmp_path
):
    server = start_server()
    (protocol := tmp_path / "panel.json").write_text(json.dumps(SMALL))
    assert server.cli("study", "create", "rooms", "--protocol", protocol).returncode == 0
    # The console is as in Safari 15.
    tablet.add_init_script("delete AbortSignal.timeout")
    server.sign_in(tablet)
    tablet.goto(f"{server.url}/studies/rooms/panels/")
    console = Console(tablet)
    console.press("Open a panel")
    display = open_page(viewport={"width": 1280, "height": 720})
    display.goto(server.url + tablet.locator("#display").get_attribute("href"))
    code = display.locator(".code").inner_text()

    def device(typed, language=None, scanned=False):
        page = open_page(**PHONE)
        page.add_init_script(NO_WAITING)
        page.goto(f"{server.url}/panel/#{typed * scanned}")
        if not scanned:
            page.get_by_role("textbox").fill(typed.lower())
            page.get_by_role("button").click()
        if language:
            page.get_by_role("button", name=language).click()
        person = Runner(page, hurried=False)
        person.touch = True
        return person

    def newcomer(language="English", scanned=False):
        person = device(code, language, scanned)
        person.press("agree")
        person.answer(1)
        return reaches(person, "waiting")

    ann, bo = newcomer(scanned=True), newcomer("Français")
    expect(bo.page.get_by_text("Place 2")).to_be_visible()
    console.shows("#seat-2", "Waiting to be admitted")
    console.press("Admit all")
    reaches(ann, "lobby")
    tablet.locator("#next").dblclick()
    for person in (ann, bo):
        reaches(person, "instructions").press("confirm")
    console.shows("#count", "2 of 2")
    console.shows("#cue", "The gamble")

    # Cy comes late, and first reads what the room was told.
    console.go("Private answers: card 1")
    cy = newcomer()
    console.press(re.compile("Admit.*Seat 3"))
    reaches(cy, "instructions").press("confirm")
    reaches(cy, "gamble").page.context.set_offline(True)
    for person, chance in ((ann, 90), (bo, 10), (cy, 95)):
        answer(person, chance)
    console.shows("#count", "2 of 3")
    expect(display.locator(".card")).to_have_attribute("data-state", MARKERS[0])
    expect(display.locator(".dot")).to_have_count(0)
    expect(display.get_by_text("Choice A")).to_be_hidden()
    check_accessible(display)

    # The room goes on without Cy, whose answer arrives after the reveal.
    console.press("Reveal the answers")
    expect(display.locator(".median")).to_have_text("Median: 50", timeout=SOON)
    cy.page.context.set_offline(False)
    expect(display.locator(".median")).to_have_text("Median: 90", timeout=SOON)
    console.shows("#seat-3", "Late")
    console.press("Show the seats")
    console.go("Discussion: card 1")
    expect(display.locator(".dot")).to_have_text(["2", "1", "3"], timeout=SOON)
    expect(display.locator(".speakers li")).to_have_count(3, timeout=SOON)
    expect(display.locator(".timer")).to_contain_text("Time left: 4:")
    for page in (tablet, display, reaches(ann, "discuss").page):
        check_accessible(page)

    # Bo's phone is swapped, and the first answer comes along.
    console.press(re.compile("New device.*Seat 2"))
    old, bo = bo, device(tablet.locator(".seat-code").inner_text())
    reaches(old, "moved").page.close()
    console.go("Keep or revise: card 1")
    expect(reaches(bo, "revise").page.locator(".yours")).to_contain_text("10")
    bo.press("revise")
    answer(bo, 85)
    reaches(ann, "revise").press("stand")
    reaches(cy, "revise").press("stand")
    console.shows("#count", "3 of 3")

    # Cy leaves, and Ann answers while the server is down.
    cy.page.close()
    console.press(re.compile("Has left.*Seat 3"))
    console.go("Private answers: card 2")
    reaches(ann, "gamble")
    server.stop()
    answer(ann, 5)
    console.shows("#connection", "cannot be reached")
    server.start()
    bo.page.reload()
    answer(bo, 2)
    console.shows("#count", "2 of 2")

    # Bo gives the last answer on paper, and the phone moves on past it.
    console.go("Working alone")
    answer(ann, 95)
    reaches(bo, "gamble").sent()
    tablet.get_by_role("link", name=re.compile("Paper.*Seat 2")).click()
    tablet.locator("tbody select").last.select_option(label="50%")
    check_accessible(tablet)
    tablet.get_by_role("button", name="Save", exact=True).click()
    reaches(ann, "closing").finish()
    # It was the wrong sheet. Once it is cleared, Bo begins the card, and leaves it half done.
    reaches(bo, "closing")
    tablet.get_by_role("link", name=re.compile("Paper.*Seat 2")).click()
    tablet.locator("tbody select").last.select_option(label="–")
    tablet.get_by_role("button", name="Save", exact=True).click()
    reaches(bo, "gamble").press("accept")
    bo.sent()
    console.go("The sitting has ended")
    console.shows("#count", "1 of 2")

    console.press("Call back for a retest")
    for person in (ann, bo):
        reaches(person, "lobby")
    console.go("Private answers: card 1")
    answer(ann, 95)
    reaches(ann, "answered").sent()

    first, second = MARKERS
    assert [tuple(row.values()) for row in query(server, ANSWERS)] == [
        (1, first, "first", 0.9, ""),
        (1, first, "revised", 0.9, ""),
        (1, second, "first", 0.05, ""),
        (1, first, "retest", 0.95, ""),
        (2, first, "first", 0.1, ""),
        (2, first, "revised", 0.85, ""),
        (2, second, "first", 0.02, ""),
        (3, first, "first", 0.95, "late"),
        (3, first, "revised", 0.95, ""),
    ]
    tablet.get_by_role("link", name="Panel results").click()
    # Changes of 0, 0.75 and 0 have a mean and a standard error of 0.25.
    row = [first, "Standard gamble", "3", "1", "0.650", "0.900", "0.250", "1.000", "0.423"]
    cells = tablet.locator("#paired-revised tbody tr").first.locator("th, td")
    expect(cells).to_have_text(row, timeout=SOON)
    console.shows("#paired-retest", "0.950")
    check_accessible(tablet)
