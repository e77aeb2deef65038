"""The geomagnetic field: IGRF-14 to degree 10 of its 13."""

import math

import numpy as np

from twin.astro.constants import EARTH_RATE_RAD_S
from twin.core.jit import compiled
from twin.environment.igrf import DEGREE, HARMONICS, REFERENCE_RADIUS_M
from twin.environment.sky import Sky
from twin.geometry.vectors import Vec, dot, norm

# The monic polynomials of one order follow Aₙ₊₁ = u Aₙ − k Aₙ₋₁. This is k, for each harmonic.
_RECURRENCE = np.array([(n * n - m * m) / (4 * n * n - 1) for n, m in HARMONICS])


@compiled
def magnetic_field_gcrf(sky: Sky, time_s: float, r_gcrf: Vec) -> Vec:
    """The field in tesla."""
    angle = sky.sidereal_angle_rad + EARTH_RATE_RAD_S * (time_s - sky.noon_s)
    cosine = math.cos(angle)
    sine = math.sin(angle)
    x, y, pole = sky.gcrf_to_teme
    greenwich = x * cosine + y * sine
    east = y * cosine - x * sine
    field = _field_earth_fixed(sky, Vec(dot(greenwich, r_gcrf), dot(east, r_gcrf), dot(pole, r_gcrf)))
    return greenwich * field.x + east * field.y + pole * field.z


@compiled
def _field_earth_fixed(sky: Sky, r_fixed: Vec) -> Vec:
    """The potential's gradient in direction cosines, which has no singularity at the poles (Pines 1973)."""
    inverse_radius = 1.0 / norm(r_fixed)
    up = r_fixed * inverse_radius
    ratio = REFERENCE_RADIUS_M * inverse_radius
    turn, lower_turn = 1.0 + 0.0j, 0.0j  # (x + iy)ᵐ and the power before
    first_scale = ratio * ratio
    harmonic = 0
    by_x = by_y = by_z = by_radius = 0.0
    for order in range(DEGREE + 1):
        scale = first_scale
        value = 1.0
        last_value = 0.0
        slope = 0.0
        last_slope = 0.0
        sum_g = sum_h = 0.0
        for degree in range(order, DEGREE + 1):
            g = sky.igrf_t[2 * harmonic] * scale
            h = sky.igrf_t[2 * harmonic + 1] * scale
            in_longitude = g * turn.real + h * turn.imag
            sum_g += g * value
            sum_h += h * value
            by_z += in_longitude * slope
            by_radius += in_longitude * value * (degree + 1)
            k = _RECURRENCE[harmonic]
            slope, last_slope = up.z * slope + (value - k * last_slope), slope
            value, last_value = up.z * value - k * last_value, value
            scale *= ratio
            harmonic += 1
        by_x += order * (sum_g * lower_turn.real + sum_h * lower_turn.imag)
        by_y += order * (sum_h * lower_turn.real - sum_g * lower_turn.imag)
        turn, lower_turn = turn * complex(up.x, up.y), turn
        first_scale *= ratio
    by_direction = Vec(by_x, by_y, by_z)
    return up * (by_radius + dot(up, by_direction)) - by_direction
