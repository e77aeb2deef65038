"""The rotation of a rigid body that may carry spinning wheels."""

import math

from twin.astro.constants import MU_EARTH_M3_S2
from twin.core.jit import compiled
from twin.core.structs import Struct
from twin.geometry.quaternions import IDENTITY, Quat, rotate, turned
from twin.geometry.vectors import Mat, Vec, cross, dot, inverse, norm, unit

_LARGEST_TURN_RAD = 0.2
_MOST_SUBSTEPS = 200


class Rotation(Struct):
    attitude: Quat = IDENTITY
    omega_body: Vec
    inertia_kg_m2: Mat
    inverse_inertia: Mat


@compiled
def set_inertia(rotation: Rotation, inertia_kg_m2: Mat) -> None:
    rotation.inertia_kg_m2 = inertia_kg_m2
    rotation.inverse_inertia = inverse(inertia_kg_m2)


@compiled
def spin_momentum_gcrf(rotation: Rotation, wheels_body: Vec) -> Vec:
    """Angular momentum about the centre of mass, in N m s."""
    return rotate(rotation.attitude, rotation.inertia_kg_m2 @ rotation.omega_body + wheels_body)


@compiled
def gravity_gradient_torque(inertia_kg_m2: Mat, r_body: Vec) -> Vec:
    """Markley and Crassidis (2014), section 3.3.6."""
    return cross(r_body, inertia_kg_m2 @ r_body) * (3.0 * MU_EARTH_M3_S2 / norm(r_body) ** 5)


@compiled
def advance_rotation(rotation: Rotation, torque: Vec, wheels: Vec, wheel_torque: Vec, step_s: float) -> None:
    """Integrate Euler's equations, in as many substeps as the rate needs. All vectors are in body axes.

    `torque` comes from outside. `wheels` is their momentum at the start, which grows at `wheel_torque`.
    """
    on_body = torque - wheel_torque
    turn_squared = dot(rotation.omega_body, rotation.omega_body) * step_s * step_s
    if not turn_squared >= _LARGEST_TURN_RAD**2:  # the usual case need not wait for a root and a division
        _substep(rotation, on_body, wheels, wheel_torque, step_s)
    elif turn_squared > (_LARGEST_TURN_RAD * _MOST_SUBSTEPS) ** 2:
        _spin_steadily(rotation, on_body, wheels, step_s)
    else:
        substeps = 1 + int(math.sqrt(turn_squared) / _LARGEST_TURN_RAD)
        dt = step_s / substeps
        for done in range(substeps):
            _substep(rotation, on_body, wheels + wheel_torque * (done * dt), wheel_torque, dt)


@compiled
def _substep(rotation: Rotation, on_body: Vec, wheels: Vec, wheel_torque: Vec, dt: float) -> None:
    start = rotation.omega_body
    midway = wheels + wheel_torque * (0.5 * dt)
    k1 = _angular_acceleration(rotation, start, wheels, on_body)
    k2 = _angular_acceleration(rotation, start + k1 * (0.5 * dt), midway, on_body)
    k3 = _angular_acceleration(rotation, start + k2 * (0.5 * dt), midway, on_body)
    k4 = _angular_acceleration(rotation, start + k3 * dt, wheels + wheel_torque * dt, on_body)
    end = start + (k1 + (k2 + k3) * 2.0 + k4) * (dt / 6.0)
    # The integral of the rate plus the coning term: a fourth-order Magnus step.
    turn = (start + end) * (0.5 * dt) + (k1 - k4 + cross(start, end)) * (dt * dt / 12.0)
    rotation.attitude = turned(rotation.attitude, turn)
    rotation.omega_body = end


@compiled
def _spin_steadily(rotation: Rotation, torque: Vec, wheels: Vec, step_s: float) -> None:
    """For a spin too fast to follow: turn about the angular momentum, which keeps it and the energy.

    Of a torque, only the part along the spin does not average out.
    """
    axis = unit(rotation.inertia_kg_m2 @ rotation.omega_body + wheels)
    rotation.attitude = turned(rotation.attitude, axis * (dot(rotation.omega_body, axis) * step_s))
    rotation.omega_body += rotation.inverse_inertia @ (axis * (dot(torque, axis) * step_s))


@compiled
def _angular_acceleration(rotation: Rotation, omega: Vec, wheels: Vec, torque: Vec) -> Vec:
    return rotation.inverse_inertia @ (torque - cross(omega, rotation.inertia_kg_m2 @ omega + wheels))
