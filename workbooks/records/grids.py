"""Tables that have months, days or hours across, as records with a row for each."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import chain, pairwise
from typing import Any

import numpy as np

from headrace.core.constants import MONTHS
from headrace.core.errors import InputError
from headrace.workbooks.records import dates, dating, glossary, headings, numbers
from headrace.workbooks.records.frame import (
    Frame,
    Source,
    day_run,
    kind_of,
    month_of,
    month_run,
    numbered_run,
)
from headrace.workbooks.records.reading import Reading, quoted


def require_every_month(frame: Frame, reading: Reading) -> None:
    """Refuse a table that has months across, but not each of them once."""
    named = [m for source in frame.columns if "flag" not in source.words and (m := month_of(source.heading))]
    if len(set(named)) > 6 and sorted(named) != list(range(1, 13)):
        wrong = [name for month, name in enumerate(MONTHS, 1) if named.count(month) != 1]
        raise InputError(f"{reading.label} has months across, but not exactly one column for {wrong[0]}.")


def months_across(frame: Frame) -> dict[Source, int]:
    """The month of each column, if the table has a column for every month."""
    months = month_run(["" if "flag" in source.words else source.heading for source in frame.columns])
    if not any(source.heading for source in frame.columns):
        first = len(frame.columns) - 12
        years = frame.columns[max(first - 1, 0)].cells
        if first == 0 or (first in (1, 2) and all(map(dates.year_span, years))):
            months = dict(enumerate(range(1, 13), first))
    return {frame.columns[at]: month for at, month in months.items()}


def months_down(frame: Frame) -> tuple[Source, list[int]] | None:
    """The column that names the months of a table of twelve rows, and each row's month."""
    for source in frame.columns if len(frame.lines) == 12 and len(frame.columns) > 1 else ():
        called = not source.heading or "month" in source.words
        cells = [dates.moment(c, "dmy") if source.kind == "date" else c for c in source.cells]
        if (called or source.kind != "number") and (months := month_run(cells)):
            return source, list(months.values())
    return None


def turned(frame: Frame) -> Frame:
    """A table with months down and years across, as one with years down."""
    down = months_down(frame)
    years = [source for source in frame.columns if dates.year_span(source.heading)]
    if not down or len(years) < 2:
        return frame
    columns = [Source(1, "year", [source.heading for source in years])]
    for at, month in enumerate(down[1]):
        cells = [source.cells[at] for source in years]
        columns.append(Source(at + 2, MONTHS[month - 1], cells, frame.lines[at]))
    return Frame(columns, [frame.lines[0]] * len(years), f"{frame.title}\n{down[0].heading}")


def year_column(frame: Frame, months: dict[Source, int]) -> Source | None:
    """The years of a table with months across."""
    others = [s for s in frame.columns[:3] if s not in months and not s.words & {"site", "flag"}]
    unnamed = (s for s in others if s.sample and all(map(dates.year_span, s.sample[:3])))
    return dating.year_column(frame) or next(unnamed, None)


def shared_heading(sources: Sequence[Source], reading: Reading) -> str:
    """A heading for many columns as one, with the quantity and the unit that theirs state."""
    texts = [re.sub(r"(?<![\w.^])\d\d?\b(?!\.)|(?<=[A-Za-z_]{2})\d\d?$", "", s.heading) for s in sources]
    parsed = [headings.parse(text, "length") for text in texts if len(text) > 1]
    stated = {heading.unit.symbol for heading in parsed if heading.unit and heading.unit.dimension != "time"}
    if len(stated) > 1:
        raise InputError(f"{reading.label} gives its columns different units: {', '.join(sorted(stated))}.")
    if any(heading.unclear for heading in parsed):
        stated = {"per unknown"}
    return " ".join([*(glossary.quantities(texts[0]) or ["value"]), *(f"({unit})" for unit in stated)])


def _stacked(frame: Frame, across: Sequence[Source], when: Any, reading: Reading) -> Frame:
    """A row for each cell of the columns `across`. `when` has their dates, a row for each of the frame's."""
    cells = list(chain.from_iterable(zip(*(source.cells for source in across), strict=True)))
    rows = np.repeat(np.arange(len(frame.lines)), len(across))
    lines = [source.line or line for line in frame.lines for source in across]
    when = when.ravel()
    for at in np.flatnonzero(np.isnat(when)):
        if not numbers.is_void(cells[at]) and numbers.number(cells[at], "point") not in (0, -99, -99.9):
            raise InputError(
                f"{reading.at(lines[at])}: {quoted(cells[at])} stands under a day that there is not."
            )
    filled = when[~np.isnat(when) & (np.array(cells, object) != "")]
    if not filled.size:
        raise InputError(f"{reading.label} has no values under its months or days.")
    # Columns that may name the site or the parameter go with each value. Totals and flags do not.
    labels = [
        source
        for source in frame.without(*across).columns
        if source.sample and "flag" not in source.words and not re.search(r"\d", source.heading)
        if source.kind == "text" or (len(source.distinct) <= min(20, len(frame.lines) / 2))
    ]
    beside = replace(frame, columns=labels, when=None).keep(rows).columns
    beside = [replace(s, meaning=f"{s.says} label") for s in beside]
    value = Source(across[0].number, "Value", cells, meaning=shared_heading(across, reading))
    found = Frame([*beside, value], lines, frame.title, when)
    inside = np.flatnonzero((when >= filled.min()) & (when <= filled.max()))
    return found.keep(inside[np.argsort(when[inside], kind="stable")])


def _by_month(frame: Frame, months: dict[Source, int], year: Source, reading: Reading) -> Frame:
    order = np.array(list(months.values()))
    if not any(source.heading for source in months):
        order = (order + (dates.first_month(reading) or 1) - 2) % 12 + 1
        reading.note(f"The file names no months: took the columns as {MONTHS[order[0] - 1]} onwards.")
    rotated = all((later - earlier) % 12 == 1 for earlier, later in pairwise(order))
    start = int(order[0]) if rotated else 1
    if start == 1 and dating.is_water_year(year) and "water" in year.words:
        first = dating.years_of(year, np.full(len(frame.lines), 12), frame, reading)
        start = dates.first_month(reading)
    else:
        first = dating.calendar_years(year, np.full(len(frame.lines), 12), start, frame, reading)
    if "year-start" in reading.options and dates.first_month(reading) != start:
        raise InputError(f"{reading.label} has years that start in {MONTHS[start - 1]}, by its own columns.")
    day = dating.parts(frame.without(*months))[2]
    days = np.repeat(dating.whole_numbers(day), 12) if day else 1
    when = dating.from_parts((first[:, None] + (order < start)).ravel(), np.tile(order, len(first)), days)
    rest = replace(frame.without(year, day), title=f"{frame.title}\n{year.heading}")
    return _stacked(rest, list(months), when, reading)


def _days_across(frame: Frame) -> list[Source]:
    if any(source.heading for source in frame.columns):
        return [frame.columns[at] for at in day_run([source.heading for source in frame.columns])]
    return list(frame.columns[-31:]) if 32 <= len(frame.columns) <= 35 else []


def unfolded(frame: Frame, key: str, reading: Reading) -> Frame:
    """The frame with a row for each date, and its `when` if it has any dates."""
    frame = turned(frame)
    days, months = _days_across(frame), months_across(frame)
    if months and not days and (year := year_column(frame, months)):
        return _by_month(frame, months, year, reading)
    names = [source.heading for source in frame.columns]
    hours = (
        [] if days else [frame.columns[at] for at in numbered_run(names, 1, 24) or numbered_run(names, 0, 23)]
    )
    hours = (
        hours
        if hours and re.fullmatch(r"(?i)(h|hr|hour|he|hora)?\W*\d+(:00|h|時)?", hours[0].heading)
        else []
    )
    if not days and not hours:
        return dating.dated(frame, key, reading)
    last = Source(0, "", [""] * len(frame.lines))  # Where a value would stand, after the date's parts.
    rest = frame.without(*days, *hours)
    rest = dating.dated(replace(rest, columns=[*rest.columns, last]), key, reading, months=bool(days))
    if rest.when is None or len(rest.lines) != len(frame.lines):
        raise InputError(f"{reading.label} has days or hours across, but no year and month for each row.")
    import pandas as pd

    starts = pd.DatetimeIndex(rest.when)
    if hours:
        when = rest.when.astype("M8[D]")[:, None] + np.arange(24).astype("m8[h]")
    elif starts.normalize().nunique() > 1.5 * len(np.unique(rest.when.astype("M8[M]"))):
        return dating.dated(frame, key, reading)  # Numbered gauges, with a row for each day.
    else:
        when = dating.from_parts(
            np.repeat(starts.year, 31), np.repeat(starts.month, 31), np.tile(np.arange(1, 32), len(starts))
        )
    return _stacked(rest, days or hours, when.astype("M8[s]"), reading)


def by_day_and_time(frame: Frame, day: str, time: str, reading: Reading) -> Frame:
    """A frame with columns of days and times, from timestamps, from hours across or from a column for each day."""
    days = [source for source in frame.columns if kind_of(source.heading) == "date"]
    if days and (clock := next(iter(frame.without(*days).columns), None)):
        when = dates.moments([s.heading for s in days], [frame.lines[0] - 1] * len(days), "", reading)
        cells = list(chain.from_iterable(source.cells for source in days))
        times, lines = list(clock.cells) * len(days), list(frame.lines) * len(days)
        frame = Frame(
            [Source(0, "value", cells), Source(0, time, times)],
            lines,
            frame.title,
            when.repeat(len(frame.lines)),
        )
        frame = frame.keep(np.array(cells, object) != "")
    else:
        named = frame.named(given, reading) if (given := reading.option(f"column.{time}")) else None
        timed = (s for s in frame.columns if s.kind == "time" or (s.words == {"time"} and not s.holds_dates))
        clock = named or next(timed, None)
        frame = unfolded(frame.without(clock), day, reading)
        if frame.when is None:
            raise InputError(f"{reading.label} has no dates. Give each row its day, or each day a column.")
        seconds = (frame.when - frame.when.astype("M8[D]")).view("i8")
        fractions = np.where(seconds == 86399, 1, seconds / 86400).tolist()
        frame = replace(frame, columns=[*frame.columns, clock or Source(0, time, fractions)])
    frame = frame.keep(dating.period(frame, reading))
    return replace(frame, columns=[Source(0, day, frame.when.astype("M8[s]").tolist()), *frame.columns])
