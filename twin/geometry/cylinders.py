"""Solid cylinders, and the gap between two. Guidance plans with them, and the truth judges contact by them."""

import math
from typing import NamedTuple

from twin.core.jit import compiled
from twin.core.structs import Struct
from twin.geometry.vectors import Vec, dot, limited, norm, unit

_TOLERANCE_M = 1e-3
_MOST_ROUNDS = 200


class Hull(Struct):
    """The cylinder that holds a body, about its x axis."""

    half_length_m: float
    radius_m: float


class Cylinder(NamedTuple):
    centre: Vec
    axis: Vec
    half_length_m: float
    radius_m: float


@compiled
def extent_m(body: Cylinder, direction: Vec) -> float:
    """How far it reaches from its centre along a unit vector: its support function."""
    cosine = dot(body.axis, direction)
    return body.half_length_m * abs(cosine) + body.radius_m * math.sqrt(max(0.0, 1.0 - cosine * cosine))


@compiled
def nearest_point(body: Cylinder, point: Vec) -> Vec:
    offset = point - body.centre
    along_m = dot(offset, body.axis)
    across = limited(offset - body.axis * along_m, body.radius_m)
    return body.centre + body.axis * min(max(along_m, -body.half_length_m), body.half_length_m) + across


@compiled
def separation(a: Cylinder, b: Cylinder) -> tuple[float, Vec]:
    """The width of the widest slab found between two cylinders, and its normal from `b` towards `a`.

    Projecting on each in turn leads to their nearest points (Cheney and Goldstein 1959). The width is never more
    than the true gap, and is negative if they overlap.
    """
    between = a.centre - b.centre
    normal = unit(between)
    on_a = a.centre
    gap_m = dot(between, normal) - extent_m(a, normal) - extent_m(b, normal)
    for _ in range(_MOST_ROUNDS):
        on_b = nearest_point(b, on_a)
        on_a = nearest_point(a, on_b)
        distance_m = norm(on_a - on_b)
        if distance_m < 1e-9:
            break
        tried = (on_a - on_b) / distance_m
        width_m = dot(between, tried) - extent_m(a, tried) - extent_m(b, tried)
        if width_m > gap_m:
            gap_m = width_m
            normal = tried
        if distance_m - gap_m < _TOLERANCE_M:
            break
    return gap_m, normal
