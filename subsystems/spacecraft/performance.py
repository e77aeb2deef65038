"""The figures of the datasheet that follow from several devices together."""

import math

from subsystems.adcs.settings import ADCS, AdcsSettings
from subsystems.capture.loop_catcher import LOOP
from subsystems.capture.net import NET
from subsystems.device import Blueprint
from subsystems.flight_software.configuration import askew_lever_m, gyro_sigma_rad_s, steering_lever_m
from subsystems.flight_software.thrust_calibration import LEVER_SIGMAS
from subsystems.interface.datasheet import AgilitySheet, PowerSheet, ReachSheet
from subsystems.power.settings import POWER
from subsystems.propulsion.settings import PROPULSION
from subsystems.sensors.camera import CAMERA, magnitude
from subsystems.sensors.range_finder import RANGE_FINDER, REFERENCE_ECHO_M2
from twin.geometry.vectors import Vec, dot, unit, vec

_TYPICAL_FIELD_T = 2.5e-5
_SMALLEST_TARGET_M2, _ALBEDO, _PHASE_RAD = 0.0055, 0.12, math.pi / 2
"""A fragment of 10 cm, lit from the side."""


def dumping_n_m(adcs: AdcsSettings) -> float:
    """Only the part of the momentum across the field can be dumped, which is about half over an orbit."""
    return 0.5 * _TYPICAL_FIELD_T * sum(adcs.torquers_a_m2) / 3


def agility_of(blueprint: Blueprint) -> AgilitySheet:
    adcs = blueprint[ADCS]
    airframe = blueprint.airframe
    propulsion = blueprint[PROPULSION]
    askew_rad = LEVER_SIGMAS * math.radians(propulsion.pointing_error_deg)
    return AgilitySheet(
        fastest_slew_rad_s=math.radians(adcs.slew_rate_deg_s),
        bandwidth_rad_s=adcs.bandwidth_rad_s,
        wheel_capacity_n_m_s=adcs.wheels.momentum_n_m_s,
        dumping_n_m=dumping_n_m(adcs),
        gyro_sigma_rad_s=gyro_sigma_rad_s(blueprint),
        main_lever_m=askew_rad
        * steering_lever_m(propulsion.main)
        / math.sqrt(len(propulsion.main.positions_m)),
        translation_lever_m=math.hypot(
            *airframe.centre_of_mass_m,
            LEVER_SIGMAS * airframe.centre_of_mass_error_m,
            LEVER_SIGMAS * askew_lever_m(blueprint),
        ),
    )


def power_of(blueprint: Blueprint, panel_axis_body: Vec) -> PowerSheet:
    power = blueprint[POWER]
    loads = power.loads_w
    facing_w = sum(
        each.peak_w * max(dot(unit(vec(each.normal)), panel_axis_body), 0.0) for each in power.panels
    )
    return PowerSheet(
        sunlit_w=power.efficiency * facing_w,
        pointing_w=loads.computer + loads.adcs + loads.torquers,
        firing_w=loads.propulsion,
        payload_w=loads.payload,
    )


def reach_of(blueprint: Blueprint) -> ReachSheet:
    camera = blueprint[CAMERA.table]
    finder = blueprint[RANGE_FINDER.table]
    net = blueprint[NET.table]
    at_one_metre = magnitude(_SMALLEST_TARGET_M2, _ALBEDO, 1.0, _PHASE_RAD, 1.0)
    bright_m = 10 ** ((camera.faintest_magnitude - at_one_metre) / 5)
    echo_m = finder.rated_m * (_SMALLEST_TARGET_M2 * _ALBEDO / REFERENCE_ECHO_M2) ** 0.25
    return ReachSheet(
        camera_m=min(bright_m, camera.reach_m or math.inf),
        range_finder_m=echo_m * finder.fitted,
        net_diameter_m=net.diameter_m,
        net_open_m=net.diameter_m / 2 / math.tan(math.radians(net.opening_angle_deg)),
        net_line_m=net.line_m,
        net_speed_m_s=net.speed_m_s,
        net_aim_rad=math.radians(net.aim_error_deg),
        net_brake_n=net.brake_n,
        net_gentle_m_s=net.gentle_m_s,
        loops=blueprint[LOOP.table].loops,
        loop_closing_s=blueprint[LOOP.table].closing_s,
    )
