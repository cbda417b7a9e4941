"""Numbers as people write them: the decimal mark, and the marks for a missing value."""

import heapq
import math
import re
import unicodedata
from collections.abc import Iterable, Sequence
from itertools import chain
from typing import Any

import numpy as np

from headrace.core.constants import Floats
from headrace.core.errors import InputError
from headrace.workbooks.records.packed import Packed
from headrace.workbooks.records.reading import Ambiguous, Reading, count, quoted, some, spelled

_WORDS_FOR_MISSING = (
    "na n/a n.a. n.a nan null none nd n.d. n/d s/d s/i nr m missing nodata dna gap lücke l\ufffdcke lacune mq "
    "? . .. ... – — --:--"
)
_USGS_FOR_MISSING = "ice eqp ssn dis bkw mnt rat fld"
_MISSING = frozenset(f"{_WORDS_FOR_MISSING} {_USGS_FOR_MISSING}".split()) | {"", "no data"}
_TRACE = ("t", "tr", "trace")
_SIMPLE = re.compile(r"-?\d{1,20}(?:\.\d*)?", re.ASCII).fullmatch
_FLAGGED = re.compile(r"(.*\d) ?[*eEABP]")
_NINES = re.compile(r"-99+(\.9+)?|-9\.99+")


def _grammar(decimal: str, group: str) -> re.Pattern[str]:
    whole = rf"[1-9]\d{{0,2}}(?:[{group} '’]\d{{3}})+|[1-9]\d?(?:{group}\d\d)+{group}\d{{3}}|\d+"
    return re.compile(
        rf"[-+]?(?:(?:{whole})(?:{decimal}\d*)?|{decimal}\d+)(?:[eE][-+]?\d+)?(?: ?%)?", re.ASCII
    )


_GRAMMARS = {"point": _grammar(r"\.", ","), "comma": _grammar(",", r"\.")}
_PLAIN = {"point": str.maketrans("", "", ", '’%"), "comma": str.maketrans(",", ".", ". '’%")}


class Percent(float):
    """A fraction that was written with a percent sign, so that its heading's unit does not apply."""


def _tidy(text: str) -> str:
    if not text.isascii() and not re.search("[²³¹⁰-⁹]", text):
        text = unicodedata.normalize("NFKC", text).replace("−", "-").replace("–", "-")
    return text.removeprefix("'")


def number(cell: Any, decimal: str) -> float | None:
    """The number that a cell spells with the given decimal mark, if any.

    >>> number("1.234,5", "comma"), number("1,234.5", "point"), number("12,5", "point"), number("5%", "point")
    (1234.5, 1234.5, None, 0.05)
    """
    if not isinstance(cell, str):
        return cell if isinstance(cell, float) else None
    if decimal == "point" and _SIMPLE(cell):
        return float(cell)
    text = _tidy(cell)
    if not _GRAMMARS[decimal].fullmatch(text):
        return None
    value = float(text.translate(_PLAIN[decimal]))
    if not math.isfinite(value):
        return None
    return Percent(value / 100) if text[-1] == "%" else value


def is_number(cell: Any) -> bool:
    return number(cell, "point") is not None or number(cell, "comma") is not None


def is_missing(cell: Any) -> bool:
    """Whether a cell is blank or holds one of the usual words for no value."""
    return isinstance(cell, str) and (cell.lower() in _MISSING or not cell.strip("-*"))


def is_void(cell: Any) -> bool:
    """Whether a cell is missing, or is a run of nines below zero."""
    return is_missing(cell) or bool(re.fullmatch(r"-999+([.,][09]*)?", spelled(cell)))


def _evidence(cells: Iterable[Any]) -> dict[str, str]:
    """The first cell that needs each mark, and under "either" the first whose value depends on it."""
    found: dict[str, str] = {}
    point, comma = _GRAMMARS["point"].fullmatch, _GRAMMARS["comma"].fullmatch
    for cell in cells:
        if isinstance(cell, str) and ("," in cell or "point" not in found):
            if "." not in (text := _tidy(cell)) and "," not in text:
                continue
            if point(text):
                found.setdefault("either" if comma(text) else "point", cell)
            elif comma(text):
                found.setdefault("comma", cell)
    return found


def _only_points(columns: Sequence[Sequence[Any]]) -> bool:
    """Whether an early cell needs a decimal point, and no cell could need a comma."""
    try:
        text = "".join(c.texts.tobytes().decode() if isinstance(c, Packed) else "".join(c) for c in columns)
    except TypeError:
        return False
    return text.isascii() and "," not in text and "point" in _evidence(chain(*(c[:50] for c in columns)))


def decimal_mark(
    used: Sequence[Sequence[Any]], others: Sequence[Sequence[Any]], lines: Sequence[int], reading: Reading
) -> str:
    """The file's decimal mark, from the columns in use, or else from the others."""
    given = reading.option("decimal")
    if given:
        return {".": "point", ",": "comma"}.get(given) or reading.choice("decimal", _GRAMMARS)
    if _only_points(used):
        return "point"
    found = _evidence(dict.fromkeys(chain(*used)))

    def line(cell: str) -> int:
        return next(lines[column.index(cell)] for column in used if cell in column)

    if "point" in found and "comma" in found:
        point, comma = found["point"], found["comma"]
        raise InputError(
            f"{reading.label} mixes decimal marks: {quoted(point)} in {reading.lines([line(point)])} "
            f"and {quoted(comma)} in {reading.lines([line(comma)])}."
        )
    doubtful = found.pop("either", None)
    if found or doubtful is None:
        return next(iter(found), "point")
    marks = _evidence(dict.fromkeys(chain(*others))).keys() - {"either"}
    if len(marks) == 1:
        return marks.pop()
    if reading.usual_decimal and not any("," in spelled(cell) for column in used for cell in column):
        return reading.usual_decimal
    raise Ambiguous(
        f"{reading.at(line(doubtful))}: {quoted(doubtful)} is {number(doubtful, 'point'):g} with a decimal "
        f"point, and {number(doubtful, 'comma'):g} with a decimal comma.",
        "decimal",
        _GRAMMARS,
    )


def _marks(reading: Reading) -> list[str]:
    return [mark.strip() for mark in reading.option("missing").split(";") if mark.strip()]


def ask_if_missing(message: str, choices: Sequence[str], reading: Reading) -> Ambiguous:
    """A question about a further mark. Each choice includes the marks given so far."""
    return Ambiguous(message, "missing", [";".join([*_marks(reading), choice]) for choice in choices])


def _suspect(values: set[float]) -> float | None:
    """A run of nines that could be a value: one below zero where that is allowed, or far above the rest."""
    if values and _NINES.fullmatch(spelled(least := min(values))):
        return least
    top = heapq.nlargest(2, values)[::-1]
    far_above = len(top) == 2 and top[1] > max(3 * top[0], 900)
    return top[1] if far_above and _NINES.fullmatch(spelled(-top[1])) else None


class Plain(list[float | None]):
    """Numbers that were written plainly. `array` has the same, with NaN for each gap."""

    def __init__(self, array: Floats) -> None:
        super().__init__(array.tolist())
        self.array, self.extremes = array, [float(np.fmin.reduce(array)), float(np.fmax.reduce(array))]
        for at in np.flatnonzero(np.isnan(array)).tolist():
            self[at] = None


def _plain(cells: Sequence[Any]) -> Plain | None:
    """A long column's numbers, unless any of them could mark a gap."""
    if not isinstance(cells, Packed) or cells.decimals is None or np.isnan(cells.decimals).all():
        return None
    found = Plain(cells.decimals)
    least, most = found.extremes
    return None if least <= -9.99 or _NINES.fullmatch(spelled(-most)) else found


def column(
    cells: Sequence[Any],
    lines: Sequence[int],
    label: str,
    decimal: str,
    reading: Reading,
    *,
    floor: float,
    rain: bool,
) -> list[float | None]:
    """A column of numbers, with None for each gap. A run of nines below `floor` marks one."""
    marks = {mark.lower() for mark in [*_marks(reading), *reading.stated.get("missing", "").split(";")]}
    traces = (*_TRACE, reading.stated.get("trace")) if rain else ()
    marked = {number(mark, decimal if "," in mark else "point") for mark in marks}
    if decimal == "point" and marks <= {""} and (plain := _plain(cells)):
        return plain
    meanings: dict[Any, float | None] = {}
    gaps = []
    for cell in dict.fromkeys(cells):
        value = number(cell, decimal)
        flagged = value is None and spelled(cell).lower() not in marks and _FLAGGED.fullmatch(spelled(cell))
        if flagged and (value := number(flagged[1], decimal)) is not None:
            reading.note(f"{label}: took the {quoted(cell[-1])} after a number as the agency's flag.")
        if traces and spelled(cell).lower() in traces and spelled(cell).lower() not in marks:
            reading.note(f"{label}: took {quoted(cell)}, a trace of rain, as 0.")
            value = 0.0
        elif value is not None:
            negative = value < 0 and (
                "negative" in marks or (value < floor and _NINES.fullmatch(spelled(value)))
            )
            if negative or value in marked:
                value = None
        elif not is_missing(cell) and spelled(cell).lower() not in marks:
            message = f"{reading.at(lines[cells.index(cell)])}: {label} is {quoted(cell)}, not a number."
            if not isinstance(cell, str) or cell.startswith("=") or re.search(r"\d(?!!)|;", cell):
                raise InputError(message)
            raise ask_if_missing(f"{message} Mend it, unless it marks a missing value.", [cell], reading)
        if value is None and cell != "":
            gaps.append(cell)
        meanings[cell] = value
    suspect = _suspect({value for value in meanings.values() if value is not None})
    values = list(map(meanings.__getitem__, cells))
    if suspect is not None and "none" not in marks:
        where = reading.at(lines[values.index(suspect)])
        message = f"{where}: {label} is {suspect:g}, which may be a value or mark a missing one."
        raise ask_if_missing(message, [spelled(suspect), "none"], reading)
    if gaps:
        total = values.count(None) - cells.count("")
        reading.note(f"{label}: took {some(list(map(quoted, gaps)))} as missing ({count(total, 'value')}).")
    return values
