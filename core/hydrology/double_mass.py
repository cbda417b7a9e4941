"""The double-mass curve, whose slope changes where a record stops agreeing with its neighbours."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from headrace.core.constants import Floats
from headrace.core.errors import NoSolution, require_fraction, require_same_length
from headrace.core.hydrology.correlation import FillRule, Fits, filled_by, regressions, require_significance
from headrace.core.hydrology.series import require_no_negatives

MIN_SIDE = 3  # Periods on each side of a break, or a tenth of the record if that is more.
_RULE = FillRule(min_correlation=0)


@dataclass(frozen=True)
class DoubleMass:
    """A curve and its likeliest break."""

    #: The periods in which both records have a value; the sums run over these.
    rows: NDArray[np.int64]
    reference_sums: Floats
    sums: Floats
    #: The first period after the break.
    break_row: int
    slope_before: float
    slope_after: float
    p_value: float

    @property
    def change(self) -> float:
        return self.slope_after / self.slope_before - 1

    def broken(self, significance: float = 0.05, tolerance: float = 0.1) -> bool:
        """Whether the change of slope is both significant and larger than the tolerance."""
        require_significance(significance)
        require_fraction(tolerance=tolerance)
        return self.p_value < significance and abs(self.change) > tolerance


def double_mass(values: Floats, reference: Floats) -> DoubleMass:
    """The curve of a record's totals against a reference's, split where two slopes best improve on one.

    Scatter is taken to grow with the reference, so that each slope is a ratio of sums. The p-value is that
    of an F test, multiplied by the number of splits tried (Bonferroni).

    >>> curve = double_mass(np.array([2.0, 4, 2, 3, 6, 3]), np.array([2.0, 4, 2, 2, 4, 2]))
    >>> curve.break_row, curve.slope_before, curve.slope_after
    (3, 1.0, 1.5)
    """
    from scipy.special import fdtrc

    require_same_length(values=values, reference=reference)
    require_no_negatives(values=values, reference=reference)
    rows = np.flatnonzero(~np.isnan(values + reference))
    wet = rows[reference[rows] > 0]
    x, y, count = reference[wet], values[wet], len(wet)
    if count < 2 * MIN_SIDE:
        raise NoSolution(f"A break needs {2 * MIN_SIDE} periods with both values, but there are {count}.")
    side = max(MIN_SIDE, count // 10)
    splits = np.arange(side, count - side + 1)
    splits = splits[np.cumsum(y)[splits - 1] > 0]
    if not len(splits):
        raise NoSolution("The record is nearly all zeros, so it has no slope.")
    x_before, y_before = np.cumsum(x)[splits - 1], np.cumsum(y)[splits - 1]
    x_after = x.sum() - x_before
    before, after = y_before / x_before, np.maximum(y.sum() - y_before, 0) / x_after
    gains = (after - before) ** 2 * x_before * x_after / x.sum()
    best = int(np.argmax(gains))
    slopes = np.where(np.arange(count) < splits[best], before[best], after[best])
    # The floor stops rounding noise from passing for a break in an exactly straight curve.
    scatter = max(((y - slopes * x) ** 2 / x).sum(), 1e-18 * x.sum()) / (count - 2)
    p_value = min(1.0, len(splits) * float(fdtrc(1, count - 2, gains[best] / scatter)))
    sums = np.cumsum(reference[rows]), np.cumsum(values[rows])
    return DoubleMass(rows, *sums, int(wet[splits[best]]), float(before[best]), float(after[best]), p_value)


def _reference(totals: Floats, filled: Floats) -> Floats:
    """The gauges' mean, scaled so that it does not jump when a wet or a dry gauge is missing."""
    whole = ~np.isnan(filled).any(axis=1)
    if not whole.any():
        return np.full(len(totals), np.nan)
    wetness = filled[whole].sum(axis=0)
    present = (~np.isnan(totals) * wetness).sum(axis=1)
    return np.asarray(np.nansum(totals, axis=1) * wetness.mean() / np.where(present > 0, present, np.nan))


def _against(totals: Floats, gauge: int, others: list[int], fits: Fits) -> DoubleMass | None:
    if not others:
        return None
    among = {
        (others.index(one), others.index(other)): fit
        for (one, other), fit in fits.items()
        if one in others and other in others
    }
    filled = filled_by(totals[:, others], among, _RULE).values
    try:
        return double_mass(totals[:, gauge], _reference(totals[:, others], filled))
    except NoSolution:
        return None


def screen(totals: Floats, significance: float = 0.05, tolerance: float = 0.1) -> dict[int, DoubleMass]:
    """By column, the curve of each gauge that can be tested against the rest.

    A broken gauge bends its neighbours' curves too. So the worst is set aside and the rest are tested
    again, while three or more remain. Between just two, a break shows in both. Each p-value is multiplied
    by the number of gauges, so that the significance is that of a false alarm at any of them.
    """
    counts = np.count_nonzero(~np.isnan(totals), axis=0)
    group = np.flatnonzero(counts >= 2 * MIN_SIDE).tolist()
    gauges, fits = len(group), regressions(totals, _RULE)
    set_aside: dict[int, DoubleMass] = {}
    while True:
        tried = {at: _against(totals, at, [other for other in group if other != at], fits) for at in group}
        curves = {at: replace(c, p_value=min(1.0, c.p_value * gauges)) for at, c in tried.items() if c}
        broken = [at for at, curve in curves.items() if curve.broken(significance, tolerance)]
        if not broken or len(group) < 3:
            return set_aside | curves
        worst = min(broken, key=lambda at: (curves[at].p_value, -abs(curves[at].change)))
        set_aside[worst] = curves[worst]
        group.remove(worst)
