"""The Earth's zonal gravity field, about any pole."""

import numpy as np

from twin.astro.constants import EARTH_RADIUS_M, J2, MU_EARTH_M3_S2
from twin.core.jit import compiled
from twin.geometry.vectors import Vec, dot, norm

HIGHEST_DEGREE = 6
J4 = -1.61962159137e-6
_J = np.array([0.0, 0.0, J2, -2.53265648533e-6, J4, -2.27296082869e-7, 5.40681239107e-7])  # EGM96
_RECIPROCAL = 1.0 / np.maximum(np.arange(HIGHEST_DEGREE + 1), 1)


@compiled
def zonal_field(pole: Vec, r: Vec, lowest: int, highest: int) -> tuple[float, Vec]:
    """The disturbing potential −μ/r Σ Jₙ (R/r)ⁿ Pₙ(sin φ) over some degrees, and its gradient."""
    inverse_radius = 1.0 / norm(r)
    sine = dot(r, pole) * inverse_radius
    ratio = EARTH_RADIUS_M * inverse_radius
    legendre = sine
    last_legendre = 1.0
    slope = 1.0
    scale = MU_EARTH_M3_S2 * inverse_radius * ratio
    potential = outward = poleward = 0.0
    for n in range(2, HIGHEST_DEGREE + 1):
        slope = n * legendre + sine * slope
        following = ((2 * n - 1) * sine * legendre - (n - 1) * last_legendre) * _RECIPROCAL[n]
        legendre, last_legendre = following, legendre
        scale *= ratio
        strength = _J[n] * scale if lowest <= n <= highest else 0.0
        potential -= strength * legendre
        outward += strength * ((n + 1) * legendre + sine * slope)
        poleward -= strength * slope
    return potential, (r * (outward * inverse_radius) + pole * poleward) * inverse_radius
