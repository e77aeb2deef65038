"""The collision-avoidance burn. It needs only the present estimate, so one is ready at every instant."""

import math

import numpy as np

from agents.guidance.hops import stopping_burn
from agents.navigation.relative import RelativeFilter
from twin.astro.frames import lvlh_axes
from twin.geometry.vectors import Vec

_SIZES_M_S = (0.1, 0.2)
_ORBITS = 3
_POINTS = 300


def escape_burn(now: RelativeFilter, period_s: float, largest_m_s: float = math.inf) -> tuple[Vec, float]:
    """Stop closing, and start a drift that never returns. Also gives the least range after the first minutes.

    Every candidate changes the period. The one kept is the first that only opens the range, or else the best.
    """
    radial, along, _ = lvlh_axes(now.estimate.r_gcrf, now.estimate.v_gcrf)
    stop = stopping_burn(now)
    tried = []
    for size_m_s in _SIZES_M_S:
        for push in (-along, along + radial, along - radial, along):
            delta_v = stop + push * min(size_m_s, largest_m_s * size_m_s / _SIZES_M_S[-1])
            path = now.after_burn(delta_v).forecast(_ORBITS * period_s, _POINTS)[1:]
            tried.append((delta_v, float(np.linalg.norm(path["offset_gcrf"], axis=1).min())))
            if tried[-1][1] >= 0.95 * now.range_m:
                return tried[-1]
    return max(tried, key=lambda candidate: candidate[1])
