"""Drawing a chart with matplotlib."""

import io
import textwrap
import threading
import warnings
from collections.abc import Sequence
from itertools import cycle
from typing import Any

import matplotlib
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from scoring.methods.exhibits.chart import MOST_TICKS, WIDTH, Chart, Layer

_INK, _SOFT, _LINE = "#1b2733", "#505c68", "#e4e2db"
_COLOURS = ("#17586e", "#c47a10", "#7a4e9c", "#3d9188", "#a32a25", "#505c68")
_MARKERS = "osD^vPX"
_STYLE: Any = {
    "text.parse_math": False,
    "svg.fonttype": "none",
    "svg.hashsalt": "chanceboard",
    "font.size": 9.5,
    "text.color": _INK,
    "axes.labelcolor": _SOFT,
    "axes.edgecolor": "#b9bcbd",
    "axes.axisbelow": True,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.formatter.useoffset": False,
    "xtick.color": _SOFT,
    "ytick.color": _SOFT,
    "xtick.major.size": 0,
    "ytick.major.size": 0,
    "grid.color": _LINE,
}
_PAGE_FONT = b"'Segoe UI', Roboto, 'Helvetica Neue', Arial, 'DejaVu Sans'"

# matplotlib's settings and its font objects belong to the whole process.
_drawing = threading.Lock()
# An SVG leaves its letters to the browser, which has more of them.
warnings.filterwarnings("ignore", message="Glyph .* missing from font")


def draw(chart: Chart, suffix: str, title: Sequence[str] = ()) -> bytes:
    """The chart as `svg` or `png`. `title` is for a copy that leaves its page."""
    with _drawing, matplotlib.rc_context(_STYLE):
        size = (WIDTH / 96, (chart.height + 22 * len(title)) / 96)
        figure = Figure(figsize=size, layout="constrained")
        axes = figure.add_subplot()
        looks = zip(chart.layers, cycle(_COLOURS), cycle(_MARKERS))
        drawn = [(_layer(axes, chart, *look), look[0].label) for look in looks]
        _frame(axes, chart)
        if named := [(artist, _fit(label, 38)) for artist, label in drawn if label]:
            handles, labels = zip(*named, strict=True)
            columns = 2 if max(map(len, labels)) > 18 else 3
            figure.legend(handles, labels, loc="outside lower center", ncols=columns, frameon=False)
        if title:
            figure.suptitle("\n".join(_fit(line, 85) for line in title), x=0.01, ha="left")
        out = io.BytesIO()
        figure.savefig(out, format=suffix, dpi=300, metadata={"Date": None})
    if suffix == "png":
        return out.getvalue()
    return out.getvalue().replace(b"font-family: 'DejaVu Sans'", b"font-family: " + _PAGE_FONT)


def _fit(text: str, width: int, lines: int = 1) -> str:
    printable = "".join(letter if letter.isprintable() else " " for letter in text)
    if lines == 1:
        return printable if len(printable) <= width else printable[: width - 1] + "…"
    return textwrap.fill(printable, width, max_lines=lines, placeholder="…")


def _layer(axes: Axes, chart: Chart, layer: Layer, colour: str, marker: str) -> Artist:
    x, y, low, high = (np.array(v, dtype=float) for v in (layer.x, layer.y, layer.low, layer.high))
    if layer.kind == "band":
        return axes.fill_between(x, low, high, color=colour, alpha=0.2, linewidth=0)
    if layer.kind == "bars":
        width = (np.diff(x).min() if len(x) > 1 else 1) * (0.6 if chart.sideways else 0.85)
        bars = (axes.barh if chart.sideways else axes.bar)(x, y, width, color=colour)
        if chart.sideways:
            axes.bar_label(bars, fmt="{:,.0f}", padding=3)
        return bars.patches[0]
    if len(low):
        whiskers = axes.hlines if chart.sideways else axes.vlines
        whiskers(x, low, high, color=colour, linewidth=1.2, alpha=0.75)
    style: dict[str, Any] = {"linewidth": 1.3, "color": colour}
    style["linestyle"] = {"dots": "", "dashes": "--"}.get(layer.kind, "-")
    if layer.kind in ("dots", "joined"):
        crowded = len(x) > 250
        style |= {"marker": marker, "markersize": 2.5 if crowded else 4.5}
        style |= {"alpha": 0.55 if crowded else 1, "markeredgewidth": 0}
    return axes.plot(*((y, x) if chart.sideways else (x, y)), **style)[0]


def _frame(axes: Axes, chart: Chart) -> None:
    along, values = (axes.yaxis, axes.xaxis) if chart.sideways else (axes.xaxis, axes.yaxis)
    along.set_label_text(chart.x_label)
    values.set_label_text(chart.y_label)
    values.grid(visible=True)
    for value in (*chart.spans, *(chart.rule or ())[:1]):
        axes.update_datalim([(value, value)], updatex=chart.sideways, updatey=not chart.sideways)
    axes.autoscale_view()
    if chart.layers[0].kind == "bars":
        values.set_major_locator(MaxNLocator(nbins=6, integer=True, steps=[1, 2, 5, 10]))
        (axes.set_xmargin if chart.sideways else axes.set_ymargin)(0.1)
    if chart.ticks:
        _name_ticks(axes, chart)
    elif all(isinstance(x, int) for x in chart.layers[0].x):
        along.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1, steps=[1, 2, 5, 10]))
    if chart.diagonal:
        ends = (*axes.get_xlim(), *axes.get_ylim())
        axes.set(xlim=(min(ends), max(ends)), ylim=(min(ends), max(ends)))
        axes.axline((0, 0), slope=1, color=_SOFT, linewidth=0.8, linestyle=":", zorder=1)
        along.grid(visible=True)
    if chart.rule:
        value, label = chart.rule
        (axes.axvline if chart.sideways else axes.axhline)(value, color=_SOFT, linewidth=0.8)
        if chart.sideways:
            axes.text(value, 1.01, label, transform=axes.get_xaxis_transform(), ha="center")
        else:
            axes.text(1.008, value, label, transform=axes.get_yaxis_transform(), va="center")


def _name_ticks(axes: Axes, chart: Chart) -> None:
    count = len(chart.ticks)
    if chart.sideways:
        axes.set_yticks(range(count), [_fit(tick, 34, 2) for tick in chart.ticks])
        axes.set_ylim(count - 0.5, -0.5)
        return
    axes.set_xlim(-0.7, count - 0.3)
    shown = [(x, _fit(tick, 24)) for x, tick in enumerate(chart.ticks) if tick]
    if not shown or (len(shown) > MOST_TICKS and not chart.groups):
        axes.set_xticks([])
    else:
        places, names = zip(*shown, strict=True)
        axes.set_xticks(
            places, names, rotation=90 * bool(chart.upright), fontsize=8 if count > 30 else 9
        )
    narrowest = min((last - first + 2 for _, first, last in chart.groups), default=0)
    room = 80 * narrowest // count
    slanted = any(len(word) > room for label, *_ in chart.groups for word in label.split())
    for label, first, last in chart.groups:
        axes.annotate(
            _fit(label, 22) if slanted else _fit(label, room, 3),
            ((first + last) / 2, 0),
            (0, -17),
            xycoords=axes.get_xaxis_transform(),
            textcoords="offset points",
            ha="right" if slanted else "center",
            va="top",
            rotation=30 * slanted,
            rotation_mode="anchor",
            fontsize=9,
        )
