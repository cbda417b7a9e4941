"""The files of the US Geological Survey: RDB text, and annual peaks with their codes."""

import re
from collections import defaultdict
from dataclasses import replace
from itertools import islice

from headrace.core.errors import InputError, choose
from headrace.workbooks.records import dates, numbers, units
from headrace.workbooks.records.frame import Frame, Source
from headrace.workbooks.records.reading import Ambiguous, Reading, count, spelled
from headrace.workbooks.records.text import Row

#: The table for the periods in which a large flood would have been noticed.
THRESHOLDS = "perception_thresholds"
_FORMAT_LINE = re.compile(r"\d*[sdn](\t\d*[sdn])+\s*", re.IGNORECASE)
_KINDS = {"4": "less than", "8": "greater than", "7": "historic"}
_PEAK_CODES = {
    "1": "a daily mean, not an instantaneous peak",
    "3": "affected by a dam failure",
    "4": "less than the value given",
    "5": "affected to an unknown degree by regulation or diversion",
    "6": "affected by regulation or diversion",
    "8": "greater than the value given",
    "C": "affected by urbanisation or other change",
}
_HISTORIC = ("drop", "keep")


def is_rdb(lines: list[str]) -> bool:
    """Whether a header is followed by RDB's line of column formats."""
    top = list(islice((line for line in lines[:5000] if line.strip() and not line.startswith("#")), 2))
    return len(top) == 2 and bool(_FORMAT_LINE.fullmatch(top[1]))


def rows_of(lines: list[str], reading: Reading) -> list[Row]:
    """The header and rows of one site. Each site of a file may have its own header."""
    reading.usual_decimal, reading.raw = "point", lines
    filled = [(at, line) for at, line in enumerate(lines, 1) if line.strip() and not line.startswith("#")]
    sites: dict[str, list[Row]] = defaultdict(list)
    header: Row = (0, [])
    for (at, line), (_, following) in zip(filled, [*filled[1:], (0, "")], strict=True):
        cells, names = [cell.strip() for cell in line.split("\t")], header[1]
        if _FORMAT_LINE.fullmatch(following):
            header = (at, [cell.lower() for cell in cells])
        elif not _FORMAT_LINE.fullmatch(line):
            if any(cells[len(names) :]):
                raise InputError(f"{reading.at(at)} has more cells than the header.")
            cells += [""] * len(names)
            rows = sites[cells[names.index("site_no")] if "site_no" in names else ""]
            if rows and rows[0][1] != names:
                raise InputError(f"{reading.at(at)}: this site has had other columns further up.")
            rows += [*([] if rows else [header]), (at, cells[: len(names)])]
    if "" not in sites and (given := reading.option("site")):
        return sites[choose("site", given, sites)]
    if len(sites) > 1:
        raise Ambiguous(f"{reading.label} has {len(sites)} sites.", "site", sites)
    return next(iter(sites.values()), [])


def note_provisional(frame: Frame, reading: Reading) -> None:
    flags = [s.cells for s in frame.columns if re.search(r"00060.*_cd$", s.heading)]
    if provisional := sum("P" in "".join(map(spelled, row)) for row in zip(*flags, strict=True)):
        reading.note(f"USGS marks {count(provisional, 'value')} as provisional.")


def has_peaks(frame: Frame) -> bool:
    names = {source.heading.lower() for source in frame.columns}
    return "peak_va" in names and bool(names & {"peak_dt", "datetime"})


def _years(source: Source, frame: Frame, reading: Reading) -> list[int]:
    """An unknown month or day is 00 or absent. With no month, the year is already the water year."""
    start = dates.first_month(reading) or 10
    at_end = reading.choice("year-label", ("start", "end")) != "start"
    parts = [
        re.match(r"(\d{4})(?:-(0\d|1[0-2])(?:-\d\d)?)?(?:$|[ T])", spelled(cell)) for cell in source.cells
    ]
    found = [(int(part[1]), int(part[2] or 0)) if part else (0, 0) for part in parts]
    if others := [at for at, part in enumerate(parts) if not part]:  # As a spreadsheet rewrote them.
        cells, lines = [source.cells[at] for at in others], [frame.lines[at] for at in others]
        for at, moment in zip(others, dates.moments(cells, lines, "", reading).tolist(), strict=True):
            found[at] = (moment.year, moment.month)
    if start == 10 and at_end:
        reading.note("Peaks are listed by water year, October to September, named after the year of its end.")
    return [year + (start > 1) * ((month >= start) - (not at_end)) for year, month in found]


def peaks(frame: Frame, reading: Reading, *, kinds: bool) -> Frame:
    """Annual peaks by water year. `kinds` says that the table can tell historic peaks from gauged ones."""
    named = {source.heading.lower(): source for source in frame.columns}
    blank = Source(0, "", [""] * len(frame.lines))
    flows, years = named["peak_va"], _years(named.get("peak_dt") or named["datetime"], frame, reading)
    codes = [
        set() if numbers.is_missing(flow) else set(re.findall(r"B[dm]|\w", spelled(cell).removesuffix(".0")))
        for flow, cell in zip(flows.cells, named.get("peak_cd", blank).cells, strict=True)
    ]
    choice = reading.choice("historic", _HISTORIC)
    apart = [at for at, some in enumerate(codes) if some & {"7", "O"}]
    if kinds and choice != "drop":  # A peak that was noted by chance says nothing of the years around it.
        apart = [at for at in apart if "7" not in codes[at]]
        choice = choice or "drop"
    if apart:
        lines = reading.lines([frame.lines[at] for at in apart])
        what = f"{count(len(apart), 'peak')} from outside the systematic record ({lines})"
        if not choice:
            message = f"{reading.label} has {what}. Counted as ordinary years, they overstate floods."
            raise Ambiguous(message, "historic", _HISTORIC)
        reading.note(f"{'Kept' if choice == 'keep' else 'Left out'} {what}.")
    kept = [at for at in range(len(codes)) if choice == "keep" or at not in apart]
    for code, meaning in _PEAK_CODES.items():
        if marked := [frame.lines[at] for at in kept if code in codes[at]]:
            reading.note(f"USGS marks {count(len(marked), 'peak')} as {meaning} ({reading.lines(marked)}).")
    columns = [Source(0, "water year", list(map(str, years))), replace(flows, meaning="peak flow (cfs)")]
    if kinds:
        words = [next((kind for code, kind in _KINDS.items() if code in some), "") for some in codes]
        columns.append(Source(0, "kind", words))
        since = named.get("year_last_pk", blank).cells
        reading.thresholds = _thresholds([(years[at], flows.cells[at], codes[at], since[at]) for at in kept])
    return Frame(columns, frame.lines).keep(kept)


def _thresholds(rows: list[tuple[int, str, set[str], str]]) -> list[tuple[int, int, float]]:
    """For each ungauged period that holds historic peaks: its first and last years, and its least peak, cfs."""
    flows = [
        (year, flow, codes, since)
        for year, cell, codes, since in rows
        if (flow := numbers.number(cell, "point")) is not None
    ]
    gauged = sorted(year for year, _, codes, _ in flows if "7" not in codes)
    periods: dict[tuple[int, int], list[tuple[int, int, float]]] = defaultdict(list)
    for year, flow, codes, since in flows:
        if "7" in codes:
            gap = (
                max((y for y in gauged if y < year), default=0),
                min((y for y in gauged if y > year), default=0),
            )
            known = dates.year_span(since)
            periods[gap].append((min(known[0] + 1, year) if known else year, year, flow))
    return [
        (
            before + 1 if before else min(first for first, _, _ in found),
            after - 1 if after else max(year for _, year, _ in found),
            min(flow for _, _, flow in found),
        )
        for (before, after), found in sorted(periods.items())
    ]


def threshold_rows(reading: Reading) -> tuple[list[list[float]], list[str]]:
    """The rows of the perception thresholds that were read with the peaks, and the note on them."""
    cfs = units.find("cfs")
    assert cfs
    rows = [
        [float(first), float(last), float(f"{flow * cfs.size:.15g}")]
        for first, last, flow in reading.thresholds
    ]
    note = (
        "The file gives no perception thresholds. Assumed that in each ungauged period with historic peaks, "
        "any flood above the least of them would be known. Check this against the station's history."
    )
    return rows, [note]
