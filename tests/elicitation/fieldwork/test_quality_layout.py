"""The table of figures at its widest, in a browser."""

from types import SimpleNamespace

from django.template import engines

from tests.support.tools import ROOT

PAGE = """<!doctype html><meta charset="utf-8">
{% for sheet in sheets %}<link rel="stylesheet" href="{{ sheet }}">{% endfor %}
<main class="page"><section class="card stack"><div class="table"><table class="figures">
  {% include "fieldwork/parts/figure_headings.html" with first="Interviewer" %}
  <tfoot><tr>
    <th scope="row">simulated-interviewer-1</th>
    {% include "fieldwork/parts/figures.html" with row=whole %}
  </tr></tfoot>
</table></div></section></main>"""
SHEETS = ("tokens.css", "staff/staff.css", "fieldwork/fieldwork.css")
SHARES = ("saw_worse_form", "below_dead", "non_traders", "reversals", "failed_check", "flagged")


def test_every_column_fits_across_a_tablet(tablet, tmp_path):
    summary = SimpleNamespace(
        minutes=121.8,
        seconds_a_task=164,
        choices_a_task=16.5,
        histogram=[1] * 41,
        heaps=[1] * 4,
        **dict.fromkeys(SHARES, 1),
    )
    context = {
        "whole": {"complete": 1200, "set_aside": 120, "summary": summary},
        "sheets": [(ROOT / "static" / sheet).as_uri() for sheet in SHEETS],
    }
    page = tmp_path / "figures.html"
    page.write_text(engines["django"].from_string(PAGE).render(context), "utf-8")
    tablet.goto(page.as_uri())
    assert tablet.locator("tfoot tr > *").count() == 17
    assert tablet.locator(".table").evaluate("box => box.scrollWidth - box.clientWidth") == 0
