"""A Keplerian ellipse in vectors, which has no singular orbit, and Kepler's equation."""

import math
from typing import NamedTuple

from twin.astro.constants import MU_EARTH_M3_S2
from twin.core.jit import compiled
from twin.geometry.vectors import Vec, cross, dot, norm, unit


class Ellipse(NamedTuple):
    semi_major_axis_m: float
    normal: Vec  # along the angular momentum
    eccentricity: Vec  # towards the perigee
    mean_direction: Vec  # the perigee's direction, turned through the mean anomaly


@compiled
def eccentric_anomaly(mean_anomaly_rad: float, eccentricity: float) -> float:
    """Kepler's equation by Newton's method, from Danby's start. Whole turns are kept."""
    anomaly = mean_anomaly_rad + math.copysign(0.85 * eccentricity, math.sin(mean_anomaly_rad))
    for _ in range(50):
        excess = anomaly - eccentricity * math.sin(anomaly) - mean_anomaly_rad
        correction = excess / (1.0 - eccentricity * math.cos(anomaly))
        anomaly -= correction
        if abs(correction) < 1e-9:  # the next would be its square
            break
    return anomaly


@compiled
def true_anomaly(mean_anomaly_rad: float, eccentricity: float) -> float:
    """Whole turns are kept, so it grows smoothly with the mean anomaly."""
    anomaly = eccentric_anomaly(mean_anomaly_rad, eccentricity)
    beta = eccentricity / (1.0 + math.sqrt(1.0 - eccentricity * eccentricity))
    return anomaly + 2.0 * math.atan2(beta * math.sin(anomaly), 1.0 - beta * math.cos(anomaly))


@compiled
def equation_of_centre(e_cos_true: float, e_sin_true: float) -> float:
    """The true anomaly less the mean anomaly."""
    eta = math.sqrt(1.0 - e_cos_true * e_cos_true - e_sin_true * e_sin_true)
    return 2.0 * math.atan2(e_sin_true, 1.0 + eta + e_cos_true) + eta * e_sin_true / (1.0 + e_cos_true)


@compiled
def turned_about(axis: Vec, angle_rad: float, v: Vec) -> Vec:
    """Rodrigues' rotation about a unit axis."""
    along = axis * dot(axis, v)
    return along + (v - along) * math.cos(angle_rad) + cross(axis, v) * math.sin(angle_rad)


@compiled
def ellipse_through(r: Vec, v: Vec) -> Ellipse:
    radius_m = norm(r)
    momentum = cross(r, v)
    up = r / radius_m
    normal = unit(momentum)
    e_cos = dot(momentum, momentum) / (MU_EARTH_M3_S2 * radius_m) - 1.0
    e_sin = dot(up, v) * norm(momentum) / MU_EARTH_M3_S2
    return Ellipse(
        1.0 / (2.0 / radius_m - dot(v, v) / MU_EARTH_M3_S2),
        normal,
        up * e_cos - cross(normal, up) * e_sin,
        turned_about(normal, -equation_of_centre(e_cos, e_sin), up),
    )


@compiled
def state_towards(ellipse: Ellipse, up: Vec) -> tuple[Vec, Vec]:
    """Position and velocity where the ellipse meets a direction in its plane."""
    e = ellipse.eccentricity
    semi_latus_m = ellipse.semi_major_axis_m * (1.0 - dot(e, e))
    velocity = cross(ellipse.normal, up + e) * math.sqrt(MU_EARTH_M3_S2 / semi_latus_m)
    return up * (semi_latus_m / (1.0 + dot(e, up))), velocity


@compiled
def state_on(ellipse: Ellipse) -> tuple[Vec, Vec]:
    """Position and velocity at the ellipse's own mean anomaly."""
    _, normal, e, direction = ellipse
    mean_anomaly = math.atan2(dot(cross(e, direction), normal), dot(e, direction))
    ahead_rad = true_anomaly(mean_anomaly, norm(e)) - mean_anomaly
    return state_towards(ellipse, turned_about(normal, ahead_rad, direction))
