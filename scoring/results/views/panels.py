"""What a study's panels found, on one page."""

from collections.abc import Iterator
from dataclasses import replace

from django.http import HttpRequest

from elicitation.studies.models import Study
from elicitation.studies.queries import Access
from scoring.results.exhibits.exhibit import Exhibit
from scoring.results.exhibits.panels import panel_exhibits
from scoring.results.exhibits.reliability import paired_exhibits
from scoring.results.exhibits.respondents import reversals_exhibit
from scoring.results.models import Kind
from scoring.results.queries.standing import newest_snapshot, standings
from scoring.results.views.live import Page, live_page
from scoring.results.views.study import analysis_exhibits


def _reversals(study: Study, live: bool) -> Iterator[Exhibit]:
    """As the first analysis counts them, so that the cut-off is one that it can apply."""
    first = list(study.analyses.filter(listed=True)[:1])
    for checks in standings(first, [Kind.CHECKS], live=live).values():
        found = checks.content.get("reversals", {"error": "They have not been counted yet."})
        note = f"To exclude by them, open “{checks.analysis.name}” below, and then Respondents."
        yield replace(reversals_exhibit(found), extra={"notes": [note]})


@live_page()
def panel_results(request: HttpRequest, access: Access, live: bool) -> Page:
    snapshot = newest_snapshot(access.study, live=live)
    answers = snapshot.answers if snapshot else {}
    exhibits = []
    if found := answers.get("panels"):
        exhibits = [
            *paired_exhibits(answers),
            *panel_exhibits(found),
            *_reversals(access.study, live),
            *analysis_exhibits(access.study, live),
        ]
    return Page("results/panels.html", snapshot, exhibits)
