"""How what a function returns becomes cells.

A scalar stays one. A one-dimensional array is a column, a two-dimensional one a block, and
`Columns` a table under a header row. Inside a range, None and NaN are blanks.
"""

import datetime as dt
import math
from collections.abc import Iterable, Mapping
from itertools import zip_longest
from typing import Any

import numpy as np

from headrace.core.errors import NoSolution
from headrace.udfs.cells import EPOCH, serial
from headrace.udfs.long_ranges import LONG_ROWS

MAX_TEXT = 255  # Excel's limit for text inside an array that VBA returns.

#: Header to column. Shorter columns are padded with blanks, and a scalar is a column of one.
Columns = Mapping[str, Any]


class Ready(list[list[Any]]):
    """Rows that are cells already. Converting a long table's padding row by row would take most of its time."""


def _cell(value: Any) -> Any:
    if isinstance(value, np.generic):
        value = value.item()
    if value is None:
        return ""
    if isinstance(value, str):
        return value if len(value) <= MAX_TEXT else value[: MAX_TEXT - 1] + "…"
    if isinstance(value, bool):
        return value
    if isinstance(value, dt.date | dt.time):
        return serial(value)
    if math.isinf(value):
        raise NoSolution("The result is too large to hold.")
    return "" if math.isnan(value) else float(value)


def _serials(values: Any) -> Any:
    if not (isinstance(values, np.ndarray) and values.ndim and values.dtype.kind == "M"):
        return values
    moments = values if values.dtype == "M8[D]" else values.astype("M8[s]")  # A change of unit is slow.
    return (moments - np.datetime64(EPOCH).astype(moments.dtype)) / np.timedelta64(1, "D")


def _long_block(columns: list[Any]) -> list[list[Any]] | None:
    """The rows of long arrays that have a number in every cell."""
    if not (columns and all(isinstance(one, np.ndarray) and one.dtype == float for one in columns)):
        return None
    if columns[0].size < LONG_ROWS or {one.shape for one in columns} != {(columns[0].size,)}:
        return None
    block = np.column_stack(columns)
    return block.tolist() if np.isfinite(block).all() else None


def _column(values: Any) -> list[Any]:
    if isinstance(values, np.ndarray) and values.ndim:
        values = _serials(values)
        if values.dtype.kind in "fiu" and np.isfinite(values).all():
            return values.astype(float).tolist()
        if values.dtype.kind == "f" and not np.isinf(values).any():
            return [value if value == value else "" for value in values.tolist()]
        values = values.tolist()
    elif not isinstance(values, list | tuple | range):
        values = [values]
    kinds = {*map(type, values)}
    if kinds == {float} and math.isfinite(sum(values)):
        return list(values)
    if kinds == {str} and max(map(len, set(values))) <= MAX_TEXT:
        return list(values)
    return [value if type(value) is float and math.isfinite(value) else _cell(value) for value in values]


def rows_of(columns: Iterable[Any]) -> Ready:
    """Columns of one length as rows of cells."""
    return Ready(map(list, zip(*map(_column, columns), strict=True)))


def to_cells(result: Any) -> Any:
    """A float, text or boolean, or a rectangular list of rows of them."""
    if type(result) is float and math.isfinite(result):
        return result
    if type(result) is Ready:
        return list(result)
    if isinstance(result, Mapping):
        columns = list(map(_serials, result.values()))
        rows = _long_block(columns) or list(map(list, zip_longest(*map(_column, columns), fillvalue="")))
        rows.insert(0, list(result))
        return rows
    if isinstance(result, np.ndarray) and result.ndim == 0:
        result = result[()]
    if isinstance(result, np.ndarray | list | tuple):
        if not len(result):
            return ""
        if isinstance(result[0], np.ndarray | list | tuple):
            return [_column(row) for row in result]
        return [[cell] for cell in _column(result)]
    if result is None or (isinstance(result, float) and math.isnan(result)):
        raise NoSolution("These inputs have no result.")
    return _cell(result)
