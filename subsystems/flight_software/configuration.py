"""What the flight software is told of its craft: the hardware as designed, without its build errors."""

import math
from collections.abc import Sequence
from typing import Any

from subsystems.adcs.controller import EULER, LINEAR, NONLINEAR, TRACKING, Controller, share_among, tune
from subsystems.adcs.estimator import DAVENPORT, KALMAN, QUEST, Estimator
from subsystems.adcs.settings import ADCS, AdcsSettings
from subsystems.adcs.wheels import wheel_axes
from subsystems.device import Blueprint
from subsystems.flight_software.burn_control import MOST_THROTTLE, Branch, BurnControl, Nozzle, make_branch
from subsystems.flight_software.camera_calibration import CameraCalibration
from subsystems.flight_software.computer import Computer
from subsystems.flight_software.power_checks import PowerWatch
from subsystems.flight_software.thrust_calibration import ThrustCalibration, forget_thrust, forget_trim
from subsystems.interface.datasheet import Datasheet
from subsystems.power.settings import POWER
from subsystems.propulsion.ion_thruster import loaded_kg
from subsystems.propulsion.settings import PROPULSION, MainThrusterSettings, TranslationThrusterSettings
from subsystems.propulsion.thrusters import TANK, Layout, main_layout, translation_layout
from subsystems.sensors.camera import CAMERA, STAR_NOISE_SHARE
from subsystems.sensors.common.declaration import SensorDevice
from subsystems.sensors.common.readings import ALONG_FIELD, TO_SUN, DirectionReading, Readings
from subsystems.sensors.gyro import GYRO
from subsystems.sensors.meters import HOUSEKEEPING, most_load_w, resolution
from subsystems.sensors.star_tracker import STAR_TRACKER
from twin.astro.constants import HOUR_S, STANDARD_GRAVITY_M_S2
from twin.geometry.vectors import X_AXIS, Mat, cross, norm, vec

_LAWS = {"tracking": TRACKING, "linear": LINEAR, "nonlinear": NONLINEAR, "euler": EULER}
_METHODS = {"kalman": KALMAN, "davenport": DAVENPORT, "quest": QUEST}
_COUNTING_SIGMAS, _LEAST_COUNTING_ERROR = 4.0, 0.01
_FIRST_THROTTLE = 0.03
_OFFSET_GAIN = 0.5
_BURN_BANDWIDTH_PER_HZ = 0.25
"""These three hold for main thrusters whose torque is far above the gyro's noise."""
_OFFSET_NOISE, _STEERING_NOISE = 0.005, 0.03
"""How much of the thrusters' greatest torque that noise may become: in the learnt offset, and in the steering."""


def configure(
    computer: Computer, blueprint: Blueprint, sheet: Datasheet, directions: Sequence[SensorDevice[Any]]
) -> None:
    """`directions` are the sensors of a direction, in the order of their readings."""
    inertia_kg_m2 = sheet.inertia_kg_m2
    computer.ticks_per_second = blueprint.ticks_per_second
    computer.tick_s = 1 / computer.ticks_per_second
    computer.loaded_kg = blueprint[PROPULSION].propellant_kg * blueprint.built(TANK).gauge_scale
    computer.counting_error = _COUNTING_SIGMAS * math.hypot(
        blueprint[PROPULSION].thrust_error, blueprint[PROPULSION].gauge_error, _LEAST_COUNTING_ERROR
    )
    computer.controller = _controller(blueprint[ADCS], inertia_kg_m2)
    computer.estimator = _estimator(blueprint)
    computer.burn = _burn_control(blueprint)
    _tune_burns(computer.burn, blueprint, inertia_kg_m2)
    _rate_directions(computer.readings, blueprint, directions)
    computer.camera_calibration = _camera_calibration(blueprint)
    computer.power_watch = _power_watch(blueprint)
    computer.thrust_calibration = _thrust_calibration(blueprint, inertia_kg_m2)
    calibration = computer.thrust_calibration
    forget_trim(calibration, computer.burn)
    forget_thrust(calibration, computer.burn.main)
    forget_thrust(calibration, computer.burn.translation)
    computer.burn.offset_torque_body = cross(computer.burn.main_force_body, computer.burn.centre_body)


def gyro_sigma_rad_s(blueprint: Blueprint) -> float:
    """The noise of one reading."""
    gyro = blueprint[GYRO.table]
    return gyro.noise_rad_sqrt_s * math.sqrt(min(gyro.rate_hz, blueprint.ticks_per_second))


def steering_lever_m(main: MainThrusterSettings) -> float:
    """The root mean square of the main thrusters' distances from the axis."""
    return math.sqrt(sum(y * y + z * z for _, y, z in main.positions_m) / len(main.positions_m))


def _controller(table: AdcsSettings, inertia_kg_m2: Mat) -> Controller:
    heaviest_kg_m2 = max(inertia_kg_m2[axis][axis] for axis in range(3))
    controller = Controller(
        law=_LAWS[table.law],
        kp_n_m=table.kp_n_m or (1 if table.law == "euler" else 2) * heaviest_kg_m2 * table.bandwidth_rad_s**2,
        kd_n_m_s=table.kd_n_m_s or 2 * heaviest_kg_m2 * table.bandwidth_rad_s,
        bandwidth_rad_s=table.bandwidth_rad_s,
        fastest_slew_rad_s=math.radians(table.slew_rate_deg_s),
        wheel_torque_n_m=table.wheels.torque_n_m,
        wheel_capacity_n_m_s=table.wheels.momentum_n_m_s,
        dipole_a_m2=vec(table.torquers_a_m2),
    )
    share_among(controller, wheel_axes(table.wheels))
    tune(controller, inertia_kg_m2)
    return controller


def _estimator(blueprint: Blueprint) -> Estimator:
    gyro = blueprint[GYRO.table]
    stars = blueprint.built(STAR_TRACKER)
    return Estimator(
        gyro_noise_rad_sqrt_s=gyro.noise_rad_sqrt_s,
        bias_walk_rad_s_sqrt_s=gyro.bias_walk_rad_s_sqrt_s,
        bias_sigma_rad_s=gyro.bias_rad_s,
        gyro_share_error=math.hypot(gyro.scale_error, math.radians(gyro.alignment_deg)),
        star_sigma_rad=stars.sensor.sigma,
        star_roll_factor=stars.roll_factor,
        method=_METHODS[blueprint[ADCS].estimator],
    )


def askew_lever_m(blueprint: Blueprint) -> float:
    """One sigma of how far from the box's centre a translation thruster pushes."""
    return math.radians(blueprint[PROPULSION].pointing_error_deg) * max(blueprint.airframe.size_m) / 2


def _camera_calibration(blueprint: Blueprint) -> CameraCalibration:
    camera = blueprint[CAMERA.table]
    unknown_rad = math.radians(math.hypot(camera.alignment_deg, blueprint[STAR_TRACKER.table].alignment_deg))
    return CameraCalibration(
        variance_rad2=unknown_rad**2,
        first_variance_rad2=unknown_rad**2,
        star_sigma_rad=STAR_NOISE_SHARE * math.radians(camera.noise_deg),
        star_roll_factor=1 + 1 / math.radians(camera.field_of_view_deg / 2),
    )


def _thrust_calibration(blueprint: Blueprint, inertia_kg_m2: Mat) -> ThrustCalibration:
    propulsion = blueprint[PROPULSION]
    heaviest_kg_m2 = max(inertia_kg_m2[axis][axis] for axis in range(3))
    return ThrustCalibration(
        thrust_error=propulsion.thrust_error,
        pulse_scatter=math.hypot(propulsion.pulse_scatter, propulsion.accelerometer_scale_error),
        accelerometer_sigma_m_s2=propulsion.accelerometer_noise_m_s2,
        accelerometer_bias_m_s2=propulsion.accelerometer_bias_m_s2,
        designed_centre_body=vec(blueprint.airframe.centre_of_mass_m),
        centre_sigma_m=blueprint.airframe.centre_of_mass_error_m,
        askew_lever_m=askew_lever_m(blueprint),
        momentum_sigma_n_m_s=2 * heaviest_kg_m2 * gyro_sigma_rad_s(blueprint),
    )


def _power_watch(blueprint: Blueprint) -> PowerWatch:
    power = blueprint[POWER]
    return PowerWatch(
        rated_capacity_j=power.battery_wh * HOUR_S,
        efficiency=power.efficiency,
        capacity_error=power.battery_error,
        gain_error=blueprint[HOUSEKEEPING].gain_error,
        resolution=resolution(blueprint[HOUSEKEEPING]),
        most_load_w=most_load_w(power),
    )


def _rate_directions(readings: Readings, blueprint: Blueprint, sensors: Sequence[SensorDevice[Any]]) -> None:
    rated = [
        DirectionReading(
            reference=sight.reference, sigma_rad=sight.sigma_rad(table), weight=sight.weight(table)
        )
        for sight, table in ((sensor.sight, blueprint[sensor.table]) for sensor in sensors)
        if sight
    ]
    for index, reading in enumerate(rated):
        readings.directions[index] = reading
    references = [reading.reference for reading in rated]
    readings.direction_count = len(rated)
    readings.sun_index = references.index(TO_SUN)
    readings.field_index = references.index(ALONG_FIELD)


def _burn_control(blueprint: Blueprint) -> BurnControl:
    main = blueprint[PROPULSION].main
    small = blueprint[PROPULSION].translation
    behind = main_layout(main)
    around = translation_layout(small, blueprint.airframe.size_m)
    force_n = small.thrust_n * len(around) / 6
    return BurnControl(
        main=_branch(main, behind, blueprint.ticks_per_second),
        translation=_branch(small, around, blueprint.ticks_per_second),
        main_force_body=X_AXIS * (main.thrust_n * len(behind)),
        translation_force_n=force_n,
        translation_torque_n_m=force_n * small.lever_m,
        mass_without_propellant_kg=blueprint.airframe.mass_kg - loaded_kg(blueprint.scenario),
    )


def _tune_burns(burn: BurnControl, blueprint: Blueprint, inertia_kg_m2: Mat) -> None:
    tick_s = 1 / blueprint.ticks_per_second
    torque_n_m = max(norm(burn.main_force_body) * steering_lever_m(blueprint[PROPULSION].main), 1e-12)
    noise_n_m_s = max(inertia_kg_m2[axis][axis] for axis in range(3)) * gyro_sigma_rad_s(blueprint)
    clear_gain = _OFFSET_NOISE * torque_n_m * tick_s / noise_n_m_s  # at full throttle
    burn.first_throttle = min(MOST_THROTTLE, max(_FIRST_THROTTLE, _OFFSET_GAIN / clear_gain))
    burn.offset_gain = min(_OFFSET_GAIN, clear_gain * burn.first_throttle)
    burn.bandwidth_rad_s = min(_BURN_BANDWIDTH_PER_HZ / tick_s, _STEERING_NOISE * torque_n_m / noise_n_m_s)


def _branch(
    table: MainThrusterSettings | TranslationThrusterSettings, layout: Layout, ticks_per_second: int
) -> Branch:
    shortest_s = table.smallest_impulse_n_s / table.thrust_n
    if shortest_s * ticks_per_second > 1:
        shortest_s = math.ceil(shortest_s * ticks_per_second) / ticks_per_second
    nozzles = [
        Nozzle(
            force_body=direction * table.thrust_n,
            torque_body=cross(position, direction * table.thrust_n),
            shortest_pulse_s=shortest_s,
            flow_kg_s=table.thrust_n / (table.specific_impulse_s * STANDARD_GRAVITY_M_S2),
        )
        for position, direction in layout * table.fitted
    ]
    return make_branch(nozzles)
