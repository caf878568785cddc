"""Designing a study in the browser, as an administrator does."""

from playwright.sync_api import expect

ATTRIBUTES = {
    "Sleep": ["You sleep well", "You often lie awake", "You hardly sleep at all"],
    "Energy": ["You have plenty of energy", "You tire by noon", "You are always exhausted"],
    "Breathing": ["You breathe easily", "Stairs leave you breathless", "You fight for breath"],
}


def press(page, name):
    """Press a button or follow a link, and wait for the page that it leads to."""
    control = page.get_by_role("button", name=name, exact=True)
    with page.expect_navigation():
        control.or_(page.get_by_role("link", name=name, exact=True)).last.click()


def open_menu(page, name):
    with page.expect_navigation():
        page.get_by_role("navigation", name="Design").get_by_role("link", name=name).click()


def add_section(page, kind):
    open_menu(page, "Interview")
    press(page, "Add a section")
    page.locator(f"input[name=kind][value={kind}]").check()
    press(page, "Add the section")


def design_study(page, server, slug, *, at_each_page=lambda page: None):
    """Start a blank study and publish version 1, in test mode. The page must be signed in.

    The system is ATTRIBUTES. The interview is consent; screening by `sex` (Female, Male) and
    `age` (eligible from 18); instructions; and gambles for 333 and one of four blocks of three.
    The planned analysis is "Random effects". It ends on the Publish page.
    """
    page.goto(f"{server.url}/new-study/")
    page.get_by_label("Title of the study").fill("Sleep, energy and breathing")
    page.get_by_label("Short name").fill(slug)
    page.get_by_label("A blank protocol").check()
    at_each_page(page)
    press(page, "Create the study")

    for number, (name, levels) in enumerate(ATTRIBUTES.items(), 1):
        attribute = page.get_by_role("group", name=f"Attribute {number}")
        attribute.get_by_label("Name").fill(name)
        attribute.get_by_label("Levels").fill("\n".join(levels))
    at_each_page(page)
    press(page, "Save")
    expect(page.get_by_text("3 attributes and 27 states")).to_be_visible()

    add_section(page, "screening")
    press(page, "Add a question")
    page.get_by_label("Question", exact=True).fill("What is your sex?")
    page.get_by_label("Short name").fill("sex")
    page.get_by_label("Option 1").fill("Female")
    page.get_by_label("Option 2").fill("Male")
    at_each_page(page)
    press(page, "Save and add another")
    page.get_by_label("Question", exact=True).fill("How old are you?")
    page.get_by_label("Short name").fill("age")
    page.get_by_label("Kind of answer").select_option("number")
    page.get_by_label("Eligible from").fill("18")
    press(page, "Save")
    at_each_page(page)

    add_section(page, "gamble")
    press(page, "Generate or upload states")
    page.get_by_label("States in the design").fill("12")
    page.get_by_label("States for each person").fill("3")
    at_each_page(page)
    press(page, "Generate the states")
    at_each_page(page)

    open_menu(page, "Publish")
    expect(page.get_by_text("Supported", exact=True)).to_be_visible()
    at_each_page(page)
    press(page, "Publish version 1")
    expect(page.get_by_text("Version 1 is published")).to_be_visible()


def go_live(page, server, slug):
    page.goto(f"{server.url}/studies/{slug}/status/")
    press(page, "Go live…")
    page.get_by_label("cannot go back to test mode").check()
    press(page, "Go live")
    expect(page.get_by_role("heading", name="The study is live")).to_be_visible()
