"""Contact between the net's cells and the target: impulses that stop an approach, with Coulomb friction.

A whole cell makes contact, not only its knots, since it stands for netting that is finer than itself.
"""

from typing import NamedTuple

import numpy as np

from twin.core.jit import compiled
from twin.core.structs import Struct
from twin.dynamics.attitude import Rotation
from twin.geometry.quaternions import rotate, unrotate
from twin.geometry.solids import Solid, corner_m, nearest_in, support_m
from twin.geometry.vectors import Vec, cross, dot, norm, unit

TOUCH = np.dtype([("due_s", "f8"), ("shares", "f8", (1, 3)), ("normal", "f8", (1, 3))])
"""Of each cell: when it could next touch, its nearest point as shares of its knots, and the way out."""

_PROJECTIONS = 3
_PUSH_OUT = 0.1
"""The share of an overlap that one step undoes."""


class FreeBody(Struct):
    """The target, in the frame of the throw."""

    position_m: Vec
    velocity_m_s: Vec
    mass_kg: float
    rotation: Rotation
    half_m: Vec
    is_cylinder: bool


class Knots(NamedTuple):
    positions_m: np.ndarray
    velocities_m_s: np.ndarray
    mobilities: np.ndarray
    """One over each mass."""


class Surface(NamedTuple):
    skin_m: float
    """Contact begins this far outside the body's core, which is smaller than the body by as much."""
    friction: float
    whip_m_s: float
    """What a knot may gain before its cell is looked at again."""


@compiled
def row(rows: np.ndarray, index: int) -> Vec:
    return Vec(rows[index, 0], rows[index, 1], rows[index, 2])


@compiled
def put(rows: np.ndarray, index: int, value: Vec) -> None:
    rows[index, 0] = value.x
    rows[index, 1] = value.y
    rows[index, 2] = value.z


@compiled
def meet(
    body: FreeBody,
    knots: Knots,
    cell: np.ndarray,
    touch: np.ndarray,
    surface: Surface,
    time_s: float,
    step_s: float,
) -> bool:
    """Keep one cell out of the body for the coming step. Returns whether that took an impulse."""
    attitude = body.rotation.attitude
    a = unrotate(attitude, row(knots.positions_m, cell[0]) - body.position_m)
    b = unrotate(attitude, row(knots.positions_m, cell[1]) - body.position_m)
    c = unrotate(attitude, row(knots.positions_m, cell[2]) - body.position_m)
    core = _core(body, surface.skin_m)
    shares = row(touch["shares"], 0)
    point = a * shares.x + b * shares.y + c * shares.z
    for _ in range(_PROJECTIONS):  # onto each in turn, from where the last step left off
        shares = _nearest_shares(a, b, c, nearest_in(core, point))
        point = a * shares.x + b * shares.y + c * shares.z
    outward = point - nearest_in(core, point)
    distance_m = norm(outward)
    normal = outward / distance_m if distance_m > 1e-6 * surface.skin_m else row(touch["normal"], 0)
    put(touch["shares"], 0, shares)
    put(touch["normal"], 0, normal)

    clear_m = min(dot(a, normal), dot(b, normal), dot(c, normal)) - support_m(core, normal) - surface.skin_m
    fastest_m_s = 0.0
    for corner in range(3):
        fastest_m_s = max(fastest_m_s, norm(row(knots.velocities_m_s, cell[corner]) - body.velocity_m_s))
    fastest_m_s += surface.whip_m_s + norm(body.rotation.omega_body) * corner_m(core)
    touch["due_s"] = time_s + clear_m / fastest_m_s - step_s
    gap_m = distance_m - surface.skin_m
    allowed_m_s = gap_m / step_s * (1.0 if gap_m > 0.0 else _PUSH_OUT)
    return _collide(body, knots, cell, shares, point, normal, allowed_m_s, surface.friction)


@compiled
def _core(body: FreeBody, skin_m: float) -> Solid:
    x, y, z = body.half_m
    return Solid(Vec(max(x - skin_m, 0.0), max(y - skin_m, 0.0), max(z - skin_m, 0.0)), body.is_cylinder)


@compiled
def _collide(
    body: FreeBody,
    knots: Knots,
    cell: np.ndarray,
    shares: Vec,
    point: Vec,
    normal: Vec,
    allowed_m_s: float,
    friction: float,
) -> bool:
    """The point and the normal are in the body's axes. The cell may approach at the speed allowed."""
    rotation = body.rotation
    velocity = -body.velocity_m_s
    mobility = 1.0 / body.mass_kg
    for corner in range(3):
        velocity += row(knots.velocities_m_s, cell[corner]) * shares[corner]
        mobility += knots.mobilities[cell[corner]] * shares[corner] ** 2
    velocity = unrotate(rotation.attitude, velocity) - cross(rotation.omega_body, point)
    excess_m_s = -dot(velocity, normal) - allowed_m_s
    if excess_m_s <= 0.0:
        return False
    pressing = excess_m_s / (mobility + _turning(rotation, point, normal))
    sliding = velocity - normal * dot(velocity, normal)
    along = unit(sliding)
    rubbing = min(friction * pressing, norm(sliding) / (mobility + _turning(rotation, point, along)))
    impulse = normal * pressing - along * rubbing
    rotation.omega_body -= rotation.inverse_inertia @ cross(point, impulse)
    impulse = rotate(rotation.attitude, impulse)
    body.velocity_m_s -= impulse / body.mass_kg
    for corner in range(3):
        knot = cell[corner]
        gained = impulse * (shares[corner] * knots.mobilities[knot])
        put(knots.velocities_m_s, knot, row(knots.velocities_m_s, knot) + gained)
    return True


@compiled
def _turning(rotation: Rotation, point: Vec, direction: Vec) -> float:
    """What the body's freedom to turn adds to its mobility at a point."""
    lever = cross(point, direction)
    return dot(lever, rotation.inverse_inertia @ lever)


@compiled
def _nearest_shares(a: Vec, b: Vec, c: Vec, point: Vec) -> Vec:
    """The barycentric coordinates of a triangle's nearest point. The triangle may have collapsed."""
    normal = cross(b - a, c - a)
    first = dot(normal, cross(b - point, c - point))
    second = dot(normal, cross(c - point, a - point))
    third = dot(normal, cross(a - point, b - point))
    if min(first, second, third) > 0.0:
        return Vec(first, second, third) / (first + second + third)
    on_ab, from_ab = _on_edge(a, b, point)
    on_bc, from_bc = _on_edge(b, c, point)
    on_ca, from_ca = _on_edge(c, a, point)
    if from_ab <= min(from_bc, from_ca):
        return Vec(1.0 - on_ab, on_ab, 0.0)
    return Vec(0.0, 1.0 - on_bc, on_bc) if from_bc <= from_ca else Vec(on_ca, 0.0, 1.0 - on_ca)


@compiled
def _on_edge(start: Vec, end: Vec, point: Vec) -> tuple[float, float]:
    """How far along the edge its nearest point lies, and the square of the distance."""
    edge = end - start
    share = min(max(dot(point - start, edge) / max(dot(edge, edge), 1e-300), 0.0), 1.0)
    offset = start + edge * share - point
    return share, dot(offset, offset)
