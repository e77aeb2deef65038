"""Brouwer's (1959) theory of the zonal field: mean and osculating orbits, and secular motion.

"Mean" is free of the short-period terms of J2 alone; long-period motion stays in it. An error of 1 m in the
mean semi-major axis grows to 140 m a day along the track, so that element is not left to the first-order
terms. It is the one whose averaged Hamiltonian, with J2² and the higher zonals, equals the true energy.
"""

import math

from twin.astro.constants import EARTH_RADIUS_M, J2, MU_EARTH_M3_S2
from twin.astro.ellipse import (
    Ellipse,
    ellipse_through,
    equation_of_centre,
    state_on,
    state_towards,
    turned_about,
)
from twin.astro.zonals import zonal_field
from twin.core.jit import compiled
from twin.geometry.vectors import Vec, cross, dot, norm, unit

_POINTS = 12  # exact for zonals up to degree 6
_COS_STEP = math.cos(math.tau / _POINTS)
_SIN_STEP = math.sin(math.tau / _POINTS)


@compiled
def osculating(mean: Ellipse, pole: Vec, degree: int) -> tuple[Vec, Vec]:
    """The true position and velocity on a mean orbit, in a field with zonals up to `degree`."""
    r, v = state_on(mean)
    if degree < 2:
        return r, v
    r, v = _with_short_periods(mean, pole, r, v)
    potential = MU_EARTH_M3_S2 / norm(r) + zonal_field(pole, r, 2, degree)[0]
    return r, v * math.sqrt(2.0 * (_mean_energy(mean, pole, degree) + potential) / dot(v, v))


@compiled
def averaged(r: Vec, v: Vec, pole: Vec, degree: int) -> Ellipse:
    """The inverse of `osculating`. Each pass of the iteration gains two or three digits."""
    r_mean, v_mean = r, v
    for _ in range(12):
        mean = ellipse_through(r_mean, v_mean)
        r_true, v_true = osculating(mean, pole, degree)
        if norm(r - r_true) + 1e3 * norm(v - v_true) < 1e-5:
            break
        r_mean, v_mean = r_mean + (r - r_true), v_mean + (v - v_true)
    return mean


@compiled
def short_period_radius_m(mean: Ellipse, pole: Vec, up: Vec) -> float:
    """How far above its mean ellipse the body is, in a direction from the Earth's centre."""
    e = mean.eccentricity
    eta_squared = 1.0 - dot(e, e)
    e_cos = dot(e, up)
    eta = math.sqrt(eta_squared)
    cos_i = dot(mean.normal, pole)
    sin_latitude = dot(up, pole)
    steady = (3.0 * cos_i * cos_i - 1.0) * (e_cos / (1.0 + eta) + 2.0 * eta / (1.0 + e_cos) + 1.0)
    twice_an_orbit = 1.0 - cos_i * cos_i - 2.0 * sin_latitude * sin_latitude
    return 0.25 * J2 * EARTH_RADIUS_M**2 / (mean.semi_major_axis_m * eta_squared) * (twice_an_orbit - steady)


@compiled
def _with_short_periods(mean: Ellipse, pole: Vec, r: Vec, v: Vec) -> tuple[Vec, Vec]:
    """The first-order terms of J2 in polar-nodal variables (Lara 2015), applied as one small rotation."""
    normal = mean.normal
    up = unit(r)
    ahead = cross(normal, up)
    node = cross(pole, normal)
    sin_i, cos_i = norm(node), dot(pole, normal)
    node = node / sin_i if sin_i > 1e-9 else up  # on the equator the terms that need a node cancel
    cos_u, sin_u = dot(node, up), -dot(node, ahead)
    cos_2u = cos_u * cos_u - sin_u * sin_u
    sin_2u = 2.0 * sin_u * cos_u
    s2 = sin_i * sin_i
    e_cos = dot(mean.eccentricity, up)
    e_sin = -dot(mean.eccentricity, ahead)
    eta = math.sqrt(1.0 - e_cos * e_cos - e_sin * e_sin)
    centre = equation_of_centre(e_cos, e_sin)
    semi_latus_m = mean.semi_major_axis_m * eta * eta
    momentum = math.sqrt(MU_EARTH_M3_S2 * semi_latus_m)
    small = -0.25 * J2 * (EARTH_RADIUS_M / semi_latus_m) ** 2

    in_plane = (15.0 * s2 - 12.0) * centre + (3.0 - 3.5 * s2 + (4.0 - 6.0 * s2) * e_cos) * sin_2u
    in_plane -= 2.0 * e_sin * (5.0 - 6.0 * s2 + (2.0 + e_cos) / (1.0 + eta) * (1.0 - 1.5 * s2))
    in_plane -= 2.0 * e_sin * (1.0 - 2.0 * s2) * cos_2u
    of_node = cos_i * (6.0 * centre - (3.0 + 4.0 * e_cos) * sin_2u + 2.0 * e_sin * (3.0 + cos_2u))
    tilt = -sin_i * ((3.0 + 4.0 * e_cos) * cos_2u + 2.0 * e_sin * sin_2u)
    nearness = (1.0 + e_cos) ** 2
    climb = 2.0 * nearness * s2 * sin_2u - (2.0 - 3.0 * s2) * e_sin * (eta + nearness / (1.0 + eta))

    radius_m = norm(r) + short_period_radius_m(mean, pole, up)
    radial_m_s = dot(v, up) + small * climb * momentum / semi_latus_m
    level_m_s = momentum * (1.0 + small * sin_i * tilt) / radius_m
    turn = (normal * in_plane + pole * of_node + node * (cos_i * tilt)) * small
    axis = unit(turn)
    angle = norm(turn)
    up = turned_about(axis, angle, up)
    ahead = turned_about(axis, angle, ahead)
    return up * radius_m, up * radial_m_s + ahead * level_m_s


@compiled
def _mean_energy(mean: Ellipse, pole: Vec, degree: int) -> float:
    """The averaged Hamiltonian, whose derivatives are `j2_rates`."""
    a = mean.semi_major_axis_m
    c2 = dot(mean.normal, pole) ** 2
    eta = math.sqrt(1.0 - dot(mean.eccentricity, mean.eccentricity))
    gamma = 0.5 * J2 * (EARTH_RADIUS_M / (a * eta * eta)) ** 2
    second = 15.0 * eta * eta * (1.0 - 3.6 * c2 + c2 * c2) + 12.0 * eta * (1.0 - 3.0 * c2) ** 2
    second -= 15.0 * (1.0 - 2.0 * c2 - 7.0 * c2 * c2)
    energy = -MU_EARTH_M3_S2 / a * (0.5 + gamma * eta * (1.5 * c2 - 0.5 + gamma * second / 32.0))
    up = mean.mean_direction
    for _ in range(_POINTS):
        r, _v = state_towards(mean, up)
        energy -= zonal_field(pole, r, 3, degree)[0] * dot(r, r) / (a * a * eta * _POINTS)
        up = up * _COS_STEP + cross(mean.normal, up) * _SIN_STEP
    return energy


@compiled
def j2_rates(a: float, e_squared: float, cos_i: float) -> tuple[float, float, float]:
    """The secular rates of the node, the perigee and the mean anomaly, to J2². It takes arrays too."""
    eta2 = 1.0 - e_squared
    c2 = cos_i * cos_i
    eta = eta2**0.5
    motion = (MU_EARTH_M3_S2 / a) ** 0.5 / a
    gamma = 0.5 * J2 * (EARTH_RADIUS_M / (a * eta2)) ** 2
    node = (-5.0 + 12.0 * eta + 9.0 * eta2) - (35.0 + 36.0 * eta + 5.0 * eta2) * c2
    perigee = (90.0 - 192.0 * eta - 126.0 * eta2) + (385.0 + 360.0 * eta + 45.0 * eta2) * c2
    perigee = (-35.0 + 24.0 * eta + 25.0 * eta2) + perigee * c2
    anomaly = (30.0 - 96.0 * eta - 90.0 * eta2) + (105.0 + 144.0 * eta + 25.0 * eta2) * c2
    anomaly = (-15.0 + 16.0 * eta + 25.0 * eta2) + anomaly * c2
    return (
        motion * gamma * cos_i * (-3.0 + 0.375 * gamma * node),
        motion * gamma * (7.5 * c2 - 1.5 + 0.09375 * gamma * perigee),
        motion * (1.0 + gamma * eta * (4.5 * c2 - 1.5 + 0.09375 * gamma * anomaly)),
    )
