"""Reloading, going back and saving over a colleague, in a real browser."""

from playwright.sync_api import expect

from tests.support.studies import start_interview


def test_a_reload_repeats_nothing_and_a_second_save_is_told_of_the_first(
    server, open_page, check_accessible
):
    study = f"{server.url}/studies/{start_interview(server, 'short').slug}"
    ann = open_page(viewport={"width": 1024, "height": 768})
    server.sign_in(ann)
    ann.goto(f"{study}/fieldwork/links/")
    ann.get_by_role("button", name="Make the links").click()
    expect(ann.get_by_role("heading", name="12 personal links")).to_be_visible()
    ann.reload()
    expect(ann.get_by_role("heading", name="That was done already")).to_be_visible()
    ann.goto(f"{study}/fieldwork/cases/")
    expect(ann.locator("input[name=case]")).to_have_count(12)

    ann.goto(f"{study}/fieldwork/links/")
    ann.get_by_label("A table alone").check()
    with ann.expect_download():
        ann.get_by_role("button", name="Make the links").click()
    ann.get_by_role("button", name="Make the links").click()
    expect(ann.get_by_role("alert")).to_contain_text("look in your downloads")

    ann.goto(f"{study}/analyses/new/?model=ols")
    ann.get_by_role("button", name="Add the analysis").click()
    ann.wait_for_url(lambda address: "new" not in address)
    settings = f"{ann.url}settings/"
    bob = ann.context.new_page()
    for page in (ann, bob):
        page.goto(settings)
    ann.locator("[name=name]").fill("Main analysis")
    ann.get_by_role("button", name="Save and refit").click()
    expect(ann.get_by_role("heading", name="Main analysis")).to_be_visible()
    bob.locator("[name=bootstrap]").fill("200")
    bob.get_by_role("button", name="Save and refit").click()
    expect(bob.get_by_role("row", name="Name Main analysis")).to_be_visible()
    check_accessible(bob)
    bob.get_by_role("button", name="Save only what I changed").click()
    expect(bob.get_by_role("heading", name="Main analysis")).to_be_visible()

    # Back must not put Ann's old values into a form that would pass as up to date.
    bob.goto(settings)
    bob.locator("[name=name]").fill("Renamed")
    bob.get_by_role("button", name="Save and refit").click()
    expect(bob.get_by_role("heading", name="Renamed")).to_be_visible()
    ann.go_back()
    expect(ann.locator("[name=bootstrap]")).to_have_value("200")
    expect(ann.locator("[name=name]")).to_have_value("Renamed")
