"""Dated series with gaps: putting them on one calendar, and summing them by month or year.

A gap is NaN. Several series on one calendar are the columns of a matrix.
"""

import numpy as np
from numpy.typing import NDArray

from headrace.core.constants import Days, Floats
from headrace.core.errors import InputError, choose, require_non_negative

STEPS = ("daily", "monthly")
PERIODS = {"month": "M8[M]", "year": "M8[Y]"}
MAX_YEARS = 300  # A longer span comes from a mistyped date.


def require_no_negatives(**values: Floats) -> None:
    """Refuse values below zero, such as -999 for a gap, and let true gaps pass."""
    for name, value in values.items():
        if ((value < 0) | (value == np.inf)).any():
            require_non_negative(**{name: np.where(np.isnan(value), 0, value)})


def require_in_order(dates: Days, name: str) -> None:
    """Refuse dates that repeat or run backwards."""
    rises = np.diff(dates).astype(int) > 0
    if not rises.all():
        at = int(np.argmin(rises)) + 1
        raise InputError(
            f"The dates of {name} must rise, but row {at + 1} ({dates[at]}) follows {dates[at - 1]}."
        )
    if dates[-1] - dates[0] > np.timedelta64(366 * MAX_YEARS, "D"):
        raise InputError(f"{name} runs from {dates[0]} to {dates[-1]}. Check its first and last dates.")


def require_consecutive(dates: Days, name: str) -> None:
    """Refuse a calendar that skips or repeats a day."""
    follows = np.diff(dates).astype(int) == 1
    if not follows.all():
        at = int(np.argmin(follows)) + 1
        raise InputError(
            f"{name} needs every day in turn, but row {at + 1} ({dates[at]}) follows {dates[at - 1]}."
        )


def month_number(dates: Days) -> NDArray[np.int64]:
    """Months since January 1970. A long record looks them up, as numpy is slow to convert dates."""
    days = dates.astype("M8[D]", copy=False).view(np.int64)
    if len(days) < 1000 or not 0 <= int(days.max()) - int(days.min()) < 4 * len(days) or np.isnat(dates[0]):
        return dates.astype("M8[M]").view(np.int64)
    first, last = np.array([days.min(), days.max()]).view("M8[D]").astype("M8[M]")
    months = np.arange(first, last + 2)
    starts = months.astype("M8[D]").view(np.int64)
    return np.repeat(months[:-1].view(np.int64), np.diff(starts))[days - starts[0]]


def month_of_year(dates: Days) -> NDArray[np.int64]:
    """0 for January to 11 for December."""
    return month_number(dates) % 12


def year_number(dates: Days) -> NDArray[np.int64]:
    return month_number(dates) // 12 + 1970


def align(dates: Days, values: Floats, days: Days, step: str = "daily", name: str = "the record") -> Floats:
    """A record's values on `days`, with gaps where it has none. A monthly mean stands on each of its days.

    >>> days = np.arange("2024-01-01", "2024-01-04", dtype="M8[D]")
    >>> align(days[[0, 2]], np.array([2.0, 4.0]), days)
    array([ 2., nan,  4.])
    """
    require_in_order(dates, name)
    months = month_number(dates).view("M8[M]")
    one_a_month = months[1:] > months[:-1]
    if choose("step", step, STEPS) == "monthly":
        if not one_a_month.all():
            twice = months[np.argmin(one_a_month)]
            raise InputError(f"The step is monthly, but {name} has more than one row for {twice}.")
        dates, days = months, days.astype("M8[M]")
    elif len(dates) >= 12 and one_a_month.all():
        raise InputError(f"The step is daily, but {name} has only one row a month.")
    if np.array_equal(dates, days):
        return values.astype(float)
    at = np.minimum(np.searchsorted(dates, days), len(dates) - 1)
    aligned = values[at].astype(float)
    aligned[dates[at] != days] = np.nan
    return aligned


def every_day(
    dates: Days, values: Floats, step: str = "daily", name: str = "the record"
) -> tuple[Days, Floats]:
    """A record from its first day to its last, in which a date that was left out is a gap."""
    require_in_order(dates, name)
    span = dates[[0, -1]].astype("M8[M]" if choose("step", step, STEPS) == "monthly" else "M8[D]")
    days = np.arange(span[0].astype("M8[D]"), (span[1] + 1).astype("M8[D]"))
    return days, align(dates, values, days, step, name)


def group(days: Days, values: Floats, period: str) -> tuple[Days, Floats, Floats]:
    """Each period's first day, the sums of its values, and the shares of its days that have one."""
    period = choose("period", period, PERIODS)
    numbers = month_number(days) // (12 if period == "year" else 1)
    first = np.flatnonzero(np.diff(numbers, prepend=numbers[:1] - 1))
    keys = numbers[first].view(PERIODS[period])
    starts = keys.astype("M8[D]")
    lengths = ((keys + 1).astype("M8[D]") - starts).astype(float)
    present = ~np.isnan(values)
    counts = np.add.reduceat(present, first, dtype=float)
    return starts, np.add.reduceat(np.where(present, values, 0), first), (counts.T / lengths).T


def completeness(days: Days, values: Floats, period: str = "year") -> tuple[Days, Floats]:
    """Each period's first day, and the share of its days that have a value."""
    starts, _, shares = group(days, values, period)
    return starts, shares


def totals(days: Days, values: Floats, period: str) -> tuple[Days, Floats]:
    """Each period's first day and its total, which is a gap unless every day has a value."""
    starts, sums, shares = group(days, values, period)
    return starts, np.where(shares == 1, sums, np.nan)


def means(days: Days, values: Floats, period: str) -> tuple[Days, Floats]:
    """Each period's first day and its mean, which is a gap unless every day has a value."""
    starts, sums = totals(days, values, period)
    return starts, (sums.T / totals(days, np.ones(len(days)), period)[1]).T


def seasonal_means(days: Days, values: Floats) -> Floats:
    """The mean of the values that fall in each month of the year, January first."""
    present = ~np.isnan(values)
    months = month_of_year(days)[present]
    counts = np.bincount(months, minlength=12)
    return np.bincount(months, values[present], 12) / np.where(counts, counts, np.nan)


def daily_evaporation(days: Days, measured_mm: Floats, monthly_mm_per_day: Floats | None) -> Floats:
    """Evaporation for every day: a gap takes its month's typical value, given or else from the record."""
    require_no_negatives(evaporation=measured_mm)
    typical = seasonal_means(days, measured_mm) if monthly_mm_per_day is None else monthly_mm_per_day
    if len(typical) != 12:
        raise InputError(f"Monthly evaporation needs 12 values, but has {len(typical)}.")
    require_no_negatives(monthly_evaporation=typical)
    filled = np.where(np.isnan(measured_mm), typical[month_of_year(days)], measured_mm)
    if np.isnan(filled).any():
        day = days[np.argmax(np.isnan(filled))]
        raise InputError(f"There is no evaporation for {day}, daily or as a typical value for its month.")
    return filled
