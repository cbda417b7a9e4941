"""Calibration on two French rivers beside tank-model and spotpy's HYMOD, and a run of the tanks in a cell.

Warm-up is 1999, calibration 2000 to 2008 and validation 2009 to 2018. Each calibration is timed once, and
the first includes importing numba and compiling the loop. tank-model takes minutes.
"""

import contextlib
import csv
import io
import time
from collections.abc import Callable, Iterator
from functools import partial
from importlib import metadata
from typing import Any, NamedTuple

import numpy as np

from bench_recalculation import edit_on_40_years
from headrace.core.constants import Days, Floats
from headrace.core.hydrology import calibration, skill, snow, tank
from headrace.udfs import registry
from headrace.workbooks import catalogue
from headrace.workbooks.book import Book
from timing import OUTSIDE, Result, best_seconds, show

FIRST, LAST = np.datetime64("2000-01-01"), np.datetime64("2008-12-31")
HYMOD_RUNS = 1000


class River(NamedTuple):
    area_km2: float
    days: Days
    rain: Floats
    pet: Floats
    flow: Floats


def _river(name: str, area_km2: float) -> River:
    with open(OUTSIDE / f"daily_{name}.csv", encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    columns = (
        np.array([float(row[key] or "nan") for row in rows]) for key in ("precip_mm", "pet_mm", "q_m3s")
    )
    return River(area_km2, np.array([row["date"] for row in rows], "M8[D]"), *columns)


def _headrace(river: River) -> Floats:
    found = calibration.calibrate(
        river.days, river.rain, river.pet, river.flow, river.area_km2, (FIRST, LAST)
    )
    return tank.flow_m3s(tank.simulate(found, river.rain, river.pet).runoff_mm, river.area_km2)


def _tank_model(river: River) -> Floats:
    """Its own optimiser, from the middle of its own bounds."""
    import pandas as pd
    from tank_core import computation_helpers, global_config, utils

    rain, pet, flow = (pd.DataFrame({"river": values}, river.days) for values in river[2:])
    start = utils.tank_param_list2dict((global_config.tank_lb + global_config.tank_ub) / 2)
    node = {"type": "Subbasin", "area": river.area_km2, "parameters": start}
    basin = {"root_node": ["river"], "basin_def": {"river": node}}
    early = river.days <= LAST
    basin = computation_helpers.optimize_project(
        basin, rain[early], pet[early], flow[early & (river.days >= FIRST)], 24.0
    )
    return np.asarray(computation_helpers.compute_project(basin, rain, pet, 24.0)[0]["river"])


def _hymod(river: River) -> Floats:
    """SCE-UA on the bounds of spotpy's example."""
    import spotpy
    from spotpy.examples.hymod_python.hymod import hymod
    from spotpy.examples.spot_setup_hymod_python import spot_setup

    start, end = np.searchsorted(river.days, [FIRST, LAST + 1])

    def flows(parameters: Any, days: int) -> Floats:
        runoff = hymod(river.rain[:days].tolist(), river.pet[:days].tolist(), *map(float, parameters))
        return tank.flow_m3s(np.array(runoff), river.area_km2)

    class Setup:
        cmax, bexp, alpha, slow, quick = (
            getattr(spot_setup, key) for key in ("cmax", "bexp", "alpha", "Ks", "Kq")
        )

        def simulation(self, parameters: Any) -> Floats:
            return flows(parameters, end)[start:]

        def evaluation(self) -> Floats:
            return river.flow[start:end]

        def objectivefunction(self, simulation: Floats, evaluation: Floats) -> float:
            return 1 - skill.nse(evaluation, simulation)

    with contextlib.redirect_stdout(io.StringIO()):
        search = spotpy.algorithms.sceua(Setup(), dbformat="ram", save_sim=False, random_state=1)
        search.sample(HYMOD_RUNS, ngs=5)
    return flows(search.status.params_min, len(river.days))


def _scored(calibrated_flow: Callable[[River], Floats], river: River) -> tuple[float, float]:
    """Seconds taken, and the validation NSE."""
    start = time.perf_counter()
    flow = calibrated_flow(river)
    seconds, later = time.perf_counter() - start, river.days > LAST
    return seconds, skill.skill(river.flow[later], flow[later]).nse


def _words(seconds: float, nse: float) -> str:
    return f"NSE {nse:.3f} in {show(seconds)}"


def _calibrations() -> Iterator[Result]:
    if not all((OUTSIDE / f"daily_{name}.csv").exists() for name in ("bruche", "taravo")):
        print("The French rivers' records are not beside the checkout, so calibration is skipped.")
        return
    bruche = _river("bruche", 224.04)
    seconds, nse = _scored(_headrace, bruche)
    for package, peer in (("tank-model", _tank_model), ("spotpy", _hymod)):
        try:
            version, (their_seconds, their_nse) = metadata.version(package), _scored(peer, bruche)
            theirs = f"{package} {version}: {_words(their_seconds, their_nse)}"
        except ImportError:
            theirs, their_nse = f"{package}: not installed", 0
        met = nse >= max(0.82, their_nse) and seconds < 12
        yield Result("Calibration, Bruche", _words(seconds, nse), theirs, "NSE 0.82 in under 12 s", met)
    seconds, nse = _scored(_headrace, _river("taravo", 332.20))
    yield Result("Calibration, Taravo (248 gaps)", _words(seconds, nse), "", "under 12 s", seconds < 12)


def _snow() -> Iterator[Result]:
    if not (OUTSIDE / "daily_ubaye.csv").exists():
        return
    temperature = np.genfromtxt(OUTSIDE / "daily_ubaye.csv", delimiter=",", names=True)["temp_c"]
    bands = snow.bands(np.array([1392.0, 1837, 2128, 2382, 2663]), np.ones(5), np.zeros(5))

    def calibrated(river: River) -> Floats:
        weather = river.rain, river.pet, snow.mountain(river.days, temperature, bands)
        found = calibration.calibrate_with_snow(
            river.days, *weather, river.flow, river.area_km2, (FIRST, LAST)
        )
        return tank.flow_m3s(snow.simulate(*found, *weather)[0].runoff_mm, river.area_km2)

    seconds, nse = _scored(calibrated, _river("ubaye", 943.22))
    peer, target = "GR4J with CemaNeige, not timed: NSE 0.831", "NSE 0.84 in under 12 s"
    yield Result(
        "Calibration with snow, Ubaye", _words(seconds, nse), peer, target, nse > 0.84 and seconds < 12
    )


def _slowest_edit() -> Result:
    """The synthetic example, with its daily records repeated to 40 years."""
    book = Book.new(catalogue.template("hydrology"), "synthetic")
    for name in ("rainfall", "observed_flow", "evaporation"):
        if (rows := book[name]) and len(rows) > 12:
            book[name] = [[rows[0][0] + day, *rows[day % len(rows)][1:]] for day in range(14_610)]
    return edit_on_40_years(book, ("rainfall", "observed_flow", "gauge_area_km2", "rain_factor"))


def run() -> Iterator[Result]:
    yield from _calibrations()
    yield from _snow()
    yield _slowest_edit()
    parameters, random = registry.call("HR_TANK_PARAMETERS", []), np.random.default_rng(1)
    for years, zones in ((10, 1), (40, 1), (10, 4)):
        rain = random.gamma(0.3, 20, (365 * years, 1)).tolist()
        call = partial(registry.call, "HR_TANK_MODEL", [rain, [[3.0]] * len(rain), parameters, 100.0, zones])

        def edit(rain: list[list[float]] = rain, call: Callable[[], Any] = call) -> None:
            rain[0][0] += 1  # The latest run is kept, so each must differ.
            assert isinstance(call(), list)

        seconds = best_seconds(edit)
        job = f"`HR_TANK_MODEL`, {years} synthetic years, {'four zones' if zones == 4 else 'one zone'}"
        yield Result(job, show(seconds), "", "under 100 ms", seconds < 0.1)
