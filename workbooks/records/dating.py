"""Gives each row of a record its date and time, from one column or from several."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from headrace.core.constants import MONTHS
from headrace.core.errors import InputError, plain
from headrace.workbooks.records import dates, numbers
from headrace.workbooks.records.frame import Frame, Source, month_of
from headrace.workbooks.records.reading import Ambiguous, Reading, quoted, some, spelled

_DAY_OF_YEAR = re.compile(r"doy|dayofyear|yday|jday|julian(day)?|jour?julien")
_NOT_THE_DATE = re.compile(
    r"(?i)modif|creat|updat|prod|instal|suspen|retriev|\b(end|to|till|bis|fin)\b|_(end|fin)"
)
_FILLER = ("local", "utc", "lst", "calendar", "no", "number", "num")


def whole_numbers(source: Source, *, months: bool = False) -> Any:
    """A column as an array of whole numbers, with NaN for any other cell."""

    def read(cell: Any) -> float:
        value = (months and month_of(cell)) or numbers.number(cell, "point")
        return value if value is not None and value == int(value) and abs(value) < 1e6 else np.nan

    return np.array(list(map({cell: read(cell) for cell in source.distinct}.get, source.cells)), float)


def from_parts(year: Any, month: Any, day: Any) -> Any:
    """Dates from arrays of their parts, with NaT where there is no such day."""
    import pandas as pd

    parts = pd.DataFrame({"year": year, "month": month, "day": day})
    fits = parts.year.between(1000, 9999) & parts.month.between(1, 12) & parts.day.between(1, 31)
    return np.array(pd.to_datetime(parts.where(fits), errors="coerce"), "M8[s]")


def is_water_year(source: Source) -> bool:
    named = source.words & {"water", "hydrological", "hydrologic", "hidrologico", "hyd", "hydro"}
    return bool(named) or any((span := dates.year_span(c)) and span[0] != span[1] for c in source.sample)


def year_column(frame: Frame) -> Source | None:
    """The column that is named as years and holds them."""
    named = [s for s in frame.columns if "year" in s.words and s.sample and dates.year_span(s.sample[0])]
    return next((s for s in named if s.words == {"year"}), named[0] if named else None)


def calendar_years(year: Source, months: Any, start: int, frame: Frame, reading: Reading) -> Any:
    """The calendar year of each row, where years begin in the month `start`."""
    spans = {cell: dates.year_span(cell) for cell in year.distinct}
    first = {}
    for cell, span in spans.items():
        if span is None or (span[0] != span[1] and start == 1):
            fault = "spans two years, but starts in January" if span else "is not a year"
            raise InputError(f"{reading.at(frame.lines[year.cells.index(cell)])}: {quoted(cell)} {fault}.")
        label = (
            reading.choice("year-label", ("start", "end")) if span[0] == span[1] and start > 1 else "start"
        )
        if not label:
            name = MONTHS[start - 1]
            message = (
                f"{reading.at(frame.lines[0])}: the year {span[0]} may start in {name} {span[0]} (named "
            )
            message += f"after its start) or in {name} {span[0] - 1} (named after its end)."
            raise Ambiguous(message, "year-label", ("start", "end"))
        first[cell] = span[0] - (label == "end")
    return np.array(list(map(first.get, year.cells)), float) + (months < start)


def years_of(year: Source, months: Any, frame: Frame, reading: Reading) -> Any:
    """Calendar years from a column of years or of water years, beside a column of months."""
    start = dates.first_month(reading) if is_water_year(year) else 1
    if not start:
        usual = dict.fromkeys([MONTHS[int(np.nan_to_num(months[0], nan=1) - 1) % 12], "Oct", *MONTHS])
        problem = f"{reading.label}: {year.name} holds water years. In which month do they start?"
        raise Ambiguous(problem, "year-start", usual)
    return calendar_years(year, months, start, frame, reading)


def _within(source: Source, low: int, high: int) -> bool:
    cells = [numbers.number(cell, "point") for cell in source.sample]
    return bool(cells) and all(n is not None and n == int(n) and low <= n <= high for n in cells)


def _named_by_place(frame: Frame, reading: Reading) -> Frame:
    """Headings for neighbouring columns that have none, and hold a year, a month and perhaps a day."""
    columns = list(frame.columns)
    at = next((n for n, s in enumerate(columns[:6]) if not s.heading and _within(s, 1700, 2200)), None)
    if at is None or any(source.kind == "date" for source in columns):
        return frame

    def fit(place: int, low: int, high: int) -> bool:
        return 0 <= place < len(columns) - 1 and _within(columns[place], low, high)

    if fit(at - 2, 1, 31) and fit(at - 1, 1, 31):
        parts = zip(*(map(spelled, source.cells) for source in columns[at - 2 : at + 1]), strict=True)
        columns[at - 2 : at + 1] = [Source(at - 1, "", list(map("/".join, parts)), meaning="date")]
        return replace(frame, columns=columns)
    names = {at: "year"}
    if fit(at + 1, 1, 12):
        names[at + 1] = "month"
        months = list(zip(columns[at].cells, columns[at + 1].cells, strict=True))
        if fit(at + 2, 1, 31) and len(set(months)) < len(months) and len(columns[at + 2].distinct) > 1:
            names[at + 2] = "day"
            days = list(zip(months, columns[at + 2].cells, strict=True))
            if fit(at + 3, 0, 24) and len(set(days)) < len(days) / 1.5:
                names[at + 3] = "hour"
        # A hydrological year numbers its months from its own start, with the calendar's further right.
        own = whole_numbers(columns[at + 1])
        for place in range(max(names) + 2, len(columns)):
            shifts = set((whole_numbers(columns[place]) - own) % 12) if _within(columns[place], 1, 12) else ()
            if len(shifts) == 1 and 0 not in shifts and len(own) > 20:
                names |= {at: "water year", at + 1: "flag", place: "month"}
    elif fit(at + 1, 1, 366):
        names[at + 1] = "doy"
    elif fit(at - 1, 1, 12):
        names[at - 1] = "month"
    if len(names) > 1:
        reading.note(
            f"Took {some([f'column {columns[n].number} as the {name}' for n, name in sorted(names.items())])}."
        )
    return replace(
        frame, columns=[replace(s, meaning=names.get(n, s.meaning)) for n, s in enumerate(columns)]
    )


def parts(frame: Frame) -> tuple[Source | None, Source | None, Source | None]:
    """The columns of years, months and days."""
    month, day = frame.called("month", *_FILLER), frame.called("day", *_FILLER)
    month = month or next((s for s in frame.columns if s.heading.lower() in ("mm", "mon", "m")), None)
    day = day or next((s for s in frame.columns if s.heading.lower() == "d"), None)
    dated = frame.called("date")
    if not day and dated and _within(dated, 1, 31):
        day = dated
    return year_column(frame), month, day


def _from_columns(frame: Frame, reading: Reading) -> Frame | None:
    year, month, day = parts(frame)
    counted = next((s for s in frame.columns if _DAY_OF_YEAR.fullmatch(plain(s.says))), None)
    counted = None if month and day else counted or (None if month else day)
    if not year or not (month or counted) or any(s and s.kind == "date" for s in (month, day)):
        return None
    if counted:
        import pandas as pd

        if is_water_year(year):
            raise InputError(f"{reading.label} counts days in water years. Give it a column of dates.")
        first, days = from_parts(whole_numbers(year), 1, 1), whole_numbers(counted)
        when = first + pd.to_timedelta(days - 1, "D").to_numpy().astype("m8[s]")
        when[when.astype("M8[Y]") != first.astype("M8[Y]")] = "NaT"
    elif month:
        months = whole_numbers(month, months=True)
        when = from_parts(years_of(year, months, frame, reading), months, whole_numbers(day) if day else 1)
    rest = frame.without(year, month, day, counted)
    values = [s for s in rest.columns if s.kind == "number" and len(s.distinct) > 1 and "flag" not in s.words]
    for at in np.flatnonzero(np.isnat(when)).tolist():
        # Some files give every month 31 days.
        if not values or not all(numbers.is_void(source.cells[at]) for source in values):
            written = " ".join(spelled(s.cells[at]) for s in dict.fromkeys((year, month, day, counted)) if s)
            raise InputError(f"{reading.at(frame.lines[at])}: {quoted(written)} is not a date.")
    rest = replace(rest, when=when)
    return rest.keep(~np.isnat(when)) if np.isnat(when).any() else rest


def date_column(frame: Frame, key: str, reading: Reading) -> Source | None:
    """The column that dates the rows: not that of the station's opening, or of a period's end."""
    if given := reading.option(f"column.{key}"):
        return frame.named(given, reading)
    found = [s for s in frame.columns if s.kind == "date" and not ("year" in s.words and is_water_year(s))]
    named = [s for s in frame.columns if s.words & {"date", "time", "month", "day"} and s.holds_dates]
    named += [s for s in frame.columns if s.words == {"date"} and s not in named and not _within(s, 1, 31)]
    found = found or named or [s for s in frame.columns[:1] if s.holds_dates and not s.words - {"flag"}]
    found = found or [s for s in frame.columns[:3] if s.holds_dates and not s.heading and len(s.distinct) > 1]
    found = [s for s in found if not _NOT_THE_DATE.search(s.heading)] or found
    found = [s for s in found if re.search("(?i)represent", s.heading)] or found
    if len(found) > 1:
        most = max(len(source.distinct) for source in found)
        found = [source for source in found if len(source.distinct) > most / 2]
        if len({dates.moment(s.cells[0], "dmy") and spelled(s.cells[0])[:10] for s in found}) > 1:
            found = [s for s in found if s.words == {"date"}] or found
            if len(found) > 1:
                problem = (
                    f"{reading.label} has more than one column of dates: {some([s.name for s in found])}."
                )
                raise Ambiguous(problem, f"column.{key}", frame.choices(found))
    return found[0] if found else None


def _with_time(frame: Frame) -> Frame:
    """The frame, with a column of clock times or of hours added to its dates."""
    timed = [
        s
        for s in frame.columns
        if s.kind == "time" or (s.words - {*_FILLER} == {"time"} and _within(s, 0, 2400))
    ]
    if not timed or (frame.when != frame.when.astype("M8[D]")).any():
        return frame
    hours = _within(timed[0], 0, 24)

    def seconds(cell: Any) -> int:
        number = numbers.number(cell, "point")
        clock = (
            dates.clock(cell)
            if number is None
            else number / 24
            if hours
            else (number // 100 + number % 100 / 60) / 24
        )
        return min(round((clock or 0) * 86400), 86399)  # 24:00 closes the day that is written.

    known = {cell: seconds(cell) for cell in timed[0].distinct}
    when = frame.when + np.array(list(map(known.get, timed[0].cells)), "m8[s]")
    if minutes := next(
        (s for s in frame.columns if s.heading.lower() in ("minute", "min", "mi") and _within(s, 0, 59)), None
    ):
        when += np.nan_to_num(whole_numbers(minutes) * 60).astype("m8[s]")
    return replace(frame.without(timed[0], minutes), when=when)


def dated(frame: Frame, key: str, reading: Reading, *, months: bool = False) -> Frame:
    """The frame with its `when`, and without the columns that gave it. Unchanged if it has no dates."""
    if frame.when is not None:
        return frame
    if not any(source.heading for source in frame.columns) and f"column.{key}" not in reading.options:
        frame = _named_by_place(frame, reading)
    source, (year, month, day) = date_column(frame, key, reading), parts(frame)
    in_parts = year and month and day and f"column.{key}" not in reading.options
    if (not source or (in_parts and year and not is_water_year(year))) and (
        found := _from_columns(frame, reading)
    ):
        return _with_time(found.without(*(s for s in found.columns if s.kind == "date")))
    if not source:
        return frame
    when = dates.moments(source.cells, frame.lines, source.heading, reading, months=months)
    return _with_time(replace(frame.without(source, year, month, day), when=when))


def _bound(option: str, reading: Reading) -> Any:
    """A year, month or day as the user wrote it, in a unit of its own length."""
    given = reading.option(option).strip()
    try:
        if re.fullmatch(r"\d{4}(-\d\d){0,2}", given):
            return np.datetime64(given)
    except ValueError:
        pass
    if given:
        raise InputError(f"{option} {quoted(given)} must be like 1950, 1950-10 or 1950-10-01.")
    return None


def period(frame: Frame, reading: Reading, years: Sequence[Any] = ()) -> Any:
    """Which rows lie in the period that the user chose: by their `years`, or else by their dates."""
    when = (np.array(years, int) - 1970).astype("M8[Y]") if len(years) else frame.when
    inside = np.ones(len(when), bool)
    for option, side in (("from", np.greater_equal), ("to", np.less_equal)):
        if (bound := _bound(option, reading)) is not None:
            if len(years) and bound.dtype != when.dtype:
                bound = bound.astype("M8[Y]")
                reading.note(f"Took the whole year {bound}, as the table has a row for each year.")
            inside &= side(when.astype(bound.dtype), bound)
    if not inside.any():
        span = " to ".join(str(moment)[:10] for moment in (when.min(), when.max()))
        raise InputError(f"{reading.label} has no rows in that period. It runs from {span}.")
    if not inside.all():
        reading.note(f"Left out the rows outside the period asked for: {(~inside).sum():,}.")
    return inside
