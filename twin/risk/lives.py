"""How long many objects stay in each shell, under drag in the mean air of past solar cycles.

It is for lives of decades, by the thousand. One that is shorter than a cycle may be off by a factor of two or three,
and the Sun and the Moon are left out: `netsail lifetime` has both.
"""

from typing import NamedTuple

import numpy as np

from twin.astro.constants import EARTH_RADIUS_M, MU_EARTH_M3_S2, YEAR_S
from twin.core.arrays import Floats
from twin.risk.traffic import ANOMALIES_RAD, HEIGHTS_M, SHELL_M, around, shell_shares

HORIZON_S = 200 * YEAR_S
AIR_HEIGHTS_M = 1e3 * np.array(
    [120, 150, 200, 250, 300, 400, 500, 600, 700, 800, 900, 1000, 1200, 1500, 2000]
)
MEAN_AIR_KG_M3 = np.array(
    [
        6.13e-09,
        9.89e-10,
        1.58e-10,
        4.11e-11,
        1.34e-11,
        2.09e-12,
        4.33e-13,
        1.09e-13,
        3.29e-14,
        1.20e-14,
        5.31e-15,
        2.83e-15,
        1.14e-15,
        4.43e-16,
        1.40e-16,
    ]
)
"""As the model's drag has it on a circle at 70°, from 1986 to 2019."""
_LOWEST_M = 150e3


class Lives(NamedTuple):
    dwells_s: Floats
    """In the shape (objects, shells)."""
    spans_s: Floats
    """Infinite for an object that outlasts the horizon."""


def lives(
    perigees_m: Floats, apogees_m: Floats, ballistic_m2_kg: Floats, horizon_s: float = HORIZON_S
) -> Lives:
    """By the midpoint rule, in steps of a shell."""
    apsides_m = np.array([perigees_m, np.maximum(apogees_m, perigees_m)], float)
    dwells_s, spans_s = np.zeros((len(perigees_m), len(HEIGHTS_M))), np.zeros(len(perigees_m))
    while len(rows := np.flatnonzero((apsides_m[0] > _LOWEST_M) & (spans_s < horizon_s))):
        now_m, left_s = apsides_m[:, rows], horizon_s - spans_s[rows]
        rates = _sinking_m_s(now_m, ballistic_m2_kg[rows]) + 1e-30
        step_s = np.minimum(SHELL_M / rates[0], np.maximum(SHELL_M, 0.1 * (now_m[1] - now_m[0])) / rates[1])
        middle_m = now_m - rates * np.minimum(step_s, left_s) / 2
        middle_rates = _sinking_m_s(middle_m, ballistic_m2_kg[rows]) + 1e-30
        step_s = np.minimum(step_s * rates[1] / middle_rates[1], left_s)
        dwells_s[rows] += shell_shares(middle_m[0], middle_m[1]) * step_s[:, None]
        apsides_m[:, rows] = np.sort(now_m - middle_rates * step_s, axis=0)
        spans_s[rows] = np.where(step_s == left_s, np.inf, spans_s[rows] + step_s)
    return Lives(dwells_s, spans_s)


def _sinking_m_s(apsides_m: Floats, ballistic_m2_kg: Floats) -> Floats:
    """Of the perigee and the apogee, from the energy and the angular momentum that drag takes around the orbit."""
    heights_m, shares = around(apsides_m[0], apsides_m[1])
    low_m, high_m = apsides_m[:, :, None] + EARTH_RADIUS_M
    radii_m, span_m = heights_m + EARTH_RADIUS_M, low_m + high_m
    speeds_m_s = np.sqrt(2 * MU_EARTH_M3_S2 * (1 / radii_m - 1 / span_m))
    drag = (
        shares
        * np.exp(np.interp(heights_m, AIR_HEIGHTS_M, np.log(MEAN_AIR_KG_M3), right=-np.inf))
        * speeds_m_s
    )
    along = (1 - np.cos(ANOMALIES_RAD)) / 2
    return ballistic_m2_kg * np.array(
        [
            (drag * span_m * low_m / radii_m * along).sum(axis=1),
            (drag * span_m * high_m / radii_m * (1 - along)).sum(axis=1),
        ]
    )
