"""6-DOF flight below 150 km, where the air outweighs every actuator and takes the craft apart.

It steps on the control grid, in as many substeps as the swing about the flow needs. After the break-up it
follows one of the equal pieces, until that has melted or landed.
"""

import math

from subsystems.adcs.wheels import stored_momentum
from subsystems.airframe import FLYING_ON, REENTERED
from subsystems.comms.radio import in_contact
from subsystems.disposal.break_up import ENTRY_ALTITUDE_M
from subsystems.dynamics.every_step import (
    TIME_SLACK_S,
    draw_power,
    look_at_sun,
    may_go_on,
    next_multiple_s,
    publish,
    run_services,
    switches,
)
from subsystems.dynamics.housekeeping import read_housekeeping
from subsystems.dynamics.reentry_heating import heat_craft, heat_pieces, pieces_area_m2
from subsystems.dynamics.sampling import view_of
from subsystems.flight_software.computer import follow_orbit
from subsystems.power.solar_panels import generation_w
from subsystems.sensors.gnss import read_gnss
from subsystems.spacecraft.panel_geometry import run_hinges
from subsystems.spacecraft.recorder import Recorder, record_sample
from subsystems.spacecraft.state import CraftState
from twin.core.jit import compiled, kernel
from twin.dynamics.attitude import advance_rotation, gravity_gradient_torque
from twin.dynamics.forces import main_gravity
from twin.dynamics.hypersonic import air_load, knudsen_number, rarefaction, tumbling_drag_coefficient
from twin.environment.atmosphere import airspeed_gcrf, density_kg_m3
from twin.environment.sky import Sky, Tables, altitude_m, refresh
from twin.geometry.quaternions import rotate, turned, unrotate
from twin.geometry.vectors import X_AXIS, ZERO, Vec, angle_between, norm, unit

_SAMPLE_EVERY_S = 1.0
_LARGEST_SWING_RAD = 0.3
"""The most that the phase of the attitude's oscillation may advance in one substep."""
_MOST_SUBSTEPS = 200
_OUT_AGAIN_M = ENTRY_ALTITUDE_M + 30e3
"""An eccentric orbit may climb back out, by more than the Earth's flattening explains."""


@kernel
def fly_reentry(state: CraftState, recorder: Recorder, sky: Sky, tables: Tables, end_s: float) -> None:
    entry = state.reentry
    before = switches(state)
    dt = state.computer.tick_s
    while may_go_on(state, recorder, end_s, before) and entry.begun and entry.failing < 0:
        refresh(sky, tables, state.time_s)
        look_at_sun(state, sky)
        state.tick += 1
        state.time_s = state.tick / state.computer.ticks_per_second
        upwind = _feel_air(state, sky)
        if entry.broken_up:
            _fall(state, sky, upwind, dt)
            heat_pieces(state, dt)
        else:
            _swing(state, sky, upwind, dt)
            heat_craft(state, unrotate(state.rotation.attitude, upwind), dt)
            _run_bus(state, sky, dt)
        height_m = altitude_m(sky, state.body.r_gcrf)
        entry.begun = height_m < _OUT_AGAIN_M or entry.broken_up
        entry.landed = height_m <= 0.0
        if entry.landed or state.body.mass_kg == 0.0:
            state.fate = REENTERED
        if (
            state.time_s >= state.next_sample_s - TIME_SLACK_S
            or state.fate != FLYING_ON
            or entry.failing >= 0
        ):
            record_sample(recorder, state, sky)
            state.next_sample_s = next_multiple_s(state.time_s, _SAMPLE_EVERY_S)


@compiled
def _feel_air(state: CraftState, sky: Sky) -> Vec:
    """The flow in the middle of the tick. Returns the direction that it comes from."""
    entry = state.reentry
    body = state.body
    size_m = state.structure.size_m
    midway = body.r_gcrf + body.v_gcrf * (0.5 * state.computer.tick_s)
    airspeed = airspeed_gcrf(sky, midway, body.v_gcrf)
    entry.density_kg_m3 = density_kg_m3(sky, state.time_s, midway)
    entry.airspeed_m_s = norm(airspeed)
    entry.pressure_pa = 0.5 * entry.density_kg_m3 * entry.airspeed_m_s**2
    length_m = max(size_m.x, size_m.y, size_m.z)
    if entry.broken_up:
        length_m = math.sqrt(pieces_area_m2(state) / entry.pieces)
    entry.knudsen = knudsen_number(entry.density_kg_m3, length_m)
    return unit(airspeed)


@compiled
def _swing(state: CraftState, sky: Sky, upwind_gcrf: Vec, step_s: float) -> None:
    """Advance the intact craft's attitude and orbit by one tick, under the aerodynamic load.

    The torque is taken at the middle of each substep, so the integration neither excites nor damps the oscillation.
    """
    entry = state.reentry
    rotation = state.rotation
    surfaces = state.surfaces
    rarefied = rarefaction(entry.knudsen)
    wheels = stored_momentum(state.wheels)
    mobility = rotation.inverse_inertia
    stiffness_n_m = (
        entry.pressure_pa * surfaces.drag_coefficient * surfaces.mean_area_m2 * state.structure.radius_m
    )
    fastest_rad_s = math.sqrt(stiffness_n_m * max(mobility.x.x, mobility.y.y, mobility.z.z))
    substeps = 1 + int(
        min((fastest_rad_s + norm(rotation.omega_body)) * step_s / _LARGEST_SWING_RAD, _MOST_SUBSTEPS)
    )
    dt = step_s / substeps
    force_gcrf = ZERO
    for _ in range(substeps):
        midway = turned(rotation.attitude, rotation.omega_body * (0.5 * dt))
        force, torque = air_load(surfaces, unrotate(midway, upwind_gcrf), rarefied)
        tide = gravity_gradient_torque(rotation.inertia_kg_m2, unrotate(midway, state.body.r_gcrf))
        advance_rotation(
            rotation, (torque * entry.pressure_pa + tide) * state.disturbance_torques, wheels, ZERO, dt
        )
        force_gcrf += rotate(midway, force) / substeps
    entry.attack_rad = angle_between(rotate(rotation.attitude, X_AXIS), upwind_gcrf)
    state.body.drag_area_m2 = norm(force_gcrf)
    _move(state, sky, force_gcrf * (entry.pressure_pa * step_s / state.body.mass_kg), step_s)


@compiled
def _fall(state: CraftState, sky: Sky, upwind_gcrf: Vec, step_s: float) -> None:
    entry = state.reentry
    body = state.body
    coefficient = tumbling_drag_coefficient(state.surfaces.drag_coefficient, rarefaction(entry.knudsen))
    body.drag_area_m2 = coefficient * pieces_area_m2(state)
    entry.attack_rad = math.nan
    slowing = entry.pressure_pa * body.drag_area_m2 * step_s / (body.mass_kg * entry.airspeed_m_s)
    _move(state, sky, upwind_gcrf * (-entry.airspeed_m_s * slowing / (1.0 + slowing)), step_s)


@compiled
def _move(state: CraftState, sky: Sky, gained: Vec, step_s: float) -> None:
    body = state.body
    midway = body.r_gcrf + body.v_gcrf * (0.5 * step_s)
    body.v_gcrf += main_gravity(sky, midway) * step_s + gained
    body.r_gcrf = midway + body.v_gcrf * (0.5 * step_s)


@compiled
def _run_bus(state: CraftState, sky: Sky, step_s: float) -> None:
    """Power, the radio, the hinge motors and the GNSS go on. The attitude software has nothing left to do."""
    computer = state.computer
    rotation = state.rotation
    body = state.body
    sun_body = unrotate(rotation.attitude, state.ambient.to_sun_gcrf)
    draw_power(state, generation_w(state.power, sun_body, state.ambient.flux_w_m2), step_s)
    state.radio.contact = in_contact(state.radio, sky, state.time_s, body.r_gcrf, rotation.attitude)
    run_services(state, step_s)
    run_hinges(state, ZERO, False)
    if state.tick % state.gnss.sensor.period_ticks == 0:
        read_gnss(state.gnss, view_of(state), computer.readings.gnss)
    follow_orbit(computer, sky, state.tick, step_s)
    computer.estimator.valid = False
    read_housekeeping(state, False)
    publish(state)
