"""The report's tables about the people and their interviews."""

from collections.abc import Iterator

from elicitation.fieldwork.models import Disposition
from elicitation.fieldwork.queries.dispositions import count_dispositions, response_rate
from elicitation.fieldwork.queries.quality import Group, by_interviewer, everyone
from elicitation.studies.models import Study
from scoring.methods.arrays import Json
from scoring.results.exhibits.exhibit import Exhibit, Heading, Table, worded
from scoring.results.queries.data import groupings

_PEOPLE = Heading("People", "people", "count")
_QUALITY = (
    Heading("Complete", "count", "count"),
    Heading("Median minutes", "minutes", "count"),
    Heading("Seconds a task", "seconds_a_task", "count"),
    Heading("Values below 0", "below_dead", "share"),
    Heading("Non-traders", "non_traders", "share"),
    Heading("Pairs reversed", "reversals", "share"),
    Heading("Failed the check", "failed_check", "share"),
    Heading("Flagged", "flagged", "share"),
)


def sample_exhibits(study: Study, *, live: bool) -> Iterator[Exhibit]:
    counts = count_dispositions(study, live=live)
    if counts.total():
        rows = [
            {"label": each.label, "people": counts[each]} for each in Disposition if counts[each]
        ]
        yield Exhibit(
            "dispositions",
            "What became of everyone approached",
            "The response rate is the share who completed, leaving out those who were ineligible, "
            "over quota, not tried or still in progress.",
            table=Table([Heading("Outcome", "label", "text"), _PEOPLE], rows),
            facts={"Response rate": worded(response_rate(counts), "share")},
        )
    divisions = groupings(study, live=live)
    divisions.pop("Interviewer", None)
    answers = []
    for question, groups in divisions.items():
        whole = sum(map(len, groups.values()))
        answers += [
            {"question": "" if place else question, "answer": answer}
            | {"people": len(codes), "share": len(codes) / whole}
            for place, (answer, codes) in enumerate(groups.items())
        ]
    if answers:
        words = (Heading("Question", "question", "text"), Heading("Answer", "answer", "text"))
        yield Exhibit(
            "characteristics",
            "Who took part",
            "Shares are of everyone who answered the question, before any exclusion.",
            table=Table([*words, _PEOPLE, Heading("Share", "share", "share")], answers),
        )


def quality_exhibits(study: Study, *, live: bool) -> Iterator[Exhibit]:
    """Interviewers are numbered, since a report leaves the study."""
    if not (groups := by_interviewer(study, live=live)):
        return
    whole = everyone(groups)
    rows = [_figures(whole.name, whole)]
    if len(groups) > 1:
        named = sorted(
            (g for g in groups if g.key.isdigit()), key=lambda g: g.interviews[0].started_at
        )
        rows += [_figures(f"Interviewer {n}", group) for n, group in enumerate(named, 1)]
        rows += [_figures(group.name, group) for group in groups if not group.key.isdigit()]
    flags = whole.summary.flags if whole.summary.flagged is not None else []
    yield Exhibit(
        "quality",
        "Complete interviews",
        "A task is a gamble or a trade-off, other than practice and retests. A non-trader ran no "
        "risk and gave up no time. A pair is reversed when a state is valued above one that is at "
        "least as good in every way. Interviews that were set aside are included.",
        table=Table([Heading("Interviews", "name", "text"), *_QUALITY], rows),
        facts={f"Flag: {label[0].lower()}{label[1:]}": worded(n, "count") for label, n in flags},
    )


def _figures(name: str, group: Group) -> Json:
    return {"name": name} | {h.key: getattr(group.summary, h.key) for h in _QUALITY}
