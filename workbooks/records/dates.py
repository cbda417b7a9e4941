"""Dates, years and clock times as people write them. A column is read whole, in one order."""

import datetime as dt
import re
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from headrace.core.errors import InputError
from headrace.udfs.cells import EPOCH, FIRST_SERIAL, serial
from headrace.workbooks.records.packed import Packed
from headrace.workbooks.records.reading import Ambiguous, Reading, quoted, spelled
from headrace.workbooks.records.units import fold

ORDERS = ("dmy", "mdy", "ymd")
_LAST_PLAUSIBLE_SERIAL = 109_575  # The year 2200. Larger numbers are yyyymm or yyyymmdd.
_MONTH_NAMES = (
    "january janvier januar januari enero janeiro gennaio",
    "february fevrier februar februari febrero fevereiro febbraio",
    "march mars marz mrz marzo marco maart mrt maret",
    "april avril abril aprile",
    "may mai maj mei mayo maio maggio",
    "june juin juni junio junho giugno",
    "july juillet juli julio julho luglio",
    "august aout agosto augustus augusti agustus",
    "september septembre septiembre setiembre setembro settembre",
    "october octobre oktober octubre outubro ottobre",
    "november novembre noviembre novembro",
    "december desember decembre dezember diciembre dezembro dicembre",
)
_MONTHS = {
    name[:length]: number
    for number, names in enumerate(_MONTH_NAMES, 1)
    for name in names.split()
    for length in (3, 4, 20)
    if name[:length] not in ("jui", "out", "set", "mag", "ago", "des", "maa")
}
_PORTUGUESE_AND_ITALIAN = {"out": 10, "set": 9, "mag": 5, "ago": 8, "des": 12}
_CLOCK = r"(\d\d?)[:h]([0-5]\d)(?::([0-5]\d(?:\.\d+)?))? ?(?:([ap])\.?m\.?)?"
_ZONE = r" ?(?:z|utc|gmt|[a-z]{1,2}[sde]t|mes?z)? ?(?:[-+]\d\d(?::?\d\d)?)?"
_WITH_TIME = re.compile(rf"(.+?)(?:t|,? +|_){_CLOCK}{_ZONE}")
_TIME_FIRST = re.compile(r"(\d\d?:\d\d(?::\d\d)?)[ _](\d.{5,})")
_RUN_TOGETHER = re.compile(r"((?:1[89]|20)\d{6}|\d{4}-\d\d-\d\d(?=[ t]))[/ t:]?(\d\d)(\d\d)?(?:\d\d)?z?")
_TIME_FORMATS = ("", " %H:%M", " %H:%M:%S", "T%H:%M", "T%H:%M:%S", "T%H:%M:%S.%f", "%H", "%H%M", "/%H%M")
_YEAR_LAST = re.compile(r"(\d\d?)[-/.](\d\d?)[-/.](\d{4})", re.ASCII)
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\W+")
_YEAR_SPAN = re.compile(r"(\d{4}) ?[-/–] ?(\d\d|\d{4})")


@lru_cache(maxsize=1024)
def month_number(text: str, surely: bool = False) -> int:
    """A month's number from its name, or 0. `surely` allows short names that are also English words."""
    name = fold(text).strip(" .")
    return _MONTHS.get(name) or (_PORTUGUESE_AND_ITALIAN.get(name, 0) if surely else 0)


def first_month(reading: Reading) -> int:
    """The month in which the user or the file says that a year starts, or 0."""
    given = reading.option("year-start")
    month = int(given) if given.isdecimal() else month_number(given, True)
    if given and not 1 <= month <= 12:
        raise InputError(f"year-start {quoted(given)} is not a month, such as Oct.")
    return month


def _full_year(digits: str) -> int:
    """A two-digit year is the latest one that is not in the future."""
    if len(digits) not in (2, 4):
        raise ValueError(digits)
    year, now = int(digits), dt.date.today().year
    return year if len(digits) == 4 else now - (now - year) % 100


def _day_fraction(hour: str, minute: str, second: str | None, half: str | None) -> float:
    hours = int(hour) % 12 + 12 * (half == "p") if half and 0 < int(hour) <= 12 else int(hour)
    return (hours * 3600 + int(minute) * 60 + float(second or 0)) / 86400


def _from_number(text: str) -> dt.datetime:
    if re.fullmatch(r"\d{6}|\d{8}", text) and int(text) > _LAST_PLAUSIBLE_SERIAL:
        return dt.datetime(int(text[:4]), int(text[4:6]), int(text[6:] or 1))
    number = float(text.replace(",", "."))
    if not FIRST_SERIAL <= number <= _LAST_PLAUSIBLE_SERIAL:
        raise ValueError(text)
    return EPOCH + dt.timedelta(seconds=round(number * 86400))


def _from_parts(parts: list[str], order: str) -> dt.datetime:
    named = [at for at, part in enumerate(parts) if not part.isdigit()]
    if len(parts) == 2:
        order = "ym" if len(parts[0]) == 4 and named != [0] else "my"
        if not named and max(map(len, parts)) != 4:
            raise ValueError(parts)
    elif len(parts[0]) == 4 and named != [0]:
        order = "ymd"
    elif named:
        order = "mdy" if named == [0] else "ymd" if order == "ymd" and len(parts[-1]) == 2 else "dmy"
    found = dict(zip(order, parts, strict=True))
    month = int(found["m"]) if found["m"].isdigit() else month_number(found["m"], True)
    return dt.datetime(_full_year(found["y"]), month, int(found.get("d", 1)))


def moment(cell: Any, order: str) -> dt.datetime | None:
    """The date and time that a cell spells, with all-number dates read in `order`. A month is its first day.

    >>> moment("3rd Feb 2024 6:00 PM", "mdy"), moment("02/03/2024", "mdy").day, moment("31/02/2024", "dmy")
    (datetime.datetime(2024, 2, 3, 18, 0), 3, None)
    """
    if isinstance(cell, dt.datetime):
        return cell
    text = spelled(cell).lstrip("'")
    try:
        if len(text) == 10 and text[4] == text[7] == "-":
            return dt.datetime.fromisoformat(text)
        if order != "ymd" and (usual := _YEAR_LAST.fullmatch(text)):
            return dt.datetime(
                int(usual[3]), int(usual[order.index("m") + 1]), int(usual[order.index("d") + 1])
            )
        text, fraction = _WEEKDAY.sub("", text.lower() if text.isascii() else fold(text)), 0.0
        if not text.isascii():
            text = re.sub("[年月]", "-", text).replace("日", "").rstrip("-")
        if joined := _RUN_TOGETHER.fullmatch(text):
            text = f"{joined[1]} {joined[2]}:{joined[3] or '00'}"
        elif turned := _TIME_FIRST.fullmatch(text):
            text = f"{turned[2]} {turned[1]}"
        if ":" in text and (timed := _WITH_TIME.fullmatch(text)):
            text, fraction = timed[1], _day_fraction(timed[2], timed[3], timed[4], timed[5])
        if re.fullmatch(r"\d{1,8}|\d{5}[.,]\d+", text):
            day = _from_number(text)
        elif re.fullmatch(r"\w[\w\-/., –]{3,30}", text):
            day = _from_parts(re.findall(r"\d+|[a-z]+", re.sub(r"(?<=\d)(st|nd|rd|th)\b", "", text)), order)
        else:
            return None
        # 24:00 closes the day that is written.
        return day + dt.timedelta(seconds=min(fraction * 86400, 86399)) if fraction <= 1 else None
    except (ValueError, OverflowError, IndexError):
        return None


@lru_cache(maxsize=4096)
def is_date(cell: Any) -> bool:
    return any(moment(cell, order) for order in ORDERS)


def _format(cell: str, order: str) -> str:
    """The format in which pandas reads a cell just as `moment` does, if there is one."""
    mark, meant = re.search(r"[-/.]|$", cell[:5])[0], moment(cell, order)  # type: ignore[index]
    days = [mark.join(f"%{part}" for part in parts.replace("y", "Y")) for parts in (order, "ymd")]
    for form in (day + time for day in days for time in _TIME_FORMATS):
        try:
            if dt.datetime.strptime(cell, form) == meant:
                return form
        except ValueError:
            continue
    return ""


def _parsed(cells: Sequence[Any], order: str) -> Any:
    """The cells as an array of moments, with NaT for any that is none."""
    import pandas as pd

    found = np.full(len(cells), "NaT", "M8[s]")
    if set(map(type, cells)) == {str}:
        texts = cells
        if zone := re.search(r"(?<=:\d\d)(\.0+)?(Z|[-+]\d\d:\d\d)$", cells[0]):
            texts = [cell.removesuffix(zone[0]) for cell in cells]
        if (form := _format(texts[0], order)) and (len(set(map(len, texts))) == 1 or form[2] != "%"):
            read = pd.to_datetime(np.array(texts, object), format=form, errors="coerce", cache=False)
            found = np.array(read, "M8[s]")
    if rest := np.flatnonzero(np.isnat(found)).tolist():
        known = {cell: moment(cell, order) for cell in {cells[at] for at in rest}}
        found[rest] = pd.DatetimeIndex([known[cells[at]] for at in rest], dtype="M8[us]")
    return found


def _keeps_step(found: Any, unit: str, least: int) -> bool:
    """Whether dates follow each other day by day, or month by month."""
    import pandas as pd

    steps = np.abs(np.diff(pd.unique(found.astype("M8[D]").view("i8")).view("M8[D]").astype(f"M8[{unit}]")))
    return len(steps) > least and bool(np.mean(steps.view("i8") == 1) >= 0.9)


def _days(letters: Any) -> Any:
    """Days since 1970 from the characters of yyyy-mm-dd, a row for each place. None if any is no date."""
    digits = letters - np.uint8(ord("0"))
    if (letters[[4, 7]] != ord("-")).any() or np.delete(digits, [4, 7], axis=0).max() > 9:
        return None
    digits = digits.astype(np.int16)
    year = digits[0] * 1000 + digits[1] * 100 + digits[2] * 10 + digits[3]
    month, day = digits[5] * 10 + digits[6], digits[8] * 10 + digits[9]
    if min(year.min(), month.min(), day.min()) < 1 or month.max() > 12:
        return None
    months = (year.astype(np.intp) - 1970) * 12 + month - 1
    starts = np.arange(months.min(), months.max() + 2, dtype="i8").view("M8[M]").astype("M8[D]").view("i8")
    months -= months.min()
    days = starts[months] + day - 1
    return days if (days < starts[months + 1]).all() else None


def _iso_days(cells: Sequence[Any]) -> Any:
    """The dates, if every one is written like 2024-02-29; else None."""
    if not isinstance(cells, Packed):
        if not all(type(cell) is str and len(cell) == 10 and cell.isascii() for cell in cells):
            return None
        cells = Packed(np.array(cells, "S10"))
    days = _days(cells.letters) if len(cells) and len(cells.letters) == 10 else None
    return None if days is None else (days * 86400).view("M8[s]")


def _readings(cells: Sequence[Any], heading: str, reading: Reading) -> dict[str, Any]:
    """The dates in each order that makes sense of them all, or else in the one that gets furthest."""
    if (days := _iso_days(cells)) is not None:
        return {"ymd": days}
    doubtful = re.compile(r"^(?:[A-Za-z]+\W+|'|[\d:]{4,8}[ _])?\d\d?[-/. ]+\d\d?[-/. ]+\d\d", re.MULTILINE)
    if not doubtful.search("\n".join([cell for cell in cells if type(cell) is str])):
        return {ORDERS[0]: _parsed(cells, ORDERS[0])}
    stated = re.search(r"\b([dmy])\1*[-/.]([dmy])\2*[-/.]([dmy])\3*\b", heading.lower())
    given = reading.choice("date-order", ORDERS) or ("".join(stated.groups()) if stated else "")
    if given in ORDERS:
        return {given: _parsed(cells, given)}
    probe = [*cells[:40], *cells[:: len(cells) // 40 + 1]]
    orders = [order for order in ORDERS if all(moment(cell, order) for cell in probe)]
    readings = {order: _parsed(cells, order) for order in orders or ORDERS}
    whole = {order: found for order, found in readings.items() if not np.isnat(found).any()}
    if not whole:
        return dict([max(readings.items(), key=lambda item: np.isnat(item[1]).argmax())])
    daily = {order: found for order, found in whole.items() if "ymd" in whole and _keeps_step(found, "D", 31)}
    monthly = {order: found for order, found in whole.items() if _keeps_step(found, "M", 12)}
    if len(monthly) == 1 < len(whole):
        reading.note(f"Took the dates in the order {next(iter(monthly))}, in which they are a month apart.")
    return daily or monthly or whole


def _refuse_half_converted(cells: Sequence[Any], lines: Sequence[int], reading: Reading) -> None:
    """A spreadsheet that expects the other order turns days 1 to 12 into wrong dates, and leaves the rest."""
    real = [cell for cell in cells if isinstance(cell, dt.datetime)]
    left = [at for at, c in enumerate(cells) if isinstance(c, str) and re.match(r"\d\d?[-/.]\d\d?[-/.]", c)]
    if left and any(day.day != day.month for day in real) and all(day.day <= 12 for day in real):
        raise InputError(
            f"{reading.at(lines[left[0]])}: {quoted(cells[left[0]])} is text among real dates, so the "
            "spreadsheet has probably swapped day and month in the others. Load the original text file."
        )


def moments(
    cells: Sequence[Any], lines: Sequence[int], heading: str, reading: Reading, *, months: bool = False
) -> Any:
    """A column of dates, none of them blank, as an array. `months` says that each stands for its month."""
    if not reading.raw:
        _refuse_half_converted(cells, lines, reading)
    if all(re.fullmatch(r"1[789]\d\d|2[01]\d\d", spelled(cell)) for cell in cells):
        raise InputError(f"{reading.at(lines[0])}: {quoted(cells[0])} is a year, but a date is needed.")
    readings = _readings(cells, heading, reading)
    if months:
        firsts = {o: m for o, m in readings.items() if (m.astype("M8[D]") == m.astype("M8[M]")).all()}
        readings = firsts or readings
    found, *others = readings.values()
    for at in np.flatnonzero(np.isnat(found))[:1]:
        what = "the date is blank" if cells[at] == "" else f"{quoted(cells[at])} is not a date"
        like = " in the order of the others" if is_date(cells[at]) else ""
        raise InputError(f"{reading.at(lines[at])}: {what}{like}.")
    for at in np.flatnonzero(np.any([other != found for other in others], axis=0))[:1]:
        listed = " or ".join(f"{meant[at].item():%d %b %Y} ({order})" for order, meant in readings.items())
        problem = f"{reading.at(lines[at])}: {quoted(cells[at])} may be {listed}."
        raise Ambiguous(problem, "date-order", readings)
    if isinstance(cells[0], str) and not re.search(r"\d{4}", cells[0]) and not cells[0].isdigit():
        reading.note(f"Took the two-digit years as {found.min().item().year} to {found.max().item().year}.")
    return found


def year_span(cell: Any) -> tuple[int, int] | None:
    """The first and last calendar year of a label such as 1985 or 1985/86.

    >>> year_span("1999/00"), year_span(1985.0)
    ((1999, 2000), (1985, 1985))
    """
    text = spelled(cell)
    if plain := re.fullmatch(r"(?:[Ww][Yy] ?)?([12]\d{3})(?:[.,]0+)?", text):
        return int(plain[1]), int(plain[1])
    span = _YEAR_SPAN.fullmatch(text)
    if span and str(int(span[1]) + 1).endswith(span[2]):
        return int(span[1]), int(span[1]) + 1
    return None


def clock(cell: Any) -> float | None:
    """A time of day as a fraction of the day.

    >>> clock("6:00 PM"), clock("18h00"), clock("6 am"), clock("25:00")
    (0.75, 0.75, 0.25, None)
    """
    if isinstance(cell, dt.datetime | dt.time):
        return serial(cell.time() if isinstance(cell, dt.datetime) else cell)
    text = re.sub(r"^(\d\d?)(?= ?[ap]\.?m)", r"\1:00", fold(spelled(cell)))
    found = re.fullmatch(rf"(?:[\d\-/.]{{8,10}}[ t])?{_CLOCK}", text)
    fraction = _day_fraction(found[1], found[2], found[3], found[4]) if found else 2
    return fraction if fraction <= 1 else None
