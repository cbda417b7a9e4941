"""Daily rain over a catchment, from several gauges with gaps."""

from dataclasses import dataclass

import numpy as np

from headrace.core.constants import Days, Floats
from headrace.core.errors import InputError, require_fraction
from headrace.core.hydrology.correlation import Filled, FillRule, fill_gaps


@dataclass(frozen=True)
class CatchmentRain:
    rain_mm: Floats
    #: The summed weight of the gauges whose value for the day is an estimate.
    filled_weight: Floats
    gauges: Filled


def accepted(days: Days, readings_mm: Floats, first: Days, last: Days) -> Floats:
    """The readings, a column a gauge, with gaps outside each gauge's first and last days (NaT: no limit)."""
    if (first > last).any():
        at = int(np.argmax(first > last))
        raise InputError(f"Gauge {at + 1} is used from {first[at]} until {last[at]}, which is earlier.")
    return np.where((days < first[:, None]) | (days > last[:, None]), np.nan, readings_mm.T).T


def catchment_rain(days: Days, readings_mm: Floats, weights: Floats, rule: FillRule) -> CatchmentRain:
    """The weighted mean of the gauges after filling. A gap that cannot be filled is an error, never dry."""
    return weighted(days, fill_gaps(readings_mm, rule), weights)


def weighted(days: Days, filled: Filled, weights: Floats) -> CatchmentRain:
    """`catchment_rain` from gauges that have been filled."""
    require_fraction(weight=weights)
    if abs(weights.sum() - 1) > 0.005:
        raise InputError(f"The gauges' weights must add up to 100%, but add up to {weights.sum():.1%}.")
    weights = weights / weights.sum()
    rain, estimated = np.zeros((2, len(days)))
    for gauge in np.flatnonzero(weights).tolist():
        rain += filled.values[:, gauge] * weights[gauge]
        estimated += (filled.donors[:, gauge] >= 0) * weights[gauge]
    if np.isnan(rain).any():
        day = int(np.argmax(np.isnan(rain)))
        gauge = int(np.argmax(np.isnan(filled.values[day]) & (weights > 0)))
        raise InputError(
            f"Gauge {gauge + 1} has no rainfall for {days[day]}, and no well-correlated gauge can fill it. "
            f"Days like this: {np.isnan(rain).sum():,}. "
            "Enter the rain, shorten the record or leave the gauge out."
        )
    return CatchmentRain(rain, estimated, filled)
