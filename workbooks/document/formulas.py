"""Formula text: its parts, and the spellings that each program gives our functions."""

import re
from collections.abc import Container, Iterator
from functools import cache, lru_cache

from headrace.udfs.registry import functions

HOSTS = ("excel", "libreoffice")
LIBREOFFICE_SERVICE = "org.headrace.Functions"
LONGEST_LITERAL = 255

TEXT = r'"[^"]*(?:""[^"]*)*"'
SHEET = r"(?:'(?:[^']|'')+'|(?:\[\d+\])?[^\W\d][\w.]*|\[\d+\])!"
_CELL = r"\$?[A-Za-z]{1,3}\$?\d+"
_AREA = rf"{_CELL}(?::{_CELL})?|\$?[A-Za-z]{{1,3}}:\$?[A-Za-z]{{1,3}}|\$?\d+:\$?\d+"

#: Matches the parts of a formula that are not operators; `lastgroup` says which kind.
PART = re.compile(
    rf"(?P<text>{TEXT})"
    rf"|(?P<error>(?:{SHEET})?#[A-Z][A-Z/0]*[!?]?)"
    rf"|(?P<function>(?:{SHEET})?[^\W\d][\w.]*(?=\())"
    rf"|(?P<range>(?:{SHEET})?(?:{_AREA})(?![\w.(]))"
    r"|(?P<number>\d+\.?\d*(?:[Ee][-+]?\d+)?)"
    rf"|(?P<name>(?:{SHEET})?[^\W\d][\w.]*)"
)
_PUNCTUATION = re.compile(rf"{TEXT}|'(?:[^']|'')*'|[(){{}},]")
#: After `INDEX(table`, this reads a table cell by cell into an array range.
BY_CELL = ",ROW()-MIN(ROW())+1,COLUMN()-MIN(COLUMN())+1)"
_WHOLE = ",0,0)"  # What the Excel add-in puts in place of BY_CELL.
_KEPT_BLANK = re.compile(r"IF\(ISBLANK\((.+)\),T\(\1\),\1\)")


def libreoffice_method(name: str) -> str:
    """The extension's method for a function. IDL allows no underscore in it.

    >>> libreoffice_method("HR_IRR_ALL")
    'hrIrrAll'
    """
    return "hr" + name[3:].title().replace("_", "")


def _libreoffice_name(name: str) -> str:
    return f"{LIBREOFFICE_SERVICE}.{libreoffice_method(name)}".upper()


@cache
def _from_libreoffice() -> dict[str, str]:
    return {_libreoffice_name(name): name for name in functions()}


def _bare_name(spelling: str) -> str:
    name = spelling.rpartition("!")[2].upper().removeprefix("_XLUDF.")
    name = _from_libreoffice().get(name, name) if "." in name else name
    return name if name.startswith("HR_") else spelling


@lru_cache(maxsize=65536)
def bare(formula: str) -> str:
    """A formula with our functions under their bare names, however Excel or LibreOffice saved them.

    >>> bare("[1]!HR_FIT(_xludf.hr_irr(A1:A3),2)")
    'HR_FIT(HR_IRR(A1:A3),2)'
    """
    if "HR" not in formula.upper():
        return formula
    return _without_guards(
        PART.sub(lambda part: _bare_name(part[0]) if part.lastgroup == "function" else part[0], formula)
    )


def _with_arguments(formula: str, place: slice, old: list[str], new: list[str]) -> str:
    """A formula with other arguments in the call at `place`, and the same spaces between them."""
    at = formula.index("(", place.start) + 1
    for before, after in zip(old, new, strict=True):
        at = formula.index(before, at)
        formula = formula[:at] + after + formula[at + len(before) :]
        at += len(after)
    return formula


def _without_guards(formula: str) -> str:
    """Undo `_guarded`."""
    if BY_CELL in formula or _WHOLE in formula or "ISBLANK(" in formula:
        for name, arguments, place in calls(formula):
            before, after = formula[: place.start], formula[place.stop :]
            for tail in (BY_CELL, _WHOLE) if name == "HR_FIT" else (BY_CELL,):
                if before.endswith("INDEX(") and after.startswith(tail):
                    return _without_guards(before[:-6] + formula[place] + after.removeprefix(tail))
            plain = [found[1] if (found := _KEPT_BLANK.fullmatch(a)) else a for a in arguments]
            if plain != arguments:
                return _without_guards(_with_arguments(formula, place, arguments, plain))
    return formula


def _guarded(formula: str, inputs: Container[str]) -> str:
    """A formula that gets round two faults of Calc with add-ins, which docs/libreoffice.md describes.

    Calc passes an empty cell as 0, and text in a returned table equals no text until INDEX has read it.
    """
    for _, arguments, place in calls(formula):
        kept = [f"IF(ISBLANK({a}),T({a}),{a})" if a in inputs else a for a in arguments]
        if kept != arguments:
            return _guarded(_with_arguments(formula, place, arguments, kept), inputs)
    for name, _, place in calls(formula):
        before, after = formula[: place.start], formula[place.stop :]
        if name == "HR_FIT" and (before[:3], after) in (("", ""), ("IF(", ',"")')):
            return f"{before}INDEX({formula[place]}{BY_CELL}{after}"
    return formula


def for_host(formula: str, host: str, inputs: Container[str] = ()) -> str:
    """A formula as it must be stored for Excel or LibreOffice. `inputs` are names of cells that may be empty.

    >>> stored = for_host("HR_FIT(head, 2)", "libreoffice", ["head"])
    >>> stored[:57], bare(stored)
    ('INDEX(ORG.HEADRACE.FUNCTIONS.HRFIT(IF(ISBLANK(head),T(hea', 'HR_FIT(head, 2)')
    """
    if host == "excel" or "HR_" not in formula:
        return formula
    return PART.sub(
        lambda part: _libreoffice_name(part[0]) if part["function"] in functions() else part[0],
        _guarded(formula, inputs),
    )


def split_arguments(formula: str, bracket: int) -> tuple[list[str], int]:
    """The arguments inside the bracket that opens at `bracket`, and the position after it closes."""
    arguments, start, depth = [], bracket + 1, 0
    for mark in _PUNCTUATION.finditer(formula, bracket):
        depth += (mark[0] in ("(", "{")) - (mark[0] in (")", "}"))
        if depth == 0 or (depth == 1 and mark[0] == ","):
            arguments.append(formula[start : mark.start()].strip())
            start = mark.end()
        if depth == 0:
            break
    return ([] if arguments == [""] else arguments), start


def calls(formula: str) -> Iterator[tuple[str, list[str], slice]]:
    """Each call of one of our functions, outer ones first: its name, arguments and place.

    >>> [(name, arguments) for name, arguments, _ in calls('1+HR_PICK(HR_X({1,2},,"a,b"),"c")')]
    [('HR_PICK', ['HR_X({1,2},,"a,b")', '"c"']), ('HR_X', ['{1,2}', '', '"a,b"'])]
    """
    if "HR_" in formula:
        for part in PART.finditer(formula):
            if part.lastgroup == "function" and part[0].startswith("HR_"):
                arguments, end = split_arguments(formula, part.end())
                yield part[0], arguments, slice(part.start(), end)


def quote(text: str) -> str:
    """Text as a literal in a formula. A text longer than Excel allows in one is joined from several."""
    parts = [text[at : at + LONGEST_LITERAL] for at in range(0, len(text) or 1, LONGEST_LITERAL)]
    return "&".join('"' + part.replace('"', '""') + '"' for part in parts)
