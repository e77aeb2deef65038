"""The true shapes of targets: a box, or a cylinder about x. Points and directions are in the body's own axes."""

import math
from typing import NamedTuple

from twin.core.jit import compiled
from twin.geometry.vectors import Vec, limited, norm

PATCHES = 96


class Solid(NamedTuple):
    half_m: Vec
    """Half of each side. Of a cylinder, half its length and then its radius twice."""
    is_cylinder: bool


@compiled
def nearest_in(solid: Solid, point: Vec) -> Vec:
    half = solid.half_m
    x = min(max(point.x, -half.x), half.x)
    if solid.is_cylinder:
        return limited(Vec(0.0, point.y, point.z), half.y) + Vec(x, 0.0, 0.0)
    return Vec(x, min(max(point.y, -half.y), half.y), min(max(point.z, -half.z), half.z))


@compiled
def support_m(solid: Solid, direction: Vec) -> float:
    """How far it reaches from its centre along a unit vector."""
    half = solid.half_m
    if solid.is_cylinder:
        return half.x * abs(direction.x) + half.y * math.sqrt(direction.y**2 + direction.z**2)
    return half.x * abs(direction.x) + half.y * abs(direction.y) + half.z * abs(direction.z)


@compiled
def surface_m(solid: Solid, direction: Vec) -> float:
    """From its centre to its surface, along a unit vector."""
    half = solid.half_m
    x, y, z = direction
    across = math.hypot(y, z) / half.y if solid.is_cylinder else max(abs(y) / half.y, abs(z) / half.z)
    return 1.0 / max(abs(x) / half.x, across)


@compiled
def corner_m(solid: Solid) -> float:
    """From its centre to its farthest point."""
    half = solid.half_m
    return math.hypot(half.x, half.y) if solid.is_cylinder else norm(half)


@compiled
def patch(solid: Solid, index: int) -> tuple[Vec, Vec]:
    """One of `PATCHES` pieces of its surface: its centre, and its outward normal times its area."""
    x, y, z = solid.half_m
    face = index // 16
    side = 1.0 if face % 2 else -1.0
    u = (index % 4 - 1.5) / 2.0
    v = (index // 4 % 4 - 1.5) / 2.0
    if solid.is_cylinder and face < 2:
        angle = math.tau * (index % 8) / 8.0
        out = Vec(0.0, math.cos(angle), math.sin(angle)) * (y * math.sqrt(0.25 + 0.5 * (index // 8 % 2)))
        return out + Vec(side * x, 0.0, 0.0), Vec(side * math.pi * y * y / 16.0, 0.0, 0.0)
    if solid.is_cylinder:
        angle = math.tau * (index // 4) / 16.0
        out = Vec(0.0, math.cos(angle), math.sin(angle))
        return out * y + Vec(u * x, 0.0, 0.0), out * (math.tau * y * x / 32.0)
    if face < 2:
        return Vec(side * x, u * y, v * z), Vec(side * y * z / 4.0, 0.0, 0.0)
    if face < 4:
        return Vec(u * x, side * y, v * z), Vec(0.0, side * x * z / 4.0, 0.0)
    return Vec(u * x, v * y, side * z), Vec(0.0, 0.0, side * x * y / 4.0)


def vertices(solid: Solid) -> list[Vec]:
    """The corners of a prism that draws it: those of its rear end in order, and then those of its front."""
    x, y, z = solid.half_m
    ring = [(y, z), (-y, z), (-y, -z), (y, -z)]
    if solid.is_cylinder:
        ring = [
            (y * math.cos(math.tau * each / 12), y * math.sin(math.tau * each / 12)) for each in range(12)
        ]
    return [Vec(end, *across) for end in (-x, x) for across in ring]
