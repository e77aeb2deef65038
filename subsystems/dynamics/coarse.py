"""Shared by the Cowell and averaged fidelities: areas and power at a point of the orbit, and the end of a step."""

import math

from subsystems.adcs.controller import DUMP_RATE_PER_S
from subsystems.adcs.estimator import restart
from subsystems.adcs.torquers import drive_torquers, mean_dipole_a_m2
from subsystems.adcs.wheels import answers
from subsystems.comms.radio import in_contact
from subsystems.dynamics.coarse_attitude import (
    attitude_at,
    follow_sail,
    holds_attitude,
    swings,
    true_sigma_rad,
    tumbles,
)
from subsystems.dynamics.device_checks import check_in_passing
from subsystems.dynamics.every_step import (
    adcs_is_on,
    draw_power,
    look_at_sun,
    note_reentry,
    run_services,
    sense_orbit_and_target,
)
from subsystems.dynamics.heating import heat_is_due, warm_along_orbit
from subsystems.dynamics.housekeeping import read_housekeeping
from subsystems.dynamics.sampling import view_of
from subsystems.flight_software.computer import aim, follow_orbit
from subsystems.flight_software.health import check_camera
from subsystems.interface.pointing import DAMP, POINT
from subsystems.interface.segment import Fidelity
from subsystems.power.solar_panels import generation_w, tumbling_generation_w
from subsystems.propulsion.slosh import calm_slosh
from subsystems.sensors.common.readings import field_reading
from subsystems.sensors.common.sensor import is_live, mounting_turn
from subsystems.sensors.gyro import read_gyro
from subsystems.spacecraft.panel_geometry import move_panels, run_hinges, shade_cells
from subsystems.spacecraft.state import CraftState
from twin.astro.ellipse import ellipse_through
from twin.core.jit import compiled
from twin.dynamics.free_attitude import swung_attitude
from twin.dynamics.surfaces import in_flow, in_light
from twin.environment.atmosphere import airspeed_gcrf, density_kg_m3, speed_ratio
from twin.environment.radiation import solar_flux_w_m2, sunlight
from twin.environment.sky import Sky
from twin.geometry.quaternions import turned, unrotate
from twin.geometry.random_vectors import normal_vec
from twin.geometry.vectors import ZERO, Vec, limited, norm, unit

_TYPICAL_FIELD_T = 2.5e-5
_SECULAR_SHARE = 0.2
"""How much of the stray dipole's torque does not cancel around an orbit."""
_TRACKING_S = 450.0
"""The time that the panels get to follow the Sun between two sample points of an averaged orbit."""
_FILTER_LAG_S = 3.0


@compiled
def exposure_at(
    state: CraftState, sky: Sky, r_gcrf: Vec, v_gcrf: Vec, flux_w_m2: float
) -> tuple[float, float, float]:
    """At a point of the orbit: the area in the flow, the area in the light, and the panels' power."""
    surfaces = state.surfaces
    if tumbles(state):
        if state.hinges.count:
            shade_cells(state, ZERO, True)
        return surfaces.mean_area_m2, surfaces.mean_area_m2, tumbling_generation_w(state.power, flux_w_m2)
    attitude = attitude_at(state, r_gcrf, v_gcrf)
    sun_body = unrotate(attitude, state.ambient.to_sun_gcrf)
    if state.hinges.count:
        if state.fidelity == Fidelity.AVERAGED:
            move_panels(state, sun_body, True, _TRACKING_S)
        shade_cells(state, sun_body, False)
    drag_area = in_flow(surfaces, unrotate(attitude, unit(airspeed_gcrf(sky, r_gcrf, v_gcrf)))).area_m2
    return drag_area, in_light(surfaces, sun_body).area_m2, generation_w(state.power, sun_body, flux_w_m2)


@compiled
def serve_step(state: CraftState, sky: Sky, step_s: float, ahead_s: float) -> None:
    """Set the areas and run the power for a short step, with the light and the passes of a moment in it."""
    body = state.body
    sun = state.ambient.sun_gcrf
    there = body.r_gcrf + body.v_gcrf * ahead_s
    flux_w_m2 = sunlight(there, sun) * solar_flux_w_m2(sun)
    drag_area, lit_area, supply_w = exposure_at(state, sky, body.r_gcrf, body.v_gcrf, flux_w_m2)
    body.drag_area_m2 = drag_area * state.surfaces.drag_coefficient
    body.radiation_area_m2 = lit_area * state.surfaces.reflectivity
    if swings(state):
        state.sail.swing.begun = False
        follow_sail(state, sky, ellipse_through(body.r_gcrf, body.v_gcrf), step_s)
    attitude = state.rotation.attitude
    if state.operations.running and state.radio.peak_gain > 1.0 and holds_attitude(state):
        attitude = attitude_at(state, body.r_gcrf, body.v_gcrf)  # the mode may just have changed
    state.radio.contact = in_contact(state.radio, sky, state.time_s + ahead_s, there, attitude)
    draw_power(state, supply_w, step_s)


@compiled
def arrive(state: CraftState, sky: Sky, time_s: float) -> None:
    """End a coarse step: set the attitude and its estimate as 6-DOF flight would have left them."""
    computer = state.computer
    rotation = state.rotation
    step_s = time_s - state.time_s
    state.time_s = time_s
    state.tick = math.floor(time_s * computer.ticks_per_second + 0.5)
    look_at_sun(state, sky)
    _shed_momentum(state, step_s)
    calm_slosh(state.propulsion.slosh)
    holding = holds_attitude(state)
    if swings(state) and state.sail.swing.begun:
        rotation.attitude = swung_attitude(state.sail.swing, state.body.r_gcrf, state.body.v_gcrf)
    elif holding or not tumbles(state):
        rotation.attitude = attitude_at(state, state.body.r_gcrf, state.body.v_gcrf)
    else:
        rotation.attitude = turned(rotation.attitude, rotation.omega_body * step_s)
    if holding or not tumbles(state):
        density = density_kg_m3(sky, time_s, state.body.r_gcrf)
        state.surfaces.speed_ratio = speed_ratio(
            sky, time_s, state.body.r_gcrf, density, norm(state.body.v_gcrf)
        )
    believed = rotation.attitude
    if holding:
        rotation.attitude = turned(believed, -_knowledge_error(state))
    run_hinges(state, unrotate(believed, state.ambient.to_sun_gcrf), holding)
    if heat_is_due(state):
        warm_along_orbit(state)
    note_reentry(state, sky)
    run_services(state, step_s)
    sense_orbit_and_target(state, True)
    read_housekeeping(state, True)
    follow_orbit(computer, sky, state.tick, step_s)
    computer.pointing.track.correction_gcrf *= 0.0
    stars_in_use = state.star_tracker.sensor.switched_on and state.star_tracker.sensor.working
    if holding:
        aim(computer, sky, time_s)
        rotation.omega_body = computer.controller.reference_omega
        estimator = computer.estimator
        restart(
            estimator,
            believed,
            estimator.star_sigma_rad if stars_in_use else field_reading(computer.readings).sigma_rad,
        )
    else:
        computer.estimator.valid = False
    computer.on_stars = stars_in_use
    check_camera(computer, state.ambient.sun_gcrf, state.tick, stars_in_use, state.telemetry.checks)
    check_in_passing(state, sky)
    computer.readings.star_tracker.valid = False
    if adcs_is_on(state):
        read_gyro(state.gyro, view_of(state), computer.readings.gyro)
        computer.estimator.omega_body = computer.readings.gyro.value - computer.estimator.bias_body


@compiled
def _knowledge_error(state: CraftState) -> Vec:
    """The turn from the true attitude to the estimate. The controller holds the estimate on the reference."""
    stars = state.star_tracker.sensor
    estimator = state.computer.estimator
    scatter = normal_vec(stars.noise_key, state.tick) * true_sigma_rad(state)
    unlearnt = (state.gyro.sensor.bias - estimator.bias_body) * _FILTER_LAG_S
    steady = stars.bias + mounting_turn(stars, ZERO) if is_live(stars) else ZERO
    return scatter + limited(unlearnt, norm(state.gyro.sensor.bias)) + steady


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
