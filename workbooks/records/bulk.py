"""The middle of a long record, split into columns at one stroke, so that only its ends are searched row by row."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from headrace.workbooks.records.frame import Frame
from headrace.workbooks.records.packed import WIDEST, Packed

#: Lines that stay out of the bulk. The last `_MARGIN` above it, and the first below, must be like its own.
_ABOVE, _BELOW, _MARGIN = 400, 200, 100
_INSIDE_CELLS = bytes(range(32, 127)).replace(b'"', b"")


class Bulk(NamedTuple):
    lines: range
    columns: Sequence[Packed]

    def put_into(self, frame: Frame) -> Frame | None:
        """The table that was found without the bulk, with it. None unless the table plainly runs through it."""
        at = sum(line < self.lines.start for line in frame.lines)
        around = [
            *range(self.lines.start - _MARGIN, self.lines.start),
            *range(self.lines.stop, self.lines.stop + _MARGIN),
        ]
        numbers = [source.number - 1 for source in frame.columns]
        if frame.lines[at - _MARGIN : at + _MARGIN] != around or numbers != list(range(len(self.columns))):
            return None
        columns = [
            replace(source, cells=cells.between(source.cells[:at], source.cells[at:]))
            for source, cells in zip(frame.columns, self.columns, strict=True)
        ]
        return replace(frame, columns=columns, lines=[*frame.lines[:at], *self.lines, *frame.lines[at:]])


def of(lines: list[str], mark: str) -> Bulk | None:
    """The bulk, if every line of it starts with a digit, has as many cells, all short, and needs no trimming."""
    alike = lines[_ABOVE - _MARGIN : _MARGIN - _BELOW]
    if len(lines) < 2 * (_ABOVE + _BELOW) or mark not in ("\t", ";", "|", ","):
        return None
    data, width = "\n".join(["", *alike, ""]).encode(), alike[0].count(mark) + 1
    skeleton = data.translate(None, _INSIDE_CELLS.replace(mark.encode(), b""))
    if width == 1 or skeleton != ("\n" + mark * (width - 1)).encode() * len(alike) + b"\n":
        return None
    letters = np.frombuffer(data, np.uint8)
    edges = np.flatnonzero((letters == ord(mark)) | (letters == ord("\n")))
    starts, ends = edges[:-1] + 1, edges[1:]
    if (letters[starts[::width]] - np.uint8(ord("0")) > 9).any() or (ends - starts).max() > WIDEST:
        return None
    if b" " in data and (letters[[starts, ends - 1]] == ord(" ")).any():
        return None
    data += bytes(WIDEST)
    inner = (slice(_MARGIN * width + at, -_MARGIN * width, width) for at in range(width))
    columns = [Packed.cut(data, starts[some], ends[some]) for some in inner]
    return Bulk(range(_ABOVE + 1, len(lines) - _BELOW + 1), columns)
