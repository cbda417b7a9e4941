import numpy as np
import pytest
from hypothesis import given, settings
from scipy.optimize import lsq_linear

from headrace.core.errors import InputError
from headrace.core.hydrology.record import flow_record
from headrace.core.reservoir.optimum import firm_flow, optimum_release
from headrace.core.reservoir.storage import steady_yield
from support.reservoirs import CALEDONIA, amounts, daily, monthly, records


def assert_taut(record, capacity):
    """These conditions are enough for the optimum: release rises only when empty, and falls only when full."""
    release, storage = optimum_release(record, capacity)
    gain = (record.flows_m3s - release) * record.days * 0.0864
    assert storage - np.roll(storage, 1) == pytest.approx(gain, abs=1e-7)
    assert storage.min() >= 0 and storage.max() <= capacity and release.min() >= 0
    change = np.roll(release, -1) - release
    assert storage[change > 1e-7] == pytest.approx(0, abs=1e-6)
    assert storage[change < -1e-7] == pytest.approx(capacity, abs=1e-6)


@settings(deadline=None)
@given(records, amounts(100))
def test_the_string_is_taut_and_the_water_balances(record, capacity):
    assert_taut(record, capacity)


@pytest.mark.parametrize(
    "flows",
    [np.linspace(0, 50, 3000), np.linspace(50, 0, 3000), np.full(3000, 0.1), np.arange(3000) % 2 * 9.0],
)
@pytest.mark.parametrize("capacity", [0, 1e-9, 5, 1e6])
def test_awkward_records(flows, capacity):
    assert_taut(daily(flows), capacity)


def test_it_agrees_with_a_least_squares_solver():
    record = monthly(CALEDONIA.flows_m3s[:72], "1951-01")
    unit = record.days * 0.0864
    change = np.eye(72) - np.roll(np.eye(72), -1, axis=1)
    fit = lsq_linear(
        change / np.sqrt(unit)[:, None], record.flows_m3s * np.sqrt(unit), (0, 30), method="bvls"
    )
    assert optimum_release(record, 30)[0] == pytest.approx(record.flows_m3s - change @ fit.x / unit, abs=1e-7)


def test_the_least_release_is_the_safe_yield():
    assert optimum_release(CALEDONIA, 30)[0].min() == pytest.approx(steady_yield(CALEDONIA, 30, 1)[0])


@pytest.mark.parametrize(("dependability", "rank"), [(1, 1), (0.98, 8), (0.95, 19), (0.9, 37)])
def test_with_no_storage_the_firm_flow_is_a_ranked_inflow(dependability, rank):
    assert firm_flow(CALEDONIA, 0, dependability) == pytest.approx(sorted(CALEDONIA.flows_m3s)[rank - 1])


def test_with_ample_storage_the_firm_flow_is_the_mean():
    assert firm_flow(CALEDONIA, 5000, 0.98) == pytest.approx(CALEDONIA.mean_m3s)


def test_monthly_flows_repeated_daily_give_the_same_firm_flow():
    record = daily(np.repeat(CALEDONIA.flows_m3s, CALEDONIA.days.astype(int)), "1951-01-01")
    assert firm_flow(record, 30, 0.98) == pytest.approx(7.096, abs=5e-4)


def test_a_gap_is_refused():
    with pytest.raises(InputError, match="2001-03-01"):
        optimum_release(flow_record(["2001-01-01", "2001-02-01", "2001-04-01"], [1, 2, 3]), 1)


@pytest.mark.parametrize("capacity", [0.01, 0.5, 5, 50, 500])
def test_a_long_and_flashy_record(capacity):
    season = 1.2 + np.sin(np.arange(5000) / 58)
    assert_taut(daily(season * np.random.default_rng(1).lognormal(1, 1, 5000)), capacity)
