"""Handing out the charts and tables of a page's exhibits."""

from collections.abc import Sequence

from django.core.cache import cache
from django.http import Http404, HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.utils.http import content_disposition_header

from scoring.methods.exhibits.chart import Chart
from scoring.methods.exhibits.exhibit import Exhibit

_TYPES = {"svg": "image/svg+xml", "png": "image/png", "csv": "text/csv; charset=utf-8"}


def exhibit_file(
    request: HttpRequest, exhibits: Sequence[Exhibit], *, source: str, prefix: str
) -> HttpResponse | None:
    """What `?chart=` or `?download=` names. A saved chart shows its `source` under its title."""
    if not (name := request.GET.get("chart") or request.GET.get("download")):
        return None
    saved = "chart" not in request.GET
    stem, _, suffix = name.rpartition(".")
    exhibit = next((exhibit for exhibit in exhibits if exhibit.name == stem), None)
    if exhibit and exhibit.table and suffix == "csv":
        content = b"".join(exhibit.table.csv())
    elif exhibit and exhibit.chart and suffix in ("svg", "png"):
        content = drawn(exhibit.chart, suffix, (exhibit.title, source) if saved else ())
    else:
        raise Http404("This page has no such chart or table.")
    response = HttpResponse(content, content_type=_TYPES[suffix])
    # matplotlib styles each shape by an attribute. Nothing else is allowed, scripts least of all.
    response["Content-Security-Policy"] = "default-src 'none'; style-src 'unsafe-inline'; sandbox"
    if saved:
        attach_as(response, f"{prefix}-{name}")
    return response


def attach_as(response: HttpResponseBase, name: str) -> None:
    response["Content-Disposition"] = content_disposition_header(True, name) or ""


def drawn(chart: Chart, suffix: str, title: Sequence[str] = ()) -> bytes:
    # Imported here, so that a process that draws nothing never loads matplotlib.
    from scoring.results.drawing import draw

    if title:
        return draw(chart, suffix, title)
    key = f"chart-{chart.digest}-{suffix}"
    return cache.get_or_set(key, lambda: draw(chart, suffix), 3600) or b""
