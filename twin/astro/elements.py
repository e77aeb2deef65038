"""Classical orbital elements.

On an equatorial orbit the node is put on the x axis, and on a circular one the perigee is put at the node.
Angles come out in [0, 2π).
"""

import math
from typing import NamedTuple

from twin.astro.ellipse import (
    Ellipse,
    eccentric_anomaly,
    ellipse_through,
    state_on,
    true_anomaly,
    turned_about,
)
from twin.core.jit import compiled, kernel
from twin.geometry.vectors import Vec, cross, dot, norm

__all__ = [
    "Elements",
    "eccentric_anomaly",
    "elements_from_state",
    "elements_of",
    "ellipse_of",
    "state_from_elements",
    "true_anomaly",
]

_TURN = 2 * math.pi
_NOISE = 1e-13  # an eccentricity or an inclination this small is rounding


class Elements(NamedTuple):
    semi_major_axis_m: float
    eccentricity: float
    inclination_rad: float
    raan_rad: float
    arg_perigee_rad: float
    mean_anomaly_rad: float


@kernel
def elements_from_state(r: Vec, v: Vec) -> Elements:
    """The osculating elements of a bound orbit."""
    return elements_of(ellipse_through(r, v))


@kernel
def state_from_elements(elements: Elements) -> tuple[Vec, Vec]:
    return state_on(ellipse_of(elements))


@compiled
def elements_of(ellipse: Ellipse) -> Elements:
    semi_major_axis_m, normal, e, direction = ellipse
    sin_inclination = math.hypot(normal.x, normal.y)
    raan = math.atan2(normal.x, -normal.y) if sin_inclination > _NOISE else 0.0
    node = Vec(math.cos(raan), math.sin(raan), 0.0)
    summit = cross(normal, node)
    arg_perigee = math.atan2(dot(e, summit), dot(e, node)) if norm(e) > _NOISE else 0.0
    from_node = math.atan2(dot(direction, summit), dot(direction, node))
    return Elements(
        semi_major_axis_m,
        norm(e),
        math.atan2(sin_inclination, normal.z),
        _wrapped(raan),
        _wrapped(arg_perigee),
        _wrapped(from_node - arg_perigee),
    )


@compiled
def ellipse_of(elements: Elements) -> Ellipse:
    node = Vec(math.cos(elements.raan_rad), math.sin(elements.raan_rad), 0.0)
    tilt = math.sin(elements.inclination_rad)
    normal = Vec(node.y * tilt, -node.x * tilt, math.cos(elements.inclination_rad))
    perigee = turned_about(normal, elements.arg_perigee_rad, node)
    direction = turned_about(normal, elements.mean_anomaly_rad, perigee)
    return Ellipse(float(elements.semi_major_axis_m), normal, perigee * elements.eccentricity, direction)


@compiled
def _wrapped(angle_rad: float) -> float:
    return angle_rad % _TURN % _TURN  # twice, because a tiny negative angle rounds up to a whole turn
