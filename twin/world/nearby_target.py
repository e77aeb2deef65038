"""An object close enough to a craft that the two are integrated together."""

from twin.core.jit import compiled
from twin.core.structs import Struct
from twin.dynamics.attitude import Rotation, advance_rotation, gravity_gradient_torque, spin_momentum_gcrf
from twin.dynamics.body import Body
from twin.dynamics.damping import Liquid, eddy_torque, turn_with_liquid
from twin.geometry.cylinders import Hull
from twin.geometry.quaternions import turned, unrotate
from twin.geometry.solids import Solid, surface_m
from twin.geometry.vectors import ZERO, Vec, dot, norm, unit

_LARGEST_TURN_RAD = 0.5
"""The torques are taken anew this often. On a body that turns faster than the steps allow, they average out."""
_MOST_STEPS = 16


class NearbyTarget(Struct):
    present: bool
    id: int
    body: Body
    rotation: Rotation
    radius_m: float
    """Of the sphere that holds it."""
    area_m2: float
    """Its mean cross-section."""
    albedo: float
    hull: Hull
    half_m: Vec
    is_cylinder: bool
    """These two are its true shape, as a `Solid`."""
    steered: bool
    """It holds its attitude by itself."""
    eddy_s_m4: float
    liquid: Liquid


@compiled
def depth_m(target: NearbyTarget, sight_gcrf: Vec) -> float:
    """From its centre to its surface, along a line of sight."""
    return surface_m(
        Solid(target.half_m, target.is_cylinder), unrotate(target.rotation.attitude, unit(sight_gcrf))
    )


@compiled
def turn_target(target: NearbyTarget, field_gcrf: Vec, step_s: float) -> None:
    """Under the gravity gradient, its eddy currents and the friction of any liquid in it."""
    rotation = target.rotation
    steps = 1 + int(norm(rotation.omega_body) * step_s / _LARGEST_TURN_RAD)
    if target.steered or steps > _MOST_STEPS:
        advance_rotation(rotation, ZERO, ZERO, ZERO, step_s)
        return
    dt = step_s / steps
    for step in range(steps):
        midway = turned(rotation.attitude, rotation.omega_body * (0.5 * dt))
        r_gcrf = target.body.r_gcrf - target.body.v_gcrf * ((steps - step - 0.5) * dt)  # it has moved already
        torque = gravity_gradient_torque(rotation.inertia_kg_m2, unrotate(midway, r_gcrf))
        torque += eddy_torque(target.eddy_s_m4, rotation.omega_body, unrotate(midway, field_gcrf))
        if target.liquid.inertia_kg_m2 > 0.0:
            turn_with_liquid(rotation, target.liquid, torque, dt)
        else:
            advance_rotation(rotation, torque, ZERO, ZERO, dt)


def take_spin_gcrf(target: NearbyTarget) -> Vec:
    """Its angular momentum, for a craft that makes it fast. Its liquid turns with it from then on."""
    liquid = target.liquid
    spin = spin_momentum_gcrf(target.rotation, ZERO) + liquid.slip_gcrf * liquid.inertia_kg_m2
    liquid.slip_gcrf = ZERO
    return spin


@compiled
def closest_pass_m(offset_before: Vec, offset_after: Vec) -> float:
    """The least distance during a step, along the chord between the offsets at its ends."""
    move = offset_after - offset_before
    share = min(1.0, max(0.0, -dot(offset_before, move) / max(dot(move, move), 1e-300)))
    return norm(offset_before + move * share)
