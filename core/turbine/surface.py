"""A smooth surface through noisy points on the unit square, and a root finder for use on it.

The surface is a penalised tensor-product cubic spline (Eilers and Marx's P-spline). Third differences
are penalised, so the stiffest surface is quadratic each way and a peak is not flattened. The stiffness
is the one of greatest restricted likelihood. scipy's smoothers neither choose it nor give leverages.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

from headrace.core.constants import Floats

_SIZES = (9, 15)  # Basis functions along x and along y.
_FREE_TERMS = 9  # Those of the quadratic surface, which cost no penalty.
_STIFFNESS = np.logspace(-6, 5, 45)
#: A Francis hill is much smoother along a guide-vane line than across the lines.
X_STIFFER = 10.0


def _basis(x: Floats, size: int) -> Floats:
    """Uniform cubic B-splines on 0 to 1, along a new last axis. Beyond the ends they go straight on."""
    inside = np.minimum(np.maximum(x, 0.0), 1.0)
    beyond = (x - inside) * (size - 3) / 2
    x = inside
    distance = np.abs(x[..., None] * (size - 3) + 1 - np.arange(size))
    outer, inner = np.maximum(2 - distance, 0), np.maximum(1 - distance, 0)
    basis = np.asarray((outer * outer * outer - 4 * inner * inner * inner) / 6)
    if beyond.any():
        basis[..., [0, 2]] += np.minimum(beyond, 0)[..., None] * (-1, 1)
        basis[..., [-3, -1]] += np.maximum(beyond, 0)[..., None] * (-1, 1)
    return basis


@cache
def _penalty(x_stiffer: float) -> Floats:
    across, along = (np.diff(np.eye(size), 3, axis=0) for size in _SIZES)
    in_x, in_y = np.kron(across.T @ across, np.eye(_SIZES[1])), np.kron(np.eye(_SIZES[0]), along.T @ along)
    return np.asarray(x_stiffer * in_x + in_y, float)


@dataclass(frozen=True)
class Surface:
    coefficients: Floats

    def __call__(self, x: Floats, y: Floats) -> Floats:
        return heights([self], x, y)[0]


def heights(surfaces: Sequence[Surface], x: Floats, y: Floats) -> list[Floats]:
    """Of several surfaces at the same points, for little more than the time of one."""
    across, along = _basis(x, _SIZES[0]), _basis(y, _SIZES[1])
    return [np.asarray(((across @ one.coefficients) * along).sum(axis=-1)) for one in surfaces]


def smooth(
    x: Floats, y: Floats, series: Floats, weights: Floats, x_stiffer: float = X_STIFFER
) -> list[tuple[Surface, Floats]]:
    """For each row of `series`, its surface and the variance of that at each point.

    Variances are in units of the variance of a point of weight 1. A point of weight 0 takes no part.
    """
    design = (_basis(x, _SIZES[0])[:, :, None] * _basis(y, _SIZES[1])[:, None, :]).reshape(len(x), -1)
    normal = design.T @ (design * weights[:, None])
    # In these modes both the normal matrix and the penalty are diagonal, so every stiffness is cheap to try.
    whiten = np.linalg.inv(np.linalg.cholesky(normal + _penalty(x_stiffer))).T
    rough, rotation = np.linalg.eigh(whiten.T @ _penalty(x_stiffer) @ whiten)
    rough, modes = rough.clip(0, 1), whiten @ rotation
    at_points = design @ modes
    diagonals = 1 - rough + _STIFFNESS[:, None] * rough
    spare = np.count_nonzero(weights) - _FREE_TERMS
    volume = np.log(diagonals).sum(axis=1) - (len(rough) - _FREE_TERMS) * np.log(_STIFFNESS)
    fits = []
    for values in series:
        amounts = at_points.T @ (weights * values) / diagonals
        misfit = (amounts @ at_points.T - values) ** 2 @ weights + _STIFFNESS * (amounts**2 @ rough)
        floor = 1e-16 * (values**2 @ weights)
        best = int(np.argmin(spare * np.log(misfit + floor) + volume)) if spare > 0 else -1
        surface = Surface((modes @ amounts[best]).reshape(_SIZES))
        fits.append((surface, at_points**2 @ (1 / diagonals[best])))
    return fits


def first_root(function: Callable[[Floats], Floats], low: Floats, high: Floats) -> Floats:
    """For each pair of bounds, the lowest root between them, or NaN. No value beyond them is tried.

    `function` takes and returns arrays with a row for each trial and a column for each pair.
    """
    steps, pairs = np.linspace(0, 1, 33)[:, None], np.arange(len(low))
    found = np.ones(len(low), bool)
    for _ in range(3):
        trials = low + (high - low) * steps
        values = function(trials)
        # A root on a bound must not be lost to rounding.
        values = np.where(np.abs(values) < 1e-12, 0, values)
        crosses = values[:-1] * values[1:] <= 0
        found &= crosses.any(axis=0)
        at = crosses.argmax(axis=0)
        low, high = trials[at, pairs], trials[at + 1, pairs]
    before, after = values[at, pairs], values[at + 1, pairs]
    share = before / np.where(before == after, 1, before - after)
    return np.where(found, low + (high - low) * share, np.nan)
