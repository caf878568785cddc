"""Everything that a fit reads, as it stood at one moment."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime

from django.db import connection, transaction
from django.db.models import Count, Max, Min

from elicitation.fieldwork.queries.dispositions import sample_interviews
from elicitation.interviews.models import BackgroundAnswer, Interview
from elicitation.interviews.queries.finding import interview_counts
from elicitation.interviews.queries.valuations import study_valuations, valuation_rows
from elicitation.panels.queries.members import membership
from elicitation.studies.models import Study
from elicitation.studies.queries import current_version
from scoring.methods.valuations import Valuations
from scoring.results.contents.data import Groupings, StudyData, split_numbers


@contextmanager
def consistent_view() -> Iterator[datetime]:
    """Every query inside sees the same committed rows. Gives the moment just before them."""
    outermost = not connection.in_atomic_block
    with transaction.atomic(), connection.cursor() as cursor:
        if outermost:
            cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
        cursor.execute("SELECT statement_timestamp()")
        yield cursor.fetchone()[0]


def study_data(study: Study, *, live: bool) -> StudyData:
    statuses = dict(study.interviews.filter(live=live).values_list("code", "status"))
    sample = sample_interviews(study, live=live)
    answers = BackgroundAnswer.objects.filter(interview__in=sample)
    return StudyData.of(
        Valuations.from_rows(valuation_rows(study, live=live), study.system),
        interviews=interview_counts(study, live=live)._asdict() | {"sample": sample.count()},
        finished={code: status == Interview.Status.COMPLETE for code, status in statuses.items()},
        background=answers.aggregate(count=Count("pk"), newest=Max("pk")),
    )


def arrivals(study: Study, *, live: bool) -> list[str]:
    firsts = study_valuations(study, live=live).values("respondent").annotate(first=Min("pk"))
    return list(firsts.order_by("first").values_list("respondent", flat=True))


def groupings(study: Study, *, live: bool) -> Groupings:
    """The sample by each background answer that is not free text, interviewer, panel and mode."""
    found: Groupings = {}
    numbers: dict[str, dict[str, float]] = {}
    sample = sample_interviews(study, live=live)
    answers = BackgroundAnswer.objects.filter(interview__in=sample)
    rows = answers.exclude(type="text").order_by("step", "answer")
    for name, kind, answer, wording, code in rows.values_list(
        "name", "type", "answer", "wording", "interview__code"
    ):
        groups = found.setdefault(name, {})
        if kind == "number" and answer is not None:
            numbers.setdefault(name, {})[code] = answer
        else:
            groups.setdefault(wording, []).append(code)
    for name, given in numbers.items():
        found[name] = split_numbers(given) | found[name]

    version = current_version(study)
    sections = version.protocol.sections if version else ()
    asked = {q.name: q.text for section in sections for q in getattr(section, "questions", ())}
    shared = len(set(asked.values())) < len(asked)
    found = {name if shared else asked.get(name, name): groups for name, groups in found.items()}

    modes = dict(sample.order_by("mode", "code").values_list("code", "mode"))
    guided = study_valuations(study, live=live).exclude(interviewer="").exclude(occasion="practice")
    pairs = guided.order_by("interviewer").values_list("interviewer", "respondent")
    for interviewer, code in pairs.distinct():
        found.setdefault("Interviewer", {}).setdefault(interviewer, []).append(code)
    for panel, seated in membership(study, live=live).panels.items():
        if codes := [code for code in seated if code in modes]:
            found.setdefault("Panel", {})[panel] = codes
    for code, mode in modes.items():
        found.setdefault("Mode", {}).setdefault(Interview.Mode(mode).label, []).append(code)
    return found
