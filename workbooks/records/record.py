"""A record from the table in a file: one series, with a row for each day, month or year."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from headrace.core.constants import MONTHS
from headrace.core.errors import InputError
from headrace.workbooks.declare import Column
from headrace.workbooks.records import (
    agencies,
    dates,
    dating,
    glossary,
    grids,
    headings,
    matching,
    selection,
    series,
    usgs,
    values,
)
from headrace.workbooks.records import columns as reader
from headrace.workbooks.records.frame import Frame, Source
from headrace.workbooks.records.reading import Ambiguous, Reading, some


def quantities(columns: Sequence[Column], reading: Reading) -> frozenset[str]:
    """The quantities that gauges record, and that the columns are for."""
    names = [words for column in columns for words in headings.names_of(column)]
    implied = [
        headings.IMPLIED.get(dimension, dimension) for dimension in map(headings.dimension_of, columns)
    ]
    return reading.subject.union(implied, *names).intersection(glossary.MEASURED)


def _year_source(key: Column, frame: Frame, reading: Reading) -> Source | None:
    """The column of years, unless it is the dates that give them."""
    if given := reading.option(f"column.{key.key}"):
        source = frame.named(given, reading)
        return source if dates.year_span(source.cells[0]) else None
    unnamed = (s for s in frame.columns[:2] if s.sample and all(map(dates.year_span, s.sample)))
    year = dating.year_column(frame) or next(unnamed, None)
    months = grids.months_across(frame) or dating.parts(frame)[1]
    if year and (months or any(s.kind == "date" and s is not year for s in frame.columns)):
        repeats = len(year.distinct) < len(year.cells) and not dating.is_water_year(year)
        if repeats or "year-start" in reading.options or grids.months_across(frame):
            return None
    return year


def _ask_water_year(frame: Frame, reading: Reading) -> None:
    """Two peaks in one calendar year are in two water years, if some first month parts them all."""
    import pandas as pd

    months = frame.when.astype("M8[M]").view("i8")
    starts = [m for m in (10, 4, 7, 9, 11, 6, 5, 8, 3, 12, 2) if pd.Index((months - m + 1) // 12).is_unique]
    if starts and not reading.option("year-start"):
        years = pd.Index(months // 12 + 1970)
        raise Ambiguous(
            f"{reading.label} has two peaks in {some(years[years.duplicated()].unique().tolist())}, so it is "
            "probably by water year, and all of them are annual peaks. In which month does its year start?",
            "year-start",
            [MONTHS[month - 1] for month in starts],
        )


def _keyed(key: Column, frame: Frame, reading: Reading) -> tuple[Frame, Any]:
    """The frame with its dates, and each row's year if the table is by year."""
    frame = grids.turned(frame)
    if key.kind != "date" and (source := _year_source(key, frame, reading)):
        return frame.without(source), np.array(values.years(source.cells, frame.lines, reading), int)
    frame = grids.unfolded(frame, key.key, reading)
    if frame.when is None:
        if key.kind == "date" and (year := dating.year_column(frame) or frame.called("date")):
            dates.moments(year.cells, frame.lines, year.heading, reading)  # It names the cell at fault.
        first = frame.columns[0]
        if key.kind == "date" and first.sample and all(map(dates.year_span, first.sample)):
            raise InputError(
                f"{reading.at(frame.lines[0])}: {first.cells[0]} is a year, but a date is needed."
            )
        listed = some([source.name for source in frame.columns], 15)
        raise InputError(
            f"{reading.label} has no column that is clearly {key.label}. Its columns are: {listed}."
        )
    return frame, None


def read(table: Sequence[Column], frame: Frame, reading: Reading) -> series.Record:
    """The record for some columns, of which the first is its date or its year."""
    key, *own = table
    columns, wanted = reader.with_extremes(own, reading), quantities(own, reading)
    if wanted:
        frame = glossary.explained(agencies.understood(frame, reading), reading)
    frame = selection.one_site(selection.where(frame, reading), reading)
    if usgs.has_peaks(frame) and key.kind != "date":
        frame = usgs.peaks(frame, reading, kinds=any(column.key == "kind" for column in own))
    frame, years = _keyed(key, frame, reading)
    reading.progress(0.6)
    if years is not None:
        frame = replace(frame, when=(years - 1970).astype("M8[Y]").astype("M8[s]"))
    probes = [replace(c, key=" ".join(wanted)) for c in matching.numbered(columns)[:1]]
    probes += [column for column in columns if column not in matching.numbered(columns)]
    frame = selection.one_parameter(frame, lambda text: [matching.fit(c, text) for c in probes], reading)
    by_dates = years is None
    if key.kind != "date":
        years = (
            values.years_of(frame.when, reading) if by_dates else series.index_of(frame.when, "year") + 1970
        )
    if not (inside := dating.period(frame, reading, () if years is None else years)).all():
        frame, years = frame.keep(inside), None if years is None else years[inside]
    if wanted:
        usgs.note_provisional(frame, reading)
        frame = glossary.entitled(frame, wanted)
    step = series.step_of(frame.when) if by_dates else ""
    quiet = [
        c.key
        for c in columns
        if c.key == "kind" or c.key.startswith("high") or c in matching.numbered(columns)[1:]
    ]
    quiet += [column.key.partition(":")[0] for column in columns if ":" in column.key]
    sources = matching.match(columns, frame, reading, quiet)
    found = reader.read(columns, sources, frame, series.lengths(frame.when, step), reading)
    reader.mean_of_extremes(found, columns, frame, reading)
    index = series.index_of(frame.when, step) if years is None else years - 1970
    cells = {
        c.key: np.array(getattr(found[c.key], "array", found[c.key]), object if c.is_text else float)
        for c in own
    }

    def name_the_cause() -> None:
        selection.name_the_cause(frame, frame.when, list(sources.values()), reading)
        if years is not None and by_dates:
            _ask_water_year(frame, reading)

    reading.progress(0.9)
    step = step if years is None else "year"
    return series.record(series.Record(step, index, cells), own, frame.lines, name_the_cause, reading)
