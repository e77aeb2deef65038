"""The on-board checks: commanded against achieved, and each sensor against the others.

They only put numbers in the telemetry. The limits, and what to do about them, are the agent's.
"""

import math
from typing import Annotated

from subsystems.adcs.wheels import MOST_WHEELS
from subsystems.flight_software.camera_calibration import align_camera, sees_stars
from subsystems.flight_software.computer import Computer, known_mass_kg
from subsystems.flight_software.thrust_calibration import calibrate_thrust
from subsystems.interface.telemetry import MOST_DECLARED_CHANNELS, Checks
from subsystems.sensors.common.readings import Output, Reading, field_reading, sun_reading
from twin.astro.constants import EARTH_RADIUS_M
from twin.core.jit import compiled
from twin.core.structs import Array, Struct
from twin.environment.magnetic import magnetic_field_gcrf
from twin.environment.sky import Sky, sun_position
from twin.geometry.quaternions import Quat, turn_between, unrotate
from twin.geometry.vectors import ZERO, Vec, angle_between, dot, norm, unit

_SMOOTHING = 0.15
"""The weight of a new value, for checks made about once a second."""
_JUMP_S = 60.0
"""A jump in the stars is the tracker's own if the gyro's error could not build it up in this time."""
_KNOWN_ORBIT_S = 3600.0
"""The field is modelled for so long after a GNSS fix."""
_SHADOW_MARGIN_M = 100e3
"""This far inside the Earth's shadow, no target that is near enough to be seen is lit."""
_CALM_RAD_S = 0.15
_LEAST_BURN_M_S = 0.02
_NOISE_FLOOR = 40.0
"""A burn's error is taken as a share of its size plus a floor: the larger of that speed, and this many times the
accelerometer's summed noise and bias."""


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
    star_jump_rad: float
    """The largest so far that the gyro cannot be blamed for."""
    wheel_errors: Annotated[Array[float], MOST_WHEELS]
    felt_m_s: Vec
    counted_m_s: Vec
    felt_s: float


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
    health: Health,
    computer: Computer,
    sky: Sky,
    time_s: float,
    tick: int,
    step_s: float,
    jolted: bool,
    out: Checks,
) -> None:
    """`jolted` is true while thrusters or the net's line shake the craft."""
    readings = computer.readings
    gyro = readings.gyro
    health.gyro_turn += (health.last_gyro + gyro.value) * (0.5 * step_s)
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
    health.star_jump_rad = max(health.star_jump_rad, computer.star_jump_rad)
    computer.star_jump_rad = 0.0
    jump_is_stars = health.star_jump_rad > _JUMP_S * out.gyro_error_rad_s and since_s < 5.0
    out.star_tracker_error_rad = max(
        health.star_vote, health.star_scatter * scatter_is_stars, health.star_jump_rad * jump_is_stars
    )


@compiled
def _vote(health: Health, computer: Computer, sky: Sky, time_s: float, out: Checks) -> None:
    """Of stars, Sun and field, the one that disagrees with both others is wrong."""
    readings = computer.readings
    field = field_reading(readings)
    sun = sun_reading(readings)
    stars = readings.star_tracker
    field_error = sun_error = star_error = 0.0
    if field.valid and computer.unfixed_s < _KNOWN_ORBIT_S:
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
def check_camera(computer: Computer, sun_gcrf: Vec, tick: int, has_tracker: bool, out: Checks) -> None:
    """`has_tracker` is true if the attitude estimate has just been corrected by the star tracker."""
    camera = computer.readings.camera
    if has_tracker and computer.estimator.valid and sees_stars(camera, tick):
        align_camera(computer.camera_calibration, computer.estimator, camera, out)
    elif not computer.payload_on:
        out.camera_shift_rad = 0.0
    if not camera.valid:
        out.camera_ghost = False
    elif camera.tick == tick:
        sunward_m = dot(computer.r_gcrf, unit(sun_gcrf))
        from_axis_m = norm(computer.r_gcrf - unit(sun_gcrf) * sunward_m)
        out.camera_ghost = sunward_m < 0.0 and from_axis_m < EARTH_RADIUS_M - _SHADOW_MARGIN_M


@compiled
def check_wheel(health: Health, index: int, error_n_m: float, weight: float, out: Checks) -> None:
    """`error_n_m` is by a wheel's tachometer against its command. The largest error names the suspect."""
    health.wheel_errors[index] += weight * (error_n_m - health.wheel_errors[index])
    if index == 0 or abs(health.wheel_errors[index]) > out.wheel_error_n_m:
        out.wheel_error_n_m = abs(health.wheel_errors[index])
        out.suspect_wheel = index


@compiled
def check_thrust(health: Health, computer: Computer, felt_m_s: Vec, out: Checks) -> None:
    """Compare the measured velocity change with that of the pulses as rated, both since the latch valve opened."""
    burn, valves = computer.burn, computer.valves
    if not (valves.main_open or valves.translation_open):
        health.felt_m_s = health.counted_m_s = ZERO
        health.felt_s = 0.0
        out.main_thrust_error = out.translation_thrust_error = out.thrust_imbalance_m = (
            out.burn_wheel_load
        ) = 0.0
        return
    calibration = computer.thrust_calibration
    dt = computer.tick_s
    health.felt_m_s += felt_m_s
    health.felt_s += dt
    if valves.firing:
        branch = burn.main if valves.main_open else burn.translation
        for index in range(branch.count):
            health.counted_m_s += branch.nozzles[index].force_body * (
                valves.open_s[index] / known_mass_kg(computer)
            )
        calibrate_thrust(
            calibration, branch, valves, felt_m_s - burn.last_gain_body, known_mass_kg(computer), dt
        )
    doubt_m_s = calibration.accelerometer_sigma_m_s2 * math.sqrt(health.felt_s * dt)
    doubt_m_s += calibration.accelerometer_bias_m_s2 * health.felt_s
    floor_m_s = max(_LEAST_BURN_M_S, _NOISE_FLOOR * doubt_m_s)
    error = norm(health.felt_m_s - health.counted_m_s) / (norm(health.counted_m_s) + floor_m_s)
    if valves.main_open:
        moved = burn.offset_torque_body - burn.trim_torque_body
        out.main_thrust_error = error
        out.thrust_imbalance_m = norm(moved) / norm(burn.main_force_body) if burn.throttle > 0.3 else 0.0
        out.burn_wheel_load = norm(computer.wheel_momentum_body) / computer.controller.wheel_capacity_n_m_s
    else:
        out.translation_thrust_error = error
