"""Functions that help a sheet use the others: fitting tables, explaining errors, feeding charts."""

import hashlib
import json
import math
import struct
from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np

from headrace.core.constants import Floats
from headrace.core.errors import InputError, choose, require_between
from headrace.udfs import registry
from headrace.udfs.arguments import Cells, used_rows
from headrace.udfs.cells import KNOCK_ON, CellError, ErrorInInput, is_blank, is_number
from headrace.udfs.long_ranges import LONG_ROWS, columns_of, flat
from headrace.udfs.registry import function
from headrace.udfs.results import Ready, rows_of

SHEET_ROWS = 1_048_576
_BITS, _FEW = 38, 40


def _pass_on_errors(name: str, rows: Cells) -> None:
    if CellError not in set(map(type, flat(rows))):
        return
    for at, row in enumerate(rows, 1):
        for cell in row:
            if type(cell) is CellError:
                raise ErrorInInput(f"{name} row {at}", cell)


def _holds_results(column: list[Any]) -> bool:
    """Whether the cells are all of the kinds that a function returns. Adding them up is the quickest test."""
    try:
        "".join(column) if type(column[0]) is str else sum(column, 0.0)
    except TypeError:
        return set(map(type, column)) <= {float, str}
    return True


def _are_results(rows: Cells) -> bool:
    cells, width = flat(rows), len(rows[0])
    return all(_holds_results(cells[at::width]) for at in range(width))


def _headed(table: Cells, headers: list[str]) -> list[list[Any]]:
    """The columns under `headers`."""
    found = [str(cell) for cell in table[0]]
    picks = [found.index(name if name in found else choose("column", name, found)) for name in headers]
    return [[row[at] for row in table[1:]] for at in picks]


@function("Sheet")
def fit(table: Cells, rows: int, columns: str = "") -> list[list[Any]]:
    """Pads a result with blanks to fill an array range. A result that is too long is an error, never cut.

    For Excel 2016 and LibreOffice, which do not spill.

    Args:
        table: The result of another function.
        rows: Number of rows in the array range.
        columns: Headers of the columns to keep, separated by commas. The header row is then left out.

    Example:
        INDEX(HR_FIT({"a","b";1,2}, 3, "b"), 1, 1) = 2
    """
    require_between(1, SHEET_ROWS, rows=rows)
    headers = columns.split(",") if columns else []
    if len(table) > LONG_ROWS and list(table[0]) == headers and _are_results(below := table[1:]):
        body = Ready(below)  # type: ignore[arg-type]
    else:
        _pass_on_errors("table", table)
        body = rows_of(_headed(table, headers) if headers else zip(*table, strict=True))
    needed = len(used_rows(body))
    if needed > rows:
        raise InputError(f"The result needs {needed} rows, but there is room for {rows}.")
    body[rows:] = [[""] * (len(headers) or len(table[0]))] * (rows - len(body))
    return body


@function("Sheet")
def pick(table: Cells, column: str, row: int = 1) -> float | str | bool:
    """One value from a result table, by the header of its column.

    Args:
        table: The result of another function, with its header row.
        column: Header of the column.
        row: Row below the header, from 1.

    Example:
        HR_PICK({"a","b";1,2;3,4}, "b", 2) = 4
    """
    _pass_on_errors("table", table)
    (values,) = _headed(table, [column])
    require_between(1, len(values), row=row)
    return "" if is_blank(values[row - 1]) else values[row - 1]


@function("Sheet")
def why(function_name: str, *value: Cells) -> str:
    """Says in words why a Headrace function gives an error. Blank if it gives none.

    Copy the failing call and move its name inside the bracket: for `HR_IRR(B2:B9)`, write
    `HR_WHY("HR_IRR", B2:B9)`.

    Args:
        function_name: Name of the function, in quotes.
        value: The function's arguments, in their order.

    Example:
        HR_WHY("HR_PICK", {"a";1}, "a", 5) = "HR_PICK: row must be from 1 to 1, but is 5."
    """
    declared = registry.find(function_name.upper())
    if declared is None:
        raise InputError(f'"{function_name[:40]}" is not a Headrace function.')
    given = list(value)
    while given and given[-1] is None:
        given.pop()
    result = declared.evaluate(given)
    return result.cause if isinstance(result, CellError) else ""


@function("Sheet")
def last_error(after: Cells | None = None) -> str:
    """The cause of the latest error that a Headrace function gave, in any open workbook.

    Errors that were only passed on from another cell are skipped if there is any other.

    Args:
        after: ISERROR of the failing cell, so that this recalculates after it.

    Example:
        ISTEXT(HR_LAST_ERROR()) = TRUE
    """
    causes = [error.cause for error in registry.recent_errors]
    return ([cause for cause in causes if KNOCK_ON not in cause] or causes or [""])[-1]


@function("Sheet")
def chart_points(x: Cells, y: Cells) -> list[list[float]]:
    """Pairs for an XY chart, with every incomplete pair replaced by the complete one before it.

    Excel ignores all X values of a series if one is text, and the blank padding of a table is text.

    Args:
        x: Horizontal values, a row or a column.
        y: Vertical values, as many.

    Example:
        INDEX(HR_CHART_POINTS({1;2;""}, {5;6;""}), 3, 2) = 6
    """
    xs, ys = ([cell for row in rows for cell in row] for rows in (x, y))
    if len(xs) != len(ys):
        raise InputError(f"x has {len(xs)} cells and y has {len(ys)}.")
    cells = [c if type(c) is float or (c != "" and is_number(c)) else np.nan for c in xs + ys]
    points = np.array(cells, float).reshape(2, -1).T
    complete = np.flatnonzero(np.isfinite(points).all(axis=1))
    if not len(complete):
        raise InputError("There is no complete pair to plot.")
    latest = (np.searchsorted(complete, np.arange(len(points)), "right") - 1).clip(0)
    return Ready(points[complete[latest]].tolist())


def _content(column: Sequence[Any]) -> bytes:
    """A column's filled cells and their places. Saved workbooks hold codes made from this, so it is fixed."""
    if column.count(None) + column.count("") == len(column):
        return b""
    filled = [(at, cell) for at, cell in enumerate(column) if cell is not None and cell != ""]
    if len(filled) < _FEW and all(type(c) is str or (type(c) is float and abs(c) < 1e300) for _, c in filled):
        return _packed_singly(filled)
    numbers = np.array([cell if type(cell) in (float, int, bool) else np.nan for cell in column], float)
    others = np.flatnonzero(np.isnan(numbers)).tolist()
    texts = [(at, str(column[at])) for at in others if not is_blank(column[at])]
    return _packed(numbers, texts)


def _packed_singly(filled: list[tuple[int, Any]]) -> bytes:
    """As `_packed`, for so few cells that arrays would be slower."""
    texts = [(at, cell) for at, cell in filled if type(cell) is str and cell.strip()]
    parts = {at: math.frexp(cell) for at, cell in filled if type(cell) is float}
    rounded = [math.ldexp(round(math.ldexp(part, _BITS)), power - _BITS) for part, power in parts.values()]
    numbers = struct.pack(f"<{2 * len(parts)}d", *parts, *rounded)
    return json.dumps(texts).encode() + numbers if texts or parts else b""


def _packed(numbers: Floats, texts: Sequence[tuple[int, str]] = ()) -> bytes:
    others = np.isnan(numbers)
    if others.all() and not texts:
        return b""
    fraction, exponent = np.frexp(numbers[~others])
    rounded = np.ldexp(np.rint(np.ldexp(fraction, _BITS)), exponent - _BITS) + 0.0
    return json.dumps(texts).encode() + np.array([np.flatnonzero(~others), rounded], "<f8").tobytes()


@function("Sheet")
def fingerprint(*value: Cells) -> str:
    """A short code that changes whenever one of the values does. It shows when a stored result is stale.

    Numbers count to about 11 significant figures, so that saving in another program keeps the code.

    Args:
        value: A cell or a range.

    Example:
        HR_FINGERPRINT({1,2}) <> HR_FINGERPRINT({2,1}) = TRUE
    """
    digest = hashlib.sha256()
    for at, rows in enumerate(value):
        long = columns_of(rows or ())
        contents = map(_content, zip(*rows or (), strict=True)) if long is None else map(_packed, long)
        for c, content in enumerate(contents):
            if content:
                digest.update(f"{at},{c},{len(content)};".encode() + content)
    return "id-" + digest.hexdigest()[:10]


@cache
def _installed_version() -> str:
    from importlib import metadata

    return metadata.version("headrace")


@function("Sheet")
def version() -> str:
    """The version of Headrace that is calculating.

    Example:
        ISTEXT(HR_VERSION()) = TRUE
    """
    return _installed_version()
