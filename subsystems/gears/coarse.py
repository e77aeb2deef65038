"""Attitude in the two coarse gears, which do not integrate it.

A craft that is told to point, and whose hardware can, has the commanded attitude. A sail taken as stable is
square to the flow. Anything else tumbles, and shows its mean area to the air and the Sun.
"""

import math

from subsystems.adcs.computer import aim, follow_orbit
from subsystems.adcs.controller import DUMP_RATE_PER_S
from subsystems.adcs.estimator import align, restart
from subsystems.adcs.pointing import DAMP, POINT, wanted_attitude
from subsystems.adcs.torquers import drive_torquers, mean_dipole_a_m2
from subsystems.adcs.wheels import answers, stored_momentum
from subsystems.gears.common import (
    adcs_is_on,
    look_at_sun,
    read_housekeeping,
    run_services,
    sense_orbit_and_target,
)
from subsystems.power import generation_w, tumbling_generation_w
from subsystems.sensors.gyro import read_gyro
from subsystems.sensors.sensor import is_live
from subsystems.state import CraftState
from twin.dynamics.surfaces import exposure
from twin.environment.sky import Sky
from twin.jit import compiled
from twin.noise import normal_vec
from twin.quaternions import Quat, turned, unrotate
from twin.vectors import ZERO, Vec, limited, norm, perpendicular, unit

_TYPICAL_FIELD_T = 2.5e-5
_SECULAR_SHARE = 0.2
"""How much of the stray dipole's torque does not cancel around an orbit."""
_LOST_RAD = 0.2
_FILTER_LAG_S = 3.0


@compiled
def holds_attitude(state: CraftState) -> bool:
    """Whether it is told to point, and the gyro, the wheels in use and their spare momentum let it."""
    computer, wheels, gyro = state.computer, state.wheels, state.gyro.sensor
    if not (adcs_is_on(state) and computer.pointing.mode == POINT and state.sail.opened == 0.0):
        return False
    answering = 0
    for index in range(wheels.count):
        answering += computer.controller.shares[index].in_use and answers(wheels.units[index])
    momentum = state.rotation.inertia_kg_m2 @ state.rotation.omega_body + stored_momentum(wheels)
    has_room = norm(momentum) < computer.controller.wheel_capacity_n_m_s
    return answering >= 3 and has_room and is_live(gyro) and _attitude_sigma_rad(state) < _LOST_RAD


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
    believed = rotation.attitude
    if holding:
        rotation.attitude = turned(believed, -_knowledge_error(state))
    run_services(state, step_s)
    read_housekeeping(state)
    sense_orbit_and_target(state, True)
    follow_orbit(computer, sky, state.tick, step_s)
    computer.readings.star_tracker.valid = False
    computer.pointing.track.correction_gcrf *= 0.0
    if holding:
        aim(computer, sky, time_s)
        rotation.omega_body = computer.controller.reference_omega
        stars_in_use = state.star_tracker.sensor.switched_on and state.star_tracker.sensor.working
        estimator = computer.estimator
        restart(estimator, believed, estimator.star_sigma_rad if stars_in_use else estimator.field_sigma_rad)
    else:
        computer.estimator.valid = False
    if adcs_is_on(state):
        read_gyro(state.gyro, rotation.omega_body, state.tick, computer.readings.gyro)
        computer.estimator.omega_body = computer.readings.gyro.value - computer.estimator.bias_body


@compiled
def _attitude_sigma_rad(state: CraftState) -> float:
    """The true error of the estimate, from the best sensor that it listens to."""
    estimator, stars, field = state.computer.estimator, state.star_tracker.sensor, state.magnetometer.sensor
    gyro_rad = state.gyro.sensor.sigma * (state.gyro.sensor.noise_scale - 1.0) * state.computer.tick_s
    if stars.switched_on and stars.working:
        return math.pi if stars.frozen or stars.deceived else stars.sigma * stars.noise_scale + gyro_rad
    return estimator.field_sigma_rad + gyro_rad if is_live(field) else math.pi


@compiled
def _knowledge_error(state: CraftState) -> Vec:
    """The turn from the true attitude to the estimate. The controller holds the estimate on the reference."""
    stars, estimator = state.star_tracker.sensor, state.computer.estimator
    scatter = normal_vec(stars.noise_key, state.tick) * _attitude_sigma_rad(state)
    unlearnt = (state.gyro.sensor.bias - estimator.bias_body) * _FILTER_LAG_S
    return (
        scatter + limited(unlearnt, norm(state.gyro.sensor.bias)) + (stars.bias if is_live(stars) else ZERO)
    )


@compiled
def _shed_momentum(state: CraftState, step_s: float) -> None:
    """The torquers drain the wheels and the tumble as fast as their dipole allows. Without them, wheels fill."""
    drive_torquers(state.torquers, ZERO)
    if not adcs_is_on(state):
        return
    dipole_a_m2 = mean_dipole_a_m2(state.torquers) if is_live(state.magnetometer.sensor) else 0.0
    most_n_m_s = 0.5 * _TYPICAL_FIELD_T * dipole_a_m2 * step_s
    free_share = 1.0 - math.exp(-0.5 * DUMP_RATE_PER_S * step_s)
    gathered_n_m_s = _SECULAR_SHARE * _TYPICAL_FIELD_T * norm(state.torquers.stray_a_m2) * step_s
    for index in range(state.wheels.count):
        wheel = state.wheels.units[index]
        if dipole_a_m2 == 0.0 and answers(wheel):
            wheel.momentum_n_m_s = min(wheel.capacity_n_m_s, wheel.momentum_n_m_s + gathered_n_m_s)
        wheel.momentum_n_m_s -= min(max(wheel.momentum_n_m_s * free_share, -most_n_m_s), most_n_m_s)
    if state.computer.pointing.mode in (DAMP, POINT) and not holds_attitude(state):
        momentum = norm(state.rotation.inertia_kg_m2 @ state.rotation.omega_body)
        state.rotation.omega_body *= 1.0 - min(free_share, most_n_m_s / max(momentum, 1e-30))
