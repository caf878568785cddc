"""The same analysis for parts of the sample."""

from collections.abc import Iterator

from scoring.methods.arrays import Json
from scoring.methods.exhibits.chart import Chart, Layer
from scoring.methods.exhibits.exhibit import Exhibit, ExhibitTable, Heading, column
from scoring.results.exhibits.respondents import PITS, SHIFTS, USED, parameters_across


def subgroup_exhibits(checks: Json) -> Iterator[Exhibit]:
    for number, division in enumerate(checks["subgroups"].get("divisions", ()), 1):
        rows = [group | (group["difference"] or {}) for group in division["groups"]]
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
        cut = f"These are the {len(rows)} largest of {division['of']} groups."
        yield Exhibit(
            f"subgroups-{number}",
            division["name"],
            cut if division["of"] > len(rows) else "",
            chart if fitted else None,
            ExhibitTable([Heading("Group", "group", "text"), USED, PITS, *SHIFTS], rows),
            extra={
                "parameters": fitted and parameters_across(checks["labels"], fitted),
                "failures": [row for row in rows if row["error"]],
            },
        )
