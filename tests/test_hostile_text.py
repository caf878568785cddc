"""Hostile text goes into every text of a protocol and every box of every form. It must stay text.

Pages and forms are found by following links, so a new one is covered as soon as it can be reached.
"""

import csv
import io
import json
import re
from collections import Counter
from random import Random
from xml.etree import ElementTree
from zipfile import ZipFile

import pytest
from django.contrib.auth.models import User
from django.http import HttpResponse

from designer.rehearsing.playing import mild_truth
from designer.simulation.logs import batches
from designer.simulation.person import Person
from elicitation.fieldwork.actions.starting import start_interview
from elicitation.interviews.queries.log import replay_of
from elicitation.protocols.files import load_protocol
from elicitation.protocols.texts import texts_of, translated
from elicitation.studies.actions import create_study
from elicitation.sync.actions.recording import record_events
from scoring.results.actions.refitting import refit_due_studies
from tests.support.crawling import Page, crawl, kind_of
from tests.support.fieldwork import quota_on
from tests.support.staff import client_of, member
from tests.support.tools import ROOT

MARK = "x-bad"
# A formula, then ways out of an attribute, a script, a chart's label, a format and a header.
HOSTILE = f"=\"' {MARK}=1></script><{MARK}>$\\x$%s{{0}}\r\n{MARK}: 1"
FORMULA = re.compile(rf"[=+\-@].*{MARK}", re.DOTALL)


def kind_if_harmless(response):
    """What sort of thing the response is. Fails if hostile text has become more than text."""
    kind, content = response.get("Content-Type", "").partition(";")[0], response.getvalue()
    assert response.status_code < 500
    assert MARK not in response.headers
    if kind == "text/html":
        assert MARK not in Page("", content.decode()).names
    elif kind == "image/svg+xml":
        parts = list(ElementTree.fromstring(content).iter())
        assert not [part for part in parts if MARK in part.tag or MARK in part.attrib]
    elif kind == "text/csv":
        rows = csv.reader(io.StringIO(content.decode("utf-8-sig"), newline=""))
        assert not [cell for row in rows for cell in row if FORMULA.match(cell)]
    elif kind.endswith("sheet"):
        with ZipFile(io.BytesIO(content)) as workbook:
            content = b"".join(map(workbook.read, workbook.namelist()))
        assert not re.search(rf"<(f|{MARK})[ >]".encode(), content)
    elif kind == "application/json":
        json.loads(content)
    return kind if MARK.encode() in content else "without it"


@pytest.mark.parametrize(
    ("kind", "careless"),
    [
        ("text/html", f"<p>{HOSTILE}</p>"),
        ("text/html", f"<a title='{HOSTILE.replace('<', '&lt;')}'>"),
        ("image/svg+xml", f"<svg><{MARK}/></svg>"),
        ("text/csv", f"1,=1 {MARK}"),
    ],
)
def test_the_check_catches_text_that_was_not_escaped(kind, careless):
    with pytest.raises(AssertionError):
        kind_if_harmless(HttpResponse(careless, content_type=kind))


def answer(study, interviewer, seed):
    interview = start_interview(study=study, mode="guided", by=interviewer, seed=seed)
    replay = replay_of(interview)
    person = Person(study.system, mild_truth(study.system), Random(seed))
    events = [event for step in batches(person, replay) for event in step]
    for event in events:
        if event["type"] == "answer" and replay.plan.steps[event["step"]].section == "about":
            question = replay.plan.steps[event["step"]].question
            event["answer"] = HOSTILE if question.type == "text" else 1
    record_events(interview=interview, batch=events)


@pytest.fixture
def owner(db):
    owner = User.objects.create_superuser(HOSTILE)
    plain = load_protocol(str(ROOT / "tests/formats/protocol-1.json"))
    protocol = translated(plain, {text: f"{HOSTILE} {text}" for text in texts_of(plain)})
    study = create_study(slug="hostile", title=HOSTILE, protocol=protocol, by=owner)
    quota_on(study, "age")
    interviewer = member(study, "interviewer", f"{HOSTILE} too")
    for seed in range(6):
        answer(study, interviewer, seed)
    refit_due_studies()
    return client_of(owner)


def fill_in(client, method, action, values, boxes):
    """Send hostile text in every box, and then only in those that did not refuse it."""
    for _ in range(2):
        typed = {name: HOSTILE[:length] for name, length in boxes.items()}
        response = getattr(client, method)(action, values | typed, follow=True)
        yield response
        refused = Page(action, response.text).refused if "html" in response["Content-Type"] else []
        boxes = {name: length for name, length in boxes.items() if name not in refused}
        if not (refused and boxes):
            return


@pytest.mark.sweep
def test_hostile_text_stays_text_in_every_page_chart_header_and_spreadsheet(owner):
    seen, sent = Counter(), set()
    for _, response, page in crawl(owner, follow=lambda address: "?" not in address):
        seen[kind_if_harmless(response)] += 1
        for method, action, values, boxes in page.forms if page else ():
            if boxes and (form := (kind_of(action), *boxes)) not in sent:
                sent.add(form)
                seen.update(map(kind_if_harmless, fill_in(owner, method, action, values, boxes)))
    refit_due_studies()
    # A saved chart is the one on the page with a title, and a PNG holds no markup.
    for _, response, _ in crawl(owner, follow=lambda address: not re.search("chart=|png", address)):
        seen[kind_if_harmless(response)] += 1
    assert len(sent) > 20
    assert all(seen[kind] for kind in ("text/html", "text/csv", "image/svg+xml"))
    assert any(kind.endswith("sheet") for kind in seen)


def test_hostile_text_adds_no_header_or_markup_to_an_e_mail(db, settings, mailoutbox):
    settings.EMAIL_URL, settings.PUBLIC_URL = "memorymail://", "http://survey.example"
    owner = User.objects.create_superuser(HOSTILE, "owner@example.org")
    create_study(slug="hostile", title=HOSTILE, protocol=load_protocol("short"), by=owner)
    client = client_of(owner)
    for email in (f"a@example.org\r\n{MARK}: 1", "a@example.org"):
        client.post(
            "/studies/hostile/people/", {"name": HOSTILE, "role": "analyst", "email": email}
        )
    client.post("/sign-in/forgotten/", {"email": owner.email})
    assert [mail.recipients() for mail in mailoutbox] == [["a@example.org"], [owner.email]]
    for mail in mailoutbox:
        message = mail.message()
        assert (MARK in mail.body, MARK in message) == (True, False)
        assert message.get_content_type() == "text/plain"
