"""Attitude in the two coarse fidelities, which integrate it only under a sail.

A craft that is told to point, and whose hardware can, has the commanded attitude. An open sail swings as its
torques turn it, unless it is taken to fly square to the flow. Anything else tumbles, and
shows its mean area to the air and the Sun.
"""

import math

from subsystems.adcs.pointing import wanted_attitude
from subsystems.adcs.wheels import answers, stored_momentum
from subsystems.dynamics.every_step import adcs_is_on
from subsystems.interface.pointing import POINT
from subsystems.sensors.common.readings import field_reading
from subsystems.sensors.common.sensor import is_live
from subsystems.spacecraft.state import CraftState
from twin.astro.ellipse import Ellipse
from twin.core.jit import compiled
from twin.dynamics.free_attitude import begin_swing, swing_on
from twin.environment.sky import Sky
from twin.geometry.quaternions import Quat, align
from twin.geometry.vectors import Vec, norm, perpendicular

_LOST_RAD = 0.2


@compiled
def holds_attitude(state: CraftState) -> bool:
    """Whether it is told to point, and the gyro, the wheels in use and their spare momentum let it."""
    computer = state.computer
    wheels = state.wheels
    gyro = state.gyro.sensor
    if not (adcs_is_on(state) and computer.pointing.mode == POINT and state.sail.opened == 0.0):
        return False
    answering = 0
    for index in range(wheels.count):
        answering += computer.controller.shares[index].in_use and answers(wheels.units[index])
    momentum = state.rotation.inertia_kg_m2 @ state.rotation.omega_body + stored_momentum(wheels)
    has_room = norm(momentum) < computer.controller.wheel_capacity_n_m_s
    return answering >= 3 and has_room and is_live(gyro) and true_sigma_rad(state) < _LOST_RAD


@compiled
def tumbles(state: CraftState) -> bool:
    return not (holds_attitude(state) or (state.sail.face_on and state.sail.opened > 0.0))


@compiled
def swings(state: CraftState) -> bool:
    """Its power and its heat are those of a tumble all the same."""
    return state.sail.free and state.sail.opened > 0.0 and state.disturbance_torques


@compiled
def follow_sail(state: CraftState, sky: Sky, orbit: Ellipse, step_s: float) -> None:
    """Turn the craft through a step, and set its areas to their means."""
    swing = state.sail.swing
    surfaces = state.surfaces
    if not swing.begun:
        begin_swing(swing, state.rotation.attitude, state.body.r_gcrf, orbit.normal)
    swing.dipole_a_m2 = state.torquers.stray_a_m2
    swing_on(swing, state.rotation, surfaces, orbit, sky, state.time_s, step_s)
    state.body.drag_area_m2 = surfaces.drag_coefficient * swing.drag_area_m2
    state.body.radiation_area_m2 = surfaces.reflectivity * swing.lit_area_m2


@compiled
def attitude_at(state: CraftState, r_gcrf: Vec, v_gcrf: Vec) -> Quat:
    if state.sail.opened > 0.0:
        normal = state.sail.normal_body
        return align(normal, perpendicular(normal), v_gcrf, r_gcrf)
    return wanted_attitude(state.computer.pointing, state.time_s, r_gcrf, v_gcrf, state.ambient.sun_gcrf)


@compiled
def true_sigma_rad(state: CraftState) -> float:
    """The true error of the estimate, from the best sensor that it listens to."""
    stars = state.star_tracker.sensor
    field = state.magnetometer.sensor
    gyro_rad = state.gyro.sensor.sigma * (state.gyro.sensor.noise_scale - 1.0) * state.computer.tick_s
    if stars.switched_on and stars.working:
        return math.pi if stars.frozen or stars.deceived else stars.sigma * stars.noise_scale + gyro_rad
    return field_reading(state.computer.readings).sigma_rad + gyro_rad if is_live(field) else math.pi
