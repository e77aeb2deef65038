"""The push of the thrusters' exhaust on a nearby target.

A plume's momentum falls off from its axis as a power of the cosine, and with the square of the distance. What strikes
the target's surface gives up all its momentum there.
"""

import math

from subsystems.propulsion.thrusters import Propulsion, Thruster, Valves, open_count, open_thruster
from twin.core.jit import compiled
from twin.geometry.quaternions import Quat, rotate, unrotate
from twin.geometry.solids import PATCHES, Solid, patch
from twin.geometry.vectors import ZERO, Vec, cross, dot, norm, unit
from twin.world.nearby_target import NearbyTarget

_FELT_RADII = 300.0
"""Farther off, a target takes less than 0.0002 of a plume."""


@compiled
def blow_on(
    target: NearbyTarget,
    propulsion: Propulsion,
    valves: Valves,
    r_gcrf: Vec,
    attitude: Quat,
    centre_of_mass: Vec,
) -> None:
    """Give the target its share of the pulses of the last tick."""
    if norm(target.body.r_gcrf - r_gcrf) > _FELT_RADII * target.radius_m:
        return
    origin_gcrf = r_gcrf - rotate(attitude, centre_of_mass) - target.body.r_gcrf
    for index in range(open_count(propulsion, valves)):
        _blow(target, open_thruster(propulsion, valves, index), propulsion.plume_power, origin_gcrf, attitude)


@compiled
def _blow(target: NearbyTarget, thruster: Thruster, power: float, origin_gcrf: Vec, attitude: Quat) -> None:
    if thruster.pulse_n_s == 0.0:
        return
    rotation = target.rotation
    nozzle = unrotate(rotation.attitude, origin_gcrf + rotate(attitude, thruster.position_body))
    axis = unrotate(rotation.attitude, rotate(attitude, -thruster.direction_body))
    force, torque = plume_load(Solid(target.half_m, target.is_cylinder), nozzle, axis, power)
    target.body.v_gcrf += rotate(rotation.attitude, force) * (thruster.pulse_n_s / target.body.mass_kg)
    if not target.steered:
        rotation.omega_body += rotation.inverse_inertia @ torque * thruster.pulse_n_s


@compiled
def plume_load(solid: Solid, nozzle: Vec, axis: Vec, power: float) -> tuple[Vec, Vec]:
    """The force and the torque on a body, for one newton of thrust. All vectors are in the body's axes."""
    force = ZERO
    torque = ZERO
    for index in range(PATCHES):
        centre, area = patch(solid, index)
        ray = unit(centre - nozzle)
        facing_m2 = -dot(area, ray)
        if facing_m2 > 0.0 and dot(ray, axis) > 0.0:
            solid_angle = facing_m2 / (dot(centre - nozzle, centre - nozzle) + facing_m2 / math.pi)
            push = ray * ((power + 2.0) / math.tau * dot(ray, axis) ** power * solid_angle)
            force += push
            torque += cross(centre, push)
    share = 1.0 / max(1.0, dot(force, axis))  # the patches are coarse for a nozzle that all but touches one
    return force * share, torque * share
