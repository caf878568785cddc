"""The browser fixtures must be able to fail."""

import pytest

from tests.support.browser import watch_for_faults
from tests.support.server import wait_for

PAGE = "<html lang=en><title>Test</title>{}"


def test_axe_passes_a_sound_page_and_names_a_fault(tablet, check_accessible):
    tablet.set_content(PAGE.format("<p>Words</p>"))
    check_accessible(tablet)
    tablet.set_content(PAGE.format("<input>"))
    with pytest.raises(AssertionError, match="label: <input>"):
        check_accessible(tablet)


@pytest.mark.parametrize(
    ("markup", "fault"),
    [
        ("<script>missing()</script>", "missing is not defined"),
        (
            "<meta http-equiv=Content-Security-Policy content='style-src none'><p style='top:0'>",
            "style-src-attr blocked inline",
        ),
    ],
)
def test_script_errors_and_policy_breaches_are_noticed(browser, markup, fault):
    with browser.new_context() as context:
        faults = watch_for_faults(context)
        page = context.new_page()
        page.goto(f"data:text/html,{PAGE.format(markup)}")
        wait_for(lambda: page.title() and faults, 10)
    assert fault in faults[0]


@pytest.mark.django_db(transaction=True)
def test_the_database_works_beside_a_browser_signed_in_to_a_server(
    tablet, server, django_user_model
):
    server.sign_in(tablet)
    server.sign_in(tablet.context)
    assert tablet.goto(f"{server.url}/healthz").ok
    assert [cookie["name"][-8:] for cookie in tablet.context.cookies()] == ["-session"]
    django_user_model.objects.create(username="only here")
    assert django_user_model.objects.count() == 1
