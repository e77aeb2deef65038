"""Whether a loop holds, from the true place, shape and spin of the object.

The loop closes in the plane square to its boom. That plane cuts a body of width W, whose long axis is tilted by θ,
in a length W / cos θ. The band has a waist to grip only while this is less than the body's length, and fits in
the loop. So a rod is held from almost any side, a sphere never, and a fast tumble seldom stays right for long enough.
"""

import math

import numpy as np

from subsystems.happenings import Log
from subsystems.loop import Loop
from subsystems.shape import seat_catch
from subsystems.state import CraftState
from twin.dynamics.attitude import Rotation, advance_rotation
from twin.jit import kernel
from twin.neighbour import Neighbour
from twin.quaternions import rotate
from twin.vectors import X_AXIS, ZERO, Vec, angle_between, dot, norm, unit, vec
from twin.world import World

_LOOKS = 4


def close_loop(state: CraftState, world: World, log: Log) -> bool:
    """Try the loop on the neighbour. One that is held is drawn into the cradle."""
    loop, prey = state.loop, state.neighbour
    offset = prey.body.r_gcrf - state.body.r_gcrf
    if not (prey.present and loop.reach_m) or loop.jammed or state.cargo.present:
        return False
    aside_rad = angle_between(offset, rotate(state.rotation.attitude, X_AXIS))
    drift_m = norm(prey.body.v_gcrf - state.body.v_gcrf) * loop.closing_s
    if norm(offset) > loop.reach_m or aside_rad > loop.swing_rad or drift_m > prey.radius_m:
        return False
    if not grips(loop, prey, unit(offset)):
        return False
    take_aboard(state, world, log)
    return True


def take_aboard(state: CraftState, world: World, log: Log) -> None:
    target = world.target(state.neighbour.id)
    target.captured = True
    seat_catch(state)
    text = f"Captured object {target.id}, {target.size_m:.2f} m across and {target.mass_kg:.2f} kg"
    log("capture", text, target=target.id, mass_kg=target.mass_kg, size_m=target.size_m)


def grips(loop: Loop, prey: Neighbour, boom_gcrf: Vec) -> bool:
    """Whether the object offers a waist through the whole of the closing."""
    length_m, width_m, axis_body = _outline(prey)
    least_cosine = width_m / min(length_m, loop.diameter_m)
    return _stays_in_cone(prey.rotation.copy(), axis_body, boom_gcrf, least_cosine, loop.closing_s)


@kernel
def tumble(rotation: Rotation, span_s: float) -> None:
    advance_rotation(rotation, ZERO, ZERO, ZERO, span_s)


def _stays_in_cone(
    rotation: Rotation, axis_body: Vec, boom_gcrf: Vec, least_cosine: float, span_s: float
) -> bool:
    looks = _LOOKS + math.ceil(_LOOKS * norm(rotation.omega_body) * span_s)
    for _ in range(looks + 1):
        if abs(dot(rotate(rotation.attitude, axis_body), boom_gcrf)) <= least_cosine:
            return False
        tumble(rotation, span_s / looks)
    return True


def _outline(prey: Neighbour) -> tuple[float, float, Vec]:
    """The two longest sides of the box with the object's inertia, and the direction of the longest."""
    moments, axes = np.linalg.eigh(np.array(prey.rotation.inertia_kg_m2))
    sides_m = np.sqrt(np.maximum(6 * (moments.sum() - 2 * moments) / prey.body.mass_kg, 0.0))
    return float(sides_m[0]), float(sides_m[1]), vec(axes[:, 0])
