"""The same analysis for parts of the sample."""

from collections.abc import Iterator, Sequence

from scoring.methods.diagnostics.refits import Subgroup
from scoring.methods.exhibits.chart import Chart, Layer
from scoring.methods.exhibits.exhibit import Exhibit, ExhibitTable, Heading, column
from scoring.results.contents.stored import StoredChecks
from scoring.results.exhibits.respondents import PITS, SHIFTS, USED, parameters_across, variant_row

_PEOPLE = Heading("People", "people", "count")


def subgroup_exhibits(checks: StoredChecks) -> Iterator[Exhibit]:
    if "error" in (found := checks["subgroups"]):
        return
    for number, division in enumerate(found["divisions"], 1):
        rows = list(map(variant_row, division["groups"]))
        dots = Layer(
            "dots",
            range(len(rows)),
            column(rows, "mean_difference"),
            column(rows, "lowest_difference"),
            column(rows, "highest_difference"),
        )
        names, rule = column(rows, "group"), (0, "Everyone")
        chart = Chart("", "Shift in utility", [dots], names, sideways=True, rule=rule)
        fitted = [(row["group"], row["parameters"]) for row in rows if not row["error"]]
        # Where a group has no fit, there is no number used to give its size.
        sizes = [USED] if len(fitted) == len(rows) else [_PEOPLE, USED]
        cut = f"These are the {len(rows)} largest of {division['of']} groups."
        yield Exhibit(
            f"subgroups-{number}",
            division["name"],
            cut if division["of"] > len(rows) else "",
            chart if any(row["difference"] for row in rows) else None,
            ExhibitTable([Heading("Group", "group", "text"), *sizes, PITS, *SHIFTS], rows),
            extra={
                "parameters": fitted and parameters_across(checks["labels"], fitted),
                "notes": _why_no_fit(division["groups"]),
            },
        )


def _why_no_fit(groups: Sequence[Subgroup]) -> list[str]:
    by_reason: dict[str, list[str]] = {}
    for group in groups:
        if group["error"]:
            by_reason.setdefault(group["error"], []).append(f"“{group['group']}”")
    return [f"No fit for {', '.join(names)}. {why}" for why, names in by_reason.items()]
