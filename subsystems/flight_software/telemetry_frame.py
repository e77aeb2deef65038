"""The part of the telemetry that the flight software works out: its estimates, and what it has commanded."""

import math

from subsystems.adcs.controller import tracking_error
from subsystems.adcs.estimator import attitude_sigma_rad
from subsystems.flight_software.computer import Computer
from subsystems.flight_software.thrust_calibration import translation_lever_m
from subsystems.interface.pointing import POINT
from subsystems.interface.telemetry import Telemetry
from subsystems.sensors.common.readings import measured_range
from twin.astro.constants import EARTH_FLATTENING, EARTH_RADIUS_M
from twin.core.jit import compiled
from twin.geometry.vectors import norm


@compiled
def report_estimates(computer: Computer, out: Telemetry) -> None:
    """The housekeeping must be in the telemetry already."""
    estimator = computer.estimator
    readings = computer.readings
    out.attitude = estimator.attitude
    out.omega_body = estimator.omega_body
    out.rate_rad_s = norm(estimator.omega_body)
    out.attitude_sigma_rad = attitude_sigma_rad(estimator)
    out.pointing_error_rad = math.pi
    out.rate_error_rad_s = out.rate_rad_s
    if estimator.valid and computer.pointing.mode == POINT:
        turn, frame_omega = tracking_error(computer.controller, estimator.attitude)
        out.pointing_error_rad = norm(turn)
        out.rate_error_rad_s = norm(estimator.omega_body - frame_omega)
    out.wheel_momentum_body = computer.wheel_momentum_body
    out.wheel_load = norm(computer.wheel_momentum_body) / computer.controller.wheel_capacity_n_m_s
    out.r_gcrf = computer.r_gcrf
    out.v_gcrf = computer.v_gcrf
    radius_m = norm(computer.r_gcrf)
    out.altitude_m = radius_m - EARTH_RADIUS_M
    out.height_m = out.altitude_m + EARTH_RADIUS_M * EARTH_FLATTENING * (computer.r_gcrf.z / radius_m) ** 2
    out.checks.gnss_jump_m = computer.fix_jump_m
    out.target_seen = readings.camera.valid
    out.range_m = measured_range(readings)[0]
    out.uncommanded_line_m = 0.0 if computer.net_commanded else out.line_out_m
    out.uncommanded_sail = 0.0 if computer.sail_commanded else out.sail_out
    out.unread_resets = computer.resets
    out.unread_brownouts = computer.brownouts
    _report_propulsion(computer, out)


@compiled
def _report_propulsion(computer: Computer, out: Telemetry) -> None:
    burn = computer.burn
    out.propellant_kg = computer.propellant_kg
    out.ion_propellant_kg = computer.ion_propellant_kg
    out.burning = burn.active
    out.booked_delta_v_gcrf = burn.counted_gcrf
    out.most_throttle = burn.most_throttle
    out.translation_lever_m = translation_lever_m(computer.thrust_calibration, burn)
    uncounted_kg = computer.loaded_kg - computer.propellant_kg - burn.counted_kg
    out.checks.propellant_missing_kg = max(0.0, uncounted_kg - computer.counting_error * burn.counted_kg)
