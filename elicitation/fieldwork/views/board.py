"""The live board: places, dispositions and weights."""

import hashlib
import time

from django.db.models import Count
from django.http import HttpRequest, HttpResponse, HttpResponseNotModified
from django.shortcuts import render
from django.views.decorators.http import require_safe

from elicitation.fieldwork.queries.dispositions import being_screened, outcomes
from elicitation.fieldwork.queries.places import count_places
from elicitation.fieldwork.queries.weights import raked_sample
from elicitation.studies.models import Study
from elicitation.studies.queries import ANY_ROLE, Access
from elicitation.studies.views.guards import shows_live, study_page

_REDRAWN_EVERY = 15
"""Seconds, at most: places also fall idle, and quotas are edited, with no interview changing."""


@study_page(ANY_ROLE)
@require_safe
def board(request: HttpRequest, access: Access) -> HttpResponse:
    study, live = access.study, shows_live(request, access)
    stamp, seen = _stamp(study, live), request.headers.get("If-None-Match")
    if seen == f'"{stamp}"':
        return HttpResponseNotModified()
    places = count_places(study, live=live)
    interviews = study.interviews.filter(live=live)
    context = {
        "access": access,
        "live": live,
        "stamp": stamp,
        "board": places,
        "simulated": interviews.filter(simulated=True).exists(),
    }
    if access.reads_results:
        became, rate = outcomes(study, live=live)
        context |= {
            "dispositions": became,
            "rate": rate,
            "screening": being_screened(study, live=live),
            "kept": interviews.exclude(kept_despite="").count(),
        }
        if any(any(quota.rule.amounts) for quota in places.quotas):
            _, raked = raked_sample(study, live=live)
            context |= {"raked": raked, "weights": sorted(raked.weights)}
    return render(request, "fieldwork/counts.html" if seen else "fieldwork/board.html", context)


def _stamp(study: Study, live: bool) -> str:
    kinds = ("status", "admission", "broke_off", "recorded_outcome", "in_tally")
    counts = study.interviews.filter(live=live).values_list(*kinds).annotate(Count("pk"))
    state = (sorted(counts), live, study.target, time.time() // _REDRAWN_EVERY)
    return hashlib.sha256(repr(state).encode()).hexdigest()[:16]
