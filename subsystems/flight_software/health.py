"""The on-board checks: commanded against achieved, and each sensor against the others.

They only put numbers in the telemetry. The limits, and what to do about them, are the agent's.
"""

import math
from typing import Annotated

from subsystems.adcs.wheels import MOST_WHEELS
from subsystems.flight_software.computer import Computer
from subsystems.interface.telemetry import MOST_DECLARED_CHANNELS, Checks
from subsystems.sensors.common.readings import Output, Reading, field_reading, sun_reading
from twin.core.jit import compiled
from twin.core.structs import Array, Struct
from twin.environment.magnetic import magnetic_field_gcrf
from twin.environment.sky import Sky, sun_position
from twin.geometry.quaternions import Quat, turn_between, unrotate
from twin.geometry.vectors import ZERO, Vec, angle_between, norm

_SMOOTHING = 0.15
"""The weight of a new value, for checks made about once a second."""
_CALM_RAD_S = 0.15
_LEAST_BURN_M_S = 0.02
_NOISE_FLOOR = 40.0
"""A burn's error is taken as a share of its size plus a floor: the larger of that speed, and this many times the
accelerometer's summed noise."""


class LastOutput(Struct):
    value: Vec


class Health(Struct):
    """What the checks remember."""

    last_outputs: Annotated[Array[LastOutput], MOST_DECLARED_CHANNELS]
    """Of each analogue sensor, in the place of its staleness channel."""
    last_gyro: Vec
    gyro_step: Vec
    gyro_scatter: float
    gyro_turn: Vec
    last_stars: Quat
    last_stars_s: float = -math.inf
    gyro_drift: Vec
    star_scatter: float
    star_vote: float
    wheel_errors: Annotated[Array[float], MOST_WHEELS]
    felt_m_s: Vec
    counted_m_s: Vec
    felt_variance_m2_s2: float


@compiled
def is_stale(out: Output) -> bool:
    """A sensor with a processor of its own stamps its output, so a repeat shows."""
    return not out.answered or out.stamp != out.tick


@compiled
def is_stuck(reading: Reading, last: LastOutput) -> bool:
    """An analogue sensor has no stamp, but its noise never repeats. This also remembers the reading."""
    repeated = reading.valid and norm(reading.value - last.value) == 0.0
    last.value = reading.value
    return repeated or not reading.answered


@compiled
def check_attitude_sensors(
    health: Health, computer: Computer, sky: Sky, time_s: float, tick: int, jolted: bool, out: Checks
) -> None:
    """`jolted` is true while thrusters or the net's line shake the craft."""
    readings = computer.readings
    gyro = readings.gyro
    health.gyro_turn += (health.last_gyro + gyro.value) * (0.5 * computer.tick_s)
    if gyro.tick == tick:
        step = gyro.value - health.last_gyro
        calm = gyro.valid and not jolted and norm(gyro.value) < _CALM_RAD_S
        health.gyro_scatter += 0.05 * ((norm(step - health.gyro_step) if calm else 0.0) - health.gyro_scatter)
        health.last_gyro = gyro.value
        health.gyro_step = step
    if readings.star_tracker.tick == tick:
        _stars_against_gyro(health, computer, time_s, out)
        _vote(health, computer, sky, time_s, out)


@compiled
def _stars_against_gyro(health: Health, computer: Computer, time_s: float, out: Checks) -> None:
    """Compare the gyro's rotation between two star fixes with the star tracker's.

    A steady difference is blamed on the gyro. Scatter is blamed on the star tracker, unless the gyro jitters.
    """
    stars = computer.readings.star_tracker
    since_s = time_s - health.last_stars_s
    drift = ZERO
    scatter = 0.0
    if stars.valid and not is_stale(stars):
        if since_s < 5.0 and computer.readings.gyro.valid:
            drift = (health.gyro_turn - turn_between(health.last_stars, stars.attitude)) / since_s
            scatter = norm(drift - health.gyro_drift) * since_s
        health.last_stars = stars.attitude
        health.last_stars_s = time_s
        health.gyro_turn = ZERO
    health.gyro_drift += (drift - health.gyro_drift) * _SMOOTHING
    health.star_scatter += _SMOOTHING * (scatter - health.star_scatter)
    steady = norm(health.gyro_drift) if norm(health.gyro_drift) > health.star_scatter else 0.0
    out.gyro_error_rad_s = max(steady, 0.25 * health.gyro_scatter)
    scatter_is_stars = health.star_scatter > 2.0 * health.gyro_scatter
    out.star_tracker_error_rad = max(health.star_vote, health.star_scatter if scatter_is_stars else 0.0)


@compiled
def _vote(health: Health, computer: Computer, sky: Sky, time_s: float, out: Checks) -> None:
    """Of stars, Sun and field, the one that disagrees with both others is wrong."""
    readings = computer.readings
    field = field_reading(readings)
    sun = sun_reading(readings)
    stars = readings.star_tracker
    field_error = sun_error = star_error = 0.0
    if field.valid:
        model = magnetic_field_gcrf(sky, time_s, computer.r_gcrf)
        field_error = abs(norm(field.value) / norm(model) - 1.0)  # its strength needs no attitude
        if stars.valid and sun.valid:
            to_sun = unrotate(stars.attitude, sun_position(sky, time_s) - computer.r_gcrf)
            sun_off = angle_between(sun.value, to_sun)
            field_off = angle_between(field.value, unrotate(stars.attitude, model))
            star_error = min(sun_off, field_off)
            sun_error = sun_off if sun_off > 3.0 * field_off else 0.0
            field_error = max(field_error, field_off if field_off > 3.0 * sun_off else 0.0)
    health.star_vote += _SMOOTHING * (star_error - health.star_vote)
    out.sun_sensor_error_rad += _SMOOTHING * (sun_error - out.sun_sensor_error_rad)
    out.magnetometer_error += _SMOOTHING * (field_error - out.magnetometer_error)


@compiled
def check_wheel(
    health: Health, computer: Computer, index: int, before: float, after: float, out: Checks
) -> None:
    """A wheel's tachometer against its command. The largest error names the suspect."""
    capacity = computer.controller.wheel_capacity_n_m_s
    dt = computer.tick_s
    expected = min(max(before + computer.wheel_torques_n_m[index] * dt, -capacity), capacity)
    in_use = computer.controller.shares[index].in_use
    health.wheel_errors[index] += 0.2 * (in_use * abs(after - expected) / dt - health.wheel_errors[index])
    if index == 0 or health.wheel_errors[index] > out.wheel_error_n_m:
        out.wheel_error_n_m = health.wheel_errors[index]
        out.suspect_wheel = index


@compiled
def check_thrust(health: Health, computer: Computer, felt_m_s: Vec, sigma_m_s: float, out: Checks) -> None:
    """Compare the measured velocity change with that of the commanded pulses, both since the latch valve opened."""
    burn, valves = computer.burn, computer.valves
    if not (valves.main_open or valves.translation_open):
        health.felt_m_s = health.counted_m_s = ZERO
        health.felt_variance_m2_s2 = 0.0
        out.main_thrust_error = out.translation_thrust_error = out.thrust_imbalance_m = (
            out.burn_wheel_load
        ) = 0.0
        return
    health.felt_m_s += felt_m_s
    health.counted_m_s += burn.last_gain_body if valves.firing else ZERO
    health.felt_variance_m2_s2 += sigma_m_s**2
    floor_m_s = max(_LEAST_BURN_M_S, _NOISE_FLOOR * math.sqrt(health.felt_variance_m2_s2))
    error = norm(health.felt_m_s - health.counted_m_s) / (norm(health.counted_m_s) + floor_m_s)
    if valves.main_open:
        out.main_thrust_error = error
        out.thrust_imbalance_m = (
            norm(burn.offset_torque_body) / norm(burn.main_force_body) if burn.throttle > 0.3 else 0.0
        )
        out.burn_wheel_load = norm(computer.wheel_momentum_body) / computer.controller.wheel_capacity_n_m_s
    else:
        out.translation_thrust_error = error
