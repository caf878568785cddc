"""Published value sets, and reading their pages."""

import csv
import html
import io

from django.urls import reverse
from django.utils.html import strip_tags

from elicitation.fieldwork.actions.starting import start_interview
from elicitation.interviews.queries.log import replay_of
from elicitation.studies.actions import create_study
from elicitation.sync.actions.recording import record_events
from scoring.publishing.actions import publish_value_set
from tests.support.sittings import CONSENT, Sitting, in_order, protocol

AWKWARD = r"""$\frac{$ <script>x</script> & a id="q" =1"""
AT_90, AT_10 = ("accept", "refuse", "same"), ("accept", "same")


def publish(analysis, name="Ours", version="1", **given):
    given = {"live": analysis.study.live, "by": None, "public": True, "anyway": True} | given
    return publish_value_set(analysis=analysis, name=name, version=version, **given)


def at(publication, part="", *rest):
    return reverse(f"value-set-{part}" if part else "value-set", args=[publication.pk, *rest])


def words(response):
    assert response.status_code == 200
    return " ".join(html.unescape(strip_tags(response.text.replace("<", " <"))).split())


def table(response):
    return list(csv.DictReader(io.StringIO(response.getvalue().decode("utf-8-sig"))))


def asking_study(title="A study", attribute="Pain"):
    """In test mode: one attribute of three levels, two gambles and a question."""
    system = {"name": "own", "attributes": [{"name": attribute, "levels": ["No", "Some", "Bad"]}]}
    pet = {"name": "pet", "type": "choice", "text": "Pet?", "options": ["Cat", "Dog"]}
    sections = (
        CONSENT,
        {"kind": "gamble", "states": in_order("2", "3")},
        {"kind": "questions", "questions": [pet]},
    )
    made = protocol(*sections, system=system, title=title)
    return create_study(slug="asked", protocol=made, by=None)


def interview(study, choices, by=None, pet=1):
    """With no choices, they decline."""
    begun = start_interview(study=study, mode="guided" if by else "self", by=by, seed=1)
    sitting = Sitting(replay_of(begun)).do("answer", answer=bool(choices))
    if choices:
        sitting.choose(*choices).do("answer", answer=pet).do("confirm")
    record_events(interview=begun, batch=sitting.sent)
    return begun
