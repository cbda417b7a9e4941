"""Follows the selected cell's error value back to where it starts, and says why it is there."""

from collections.abc import Iterator

from headrace.addin.commands import Button
from headrace.addin.commands.host import Cell, Host
from headrace.udfs import registry
from headrace.udfs.cells import KNOCK_ON
from headrace.workbooks.document import formulas
from headrace.workbooks.document.address import sheet_prefix, unquote

MAX_STEPS = 200
MEANINGS = {
    "#DIV/0!": "The formula divides by zero or by a blank cell.",
    "#N/A": "A value is not available: a look-up found nothing, or an array range is larger than its result.",
    "#NAME?": "A name in the formula is not known. If the workbook is from elsewhere, try Relink.",
    "#NUM!": "A number is too large, or the calculation has no answer.",
    "#REF!": "The formula refers to cells that were deleted.",
    "#SPILL!": "The result is a table, and the cells that it needs are not empty.",
    "#VALUE!": "A value is of the wrong kind, such as text where a number is needed.",
}


def _misspelt(formula: str) -> Iterator[str]:
    """The faults for which Excel does not call a function at all."""
    for name, given, _ in formulas.calls(formula):
        if function := registry.find(name):
            needed = [argument.name for argument in function.arguments if not argument.optional]
            if len(given) < len(needed):
                yield f"{name} also needs: {', '.join(needed[len(given) :])}."
            elif len(given) > len(function.arguments):
                yield f"{name} takes at most {len(function.arguments)} arguments, not {len(given)}."
        else:
            yield f"{name} is not a function of this version of Headrace."


def _failing_source(host: Host, cell: Cell, formula: str, seen: list[Cell]) -> Cell | None:
    for part in formulas.PART.finditer(formula):
        if part.lastgroup in ("range", "name"):
            sheet, _, reference = part[0].rpartition("!")
            place = (unquote(sheet) or cell.sheet, reference) if sheet or part["range"] else ("", reference)
            if (source := host.first_error(*place)) and source not in seen:
                return source
    return None


def _invalid_inputs(host: Host) -> Iterator[str]:
    """A template's outputs are #N/A on purpose while an input is invalid."""
    if host.value("input_errors"):
        yield str(host.value("check_status")).removeprefix("Error: ")


def _shown(cell: Cell) -> str:
    return sheet_prefix(cell.sheet) + cell.address


def explain(host: Host) -> None:
    host.workbook()
    trail = [cell] if (cell := host.selection()) else []
    while cell:
        registry.recent_errors.clear()
        error, fault, written = host.examine(cell)
        if error is None:
            if len(trail) == 1:
                break
            return host.tell(f"{_shown(cell)} was out of date, and is calculated now. Press F9 for the rest.")
        formula = formulas.bare(written)
        called = tuple(f"{name}:" for name, *_ in formulas.calls(formula))
        given = [recent.cause for recent in registry.recent_errors if recent.cause.startswith(called)]
        causes = [
            *(_invalid_inputs(host) if "input_errors" in formula else ()),
            *_misspelt(formula),
            *([fault] if fault and called else []),
            *(cause for cause in given if KNOCK_ON not in cause),
        ]
        source = None if causes or len(trail) > MAX_STEPS else _failing_source(host, cell, formula, trail)
        if source is None:
            general = (
                MEANINGS.get(error.code, "It is not from Headrace.") if formula else "It holds no formula."
            )
            origin = (
                f"{_shown(trail[0])} takes its error from {_shown(cell)}, which"
                if trail[1:]
                else _shown(cell)
            )
            return host.tell(f"{origin} shows {error.code}.\n\n{[*causes, *given, general][0]}")
        trail.append(cell := source)
    host.tell("Select a cell that shows an error value, such as #VALUE!.")


BUTTONS = [
    Button(
        "explain",
        explain,
        "Review",
        30,
        "Explain error",
        "TraceError",
        "Say where the selected cell's error comes from, and why.",
    )
]
