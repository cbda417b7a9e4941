"""A Kaplan turbine's hill on cam: the envelope of its propeller hills, one for each blade angle.

At one unit speed, each blade angle has a curve of efficiency against discharge. The cam joins the points at
which those curves touch their envelope, which are not their tops. Between the tested angles it is
interpolated. Beyond the outermost two the blades stay at their stop, and the guide vanes alone move.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from headrace.core.constants import Floats
from headrace.core.errors import InputError, require_between, require_same_length
from headrace.core.turbine.hill import BestPoint, Hill, HillFit, fit_hill, require_points
from headrace.core.turbine.region import MIN_LINES, MIN_SPEEDS, SAME_SETTING, Mask, Region, settings
from headrace.core.turbine.surface import Surface, heights, smooth

BLADE_RANGE_DEG = (-90, 100)
#: Blade angles that differ by less than this are one setting.
SAME_ANGLE_DEG = 0.2
_SPEEDS, _OPENINGS, _ROUNDS = 15, 41, 5
#: Lines that should end at one unit speed are set by hand, and differ by up to this share of their length.
_RAGGED = 0.03
#: A Kaplan's lines are few and long. Stiffer surfaces would flatten them, and sag between them.
_X_STIFFER = 0.01


@dataclass(frozen=True)
class BestOnCam(BestPoint):
    blade_angle_deg: float


@dataclass(frozen=True, kw_only=True)
class KaplanHill(Hill):
    """A hill whose regulation is the blade angle in degrees, where a plain hill's is the opening.

    With `propellers`, the region has one more line at each end. There the regulation stands for the guide
    vanes' travel from the cam to the end of their tested range. Without, the points were given on cam.
    """

    opening_surface: Surface
    #: The tested blade angles.
    angles: Floats
    propellers: tuple[Hill, ...] = ()
    #: For each angle, the share of its unit speeds at which the cam is at the end of the tested openings.
    at_limit: tuple[float, ...] = ()

    def _solve(self, n11: Floats, regulation: Floats) -> tuple[Floats, Floats, Floats]:
        """Q11, efficiency and opening."""
        n11, regulation = np.broadcast_arrays(n11, regulation)
        x, y = self.frame.on_square(n11, self._blade(regulation))
        surfaces = self.q11_surface, self.efficiency_surface, self.opening_surface
        q11, efficiency, opening = heights(surfaces, x, y)
        for end in (0, -1) if self.propellers else ():
            travel = (regulation - self.angles[end]) / (self.region.openings[end] - self.angles[end])
            if (beyond := travel > 0).any():
                hill, speed, share, cam = self.propellers[end], n11[beyond], travel[beyond], opening[beyond]
                opening[beyond] = cam + share * (_openings(hill, speed)[end] - cam)
                own = hill.unbounded(speed, np.array([cam, opening[beyond]]))
                for values, (at_cam, there) in zip((q11, efficiency), own, strict=True):
                    values[beyond] = there + (1 - share) * (values[beyond] - at_cam)
        return q11, efficiency, opening

    def _blade(self, regulation: Floats) -> Floats:
        return np.clip(regulation, self.angles[0], self.angles[-1]) if self.propellers else regulation

    def unbounded(self, n11: Floats, opening: Floats) -> tuple[Floats, Floats]:
        return self._solve(n11, opening)[:2]

    def setting(self, n11: Floats, regulation: Floats) -> tuple[Floats, Floats]:
        return self._solve(n11, regulation)[2], self._blade(regulation)

    @property
    def lines(self) -> Region:
        return self.frame

    @cached_property
    def best(self) -> BestOnCam:
        top = super().best
        opening, blade = self.setting(np.array([top.n11_rpm]), np.array([top.opening_mm]))
        return BestOnCam(
            top.efficiency, top.n11_rpm, top.q11_l_s, float(opening[0]), top.on_edge, float(blade[0])
        )

    def efficiency(self, n11: Floats, q11: Floats) -> Floats:
        """On cam. Where too few angles were tested to draw the cam, the best of those that were."""
        found = super().efficiency(n11, q11)
        if self.propellers and (off := np.isnan(found)).any():
            found[off] = np.fmax.reduce([hill.efficiency(n11[off], q11[off]) for hill in self.propellers])
        return found


def _openings(hill: Hill, n11: Floats) -> tuple[Floats, Floats]:
    """A propeller hill's range of opening, without the slivers that the ragged ends of its lines leave."""
    region = hill.region
    slack = _RAGGED * (region.highest.max() - region.lowest.min())
    return Region(region.openings, region.lowest - slack, region.highest + slack).openings_at(n11)


def _slopes(x: Floats, y: Floats, tested: Mask, speeds: Floats) -> Floats:
    """dy/dx across the blade angles, by the parabola through each and its neighbours.

    A row is an angle and a column a speed. A speed with under three angles takes the slopes of those near it.
    """
    slopes = np.full(x.shape, np.nan)
    for at in np.flatnonzero(tested.sum(axis=0) >= MIN_LINES):
        rows = tested[:, at]
        if (np.diff(x[rows, at]) > 0).all():
            slopes[rows, at] = np.gradient(y[rows, at], x[rows, at], edge_order=2)
    for row in slopes:
        known = np.isfinite(row)
        row[:] = np.interp(speeds, speeds[known], row[known]) if known.any() else 0
    return slopes


def _peak(values: Floats) -> Floats:
    """Where each row is highest, between its entries, from 0 to 1."""
    last = values.shape[-1] - 1
    top = values.argmax(axis=-1)
    middle = top.clip(1, last - 1)
    left, centre, right = (np.take_along_axis(values, middle[..., None] + k, -1)[..., 0] for k in (-1, 0, 1))
    bend = left - 2 * centre + right
    vertex = middle + (left - right) / (2 * np.where(bend < 0, bend, -1))
    return np.asarray(np.where(bend < 0, vertex, top).clip(0, last) / last)


def envelope(angles: Floats, propellers: Sequence[Hill]) -> KaplanHill:
    """The hill on cam, from the hills at three or more rising blade angles."""
    lowest = np.array([hill.region.lowest.min() for hill in propellers])
    highest = np.array([hill.region.highest.max() for hill in propellers])
    speeds = np.unique([*np.linspace(lowest.min(), highest.max(), _SPEEDS), *lowest, *highest])
    n11 = np.clip(speeds, lowest[:, None], highest[:, None])
    tested = n11 == speeds
    ends = np.array([_openings(hill, own) for hill, own in zip(propellers, n11, strict=True)])

    def at(share: Floats) -> tuple[Floats, Floats, Floats]:
        opening = ends[:, 0, :, None] + share * (ends[:, 1] - ends[:, 0])[:, :, None]
        found = [hill.unbounded(n11[k, :, None], opening[k]) for k, hill in enumerate(propellers)]
        q11, efficiency = np.moveaxis(np.array(found), 1, 0)
        return np.maximum(q11, 1e-6), efficiency, opening

    curve_q11, curve_efficiency, _ = at(np.linspace(0, 1, _OPENINGS))
    slopes = np.zeros(n11.shape)
    for _ in range(_ROUNDS):  # From the curves' tops to where each has the envelope's slope.
        share = _peak(curve_efficiency - slopes[..., None] * np.log(curve_q11))
        q11, efficiency, opening = (values[..., 0] for values in at(share[..., None]))
        slopes = _slopes(np.log(q11), efficiency, tested, speeds)
    _require_rising(angles, q11, tested)

    frame = Region.through(angles, lowest, highest)
    x, y = frame.on_square(n11[tested], np.broadcast_to(angles[:, None], n11.shape)[tested])
    fits = smooth(
        x, y, np.array([efficiency[tested], q11[tested], opening[tested]]), np.ones(len(x)), _X_STIFFER
    )
    step = np.diff(angles).mean()
    region = Region(
        np.array([angles[0] - step, *angles, angles[-1] + step]),
        *(np.pad(reach, 1, "edge") for reach in (frame.lowest, frame.highest)),
    )
    at_limit = (((share == 0) | (share == 1)) & tested).sum(axis=1) / tested.sum(axis=1)
    return KaplanHill(
        region,
        frame,
        fits[0][0],
        fits[1][0],
        # The outermost angles' readings give the edges their thickness. None of them is on cam.
        np.hstack([propellers[0].points, propellers[-1].points]) * [[1], [1], [1], [np.nan]],
        opening_surface=fits[2][0],
        angles=angles,
        propellers=tuple(propellers),
        at_limit=tuple(at_limit.tolist()),
    )


def _require_rising(angles: Floats, q11: Floats, tested: Mask) -> None:
    for at in range(len(angles) - 1):
        both, names = tested[at] & tested[at + 1], f"{angles[at]:g}° and {angles[at + 1]:g}°"
        if not both.any():
            raise InputError(f"The blade angles {names} share no unit speed, so no cam can join them.")
        if np.median(q11[at + 1, both] / q11[at, both]) <= 1:
            raise InputError(
                f"Of the blade angles {names}, the larger passes no more water on cam. Check the angles, "
                "which must rise as the blades open, and that each was tested on both sides of its best opening."
            )


@lru_cache(maxsize=32)  # An edit changes one angle's points.
def _propeller(data: bytes) -> HillFit | None:
    opening, n11, q11, efficiency, uncertainty, keep = np.frombuffer(data).reshape(6, -1)
    try:
        return fit_hill(opening, n11, q11, efficiency, uncertainty, keep > 0, _X_STIFFER)
    except InputError:
        return None


@dataclass(frozen=True)
class KaplanFit(HillFit):
    """`stray` marks the points of a blade angle that has too few. The fitted values are at a point's own angle."""

    stray: Mask
    fitted_q11: Floats
    fitted_efficiency: Floats


def _given_on_cam(points: Floats, blade: Floats) -> KaplanFit:
    """Each angle has one opening at each speed, so the angles are the lines of one hill."""
    opening, n11, q11, efficiency, uncertainty, keep = points
    shift = np.ptp(blade) - blade.min()  # A plain hill's openings are above 0.
    fit = fit_hill(blade + shift, n11, q11, efficiency, uncertainty, keep > 0, _X_STIFFER)
    plain, used = fit.hill, ~(fit.isolated | fit.outlier)
    region, frame = (Region(r.openings - shift, r.lowest, r.highest) for r in (plain.region, plain.frame))
    x, y = frame.on_square(n11[used], blade[used])
    vanes = smooth(x, y, opening[None, used], np.ones(len(x)), _X_STIFFER)[0][0]
    hill = KaplanHill(
        region,
        frame,
        plain.efficiency_surface,
        plain.q11_surface,
        np.array([n11, q11, efficiency, blade])[:, used],
        opening_surface=vanes,
        angles=region.openings,
    )
    fitted = np.where(used | region.holds(n11, blade), hill.unbounded(n11, blade), np.nan)
    return KaplanFit(hill, fit.isolated, fit.outlier, fit.scatter, np.zeros(len(n11), bool), *fitted)


def fit_kaplan(
    blade_deg: Floats,
    opening: Floats,
    n11: Floats,
    q11: Floats,
    efficiency: Floats,
    uncertainty: Floats | None = None,
    keep: Mask | None = None,
) -> KaplanFit:
    """Fit a hill to each blade angle as `fit_hill` does, and their envelope. One angle gives a plain hill.

    If every angle has one opening at each unit speed, the points are taken to be on cam already, as they are
    for a machine with fixed guide vanes.
    """
    none = np.zeros(len(n11))
    errors = none if uncertainty is None else uncertainty
    require_points(opening, n11, q11, efficiency, errors)
    require_same_length(blade_angle=blade_deg, n11=n11)
    require_between(*BLADE_RANGE_DEG, blade_angle=blade_deg)
    if len(np.unique(blade_deg)) >= MIN_LINES and np.abs(blade_deg).max() < np.pi / 2:
        raise InputError(
            f"No blade angle is above {np.abs(blade_deg).max():.2f}. They are in degrees, not radians."
        )
    points = np.array([opening, n11, q11, efficiency, errors, none if keep is None else keep], float)
    groups = [np.sort(rows) for rows in settings(blade_deg, SAME_ANGLE_DEG)]
    angles = np.array([np.median(blade_deg[rows]) for rows in groups]) if len(n11) else none
    fits = {at: fit for at, rows in enumerate(groups) if (fit := _propeller(points[:, rows].tobytes()))}
    single = (_one_opening_a_speed(opening[rows], n11[rows]) for rows in groups)
    if not fits and len(groups) >= MIN_LINES and all(single):
        return _given_on_cam(points, blade_deg)
    most = 2 * sum(len(groups[at]) for at in fits) > len(n11)
    if len(fits) < MIN_LINES and not (len(fits) == 1 and most):
        found = ", ".join(f"{angles[at]:g}°" for at in fits) or "none"
        raise InputError(
            f"A cam needs {MIN_LINES} blade angles, each with {MIN_LINES} openings tested at {MIN_SPEEDS} unit "
            f"speeds or more. Of the {len(angles)} angles given, these have: {found}."
        )

    isolated, outlier, stray = none > 0, none > 0, none == 0
    fitted = np.full((2, len(n11)), np.nan)
    for at, fit in fits.items():
        rows = groups[at]
        isolated[rows], outlier[rows], stray[rows] = fit.isolated, fit.outlier, False
        fitted[:, rows] = fit.hill.at_points(n11[rows], opening[rows], ~(fit.isolated | fit.outlier))
    hills = [fit.hill for fit in fits.values()]
    hill = envelope(angles[list(fits)], hills) if len(hills) > 1 else hills[0]
    misses = (efficiency - fitted[1])[~(isolated | outlier | stray)]
    return KaplanFit(hill, isolated, outlier, float(np.sqrt(np.mean(misses**2))), stray, *fitted)


def _one_opening_a_speed(opening: Floats, n11: Floats) -> bool:
    speeds = settings(n11, SAME_SETTING * float(np.median(n11)))
    return all(np.ptp(opening[rows]) <= 2 * SAME_SETTING * np.median(opening) for rows in speeds)
