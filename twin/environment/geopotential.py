"""The Earth's gravity field beyond the point mass: EGM96 (Lemoine et al. 1998), in Earth-fixed axes.

The sum is in Pines's (1973) form, which has no singularity at the poles, with fully normalised terms. It runs
down each order in turn, and so needs no work array. `scripts/build_gravity.py` builds the table.
"""

import math
from pathlib import Path

import numpy as np

from twin.astro.constants import EARTH_RADIUS_M, MU_EARTH_M3_S2
from twin.core.arrays import Floats
from twin.core.jit import compiled
from twin.geometry.vectors import Vec, dot

MOST_DEGREE = 70


def _terms() -> Floats:
    """By order and degree: C and S; n + 1 times them; the order below's, times what makes this order's Legendre
    function into the slope of theirs; and the factors of the last two Legendre functions that give the next.
    """
    terms = np.zeros((MOST_DEGREE + 1, MOST_DEGREE + 1, 8))
    n, m = np.tril_indices(MOST_DEGREE + 1)
    terms[m, n, :2] = np.load(Path(__file__).parent / "data" / "egm96.npy").T
    terms[m, n, 2:4] = terms[m, n, :2] * (n + 1)[:, None]
    n, m = np.tril_indices(MOST_DEGREE + 1, -1)
    terms[m + 1, n, 4:6] = terms[m, n, :2] * np.sqrt((n - m) * (n + m + 1) / np.where(m, 1, 2))[:, None]
    terms[m, n, 6] = np.sqrt((4 * n * n - 1) / (n * n - m * m))
    terms[m, n, 7] = np.sqrt((2 * n + 1) * ((n - 1) ** 2 - m * m) / (np.abs(2 * n - 3) * (n * n - m * m)))
    return terms


_TERMS = _terms()
_SECTORIAL = np.cumprod(
    [1.0, math.sqrt(3.0), *(math.sqrt(1 + 0.5 / order) for order in range(2, MOST_DEGREE + 1))]
)


@compiled
def harmonic_gravity(r_fixed: Vec, degree: int, order: int) -> Vec:
    """The pull of all terms from the second degree to this one."""
    inverse_radius = 1.0 / math.sqrt(dot(r_fixed, r_fixed))
    up = r_fixed * inverse_radius
    ratio = EARTH_RADIUS_M * inverse_radius
    along_x = along_y = along_z = outward = 0.0
    real, imaginary = 1.0, 0.0  # of (x + iy) to the power of the order
    real_before = imaginary_before = 0.0
    scale = 1.0
    degree = min(degree, MOST_DEGREE)
    for m in range(min(order + 1, degree) + 1):
        c, s, c_out, s_out, c_slope, s_slope = _sums_of_order(m, degree, up.z, ratio, scale * _SECTORIAL[m])
        along_z += c_slope * real_before + s_slope * imaginary_before
        if m <= order:
            along_x += m * (c * real_before + s * imaginary_before)
            along_y += m * (s * real_before - c * imaginary_before)
            outward += c_out * real + s_out * imaginary
        real_before, imaginary_before = real, imaginary
        real, imaginary = real * up.x - imaginary * up.y, real * up.y + imaginary * up.x
        scale *= ratio
    slope = Vec(along_x, along_y, along_z)
    return (slope - up * (dot(slope, up) + outward)) * (MU_EARTH_M3_S2 * inverse_radius * inverse_radius)


@compiled
def _sums_of_order(
    m: int, degree: int, sine: float, ratio: float, legendre: float
) -> tuple[float, float, float, float, float, float]:
    """The first six of `_terms`, summed over the degrees with the weight (R/r)ⁿ Aₙₘ."""
    c = s = c_out = s_out = c_slope = s_slope = last_legendre = 0.0
    near, far = ratio * sine, ratio * ratio
    for n in range(np.uint64(m), np.uint64(degree + 1)):
        term = _TERMS[m, n]
        if n > m:
            legendre, last_legendre = term[6] * near * legendre - term[7] * far * last_legendre, legendre
        c += term[0] * legendre
        s += term[1] * legendre
        c_out += term[2] * legendre
        s_out += term[3] * legendre
        c_slope += term[4] * legendre
        s_slope += term[5] * legendre
    return c, s, c_out, s_out, c_slope, s_slope
