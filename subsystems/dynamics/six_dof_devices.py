"""One tick of the devices in 6-DOF flight: from the computer to the actuators, and from the sensors back."""

from subsystems.adcs.torquers import currents, drive_torquers
from subsystems.adcs.wheels import drive_wheel
from subsystems.dynamics.every_step import (
    account_for_beam,
    adcs_is_on,
    rated_loads_w,
    read_housekeeping,
    sense_orbit_and_target,
)
from subsystems.dynamics.sampling import sample_attitude_sensors, view_of
from subsystems.flight_software.computer import advance_reference, control, estimate, follow_orbit
from subsystems.flight_software.health import check_attitude_sensors, check_thrust, check_wheel
from subsystems.interface.telemetry import ALL_ON, CLOSED, EMPTY
from subsystems.power.battery import charge, run_power, storing_rate_w
from subsystems.power.solar_panels import generation_w, rated_generation_w
from subsystems.propulsion.thrusters import fire
from subsystems.sensors.common.readings import sun_reading
from subsystems.sensors.common.sensor import error
from subsystems.sensors.common.view import field_body
from subsystems.spacecraft.state import CraftState
from twin.astro.constants import SOLAR_FLUX_W_M2
from twin.core.jit import compiled
from twin.environment.radiation import solar_flux_w_m2, sunlight
from twin.environment.sky import Sky
from twin.geometry.quaternions import unrotate
from twin.geometry.vectors import ZERO, Vec, cross, norm

_LEAST_DUTY = 0.02


@compiled
def actuate(state: CraftState) -> tuple[Vec, float, Vec, Vec]:
    """The thrusters' impulse and propellant, the torque from outside, and the torque into the wheels."""
    computer = state.computer
    valves = state.computer.valves
    dt = state.computer.tick_s
    checks = state.telemetry.checks
    powered = adcs_is_on(state)
    if powered:
        control(computer)
    else:
        computer.torquer_duty = ZERO
        valves.firing = False
    dipole = drive_torquers(state.torquers, computer.torquer_duty)
    shortfall = norm(computer.torquer_duty - currents(state.torquers))
    checks.torquer_error = shortfall / (norm(computer.torquer_duty) + _LEAST_DUTY)
    _run_power(state)

    impulse, moment, burnt_kg = fire(state.propulsion, valves, state.centre_of_mass, state.tick, dt)
    felt = ZERO
    if valves.main_open or valves.translation_open:
        felt = impulse / state.body.mass_kg + error(state.accelerometer, state.tick) * dt
    check_thrust(state.health, computer, felt, state.accelerometer.sigma * dt, checks)
    torque = cross(dipole, field_body(state.ambient, state.rotation.attitude, state.time_s)) + moment / dt
    return impulse, burnt_kg, torque, _drive_wheels(state, powered)


@compiled
def _drive_wheels(state: CraftState, powered: bool) -> Vec:
    computer = state.computer
    wheels = state.wheels
    gained = ZERO
    for index in range(wheels.count):
        wheel = wheels.units[index]
        before = wheels.units[index].momentum_n_m_s
        driven = powered and computer.controller.shares[index].in_use
        drive_wheel(wheel, computer.wheel_torques_n_m[index], driven, wheels.run_down_s, computer.tick_s)
        gained += wheel.axis_body * (wheel.momentum_n_m_s - before)
        if powered:
            check_wheel(state.health, computer, index, before, wheel.momentum_n_m_s, state.telemetry.checks)
    return gained / computer.tick_s


@compiled
def _run_power(state: CraftState) -> None:
    """Run the power system, and set its meters against what the mode should draw and the battery should gain."""
    power = state.power
    checks = state.telemetry.checks
    dt = state.computer.tick_s
    sun_body = unrotate(state.rotation.attitude, state.ambient.to_sun_gcrf)
    before = charge(power)
    adcs_w, payload_w = rated_loads_w(state)
    run_power(power, generation_w(power, sun_body, state.ambient.flux_w_m2), adcs_w, payload_w, dt)
    account_for_beam(state, dt)
    checks.excess_load_w = max(0.0, power.load_w - power.loads.computer - power.heater_w - adcs_w - payload_w)
    checks.battery_error_w = 0.0
    if power.level == ALL_ON and charge(power) < 1.0:
        expected_w = storing_rate_w(power, power.generation_w - power.load_w)
        checks.battery_error_w = abs((charge(power) - before) * power.rated_capacity_j / dt - expected_w)


@compiled
def sense(state: CraftState, sky: Sky) -> None:
    """Read the sensors that are due, and run the flight software's estimators and checks on the readings."""
    computer = state.computer
    read_housekeeping(state)
    sense_orbit_and_target(state, False)
    follow_orbit(computer, sky, state.tick, computer.tick_s)
    if not adcs_is_on(state):
        computer.estimator.valid = False
        return
    sample_attitude_sensors(state, view_of(state), True, False)
    _check_generation(state)
    estimate(computer, sky, state.time_s, state.tick)
    advance_reference(computer, sky, state.time_s, state.tick)
    jolted = computer.valves.firing or state.net.stage in (CLOSED, EMPTY)
    check_attitude_sensors(
        state.health, computer, sky, state.time_s, state.tick, jolted, state.telemetry.checks
    )


@compiled
def _check_generation(state: CraftState) -> None:
    """Compare the panels' output with what they should give with the Sun where it has just been seen."""
    sun = sun_reading(state.computer.readings)
    if sun.tick == state.tick:
        sun_gcrf = state.ambient.sun_gcrf
        light = sunlight(state.computer.r_gcrf, sun_gcrf) * solar_flux_w_m2(sun_gcrf) / SOLAR_FLUX_W_M2
        rated_w = light * rated_generation_w(state.power, sun.value) if sun.valid else 0.0
        shortfall = 1.0 - state.power.generation_w / rated_w if rated_w > 0.0 else 0.0
        state.telemetry.checks.generation_shortfall = shortfall
