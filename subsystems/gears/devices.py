"""One tick of the devices in the rigid gear: from the computer to the actuators, and from the sensors back."""

from subsystems.adcs.computer import advance_reference, control, estimate, follow_orbit
from subsystems.adcs.health import check_attitude_sensors, check_thrust, check_wheel
from subsystems.adcs.torquers import currents, drive_torquers
from subsystems.adcs.wheels import drive_wheel
from subsystems.gears.common import (
    adcs_is_on,
    book_beam,
    rated_loads_w,
    read_housekeeping,
    sense_orbit_and_target,
)
from subsystems.power import charge, generation_w, rated_generation_w, run_power, storing_rate_w
from subsystems.propulsion import fire
from subsystems.sensors.gyro import read_gyro
from subsystems.sensors.magnetometer import read_magnetometer
from subsystems.sensors.nadir_sensor import read_nadir_sensor
from subsystems.sensors.sensor import error, is_due
from subsystems.sensors.star_tracker import read_star_tracker
from subsystems.sensors.sun_sensor import read_coarse_sun_sensor, read_sun_sensor
from subsystems.sensors.view import field_body
from subsystems.state import CraftState
from subsystems.telemetry import ALL_ON, CLOSED, EMPTY
from twin.environment.sky import Sky
from twin.jit import compiled
from twin.quaternions import unrotate
from twin.vectors import ZERO, Vec, cross, norm

_LEAST_DUTY = 0.02


@compiled
def actuate(state: CraftState) -> tuple[Vec, float, Vec, Vec]:
    """The thrusters' impulse and propellant, the torque from outside, and the torque into the wheels."""
    computer, valves, dt = state.computer, state.computer.valves, state.computer.tick_s
    checks, powered = state.telemetry.checks, adcs_is_on(state)
    if powered:
        control(computer)
    else:
        computer.torquer_duty, valves.firing = ZERO, False
    dipole = drive_torquers(state.torquers, computer.torquer_duty)
    shortfall = norm(computer.torquer_duty - currents(state.torquers))
    checks.torquer_error = shortfall / (norm(computer.torquer_duty) + _LEAST_DUTY)
    _run_power(state)

    impulse, moment, burnt_kg = fire(state.propulsion, valves, state.centre_of_mass, state.tick, dt)
    felt = ZERO
    if valves.main_open or valves.translation_open:
        felt = impulse / state.body.mass_kg + error(state.accelerometer, state.tick) * dt
    check_thrust(state.health, computer, felt, checks)
    torque = cross(dipole, field_body(state.ambient, state.rotation.attitude, state.time_s)) + moment / dt
    return impulse, burnt_kg, torque, _drive_wheels(state, powered)


@compiled
def _drive_wheels(state: CraftState, powered: bool) -> Vec:
    computer, wheels, gained = state.computer, state.wheels, ZERO
    for index in range(wheels.count):
        wheel, before = wheels.units[index], wheels.units[index].momentum_n_m_s
        driven = powered and computer.controller.shares[index].in_use
        drive_wheel(wheel, computer.wheel_torques_n_m[index], driven, wheels.run_down_s, computer.tick_s)
        gained += wheel.axis_body * (wheel.momentum_n_m_s - before)
        if powered:
            check_wheel(state.health, computer, index, before, wheel.momentum_n_m_s, state.telemetry.checks)
    return gained / computer.tick_s


@compiled
def _run_power(state: CraftState) -> None:
    """Run the power system, and set its meters against what the mode should draw and the battery should gain."""
    power, checks, dt = state.power, state.telemetry.checks, state.computer.tick_s
    sun_body, before = unrotate(state.rotation.attitude, state.ambient.to_sun_gcrf), charge(power)
    adcs_w, payload_w = rated_loads_w(state)
    run_power(power, generation_w(power, sun_body, state.ambient.flux_w_m2), adcs_w, payload_w, dt)
    book_beam(state, dt)
    checks.excess_load_w = max(0.0, power.load_w - power.loads.computer - power.heater_w - adcs_w - payload_w)
    checks.battery_error_w = 0.0
    if power.level == ALL_ON and charge(power) < 1.0:
        expected_w = storing_rate_w(power, power.generation_w - power.load_w)
        checks.battery_error_w = abs((charge(power) - before) * power.rated_capacity_j / dt - expected_w)


@compiled
def sense(state: CraftState, sky: Sky) -> None:
    computer, rotation, ambient, tick = state.computer, state.rotation, state.ambient, state.tick
    readings, r_gcrf, checks = computer.readings, state.body.r_gcrf, state.telemetry.checks
    read_housekeeping(state)
    sense_orbit_and_target(state, False)
    follow_orbit(computer, sky, tick, computer.tick_s)
    if not adcs_is_on(state):
        computer.estimator.valid = False
        return
    if is_due(state.gyro.sensor, tick):
        read_gyro(state.gyro, rotation.omega_body, tick, readings.gyro)
    if is_due(state.magnetometer.sensor, tick):
        field = field_body(ambient, rotation.attitude, state.time_s)
        read_magnetometer(state.magnetometer, field, tick, readings.magnetometer)
    _sense_sun_and_nadir(state)
    if is_due(state.star_tracker.sensor, tick):
        read_star_tracker(state.star_tracker, rotation, r_gcrf, ambient, tick, readings.star_tracker)
    estimate(computer, sky, state.time_s, tick)
    advance_reference(computer, sky, state.time_s, tick)
    jolted = computer.valves.firing or state.net.stage in (CLOSED, EMPTY)
    check_attitude_sensors(state.health, computer, sky, state.time_s, tick, jolted, checks)


@compiled
def _sense_sun_and_nadir(state: CraftState) -> None:
    readings, hinges, ambient, tick = state.computer.readings, state.hinges, state.ambient, state.tick
    attitude, r_gcrf, sun = state.rotation.attitude, state.body.r_gcrf, readings.sun_sensor
    if is_due(state.sun_sensor.sensor, tick):
        read_sun_sensor(state.sun_sensor, hinges, attitude, r_gcrf, ambient, tick, sun)
        rated_w = rated_generation_w(state.power, sun.value) if sun.valid else 0.0
        shortfall = 1.0 - state.power.generation_w / rated_w if rated_w > 0.0 else 0.0
        state.telemetry.checks.generation_shortfall = shortfall
    if is_due(state.coarse_sun_sensor.sensor, tick):
        read_coarse_sun_sensor(
            state.coarse_sun_sensor, hinges, attitude, ambient, tick, readings.coarse_sun_sensor
        )
    if is_due(state.nadir_sensor.sensor, tick):
        read_nadir_sensor(state.nadir_sensor, hinges, attitude, r_gcrf, ambient, tick, readings.nadir_sensor)
