"""Chromium, made to lack what older browsers do."""

from playwright.sync_api import expect

SHELLS = ("sign-in", "interview", "tablet", "join", "panel", "display")
TOO_OLD = "CSS.supports = () => false"


def test_an_old_browser_is_told_so_on_every_shell_even_if_no_module_runs(open_page, server):
    page = open_page()
    page.add_init_script(TOO_OLD)
    page.route(
        "**/*.js",
        lambda route: (
            route.continue_()
            if "old-browser" in route.request.url
            else route.fulfill(content_type="text/javascript")
        ),
    )
    for shell in SHELLS:
        page.goto(f"{server.url}/{shell}/")
        expect(page.locator("#old-browser")).to_contain_text("This browser is too old")
        expect(page.locator("#old-browser")).to_be_in_viewport()


def test_the_message_is_in_french_for_a_french_browser_and_absent_in_a_new_one(open_page, server):
    page = open_page(locale="fr-CA")
    page.goto(f"{server.url}/panel/")
    expect(page.locator("#old-browser")).to_have_count(0)
    page.add_init_script(TOO_OLD)
    page.reload()
    expect(page.locator("#old-browser")).to_contain_text("Ce navigateur est trop ancien")
