"""The daily loop of one stack of tanks. It runs as it stands in a cell, and compiled for calibration."""

from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np

from headrace.core.constants import Floats
from headrace.core.errors import InputError

#: Rows of the output: the four tanks' side outflows, evaporation, and the water held.
OUTPUTS = 6


def run_zone(p: Any, state: Any, rain: Any, demand: Any, inflow: Any, out: Any) -> tuple[float, ...]:
    """Fill `out`, and return the closing state: the four tanks' free water, then the two soil stores.

    The arguments are lists or arrays, all in mm. `inflow` has a row for each of the three lower tanks.
    Conditions stand in for min and max, which would treble the time of an uncompiled run.
    """
    a2, ha2, a1, ha1, a0, b1, hb, b0 = p[0], p[1], p[2], p[3], p[4], p[5], p[6], p[7]
    c1, hc, c0, d1, ps, ss, tb, tc = p[8], p[9], p[10], p[11], p[12], p[13], p[14], p[15]
    xa, xb, xc, xd, xp, xs = state[0], state[1], state[2], state[3], state[4], state[5]
    per_ps, per_ss = 1 / ps, 1 / ss
    tc = min(tc, 1 / (per_ps + per_ss))  # A day's transfer can at most make the two stores equally wet.
    out_a, out_b, out_c, out_d, out_e, out_s = out[0], out[1], out[2], out[3], out[4], out[5]
    days = zip(range(len(rain)), rain, demand, inflow[0], inflow[1], inflow[2])  # noqa: B905  numba has no strict.
    for day, falls, dries, into_b, into_c, into_d in days:
        # Rain fills the primary soil first. Evaporation takes free water first, then the primary soil's.
        top = xa + xp + falls
        taken = dries if dries < top else top
        top -= taken
        xp = top if top < ps else ps
        xa = top - xp

        # T1: capillary rise, from the highest of the lower tanks that has water.
        if xp < ps:
            wanted = tb * (1.0 - xp * per_ps)
            wanted = wanted if wanted < ps - xp else ps - xp
            from_b = wanted if wanted < xb else xb
            wanted -= from_b
            from_c = wanted if wanted < xc else xc
            wanted -= from_c
            from_d = wanted if wanted < xd else xd
            xb -= from_b
            xc -= from_c
            xd -= from_d
            xp += from_b + from_c + from_d

        # T2: from the wetter soil store to the drier.
        moved = tc * (xp * per_ps - xs * per_ss)
        xp -= moved
        xs += moved

        ya = (a1 * (xa - ha1) if xa > ha1 else 0.0) + (a2 * (xa - ha2) if xa > ha2 else 0.0)
        down = a0 * xa
        xa -= ya + down
        xb += down + into_b
        yb = b1 * (xb - hb) if xb > hb else 0.0
        down = b0 * xb
        xb -= yb + down
        xc += down + into_c
        yc = c1 * (xc - hc) if xc > hc else 0.0
        down = c0 * xc
        xc -= yc + down
        xd += down + into_d
        yd = d1 * xd
        xd -= yd

        out_a[day] = ya
        out_b[day] = yb
        out_c[day] = yc
        out_d[day] = yd
        out_e[day] = taken
        out_s[day] = xa + xb + xc + xd + xp + xs
    return xa, xb, xc, xd, xp, xs


@cache
def compiled_loop() -> Callable[[Floats, Floats, Floats, Floats, Floats], Floats]:
    """The loop as machine code. Nothing is cached on disk, so a read-only install behaves like any other."""
    try:
        import numba
    except (ImportError, OSError):
        raise InputError(
            "Calibration needs a part of Headrace that does not load on this computer. "
            '"headrace doctor" says how to mend it.'
        ) from None

    machine_code = numba.njit(run_zone, nogil=True)

    def loop(parameters: Floats, state: Floats, rain: Floats, demand: Floats, inflow: Floats) -> Floats:
        out = np.empty((OUTPUTS, len(rain)))
        state[:] = machine_code(parameters, state, rain, demand, inflow, out)
        return out

    return loop
