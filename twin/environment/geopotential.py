"""The Earth's gravity field beyond the point mass: EGM96 (Lemoine et al. 1998), in Earth-fixed axes.

The sum is in Pines's (1973) form, which has no singularity at the poles, with fully normalised terms. It runs
down eight orders at a time, and so needs no work array. `scripts/build_gravity.py` builds the table.
"""

import math
from pathlib import Path

import numpy as np

from twin.astro.constants import EARTH_RADIUS_M, MU_EARTH_M3_S2
from twin.core.arrays import Floats
from twin.core.jit import compiled
from twin.core.lanes import WIDTH, Lanes, filled, lane, lanes_at, plus_product, times
from twin.geometry.vectors import Vec, dot

MOST_DEGREE = 70
_GROUPS = MOST_DEGREE // WIDTH + 1
_C, _S, _C_BELOW, _S_BELOW, _NEAR, _FAR = range(_COLUMNS := 6)


def _terms() -> Floats:
    """By group of orders, degree less order, column and order within the group.

    The columns: C and S; the order below's, times what makes this order's Legendre function into the slope of
    theirs; and the factors of the last two Legendre functions that give this one.
    """
    terms = np.zeros((_GROUPS * WIDTH, MOST_DEGREE + 2, _COLUMNS))
    n, m = np.tril_indices(MOST_DEGREE + 1)
    terms[m, n - m, :2] = np.load(Path(__file__).parent / "data" / "egm96.npy").T
    n, m = np.tril_indices(MOST_DEGREE + 1, -1)
    to_slope = np.sqrt((n - m) * (n + m + 1) / np.where(m, 1, 2))
    terms[m + 1, n - m - 1, 2:4] = terms[m, n - m, :2] * to_slope[:, None]
    terms[m, n - m, _NEAR] = np.sqrt((4 * n * n - 1) / (n * n - m * m))
    terms[m, n - m, _FAR] = -np.sqrt(
        (2 * n + 1) * ((n - 1) ** 2 - m * m) / (np.abs(2 * n - 3) * (n * n - m * m))
    )
    return terms.reshape(_GROUPS, WIDTH, -1).swapaxes(1, 2).reshape(-1, WIDTH).copy()


_TERMS = _terms()
_ORDERS = np.arange(_GROUPS * WIDTH, dtype=float).reshape(_GROUPS, WIDTH)
_SECTORIAL = np.cumprod([1.0, math.sqrt(3.0), *np.sqrt(1 + 0.5 / _ORDERS.ravel()[2:])]).reshape(_ORDERS.shape)
_FIRST_FEW = np.tri(WIDTH)
"""Row k keeps the first k + 1 orders of a group."""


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
    last = min(order + 1, degree)
    for group in range(last // WIDTH + 1):
        sums = _sums_of_group(group, degree, up.z, ratio)
        for place in range(min(WIDTH, last + 1 - group * WIDTH)):
            m = group * WIDTH + place
            c, s = lane(sums[0], place), lane(sums[1], place)
            along_z += scale * (lane(sums[4], place) * real_before + lane(sums[5], place) * imaginary_before)
            if m <= order:
                along_x += scale * m * (c * real_before + s * imaginary_before)
                along_y += scale * m * (s * real_before - c * imaginary_before)
                outward += scale * (lane(sums[2], place) * real + lane(sums[3], place) * imaginary)
            real_before, imaginary_before = real, imaginary
            real, imaginary = real * up.x - imaginary * up.y, real * up.y + imaginary * up.x
            scale *= ratio
    slope = Vec(along_x, along_y, along_z)
    return (slope - up * (dot(slope, up) + outward)) * (MU_EARTH_M3_S2 * inverse_radius * inverse_radius)


@compiled
def _sums_of_group(group: int, degree: int, sine: float, ratio: float) -> tuple[Lanes, ...]:
    """For each order, over the degrees with the weight (R/r)ⁿ⁻ᵐ Aₙₘ: C and S, n + 1 times them, and those below."""
    c = s = c_out = s_out = c_below = s_below = last_legendre = filled(0.0)
    near, far, one = filled(ratio * sine), filled(ratio * ratio), filled(1.0)
    legendre, n_plus_one = lanes_at(_SECTORIAL, group), lanes_at(_ORDERS, group)
    row = group * (MOST_DEGREE + 2) * _COLUMNS
    for degrees_left in range(degree - group * WIDTH, -1, -1):
        n_plus_one = plus_product(n_plus_one, one, one)
        weight = times(legendre, lanes_at(_FIRST_FEW, min(degrees_left, WIDTH - 1)))
        own_c, own_s = times(lanes_at(_TERMS, row + _C), weight), times(lanes_at(_TERMS, row + _S), weight)
        c, s = plus_product(c, own_c, one), plus_product(s, own_s, one)
        c_out, s_out = plus_product(c_out, own_c, n_plus_one), plus_product(s_out, own_s, n_plus_one)
        c_below = plus_product(c_below, lanes_at(_TERMS, row + _C_BELOW), weight)
        s_below = plus_product(s_below, lanes_at(_TERMS, row + _S_BELOW), weight)
        row += _COLUMNS
        older = times(times(lanes_at(_TERMS, row + _FAR), far), last_legendre)
        last_legendre = legendre
        legendre = plus_product(older, times(lanes_at(_TERMS, row + _NEAR), near), legendre)
    return c, s, c_out, s_out, c_below, s_below
