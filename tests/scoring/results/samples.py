"""Made-up valuations, and a stand-in for both workers."""

import itertools
import random

from django.db.models.functions import Now

from elicitation.interviews.actions.importing import import_valuations
from elicitation.studies.actions import create_analysis_study
from elicitation.systems.system import System
from elicitation.valuation import ValuationRow
from scoring.results.actions import add_analysis
from scoring.results.actions.jobs import run_due_jobs
from scoring.results.actions.refitting import refit_due_studies
from scoring.results.models import Job, Kind

SYSTEM = System.from_counts([3, 3])
LOSSES = ((0, 0.2, 0.7), (0, 0.1, 0.5))


def rows(people, first=0, noise=0.05, levels=False, **fields):
    """Each person values every state at 1 − the sum of its LOSSES, give or take the noise."""
    found = []
    for person in range(first, first + people):
        draw, name = random.Random(person), f"p{person}"
        for a, b in list(itertools.product((1, 2, 3), repeat=2))[1:]:
            value = 1 - LOSSES[0][a - 1] - LOSSES[1][b - 1] + draw.uniform(-noise, noise)
            found.append(ValuationRow(name, "tto", value, f"{a}{b}", **fields))
        for attribute in (1, 2) if levels else ():
            for level, reading in enumerate((100, draw.uniform(40, 70), 0), 1):
                found.append(ValuationRow(name, "vas", reading, "", attribute, level, **fields))
    return found


def bring(study, valuations):
    import_valuations(study=study, rows=valuations, name="file.csv", by=None)


def new_study(slug, valuations=(), system=SYSTEM):
    study = create_analysis_study(slug=slug, system=system, by=None)
    if valuations:
        bring(study, valuations)
    return study


def analyse(study, model="ols", name=None, **options):
    return add_analysis(study=study, name=name or model, model=model, options=options, by=None)


def work():
    refit_due_studies()
    Job.objects.update(not_before=Now())
    run_due_jobs()


def result(analysis, kind=Kind.FIT, live=True):
    return analysis.results.filter(kind=kind, live=live).order_by("pk").last()
