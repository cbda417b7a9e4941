"""The shortest path through a corridor."""

from array import array
from collections import deque

import numpy as np
from numpy.typing import NDArray

from headrace.core.constants import Floats

_FEW_POINTS = 200


def _may_rest(x: Floats, floor: Floats, ceiling: Floats) -> NDArray[np.bool_]:
    """Whether the string may rest on each point of the floor.

    It cannot where the floor does not bend down; nor under the line between two other points, if the ceiling
    between those stays above both. Each round of that rule halves the points of a daily record.
    """
    places = np.flatnonzero(np.concatenate([[True], np.diff(np.diff(floor) / np.diff(x)) < 0, [True]]))
    while len(places) > _FEW_POINTS:
        heights, lowest = floor[places], np.minimum.reduceat(ceiling, places)[:-1]
        clear = np.minimum(lowest[:-1], lowest[1:]) > np.maximum(heights[:-2], heights[2:])
        under = clear & (np.diff(np.diff(heights) / np.diff(x[places])) >= 0)
        places = np.delete(places, np.flatnonzero(under) + 1)
        if under.mean() < 0.2:
            break
    return np.bincount(places, minlength=len(x)) > 0


def taut_string(x: Floats, floor: Floats, ceiling: Floats) -> Floats:
    """The slope, between each x and the next, of a string pulled tight between floor and ceiling.

    x rises, and floor meets ceiling at both ends. Beyond the last bend that is certain, the string
    lies in a funnel: the ceiling's convex hull and the floor's concave one. A point enters and
    leaves each hull once, so the time is linear whatever the shape.

    >>> taut_string(np.arange(4.0), np.array([0, 2, 0, 3.0]), np.array([0, 9, 9, 3.0])).tolist()
    [2.0, 0.5, 0.5]
    """
    rests, catches = _may_rest(x, floor, ceiling), _may_rest(x, -ceiling, -floor)
    tried = np.flatnonzero(rests | catches)[1:]
    # A point is its x, its y, and the slope by which the string reaches it.
    apex_x, apex_y = float(x[0]), float(floor[0])
    bends = array("d")  # Flat, like the views below: a long record then costs no more for each point.
    above: deque[tuple[float, float, float]] = deque()
    below: deque[tuple[float, float, float]] = deque()
    points = zip(*(column[tried].data for column in (x, floor, ceiling, rests, catches)), strict=True)
    for at, low, high, rest, catch in points:
        if catch:
            while above:
                last_x, last_y, last_slope = above[-1]
                if (slope := (high - last_y) / (at - last_x)) > last_slope:
                    break
                above.pop()
            else:
                while (slope := (high - apex_y) / (at - apex_x)) < (below[0][2] if below else slope):
                    apex_x, apex_y, _ = bend = below.popleft()
                    bends.extend(bend)
            above.append((at, high, slope))
        if rest:
            while below:
                last_x, last_y, last_slope = below[-1]
                if (slope := (low - last_y) / (at - last_x)) < last_slope:
                    break
                below.pop()
            else:
                while (slope := (low - apex_y) / (at - apex_x)) > (above[0][2] if above else slope):
                    apex_x, apex_y, _ = bend = above.popleft()
                    bends.extend(bend)
            below.append((at, low, slope))

    ends, _, slopes = np.append(bends, above).reshape(-1, 3).T
    return np.repeat(slopes, np.diff(np.searchsorted(x, ends), prepend=0))
