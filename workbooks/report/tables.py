"""A template's tables and timelines, cut to fit a page."""

import re
from collections.abc import Iterator, Sequence
from statistics import fmean
from typing import Any

from headrace.udfs.cells import CellError, is_blank, is_number
from headrace.workbooks.declare import Column, Heading, InputTable, Line, ResultTable, Timeline
from headrace.workbooks.document.display import display
from headrace.workbooks.report.markup import Markup, tag
from headrace.workbooks.report.reading import Reading

MOST_ROWS = 120  # A longer table is summed up.
ONE_LINE = 22  # Letters of a text that is not wrapped.
_SHORT = 16  # Rows that are kept on one page.
_LETTERS_ACROSS, _HALF_ACROSS, _LABEL_LETTERS = 150, 56, 32


def shown(value: Any, fmt: str) -> str:
    return "none" if isinstance(value, CellError) else display(value, fmt).strip()


def _finer(fmt: str, values: Sequence[Any], tolerance: float, most: int) -> str | None:
    """A plain number format, with as few more decimals as show each value within a share of itself."""
    if plain := re.fullmatch(r"([#,]*0)(?:\.([0#]+))?(%?)", fmt):
        whole, decimals, percent = plain.groups("")
        numbers = [value * (100 if percent else 1) for value in values if is_number(value)]
        for places in range(len(decimals), len(decimals) + most + 1):
            if all(abs(round(number, places) - number) <= tolerance * abs(number) for number in numbers):
                return f"{whole}.{'0' * places}{percent}" if places > len(decimals) else fmt
    return None


def input_format(fmt: str, values: Sequence[Any]) -> str:
    """A format in which inputs read as they were typed, so that a reader can type them again.

    >>> input_format("0.00", [0.0712]), input_format("0.0%", [0.1, 0.1275]), input_format("0.00", [2 / 3])
    ('0.0000', '0.00%', '0.000')
    """
    return _finer(fmt, values, 1e-12, 3) or _finer(fmt, values, 1e-3, 6) or fmt


def result_format(fmt: str, value: Any) -> str:
    """A format in which a small figure, such as a price in dollars, keeps its meaning.

    >>> result_format("#,##0.00", 0.05432), result_format("#,##0.00", 9.254), result_format("0.00", 1e-9)
    ('#,##0.0000', '#,##0.00', '0.00')
    """
    small = "." in fmt and "%" not in fmt and is_number(value) and abs(value) < 1
    return (_finer(fmt, [value], 2e-3, 2) if small else None) or fmt


def _cell(name: str, text: str, right: bool) -> Markup:
    if right:
        return tag(f"{name}.number", text)
    return tag("td.brief" if name == "td" and len(text) <= ONE_LINE else name, text)


def _grid(
    headers: Sequence[str], rows: Sequence[Sequence[str]], right: Sequence[bool], looks: Sequence[str] = ()
) -> Markup:
    head = tag("thead", tag("tr", (_cell("th", *pair) for pair in zip(headers, right, strict=True))))
    body = (
        tag(f"tr.{look}", (_cell("td", *pair) for pair in zip(row, right, strict=False)))
        for row, look in zip(rows, looks or [""] * len(rows), strict=True)
    )
    size = ".wide" * (len(headers) > 7) + ".short" * (len(rows) <= _SHORT or bool(looks))
    return tag("div.scroll", tag(f"table.grid{size}", head, tag("tbody", body)))


def _bands(widths: Sequence[int], room: int) -> Iterator[range]:
    """Runs of columns that each fit the room, as even as may be."""
    count = next(
        n for n in range(1, len(widths) + 1) if max(widths) * -(-len(widths) // n) <= room or n == len(widths)
    )
    count = 1 if sum(widths) <= room else count
    step = -(-len(widths) // count)
    return (range(start, min(start + step, len(widths))) for start in range(0, len(widths), step))


def _summed_up(columns: Sequence[Column], headers: Sequence[str], rows: list[list[Any]]) -> Markup:
    lines = []
    for column, header, cells in zip(columns, headers, zip(*rows, strict=True), strict=True):
        numbers, count = (
            [cell for cell in cells if is_number(cell)],
            sum(not is_blank(cell) for cell in cells),
        )
        figures = [min(numbers), fmean(numbers), max(numbers)] if numbers else [None] * 3
        fmt = column.number_format.replace("General", "[<1]0.0000;#,##0.00")
        least, mean, most = (shown(figure, fmt) for figure in figures)
        lines.append([header, f"{count:,}", least, mean if column.kind == "number" else "", most])
    return _grid(["Column", "Values", "Least", "Mean", "Greatest"], lines, [False, *[True] * 4])


def is_small(block: object, reading: Reading) -> bool:
    """Whether a block is a table that fits half the page's width."""
    if not isinstance(block, InputTable | ResultTable):
        return False
    rows = reading.rows(block)
    widths = [max(len(shown(cell, "#,##0.0")) for cell in cells) for cells in zip(*rows, strict=True)]
    return sum(max(width, 9) + 2 for width in widths if width) <= _HALF_ACROSS


def table(block: InputTable | ResultTable, reading: Reading) -> list[Markup]:
    """Nothing, if it is empty. Columns that are empty, or all dashes, are left out."""
    columns, rows = [column for column, _ in reading.columns(block)], reading.rows(block)
    if all(isinstance(row[-len(block.columns)], CellError) for row in rows):
        return []
    kept = [
        at
        for at, column in enumerate(columns)
        if any(shown(row[at], column.number_format) not in ("", "-") for row in rows)
    ]
    if not kept:
        return []
    columns, rows = [columns[at] for at in kept], [[row[at] for at in kept] for row in rows]
    headers = [f"{c.label} ({unit})" if (unit := reading.text(c.unit)) else c.label for c in columns]
    caption = [tag("h4", block.label)] if block.label else []
    if len(rows) > MOST_ROWS:
        note = f"{len(rows):,} rows, which are in the workbook on the sheet {reading.book.ref(block.name).sheet}."
        return [*caption, tag("p.note", note), _summed_up(columns, headers, rows)]
    typed = block.typed if isinstance(block, InputTable) and not block.stored else []
    formats = [
        input_format(column.number_format, cells) if column in typed else column.number_format
        for column, cells in zip(columns, zip(*rows, strict=True), strict=True)
    ]
    texts = [list(map(shown, row, formats)) for row in rows]
    right = [any(is_number(row[at]) for row in rows) for at in range(len(columns))]
    widths = [
        2 + min(24, max(*map(len, header.split() or [""]), *(len(row[at]) for row in texts)))
        for at, header in enumerate(headers)
    ]
    bands = (
        [[0, *(at + 1 for at in band)] for band in _bands(widths[1:], _LETTERS_ACROSS - widths[0])]
        if widths[1:]
        else [[0]]
    )
    return caption + [
        _grid(
            [headers[at] for at in band],
            [[row[at] for at in band] for row in texts],
            [right[at] for at in band],
        )
        for band in bands
    ]


def timeline(block: Timeline, reading: Reading) -> list[Markup]:
    """The periods in use, without the lines that are zero throughout."""
    lines = {
        line.key: reading.strip(f"{block.name}.{line.key}") for line in block.lines if isinstance(line, Line)
    }
    header = next(line for line in block.lines if isinstance(line, Line))
    figures = [cells for key, cells in lines.items() if key != header.key]
    used = max((at + 1 for cells in figures for at, cell in enumerate(cells) if cell), default=0)
    if block.used and is_number(declared := reading.value(block.used)):
        used = min(used, int(declared))
    rows, looks = list[list[str]](), list[str]()
    for line in block.lines:
        if isinstance(line, Heading):
            texts, look = [line.text, *[""] * (used + 1)], "part"
        else:
            cells = [shown(cell, line.fmt) for cell in lines[line.key][:used]]
            texts, look = [line.label, reading.text(line.unit), *cells], line.style
        if look == "part" and looks[-1:] == ["part"]:
            del rows[-1], looks[-1]
        if look == "part" or line is header or any(text.strip("-0.%") for text in texts[2:]):
            rows.append(texts)
            looks.append(look)
    if not used:
        return []
    top, *rows = rows[: len(rows) - (looks[-1] == "part")]
    widths = [2 + max(len(row[at]) for row in [top, *rows]) for at in range(2, used + 2)]
    return [
        _grid(
            [*top[:2], *(top[at + 2] for at in band)],
            [[*row[:2], *(row[at + 2] for at in band)] for row in rows],
            [False, False, *[True] * len(band)],
            looks[1 : len(rows) + 1],
        )
        for band in _bands(widths, _LETTERS_ACROSS - _LABEL_LETTERS)
    ]
