"""Draws a declared chart with matplotlib, from the same cells and options as the workbook's own."""

import io
import math
import textwrap
import warnings
from collections.abc import Mapping
from typing import Any, NamedTuple

import matplotlib
import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator, MultipleLocator, NullFormatter

from headrace.core.constants import Floats
from headrace.udfs.cells import is_blank, is_number
from headrace.workbooks.declare import Chart, Series, styles
from headrace.workbooks.document.display import display, is_date
from headrace.workbooks.report.reading import Reading

_STYLE: Any = {
    "svg.fonttype": "none",  # The browser then finds a font for any script.
    "svg.hashsalt": "headrace",
    "text.parse_math": False,
    "font.family": "sans-serif",
    "font.sans-serif": ["Arial", "Liberation Sans", "Helvetica", "DejaVu Sans"],
    "font.size": 8,
    "axes.edgecolor": styles.RULE,
    "axes.axisbelow": True,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "grid.color": "#E6EAEE",
    "xtick.color": styles.GREY,
    "ytick.color": styles.GREY,
    "axes.labelcolor": styles.GREY,
}
_MARKERS = {"circle": "o", "square": "s", "diamond": "D", "triangle": "^", "x": "x", "plus": "+", "none": ""}
_OFFSETS = {"center": (0, 0), "below": (0, -9), "above": (0, 8), "right": (12, 0), "left": (-12, 0)}
_FULL_WIDTH, _HALF_WIDTH = 7.0, 3.5  # Inches.
_TALL = 24  # A chart of so many rows takes the page's width.
_MOST_CATEGORIES = 12


class Trace(NamedTuple):
    series: Series
    name: str
    colour: str
    x: list[Any]
    y: Floats


def _numbers(cells: list[Any]) -> Floats:
    return np.array([cell if is_number(cell) else math.nan for cell in cells], dtype=float)


def _traces(chart: Chart, reading: Reading) -> list[Trace]:
    found = []
    for index, series in enumerate(chart.series):
        x, y = map(reading.cells, reading.layout.plotted[series.x, series.y])
        used = max((at + 1 for at, cell in enumerate(x) if not is_blank(cell)), default=0)
        colour = series.colour or styles.SERIES_COLOURS[index % len(styles.SERIES_COLOURS)]
        if np.isfinite(values := _numbers(y[:used])).any():
            found.append(Trace(series, reading.text(series.name), colour, x[:used], values))
    return found


def _label(axes: Any, trace: Trace, x: Floats, options: Mapping[str, Any]) -> None:
    """A series' name on the points that keep their label."""
    custom, font = options.get("custom") or [None] * len(x), options.get("font", {})
    position, fill = options.get("position", "right"), options.get("fill", {}).get("color")
    for at in (at for at, point in enumerate(custom[: len(x)]) if point is None and trace.name):
        axes.annotate(
            trace.name,
            (x[at], trace.y[at]),
            _OFFSETS.get(position, (0, 0)),
            textcoords="offset points",
            color=font.get("color", styles.GREY),
            fontsize=font.get("size", 8) - 1,
            ha="center",
            va="center",
            bbox={"facecolor": fill, "edgecolor": "none", "pad": 0.6} if fill else None,
        )


def _line(axes: Any, trace: Trace, x: Floats) -> Any:
    options, style = trace.series.options, trace.series.style
    line, marker = options.get("line", {}), options.get("marker", {})
    colour = line.get("color") or marker.get("fill", {}).get("color") or marker.get("border", {}).get("color")
    if bars := options.get("y_error_bars"):
        return axes.vlines(x, 0, trace.y, color=bars["line"]["color"], linewidth=0.6 * bars["line"]["width"])
    if options.get("data_labels", {}).get("series_name"):
        _label(axes, trace, x, options["data_labels"])
    dashed = style == "dashed" or line.get("dash_type", "solid") != "solid"
    return axes.plot(
        x,
        trace.y,
        color=colour or trace.colour,
        linestyle="none" if line.get("none") or style == "markers" else "--" if dashed else "-",
        linewidth=0.8 * line.get("width", 1.75),
        marker=_MARKERS.get(marker.get("type", "circle"), "o")
        if marker or style in ("markers", "both")
        else "",
        markersize=0.7 * marker.get("size", 5),
    )[0]


def _by_category(chart: Chart, traces: list[Trace], axes: dict[bool, Any]) -> list[Any]:
    count, drawn = max(len(trace.y) for trace in traces), []
    bars = [trace.series for trace in traces if (trace.series.kind or chart.kind) in ("column", "bar")]
    side_by_side = not (chart.stacked or any("overlap" in series.options for series in bars))
    piles, width = np.zeros((2, count)), 0.7 / (len(bars) if side_by_side and bars else 1)
    for trace in traces:
        kind, x, own = (
            trace.series.kind or chart.kind,
            np.arange(len(trace.y), dtype=float),
            axes[trace.series.secondary],
        )
        if kind not in ("column", "bar", "area"):
            drawn.append(_line(own, trace, x))
            continue
        y = np.nan_to_num(trace.y)
        pile = ((y < 0).astype(int), np.arange(len(y)))
        base, colour = (
            piles[pile] * chart.stacked,
            trace.series.options.get("fill", {}).get("color", trace.colour),
        )
        piles[pile] += y
        colour = "none" if trace.series.options.get("fill", {}).get("none") else colour
        if kind == "area":
            drawn.append(own.fill_between(x, base, base + y, color=colour, linewidth=0))
        else:
            x += (bars.index(trace.series) - (len(bars) - 1) / 2) * width * side_by_side
            drawn.append((own.barh if kind == "bar" else own.bar)(x, y, width, base, color=colour))
    return drawn


def _categories(axis: Any, labels: list[Any], options: Mapping[str, Any], fmt: str) -> None:
    words = [display(label, options.get("num_format", fmt)).strip() for label in labels]
    upright = axis.axis_name == "y"
    named = not any(map(is_number, labels))
    step = 1 if upright or (named and len(words) <= 30) else -(-len(words) // _MOST_CATEGORIES)
    step = options.get("interval_unit", 1) * -(-step // options.get("interval_unit", 1))
    slanted = not upright and sum(len(word) + 1 for word in words[::step]) > 56
    turn = {"rotation": 40, "ha": "right", "rotation_mode": "anchor"} if slanted else {}
    axis.set_ticks(range(0, len(words), step), [word[:28] for word in words[::step]], **turn)
    axis.set_inverted(bool(options.get("reverse")))


def _scale(axis: Any, options: Mapping[str, Any], fmt: str) -> None:
    axes, name, code = axis.axes, axis.axis_name, options.get("num_format", fmt)
    if options.get("log_base"):
        getattr(axes, f"set_{name}scale")("log")
        axis.set_minor_formatter(NullFormatter())
    elif "major_unit" in options:
        axis.set_major_locator(MultipleLocator(options["major_unit"]))
    else:
        whole = code in ("0", "#,##0") and np.ptp(axis.get_data_interval()) >= 3
        axis.set_major_locator(MaxNLocator(4 if is_date(code) else 6, steps=[1, 2, 5, 10], integer=whole))
    getattr(axes, f"set_{name}lim")(options.get("min"), options.get("max"))
    ticks = [display(float(tick), code) for tick in axis.get_majorticklocs()]
    if len(set(ticks)) < len(ticks) and any(map(str.strip, ticks)) and not is_date(code):
        code = "0.0##%" if "%" in code else "General"  # Or neighbouring ticks would read alike.
    axis.set_major_formatter(FuncFormatter(lambda value, _: display(round(float(value), 12), code)))
    axis.set_inverted(bool(options.get("reverse")))


def is_wide(chart: Chart) -> bool:
    return chart.rows >= _TALL


def _figure(chart: Chart, traces: list[Trace], reading: Reading) -> Figure:
    def fmt(key: str) -> str:
        ref = reading.layout.places.strips[key]
        page = reading.layout.pages[ref.sheet]
        return next(
            (look.fmt for look in (page.looks.get(ref.corner), page.column_looks.get(ref.left)) if look), ""
        )

    size = (_FULL_WIDTH, min(chart.rows / 7, 5)) if is_wide(chart) else (_HALF_WIDTH, 2.15)
    figure = Figure(size, layout="constrained")
    main, first = figure.subplots(), max(traces, key=lambda trace: len(trace.x))
    axes = {False: main, True: main.twinx() if any(trace.series.secondary for trace in traces) else None}
    along, across = (main.yaxis, main.xaxis) if chart.kind == "bar" else (main.xaxis, main.yaxis)
    # XlsxWriter's x is the horizontal axis, even in a bar chart.
    settings = {"x": chart.x_axis, "y": chart.y_axis}
    if chart.kind == "scatter":
        drawn = [_line(axes[trace.series.secondary], trace, _numbers(trace.x)) for trace in traces]
        _scale(along, chart.x_axis, fmt(first.series.x))
        along.grid(True)
    else:
        drawn = _by_category(chart, traces, axes)
        _categories(along, first.x, settings[along.axis_name], fmt(first.series.x))
    _scale(across, settings[across.axis_name], fmt(first.series.y))
    across.grid(True)
    main.set(
        xlabel=textwrap.fill(reading.text(chart.x_title), int(size[0] * 12)),
        ylabel=reading.text(chart.y_title),
    )
    if second := axes[True]:
        _scale(second.yaxis, chart.y2_axis, next(fmt(t.series.y) for t in traces if t.series.secondary))
        second.set_ylabel(reading.text(chart.y2_title))
    named = [(mark, t.name) for mark, t in zip(drawn, traces, strict=True) if t.series.in_legend and t.name]
    if len(chart.series) > 1 and named:
        columns = max(1, min(len(named), int(size[0] * 17 / (max(len(name) for _, name in named) + 6))))
        marks, names = zip(*named, strict=True)
        figure.legend(
            marks, names, loc="outside lower center", ncols=columns, frameon=False, columnspacing=1.2
        )
    return figure


def svg(chart: Chart, reading: Reading) -> bytes | None:
    """The chart as a picture, or None if it has nothing to show."""
    traces = _traces(chart, reading)
    if not any(np.nan_to_num(trace.y).any() for trace in traces):
        return None
    target = io.BytesIO()
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings(action="ignore"):
        _figure(chart, traces, reading).savefig(
            target, format="svg", metadata={"Date": None, "Creator": None}
        )
    return target.getvalue()
