"""Settings of one device that follow from the others, for keys that a scenario leaves out.

Each function gives values by their dotted keys. A monitor of noise is only ever widened: its declared limit suits
the quietest hardware.
"""

import math
from typing import Any

from subsystems.adcs.controller import SLEW_SHARE
from subsystems.adcs.settings import ADCS
from subsystems.capture.net import NET
from subsystems.device import Blueprint
from subsystems.flight_software.configuration import steering_lever_m
from subsystems.interface.datasheet import Datasheet
from subsystems.power.settings import POWER
from subsystems.propulsion.settings import PROPULSION
from subsystems.sensors.camera import CAMERA, STAR_NOISE_SHARE
from subsystems.sensors.gnss import GNSS
from subsystems.sensors.gyro import GYRO
from subsystems.sensors.magnetometer import MAGNETOMETER, steady_error_rad
from subsystems.sensors.meters import HOUSEKEEPING, resolution, tachometer_step_n_m_s
from subsystems.sensors.star_tracker import STAR_TRACKER
from subsystems.sensors.sun_sensor import SUN_SENSOR
from subsystems.spacecraft.inventory import MONITORS
from subsystems.thermal.settings import THERMAL

_MOUNTING_SHARE = 0.35
"""Of the box's side: how far from the axis the main thrusters are."""
_BRAKING_M = 4.0
"""In which the brake stops an empty net. One that runs to the end of its line snaps back at the craft."""
_SHORTEST_PULSE_S = 0.01
_BRAKING = 1.75
"""Bandwidth times the time in which the wheels stop a slew. Much above this, it overshoots."""
_NOISE_SHARE = 0.15
_WARNING_K = 10.0
_SIGMAS = 4.0
_WEAKEST_FIELD_T, _STRONGEST_FIELD_T = 1.6e-5, 6e-5


def mounting(blueprint: Blueprint) -> dict[str, Any]:
    """The main thrusters are on the back of the box, no valve's shortest pulse is a long one, and the line's brake
    suits the net."""
    propulsion = blueprint[PROPULSION]
    x, y, z = blueprint.airframe.size_m
    values: dict[str, Any] = {}
    for name in "main", "translation":
        if (branch := getattr(propulsion, name)).fitted:
            pulse_n_s = min(branch.smallest_impulse_n_s, _SHORTEST_PULSE_S * branch.thrust_n)
            values[f"{PROPULSION.key}.{name}.smallest_impulse_n_s"] = pulse_n_s
    net = blueprint[NET.table]
    if (
        net.count
        and (brake_n := float(f"{net.mass_kg * net.speed_m_s**2 / 2 / _BRAKING_M:.2g}")) > net.brake_n
    ):
        values[f"{NET.table.key}.brake_n"] = brake_n
        values[f"{NET.table.key}.reel_stall_n"] = max(net.reel_stall_n, 2 * brake_n)
    if propulsion.main.fitted:
        values[f"{PROPULSION.key}.main.positions_m"] = [
            [-x / 2, round(up * _MOUNTING_SHARE * y, 6), round(across * _MOUNTING_SHARE * z, 6)]
            for up in (-1, 1)
            for across in (-1, 1)
        ]
    return values


def control(blueprint: Blueprint, sheet: Datasheet) -> dict[str, Any]:
    """The attitude loop is as quick as the wheels' torque can stop a slew, and the gyro's noise allows."""
    adcs = blueprint[ADCS]
    inertia = max(sheet.inertia_kg_m2[axis][axis] for axis in range(3))
    torque_n_m = adcs.wheels.torque_n_m
    slew_n_m_s = min(inertia * sheet.agility.fastest_slew_rad_s, SLEW_SHARE * adcs.wheels.momentum_n_m_s)
    quiet_rad_s = _NOISE_SHARE * torque_n_m / (2 * inertia * sheet.agility.gyro_sigma_rad_s)
    bandwidth_rad_s = min(adcs.bandwidth_rad_s, _BRAKING * torque_n_m / slew_n_m_s, quiet_rad_s)
    return {f"{ADCS.key}.bandwidth_rad_s": float(f"{bandwidth_rad_s:.3g}")}


def monitor_limits(blueprint: Blueprint, sheet: Datasheet) -> dict[str, Any]:
    """Above what sound hardware of this grade gives."""
    stars = blueprint[STAR_TRACKER.table]
    field = blueprint[MAGNETOMETER.table]
    star_rad = math.radians(max(stars.noise_arcsec, stars.roll_noise_arcsec) / 3600)
    askew_rad = math.radians(stars.alignment_deg)
    field_rad = math.hypot(
        field.noise_nt * 1e-9 / _WEAKEST_FIELD_T, steady_error_rad(field, _WEAKEST_FIELD_T), askew_rad
    )
    sun = blueprint[SUN_SENSOR.table]
    sun_rad = math.radians(math.hypot(sun.noise_deg, sun.alignment_deg, stars.alignment_deg))
    meters = blueprint[HOUSEKEEPING]
    tachometer_n_m = (
        tachometer_step_n_m_s(meters, sheet.agility.wheel_capacity_n_m_s) * blueprint.ticks_per_second
    )
    camera_rad = math.hypot(STAR_NOISE_SHARE * math.radians(blueprint[CAMERA.table].noise_deg), star_rad)
    gyro_rad_s = math.hypot(sheet.agility.gyro_sigma_rad_s, blueprint[GYRO.table].bias_rad_s, 0.2 * star_rad)
    sound = {
        "gyro_error": _SIGMAS * gyro_rad_s,
        "star_tracker_error": _SIGMAS * max(star_rad, min(0.75 * sun_rad, field_rad)),
        "sun_sensor_error": _SIGMAS * sun_rad,
        "magnetometer_error": _SIGMAS * field_rad,
        "camera_shift": _SIGMAS * camera_rad,
        "generation": _SIGMAS
        * math.hypot(sun_rad, blueprint[POWER].panel_error, meters.gain_error, resolution(meters)),
        "heater": (_SIGMAS + 1) * math.hypot(meters.gain_error, resolution(meters)),
        "wheel": 2 * max(tachometer_n_m / _SIGMAS, tachometer_n_m / blueprint.ticks_per_second),
        "gnss_jump": 2 * _SIGMAS * blueprint[GNSS.table].noise_m,
        "leak": max(0.005, 2 * _SIGMAS * resolution(meters)) * blueprint[PROPULSION].propellant_kg,
        "thrust_imbalance": _sound_imbalance_m(blueprint),
    }
    thermal = blueprint[THERMAL]
    rated = {
        "battery_cold.below": thermal.battery_range_c[0],
        "battery_hot.above": thermal.battery_range_c[1],
        "electronics_hot.above": thermal.electronics_range_c[1] - _WARNING_K,
    }
    widened = {
        f"{name}.above": float(f"{limit:.2g}")
        for name, limit in sound.items()
        if limit > (MONITORS[name].above or 0.0)
    }
    return {
        f"fault_handling.monitors.{key}": limit
        for key, limit in (rated | widened).items()
        if sheet.devices[MONITORS[key.partition(".")[0]].device].fitted
    }


def _sound_imbalance_m(blueprint: Blueprint) -> float:
    """How far the line of the main thrust may seem to move, by the errors of thrust and alignment.

    A torque from outside looks the same. The torquers' is taken as the largest, since they must master the rest.
    """
    propulsion = blueprint[PROPULSION]
    positions_m = propulsion.main.positions_m
    unequal_m = propulsion.thrust_error * steering_lever_m(propulsion.main)
    askew_m = math.radians(propulsion.pointing_error_deg) * max(abs(x) for x, _, _ in positions_m)
    sigma_m = math.hypot(unequal_m, askew_m) / math.sqrt(len(positions_m))
    outside_n_m = _STRONGEST_FIELD_T * math.hypot(*blueprint[ADCS].torquers_a_m2)
    seeming_m = outside_n_m / (propulsion.main.thrust_n * len(positions_m))
    return (_SIGMAS + 1) * sigma_m + seeming_m
