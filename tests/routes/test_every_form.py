"""Built from the templates and a crawl of the site, so that no form can be left unguarded."""

import re
from dataclasses import replace

import pytest
from django.db import connection, transaction

from elicitation.studies.form_guard.changes import Shown
from elicitation.studies.form_guard.guard import SHOWN, TICKET
from tests.routes import declared
from tests.routes.walk import World
from tests.support.crawling import crawl, kind_of
from tests.support.staff import client_of, member
from tests.support.tools import ROOT

FORM = re.compile(r"<form\b.*?</form>", re.DOTALL)
INCLUDE = re.compile(r'{% include "([^"]+)"')
BUTTON = re.compile(r'<button[^>]*\sname="([^"]+)"\s+value="([^"]*)"')
MADE = ("case_id", "quota_id", "link_id", "panel", "import_id", "export_id", "interview_id")
# Files, another study, and pages that differ from another only by their query.
UNREAD = re.compile(r"^/api|theirs|\.\w+$|/preview|^(?!.*/cases/\w).*\?(?!model=ols$)")
BOOKKEEPING = {"django_session", "studies_auditentry", "studies_formreceipt"}


def has_token(source):
    included = ((ROOT / "templates" / name).read_text("utf-8") for name in INCLUDE.findall(source))
    return "{% csrf_token %}" in source or any(map(has_token, included))


def test_every_form_that_posts_has_the_token_by_which_the_guard_finds_it():
    """But for the console's commands, which its script sends with the stop that they are for."""
    for file in (ROOT / "templates").rglob("*.html"):
        source = file.read_text("utf-8")
        assert not re.search(r"<(?!form)\w+[^>]* hx-(post|put|patch|delete)", source), file
        for form in FORM.findall(source):
            tag = form.partition("</")[0]
            if re.search('method="post"|hx-post', tag) and "data-command" not in tag:
                assert has_token(form), f"{file}: {tag}"


def stored():
    """A digest of each table, leaving out those that a download or a refusal may write to."""
    tables = set(connection.introspection.table_names()) - BOOKKEEPING
    digest = "SELECT '{0}', sum(hashtext(t::text)) FROM {0} t"
    with connection.cursor() as cursor:
        cursor.execute(" UNION ALL ".join(digest.format(x) for x in tables if "axes_" not in x))
        return set(cursor.fetchall())


def opened_long_ago(shown):
    """The fields of a form whose every value has been saved afresh since."""
    older = replace(shown, digests=dict.fromkeys(shown.digests, "older"))
    controls = (key.partition("=") for key in shown.digests)
    typed = {name: option or "x" for name, _, option in controls}
    return typed | {TICKET: "1", SHOWN: older.signed()}


@pytest.mark.sweep
def test_every_form_is_done_once_and_is_told_of_a_change_since_it_was_opened(db):
    world = World()
    for name in (*MADE, "number", "member", "account", "invitation", "api_token"):
        declared.PARAMETERS[name](world)
    member(world.study, "administrator", "another")
    client = client_of(world.users["site administrator"])
    at_first = stored()
    tried, changed, compared = set(), set(), set()
    for address, response, page in crawl(client, follow=lambda to: not UNREAD.search(to)):
        forms = zip(FORM.findall(response.text), page.forms, strict=True) if page else ()
        for source, (method, action, values, boxes) in forms:
            form = (kind_of(action)[0], *values)
            if method != "post" or "data-command" in source or form in tried:
                continue
            tried.add(form)
            assert {TICKET, SHOWN} <= set(values), f"{address} posts to {action} unguarded"
            if form[0] == "sign-out":
                continue
            fields = values | {name: "12" for name in boxes if values.get(name, [""]) == [""]}
            fields |= dict(BUTTON.findall(source)[:1])
            with transaction.atomic():
                shown = Shown.read(values[SHOWN][0])
                if shown.digests:
                    compared.add(form[0])
                    assert "Not saved yet" in client.post(action, opened_long_ago(shown)).text
                reply = client.post(action, fields)
                assert reply.status_code != 409, f"{action} is warned of a change that nobody made"
                if (done := stored()) != at_first:
                    changed.add(form[0])
                    client.post(action, fields)
                    assert stored() == done, f"{action} was done twice"
                transaction.set_rollback(True)
    assert compared >= {"analysis-settings", "quota", "quotas", "case", "study-status", "member"}
    assert changed >= {"links", "start-interview", "api-tokens", "analysis-settings"}
