"""Which cells each formula reads."""

import re
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import chain, filterfalse

from headrace.workbooks.document import formulas
from headrace.workbooks.document.address import Ref, column_number, sheet_prefix
from headrace.workbooks.document.content import Document

#: A formula's sheet, row and column.
Place = tuple[str, int, int]

#: A formula with its names written out, and the ranges that it reads.
Resolved = tuple[str, tuple[Ref, ...]]
# Splits between a formula's parts. The signs inside 1E+5 and #DIV/0! stay, and a function keeps its bracket.
_BETWEEN = re.compile(
    rf"""({formulas.TEXT}|(?:[^-+*/^&=<>,()"'#]++|'[^']*+'|(?<=[0-9.][Ee])[-+]|#\w*+/?)++\(?)"""
)
_OWN_CELL = re.compile(r"\$?([A-Z]{1,2})\$?([1-9][0-9]{0,5})")


class _Resolver:
    """Writes out formulas for one set of sheets and names. It reads each formula, and each part, only once."""

    def __init__(self, sheets: tuple[str, ...], names: tuple[tuple[str, str], ...]) -> None:
        self._sheets, self._meanings = {name.lower(): name for name in sheets}, dict(names)
        self._names: dict[str, Resolved] = {}
        self._known: dict[str, dict[str, Resolved]] = defaultdict(dict)

    def __call__(self, formula: str, sheet: str) -> Resolved:
        known = self._known[sheet]
        if formula not in known:
            pieces = _BETWEEN.split(formula)
            reads: list[Ref] = []
            for at in range(1, len(pieces), 2):
                if (found := known.get(piece := pieces[at])) is None:
                    found = known[piece] = self._read(piece, sheet)
                pieces[at], more = found
                reads += more
            known[formula] = "".join(pieces), tuple(reads)
        return known[formula]

    def _name(self, name: str, sheet: str) -> Resolved:
        if name not in self._names:
            self._names[name] = ("#REF!", ())  # Ends a name that refers to itself.
            text, reads = self._read(self._meanings[name], sheet)
            self._names[name] = (text if Ref.parse(text) else f"({text})", reads)
        return self._names[name]

    def _read(self, formula: str, sheet: str) -> Resolved:
        if cell := _OWN_CELL.fullmatch(formula) if sheet.lower() in self._sheets else None:
            row, column, sheet = int(cell[2]), column_number(cell[1]), self._sheets[sheet.lower()]
            return sheet_prefix(sheet) + formula, (Ref(sheet, row, column, row, column),)
        reads: list[Ref] = []
        pieces, done = [], 0
        for part in formulas.PART.finditer(formula):
            text = part[0]
            if part.lastgroup == "range" and (ref := Ref.parse(text, sheet)):
                found = self._sheets.get(ref.sheet.lower())
                if found:
                    reads.append(ref if found == ref.sheet else ref._replace(sheet=found))
                text = sheet_prefix(found) + text.rpartition("!")[2] if found else "#REF!"
            elif part.lastgroup == "name" and text.lower() in self._meanings:
                text, more = self._name(text.lower(), sheet)
                reads += more
            elif part.lastgroup == "error":
                text = text[text.rindex("#") :]
            pieces += [formula[done : part.start()], text]
            done = part.end()
        return "".join(pieces) + formula[done:], tuple(reads)


# A workbook is read several times over, and a batch of submissions shares one template.
_resolver = lru_cache(maxsize=3)(_Resolver)


class Dependencies:
    """The formulas of a document with their defined names written out, and the ranges they read."""

    def __init__(self, document: Document) -> None:
        self._resolve = _resolver(tuple(document.sheets), tuple(sorted(document.names.items())))
        self._arrays = {
            sheet: [(at, ref) for at, ref in grid.arrays.items() if not ref.single]
            for sheet, grid in document.sheets.items()
        }
        self.formulas: dict[Place, str] = {}
        self.reads: dict[Place, list[Ref]] = {}
        self._rows: dict[str, dict[int, list[int]]] = defaultdict(lambda: defaultdict(list))
        self._inside: dict[Ref, list[Place]] = {}
        for sheet, grid in document.sheets.items():
            for (row, column), formula in sorted(grid.formulas.items()):
                self.add((sheet, row, column), formula)

    def add(self, place: Place, formula: str) -> None:
        """Take in a formula, below any other in its column, before the first question is asked."""
        sheet, row, column = place
        self.formulas[place], reads = self._resolve(formula, sheet)
        self.reads[place] = list(reads)
        self._rows[sheet][column].append(row)

    def formulas_in(self, ref: Ref) -> Iterator[Place]:
        """The formulas that give any cell of a range its value."""
        sheet, top, left, bottom, right = ref
        columns = self._rows[sheet]
        for column in columns if right > left else (left,):
            if left <= column <= right and (rows := columns.get(column)):
                for row in rows[bisect_left(rows, top) : bisect_right(rows, bottom)]:
                    yield sheet, row, column
        for (row, column), area in self._arrays.get(sheet, ()):
            if row <= bottom and top <= area.bottom and column <= right and left <= area.right:
                yield sheet, row, column

    def _giving(self, ref: Ref) -> list[Place]:
        if (found := self._inside.get(ref)) is None:
            found = self._inside[ref] = list(self.formulas_in(ref))
        return found

    def sources(self, place: Place) -> Iterator[Place]:
        """The formulas whose results a formula reads."""
        return chain.from_iterable(map(self._giving, self.reads[place]))

    def upstream(self, places: Iterable[Place]) -> list[Place]:
        """The given formulas and all that feed them, each after those it reads."""
        order: list[Place] = []
        seen: set[Place] = set()
        stack: list[tuple[Place | None, Iterator[Place]]] = [(None, iter(places))]
        while stack:
            place, pending = stack[-1]
            source = next(filterfalse(seen.__contains__, pending), None)
            if source is not None:
                seen.add(source)
                stack.append((source, self.sources(source)))
                continue
            stack.pop()
            if place is not None:
                order.append(place)
        return order

    def downstream(self, places: Iterable[Place], avoiding: str = "") -> set[Place]:
        """The given formulas and all that they feed, other than through the sheet `avoiding`."""
        readers: dict[Ref, list[Place]] = defaultdict(list)
        reached = set(places)
        for place, refs in self.reads.items():
            for ref in refs if place[0] != avoiding and place not in reached else ():
                readers[ref].append(place)
        feeds: dict[Place, list[Ref]] = defaultdict(list)
        for ref in readers:
            for source in self._giving(ref):
                feeds[source].append(ref)
        pending = list(reached)
        while pending:
            for ref in feeds.get(pending.pop(), ()):
                for place in readers.pop(ref, ()):
                    if place not in reached:
                        reached.add(place)
                        pending.append(place)
        return reached
