"""The pages about people and accounts, as their users go through them, with axe on each."""

from uuid import uuid4

import pytest
from playwright.sync_api import expect

from tests.support.accounts import PASSWORD, app_code
from tests.support.studies import start_interview


@pytest.fixture
def see(check_accessible):
    def see(page, heading):
        expect(page.get_by_role("heading", name=heading).first).to_be_visible(timeout=30_000)
        check_accessible(page)

    return see


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def follow(page, name):
    page.get_by_role("link", name=name, exact=True).click()


def type_in(page, **fields):
    for name, text in fields.items():
        page.locator(f"[name={name}]").fill(text)


def test_an_analyst_is_invited_secures_their_account_and_is_removed(server, open_page, see):
    slug, name = start_interview(server, "short").slug, f"ana-{uuid4().hex[:6]}"
    chief, ana = open_page(), open_page(viewport={"width": 390, "height": 800}, has_touch=True)
    sent = []
    ana.on("request", lambda request: sent.append(request.url + request.headers.get("referer", "")))
    server.sign_in(chief)
    people = f"{server.url}/studies/{slug}/people/"

    chief.goto(people)
    type_in(chief, name="Our analyst")
    chief.get_by_label("Analyst:").check()
    press(chief, "Invite")
    see(chief, "Invitation for Our analyst")
    link = chief.locator("#link").input_value()
    follow(chief, "Back to People")
    see(chief, "Invitations not yet used")

    ana.goto(link)
    see(ana, "Join")
    type_in(ana, username=name, password1=PASSWORD, password2=PASSWORD)
    press(ana, "Create the account and join")
    follow(ana, "API")
    assert not any(link.partition("#")[2] in address for address in sent)
    type_in(ana, name="Weekly report")
    press(ana, "Make the token")
    see(ana, "Your new token")

    for page, heading in (("email", "e-mail address"), ("password", "your password")):
        ana.goto(f"{server.url}/account/{page}/")
        see(ana, heading)
    follow(ana, "Cancel")
    see(ana, "Your account")
    follow(ana, "Turn on two-factor sign-in")
    see(ana, "Turn on two-factor")
    type_in(ana, code=app_code(ana.locator("#key").inner_text()), password=PASSWORD)
    press(ana, "Turn on")
    see(ana, "recovery codes")
    code = ana.locator(".codes code").first.inner_text()
    follow(ana, "I have kept them")
    follow(ana, "Change two-factor sign-in")
    see(ana, "Two-factor sign-in is on")

    second_tab = ana.context.new_page()
    second_tab.goto(f"{server.url}/account/")
    press(ana, "Sign out")
    see(ana, "Sign in")
    second_tab.wait_for_url("**/sign-in/")
    ana.go_back()
    ana.wait_for_url("**/sign-in/**")
    assert name not in ana.content() + second_tab.content()
    follow(ana, "Forgotten your password?")
    see(ana, "Forgotten password")

    chief.reload()
    follow(chief, name)
    see(chief, name)
    press(chief, "Make a reset link")
    see(chief, "Password reset link")
    ana.goto(chief.locator("#link").input_value())
    see(ana, "Choose a new password")
    type_in(ana, new_password1="another phrase 7", new_password2="another phrase 7")
    press(ana, "Save and sign in")
    see(ana, "Give your code")
    type_in(ana, code=code)
    press(ana, "Sign in")
    see(ana, "Studies")

    chief.goto(people)
    follow(chief, name)
    chief.once("dialog", lambda dialog: dialog.dismiss())
    press(chief, "Remove")
    chief.once("dialog", lambda dialog: dialog.accept())
    press(chief, "Remove")
    expect(chief.get_by_role("status")).to_contain_text("has left the study", timeout=30_000)
    follow(chief, "Audit trail")
    expect(chief.get_by_role("cell", name="Removed someone")).to_have_count(1)
    see(chief, "A short tour")
    follow(chief, "All accounts")
    see(chief, "Site")
    follow(chief, name)
    see(chief, name)
    follow(chief, "Audit trail")
    see(chief, "Site")


def test_the_pages_for_someone_not_yet_signed_in_are_accessible(server, tablet, see):
    for address, heading in (
        (server.link.removeprefix(server.url), "first administrator"),
        ("/account/link/", "Open your link"),
        ("/account/link/#wrong", "no longer works"),
        ("/?q=%00", "could not be read"),
        ("/nowhere/", "nothing here"),
    ):
        tablet.goto(server.url + address)
        see(tablet, heading)
    tablet.goto(f"{server.url}/sign-in/")
    for _ in range(5):
        type_in(tablet, username="a-guesser", password="wrong")
        with tablet.expect_navigation():
            press(tablet, "Sign in")
    see(tablet, "Too many wrong passwords")
