"""What a file says of its formulas beyond their text: Excel tables, spilled ranges, data tables and settings."""

import io
import posixpath
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from headrace.workbooks.document import Document
from headrace.workbooks.document.address import Ref
from headrace.workbooks.document.dependencies import Place
from headrace.workbooks.xlsx.parts import MAIN, parse_xml, sheet_parts, unescape
from headrace.workbooks.xlsx.read import read
from headrace.workbooks.xlsx.read_sheet import is_on


class Columns(NamedTuple):
    """An Excel table's column names, and how many rows of headers and of totals it has."""

    names: list[str]
    headers: int
    totals: int


@dataclass
class Extras:
    """What a file has that a document leaves out. Names are in lower case."""

    local_names: dict[str, dict[str, str]] = field(default_factory=dict)
    tables: dict[str, Ref] = field(default_factory=dict)
    spilling: set[Place] = field(default_factory=set)
    #: Formulas whose values were removed as out of date.
    waiting: set[Place] = field(default_factory=set)
    data_tables: list[Ref] = field(default_factory=list)
    #: The input cells of each data table: the one for its top row of values, and the one for its left column.
    table_inputs: dict[Ref, tuple[Place | None, Place | None]] = field(default_factory=dict)
    columns: dict[str, Columns] = field(default_factory=dict)
    dates_from_1904: bool = False
    #: The change at which Excel stops going round a circular reference, or None if it does not iterate.
    iteration: float | None = None


def _tables(archive: zipfile.ZipFile, sheet: str, part: str) -> Iterator[tuple[str, Ref, Columns]]:
    folder, name = posixpath.split(part)
    if f"{folder}/_rels/{name}.rels" in archive.namelist():
        for relation in parse_xml(archive.read(f"{folder}/_rels/{name}.rels")):
            if relation.get("Type", "").endswith("/table"):
                path = posixpath.normpath(posixpath.join(f"/{folder}", relation.get("Target")))[1:]
                table = parse_xml(archive.read(path))
                if ref := Ref.parse(table.get("ref", ""), sheet):
                    names = [unescape(c.get("name", "")).lower() for c in table.iter(f"{MAIN}tableColumn")]
                    rows = table.get("headerRowCount") != "0", table.get("totalsRowCount", "0") != "0"
                    yield table.get("displayName", "").lower(), ref, Columns(names, *map(int, rows))


def _table_inputs(formula: Any, sheet: str) -> tuple[Place | None, Place | None]:
    first, second = (
        ref[:3] if (ref := Ref.parse(formula.get(key, ""), sheet)) else None for key in ("r1", "r2")
    )
    if is_on(formula.get("dt2D")):
        return first, second
    return (first, None) if is_on(formula.get("dtr")) else (None, first)


def _settings(archive: zipfile.ZipFile, extras: Extras) -> None:
    for element in parse_xml(archive.read("xl/workbook.xml")):
        if element.tag == f"{MAIN}workbookPr":
            extras.dates_from_1904 = is_on(element.get("date1904"))
        elif element.tag == f"{MAIN}calcPr" and is_on(element.get("iterate")):
            extras.iteration = float(element.get("iterateDelta", 0.001))


def read_extras(data: bytes, document: Document | None = None) -> Extras:
    """`document` is the file's content, if that has been read already."""
    local_names = (document or read(data, "The workbook")).local_names
    extras = Extras({sheet.lower(): names for sheet, names in local_names.items()})
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        _settings(archive, extras)
        for sheet, part in sheet_parts(archive).items():
            for name, area, columns in _tables(archive, sheet, part):
                extras.tables[name], extras.columns[name] = area, columns
            content = archive.read(part)
            if b"dataTable" in content or b" cm=" in content or b' ca="1"' in content:
                for formula in parse_xml(content).iter(f"{MAIN}f"):
                    ref = Ref.parse(formula.get("ref", ""), sheet)
                    if ref and formula.get("t") == "dataTable":
                        extras.data_tables.append(ref)
                        extras.table_inputs[ref] = _table_inputs(formula, sheet)
                    elif ref and formula.getparent().get("cm"):
                        extras.spilling.add((sheet, *ref.corner))
                    own = Ref.parse(formula.getparent().get("r", ""), sheet)
                    if own and formula.get("ca") and formula.getparent().find(f"{MAIN}v") is None:
                        extras.waiting.add((sheet, *own.corner))
    return extras
