"""Correlation between two records, its significance, and gaps filled by regression.

Source: JICA and CEB, Study of Hydropower Optimization in Sri Lanka, 2004, Appendix I-A, 2.3.
"""

import itertools
import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from headrace.core.constants import Floats
from headrace.core.errors import NoSolution, choose, require_between, require_fraction, require_same_length
from headrace.core.hydrology.series import require_no_negatives

LINES = ("through origin", "with intercept")


@dataclass(frozen=True)
class Regression:
    """y = intercept + slope x, from the pairs in which neither is a gap."""

    pairs: int
    r: float
    critical_r: float
    slope: float
    intercept: float

    @property
    def significant(self) -> bool:
        return abs(self.r) >= self.critical_r


def require_significance(significance: float) -> None:
    require_between(0.0001, 0.5, significance=significance)


def critical_r(pairs: int, significance: float = 0.05) -> float:
    """The least |r| that is significant, two-sided: 1 / sqrt((N - 2) / t^2 + 1).

    >>> round(critical_r(12), 3)
    0.576
    """
    from scipy.special import stdtrit

    require_between(3, math.inf, pairs=pairs)
    require_significance(significance)
    return 1 / math.sqrt((pairs - 2) / stdtrit(pairs - 2, 1 - significance / 2) ** 2 + 1)


def regress(x: Floats, y: Floats, significance: float = 0.05, line: str = "with intercept") -> Regression:
    """The correlation of y with x, and the line that estimates y.

    Through the origin the slope is sum y / sum x, the least-squares fit when scatter grows with x. It
    keeps dry days dry. Both lines keep the mean.
    """
    return next(_each_on_the_other(x, y, significance, line))


def _each_on_the_other(x: Floats, y: Floats, significance: float, line: str) -> Iterator[Regression]:
    """The regression of y on x, and of x on y."""
    require_same_length(x=x, y=y)
    if (gaps := np.isnan(x + y)).any():
        x, y = x[both := ~gaps], y[both]
    if (pairs := len(x)) < 3:
        raise NoSolution(f"A correlation needs 3 pairs of values, but there are {pairs}.")
    if x.min() == x.max() or y.min() == y.max():
        raise NoSolution("One of the series never changes, so there is no correlation.")
    sum_x, sum_y = float(x.sum()), float(y.sum())
    dx, dy = x - sum_x / pairs, y - sum_y / pairs
    xx, xy, yy = (float((a * b).sum()) for a, b in ((dx, dx), (dx, dy), (dy, dy)))
    through_origin = choose("line", line, LINES) == "through origin"
    test = pairs, max(-1.0, min(1.0, xy / math.sqrt(xx * yy))), critical_r(pairs, significance)
    return (
        Regression(*test, to / of, 0.0)
        if through_origin
        else Regression(*test, xy / spread, to / pairs - xy / spread * (of / pairs))
        for of, to, spread in ((sum_x, sum_y, xx), (sum_y, sum_x, yy))
    )


@dataclass(frozen=True)
class FillRule:
    """When one record may stand in for another, and by which line."""

    line: str = "through origin"
    significance: float = 0.05
    min_correlation: float = 0.5
    min_pairs: int = 10

    def __post_init__(self) -> None:
        choose("line", self.line, LINES)
        require_significance(self.significance)
        require_fraction(min_correlation=self.min_correlation)
        require_between(3, math.inf, min_pairs=self.min_pairs)

    def allows(self, fit: Regression) -> bool:
        return fit.significant and fit.r >= self.min_correlation and fit.pairs >= self.min_pairs


#: By (column, other column): the regression of the first on the second, where there is one.
Fits = dict[tuple[int, int], Regression]


@dataclass(frozen=True)
class Filled:
    """Records, a column each, after filling. A gap that nothing could fill stays NaN."""

    values: Floats
    #: The column that each value was estimated from, or -1.
    donors: NDArray[np.int64]
    fits: Fits


def regressions(records: Floats, rule: FillRule) -> Fits:
    """Of each record, a column, on each other one."""
    columns = np.ascontiguousarray(records.T)
    require_no_negatives(**{f"series {at}": column for at, column in enumerate(columns, 1)})
    measured = np.flatnonzero(~np.isnan(columns).all(axis=1)).tolist()
    fits = {}
    for one, other in itertools.combinations(measured, 2):
        with suppress(NoSolution):
            both = _each_on_the_other(columns[other], columns[one], rule.significance, rule.line)
            fits[one, other], fits[other, one] = both
    return dict(sorted(fits.items()))


def filled_by(records: Floats, fits: Fits, rule: FillRule) -> Filled:
    """`fill_gaps`, with the regressions given."""
    columns = np.ascontiguousarray(records.T)
    values, donors = columns.copy(), np.full(columns.shape, -1)
    left = [np.flatnonzero(np.isnan(column)) for column in columns] if fits else []
    for (target, donor), fit in sorted(fits.items(), key=lambda item: -item[1].r):
        if len(left[target]) and rule.allows(fit):
            measured = ~np.isnan(columns[donor, left[target]])
            gaps, left[target] = left[target][measured], left[target][~measured]
            values[target, gaps] = np.maximum(fit.intercept + fit.slope * columns[donor, gaps], 0)
            donors[target, gaps] = donor
    return Filled(values.T, donors.T, fits)


def fill_gaps(records: Floats, rule: FillRule) -> Filled:
    """Fill each gap from the best-correlated record that the rule allows and that was measured then.

    An estimate is never made from another estimate, and is never below 0.
    """
    return filled_by(records, regressions(records, rule), rule)
