"""Attitude in the two coarse gears, which do not integrate it.

A craft that is told to point, and whose hardware can, has the commanded attitude. A sail taken as stable is
square to the flow. Anything else tumbles, and shows its mean area to the air and the Sun.
"""

import math

from subsystems.adcs.computer import aim, follow_orbit
from subsystems.adcs.controller import DUMP_RATE_PER_S
from subsystems.adcs.estimator import align, restart
from subsystems.adcs.pointing import DAMP, POINT, wanted_attitude
from subsystems.gears.common import adcs_is_on, look_at_sun, read_housekeeping, sense_orbit_and_target
from subsystems.power import generation_w, tumbling_generation_w
from subsystems.sensors.sensor import error
from subsystems.state import CraftState
from twin.dynamics.surfaces import exposure
from twin.environment.sky import Sky
from twin.jit import compiled
from twin.noise import normal_vec
from twin.quaternions import Quat, turned, unrotate
from twin.vectors import Vec, norm, perpendicular, unit

_TYPICAL_FIELD_T = 2.5e-5


@compiled
def holds_attitude(state: CraftState) -> bool:
    controller = state.computer.controller
    momentum = norm(state.rotation.inertia_kg_m2 @ state.rotation.omega_body)
    return (
        adcs_is_on(state)
        and state.computer.pointing.mode == POINT
        and state.sail.opened == 0.0
        and state.gyro.sensor.working
        and momentum < controller.wheel_capacity_n_m_s
    )


@compiled
def _tumbles(state: CraftState) -> bool:
    return not (holds_attitude(state) or (state.sail.face_on and state.sail.opened > 0.0))


@compiled
def _attitude_at(state: CraftState, r_gcrf: Vec, v_gcrf: Vec) -> Quat:
    if state.sail.opened > 0.0:
        normal = state.sail.normal_body
        return align(normal, perpendicular(normal), v_gcrf, r_gcrf)
    return wanted_attitude(state.computer.pointing, state.time_s, r_gcrf, v_gcrf, state.ambient.sun_gcrf)


@compiled
def exposure_at(state: CraftState, r_gcrf: Vec, v_gcrf: Vec, flux_w_m2: float) -> tuple[float, float, float]:
    """At a point of the orbit: the area in the flow, the area in the light, and the panels' power."""
    surfaces = state.surfaces
    if _tumbles(state):
        return surfaces.mean_area_m2, surfaces.mean_area_m2, tumbling_generation_w(state.power, flux_w_m2)
    attitude = _attitude_at(state, r_gcrf, v_gcrf)
    sun_body = unrotate(attitude, state.ambient.to_sun_gcrf)
    drag_area, _ = exposure(surfaces, unrotate(attitude, unit(v_gcrf)))
    lit_area, _ = exposure(surfaces, sun_body)
    return drag_area, lit_area, generation_w(state.power, sun_body, flux_w_m2)


@compiled
def arrive(state: CraftState, sky: Sky, time_s: float) -> None:
    """End a coarse step: set the attitude and its estimate as the rigid gear would have left them."""
    computer, rotation, step_s = state.computer, state.rotation, time_s - state.time_s
    state.time_s, state.tick = time_s, math.floor(time_s * computer.ticks_per_second + 0.5)
    look_at_sun(state, sky)
    _shed_momentum(state, step_s)
    holding = holds_attitude(state)
    if holding or not _tumbles(state):
        rotation.attitude = _attitude_at(state, state.body.r_gcrf, state.body.v_gcrf)
    else:
        rotation.attitude = turned(rotation.attitude, rotation.omega_body * step_s)
    read_housekeeping(state)
    sense_orbit_and_target(state, True)
    follow_orbit(computer, sky, state.tick, step_s)
    computer.readings.star_tracker.valid = False
    computer.pointing.track.correction_gcrf *= 0.0
    if holding:
        aim(computer, sky, time_s)
        rotation.omega_body = computer.controller.reference_omega
        sigma_rad = _steady_sigma_rad(state)
        blur = normal_vec(state.star_tracker.sensor.noise_key, state.tick) * sigma_rad
        restart(computer.estimator, turned(rotation.attitude, blur), sigma_rad)
    else:
        computer.estimator.valid = False
    if adcs_is_on(state) and state.gyro.sensor.working:
        sensed = rotation.omega_body + state.gyro.bias_body + error(state.gyro.sensor, state.tick)
        computer.estimator.omega_body = sensed - computer.estimator.bias_body


@compiled
def _steady_sigma_rad(state: CraftState) -> float:
    """The attitude knowledge that the sensors still working can give."""
    estimator = state.computer.estimator
    return estimator.star_sigma_rad if state.star_tracker.sensor.working else estimator.field_sigma_rad


@compiled
def _shed_momentum(state: CraftState, step_s: float) -> None:
    """The torquers drain the wheels and the tumble, no faster than their dipole allows."""
    state.torquers.duty = 0.0
    if not (adcs_is_on(state) and state.magnetometer.sensor.working):
        return
    most_n_m_s = _TYPICAL_FIELD_T * norm(state.torquers.largest_a_m2) / 3.0 * step_s
    free_share = 1.0 - math.exp(-0.5 * DUMP_RATE_PER_S * step_s)
    for index in range(state.wheels.count):
        wheel = state.wheels.units[index]
        wheel.momentum_n_m_s -= min(max(wheel.momentum_n_m_s * free_share, -most_n_m_s), most_n_m_s)
    if state.computer.pointing.mode in (DAMP, POINT) and not holds_attitude(state):
        momentum = norm(state.rotation.inertia_kg_m2 @ state.rotation.omega_body)
        state.rotation.omega_body *= 1.0 - min(free_share, most_n_m_s / max(momentum, 1e-30))
