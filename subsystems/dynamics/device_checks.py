"""Feeding the on-board checks of the attitude hardware and the panels, at every fidelity."""

import math

from subsystems.adcs.torquers import currents, drive_torquers
from subsystems.adcs.wheels import drive_wheel
from subsystems.dynamics.every_step import TIME_SLACK_S, adcs_is_on, next_multiple_s
from subsystems.dynamics.housekeeping import tachometer_n_m_s
from subsystems.dynamics.sampling import sample_attitude_sensors
from subsystems.flight_software.health import check_attitude_sensors, check_wheel
from subsystems.flight_software.power_checks import check_generation
from subsystems.power.solar_panels import generation_w, rated_generation_w
from subsystems.sensors.common.readings import sun_reading
from subsystems.sensors.common.view import View
from subsystems.sensors.meters import in_steps, metered
from subsystems.spacecraft.state import CraftState
from twin.astro.constants import SOLAR_FLUX_W_M2
from twin.core.jit import compiled
from twin.environment.magnetic import magnetic_field_gcrf
from twin.environment.radiation import solar_flux_w_m2, sunlight
from twin.environment.sky import Sky
from twin.geometry.quaternions import turned, unrotate
from twin.geometry.vectors import ZERO, Vec, norm, unit

_LEAST_DUTY = 0.02
_COARSE_EVERY_S = 1200.0
_READINGS = 12
"""The coarse fidelities make the checks this often, on so many readings a second apart."""
_TRIAL_SHARE = 0.2
"""Of a wheel's torque or a coil's current."""
_LEAST_LIGHT = 0.99


@compiled
def check_coils(state: CraftState, duty: Vec) -> None:
    x, y, z = currents(state.torquers)
    step = state.meters.coil_step
    measured = Vec(in_steps(x, step), in_steps(y, step), in_steps(z, step))
    state.telemetry.checks.torquer_error = max(0.0, norm(duty - measured) - step) / (norm(duty) + _LEAST_DUTY)


@compiled
def wheel_error_n_m(
    state: CraftState, index: int, before_n_m_s: float, asked_n_m: float, step_s: float
) -> float:
    """The torque that a wheel's tachometer shows over a step, less the one that was asked for."""
    controller = state.computer.controller
    capacity = controller.wheel_capacity_n_m_s
    expected = min(max(before_n_m_s + asked_n_m * step_s, -capacity), capacity)
    return controller.shares[index].in_use * (tachometer_n_m_s(state, index) - expected) / step_s


@compiled
def check_panels(state: CraftState, supply_w: float) -> None:
    """The panels should give the lesser of what the sun sensor and the attitude estimate each promise."""
    computer = state.computer
    sun = sun_reading(computer.readings)
    sun_gcrf = state.ambient.sun_gcrf
    rated_w = 0.0
    if sun.valid and computer.estimator.valid and sunlight(computer.r_gcrf, sun_gcrf) > _LEAST_LIGHT:
        estimated = unrotate(computer.estimator.attitude, unit(sun_gcrf - computer.r_gcrf))
        rated_w = min(rated_generation_w(state.power, sun.value), rated_generation_w(state.power, estimated))
        rated_w *= solar_flux_w_m2(sun_gcrf) / SOLAR_FLUX_W_M2
    measured_w = metered(state.meters.generation, supply_w, state.tick)
    check_generation(computer.power_watch, measured_w, rated_w, state.telemetry.checks)


@compiled
def check_in_passing(state: CraftState, sky: Sky) -> None:
    """Now and then at a coarse fidelity, read the sensors over the last seconds as 6-DOF flight would have."""
    if not adcs_is_on(state) or state.time_s < state.next_check_s - TIME_SLACK_S:
        return
    state.next_check_s = next_multiple_s(state.time_s, _COARSE_EVERY_S)
    computer = state.computer
    rotation = state.rotation
    ambient = state.ambient
    health = state.health
    checks = state.telemetry.checks
    ambient.time_s = state.time_s - _READINGS
    ambient.field_gcrf = magnetic_field_gcrf(sky, state.time_s, state.body.r_gcrf)
    ambient.field_rate_gcrf = ZERO
    attitude = rotation.attitude
    health.last_stars_s = -math.inf
    for ago in range(_READINGS - 1, -1, -1):
        time_s = state.time_s - ago
        tick = state.tick - ago * computer.ticks_per_second
        rotation.attitude = turned(attitude, rotation.omega_body * -float(ago))
        view = View(time_s, tick, state.body, rotation, ambient, state.hinges, state.target)
        sample_attitude_sensors(state, view, True, True)
        check_attitude_sensors(health, computer, sky, time_s, tick, 1.0, ago > _READINGS - 3, checks)
    rotation.attitude = attitude
    check_panels(state, generation_w(state.power, unrotate(attitude, ambient.to_sun_gcrf), ambient.flux_w_m2))
    _try_actuators(state)


@compiled
def _try_actuators(state: CraftState) -> None:
    """What a second of driving each wheel and coil would show. The hardware is left as it was."""
    asked_n_m = _TRIAL_SHARE * state.computer.controller.wheel_torque_n_m
    for index in range(state.wheels.count):
        wheel = state.wheels.units[index]
        momentum_n_m_s = wheel.momentum_n_m_s
        before_n_m_s = tachometer_n_m_s(state, index)
        drive_wheel(wheel, asked_n_m, True, state.wheels.run_down_s, 1.0)
        error_n_m = wheel_error_n_m(state, index, before_n_m_s, asked_n_m, 1.0)
        check_wheel(state.health, index, error_n_m, 1.0, state.telemetry.checks)
        wheel.momentum_n_m_s = momentum_n_m_s
    duty = Vec(_TRIAL_SHARE, _TRIAL_SHARE, _TRIAL_SHARE)
    drive_torquers(state.torquers, duty)
    check_coils(state, duty)
    drive_torquers(state.torquers, ZERO)
