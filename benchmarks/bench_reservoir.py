"""The optimum release on long daily records, beside scipy's linear programming; and an edit of the workbook."""

import time
from collections.abc import Iterator

import numpy as np

from bench_recalculation import edit_on_40_years
from headrace.core.constants import Floats
from headrace.core.hydrology.record import FlowRecord, flow_record
from headrace.core.reservoir.optimum import optimum_release
from headrace.core.reservoir.periods import MCM_PER_M3S_DAY
from headrace.workbooks import catalogue
from headrace.workbooks.book import Book
from timing import Result, best_seconds, show

CENTURY = 36_525
STORAGE_MCM = 30.0


def _river(days: int) -> Floats:
    """Synthetic: a season, with storms that recede."""
    storms = np.random.default_rng(1).exponential(1, days) ** 2
    season = 1 + 0.7 * np.sin(2 * np.pi * np.arange(days) / 365.25)
    return 2 + season * np.convolve(storms, 0.8 ** np.arange(30))[:days]


#: A method that scans again from each bend takes quadratic time on flows that rise or fall throughout.
SHAPES = {
    "river": _river,
    "ever rising": lambda days: np.linspace(0, 50, days),
    "ever falling": lambda days: 50 / (1 + np.linspace(0, 9, days)),
    "steady": lambda days: np.full(days, 10.0),
    "flood on alternate days": lambda days: np.arange(days) % 2 * 1000.0,
}


def _record(flows: Floats) -> FlowRecord:
    return flow_record(np.datetime64("1901-01-01") + np.arange(len(flows)), flows)


def _seconds(flows: Floats) -> float:
    return best_seconds(lambda: optimum_release(_record(flows), STORAGE_MCM), 3)


def _least_release(flows: Floats) -> float:
    """The greatest steady release, by HiGHS: one figure of the many that the string gives."""
    from scipy import sparse
    from scipy.optimize import linprog

    days = len(flows)
    gain = sparse.eye(days) - sparse.eye(days, k=-1) - sparse.eye(days, k=days - 1)
    limits = sparse.hstack([gain / MCM_PER_M3S_DAY, np.ones((days, 1))])
    bounds = [(0, STORAGE_MCM)] * days + [(0, None)]
    return float(linprog(np.append(np.zeros(days), -1), limits, flows, bounds=bounds).x[-1])


def _slowest_edit() -> Result:
    """The example's cascade on 40 years of days, with evaporation. Its sizes are left to their command."""
    book = Book.new(catalogue.template("reservoir"), "upper-kotmale")
    record = _record(_river(14_610))
    book["flow_record"] = list(zip(record.dates.astype(str).tolist(), record.flows_m3s.tolist(), strict=True))
    book["month_table"] = [[month, 120, rule] for month, _, rule in book["month_table"]]
    return edit_on_40_years(
        book, ("flow_record", "storage_curve", "dependability", "month_table", "turbine_flow_m3s")
    )


def run() -> Iterator[Result]:
    flows = _river(CENTURY)
    _least_release(flows[:100])
    start = time.perf_counter()
    least = _least_release(flows)
    peer = time.perf_counter() - start
    agrees = abs(optimum_release(_record(flows), STORAGE_MCM)[0].min() - least) < 1e-6
    ours = _seconds(flows)
    yield Result(
        "Optimum release, 100 years of days",
        show(ours),
        f"scipy linprog, for the least release alone: {show(peer)}",
        "under 0.2 s, and the same least release",
        bool(ours < 0.2 and agrees),
    )
    for name, shape in SHAPES.items():
        short, long = _seconds(shape(CENTURY)), _seconds(shape(8 * CENTURY))
        yield Result(
            f"Optimum release, 100 and 800 years: {name}",
            f"{show(short)} and {show(long)} ({long / short:.1f} times)",
            "",
            "under 0.2 s; under 12 times (linear is 8)",
            short < 0.2 and long < 12 * short,
        )
    yield _slowest_edit()
