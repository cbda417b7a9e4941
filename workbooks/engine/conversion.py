"""Cells as formualizer takes and gives them, and a result fitted to its array range."""

from typing import Any

import formualizer

from headrace.udfs.cells import CellError
from headrace.udfs.long_ranges import flat
from headrace.workbooks.document.address import Ref

_CODES = {
    "Null": "#NULL!",
    "Div": "#DIV/0!",
    "Value": "#VALUE!",
    "Ref": "#REF!",
    "Name": "#NAME?",
    "Num": "#NUM!",
    "Na": "#N/A",
    "Spill": "#SPILL!",
    "Calc": "#CALC!",
}
_KINDS = {code: kind for kind, code in _CODES.items()}
_OTHERS = {"Circ": CellError("#REF!", "The formula depends on its own result.")}


def from_engine(value: Any) -> Any:
    if type(value) is list:
        if dict not in set(map(type, flat(value))):
            return value
        return [[from_engine(cell) for cell in row] for row in value]
    if type(value) is dict:
        return _OTHERS.get(value["kind"]) or CellError(_CODES.get(value["kind"], "#VALUE!"))
    return value


def as_results(cells: list[Any]) -> list[Any]:
    """The values of calculated cells. A formula that refers to an empty cell gives 0."""
    if set(map(type, cells)) <= {float, str, bool}:
        return cells
    return [0.0 if cell is None else from_engine(cell) for cell in cells]


def to_engine(value: Any) -> Any:
    if type(value) is CellError:
        return formualizer.LiteralValue.error(_KINDS.get(value.code, "Value"), None)
    return value


def same_row(row: list[Any], other: list[Any]) -> bool:
    """Whether two rows hold the same values, where TRUE is not 1."""
    return row == other and (row.count("") == len(row) or [*map(type, row)] == [*map(type, other)])


def spread(result: Any, ref: Ref) -> list[list[Any]]:
    """A result over an array range: single rows and columns repeat, and missing cells are #N/A."""
    rows = result if type(result) is list else [[result]]
    if (len(rows), len(rows[0])) != (ref.height, ref.width):
        missing = [CellError("#N/A")] * ref.width
        rows = [row * ref.width if len(row) == 1 else row for row in rows[: ref.height]]
        rows = rows * ref.height if len(rows) == 1 else rows + [[]] * (ref.height - len(rows))
        rows = [(row + missing)[: ref.width] for row in rows]
    if set(map(type, flat(rows))) <= {float, str, bool}:
        return rows
    return [[0.0 if cell is None else to_engine(cell) for cell in row] for row in rows]


def unpadded(result: Any, ref: Ref) -> list[list[Any]]:
    """As `spread`, without the rows of empty text that end the result."""
    if result == "":
        return []
    if type(result) is not list or (len(result), len(result[0])) != (ref.height, ref.width):
        return spread(result, ref)
    blank, end = [""] * ref.width, ref.height
    while end and result[end - 1] == blank:
        end -= 1
    return spread(result[:end], ref._replace(bottom=ref.top + end - 1)) if end else []
