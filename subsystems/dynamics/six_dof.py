"""6-DOF flight: six degrees of freedom at the control rate.

A tick runs the controller, drives the actuators, moves the bodies, and reads the sensors. Forces and torques
that change over minutes are refreshed once a second.
"""

from subsystems.adcs.wheels import stored_momentum
from subsystems.airframe import FLYING_ON, REENTERED
from subsystems.capture.line import hauling_steps, pull_bag, pull_catch
from subsystems.capture.net import cradle_reach_m
from subsystems.comms.radio import in_contact
from subsystems.dynamics.every_step import (
    TIME_SLACK_S,
    goes_on,
    ion_push_gcrf,
    judge_contact,
    look_at_sun,
    note_reentry,
    plan_sample,
    publish,
    run_services,
    switches,
)
from subsystems.dynamics.heating import SIX_DOF_EVERY_S, heat_is_due, warm_in_place
from subsystems.dynamics.six_dof_devices import actuate, sense
from subsystems.flight_software.computer import aim
from subsystems.interface.telemetry import CLOSED, EMPTY, FLYING, HOLDING, SPENT
from subsystems.propulsion.plume import blow_on
from subsystems.propulsion.slosh import run_slosh
from subsystems.sensors.gyro import walk_bias
from subsystems.spacecraft.panel_geometry import run_hinges, shade_cells
from subsystems.spacecraft.recorder import Recorder, record_sample, record_sighting
from subsystems.spacecraft.state import CraftState
from twin.astro.constants import LIGHT_SPEED_M_S
from twin.core.jit import compiled, kernel
from twin.dynamics.attitude import advance_rotation, gravity_gradient_torque
from twin.dynamics.body import REENTRY_ALTITUDE_M, Body
from twin.dynamics.damping import eddy_torque
from twin.dynamics.forces import main_gravity, perturbations
from twin.dynamics.surfaces import in_flow, in_light
from twin.environment.atmosphere import airspeed_gcrf, density_kg_m3, speed_ratio
from twin.environment.magnetic import magnetic_field_gcrf
from twin.environment.sky import Sky, Tables, altitude_m, refresh
from twin.geometry.quaternions import rotate, turned, unrotate
from twin.geometry.vectors import ZERO, Vec, dot, norm, unit
from twin.world.nearby_target import turn_target

_BRIEF_BURN_S = 10.0
"""A burn is sampled at every tick for this long, and at the usual rate from then on."""


@kernel
def fly_six_dof(state: CraftState, recorder: Recorder, sky: Sky, tables: Tables, end_s: float) -> None:
    computer = state.computer
    before = switches(state)
    fine_until_s = state.time_s + _BRIEF_BURN_S
    refresh(sky, tables, state.ambient.time_s if _ambient_is_fresh(state) else state.time_s)
    while goes_on(state, recorder, end_s, before):
        if not _ambient_is_fresh(state):
            refresh(sky, tables, state.time_s)
            _feel_surroundings(state, sky)
        if computer.pointing_is_new:
            aim(computer, sky, state.time_s)
        _act(state, sky)
        run_services(state, computer.tick_s)
        sense(state, sky)
        publish(state)
        if state.logging and _has_news(state):
            record_sighting(recorder, state)
        brief_burn = computer.valves.firing and (state.time_s < fine_until_s or not computer.burn.active)
        if brief_burn or state.time_s >= state.next_sample_s - TIME_SLACK_S:
            record_sample(recorder, state, sky)
            plan_sample(state, recorder.six_dof_every_s)


@compiled
def _ambient_is_fresh(state: CraftState) -> bool:
    return state.time_s < state.ambient.time_s + 1.0 - TIME_SLACK_S


@compiled
def _has_news(state: CraftState) -> bool:
    computer = state.computer
    readings = computer.readings
    return state.tick in (readings.camera.tick, readings.range_finder.tick, readings.gnss.tick)


@compiled
def _feel_surroundings(state: CraftState, sky: Sky) -> None:
    """The light, the field, and the small forces and torques for the coming second.

    The attitude is that of the second's middle. That of its start would pump up any swing about the flow.
    """
    ambient = state.ambient
    body = state.body
    surfaces = state.surfaces
    time_s = state.time_s
    attitude = turned(state.rotation.attitude, state.rotation.omega_body * 0.5)
    look_at_sun(state, sky)
    _run_slow_hardware(state, sky)
    field = magnetic_field_gcrf(sky, time_s, body.r_gcrf)
    since_s = time_s - ambient.time_s
    ambient.field_rate_gcrf = (field - ambient.field_gcrf) / since_s if since_s < 2.0 else ZERO
    ambient.field_gcrf = field
    ambient.time_s = time_s

    airspeed = airspeed_gcrf(sky, body.r_gcrf, body.v_gcrf)
    density = density_kg_m3(sky, time_s, body.r_gcrf)
    surfaces.speed_ratio = speed_ratio(sky, time_s, body.r_gcrf, density, norm(airspeed))
    air = in_flow(surfaces, unrotate(attitude, unit(airspeed)))
    light = in_light(surfaces, unrotate(attitude, ambient.to_sun_gcrf))
    body.drag_area_m2 = air.area_m2 * surfaces.drag_coefficient
    body.radiation_area_m2 = light.area_m2 * surfaces.reflectivity
    torque = gravity_gradient_torque(state.rotation.inertia_kg_m2, unrotate(attitude, body.r_gcrf))
    field_body = unrotate(attitude, field)
    torque += eddy_torque(surfaces.eddy_s_m4, state.rotation.omega_body, field_body)
    torque -= state.rotation.omega_body * (state.sail.swing.damping_n_m_s * state.sail.opened)
    if sky.drag:
        torque += (air.turning + air.windmill) * (0.5 * density * dot(airspeed, airspeed))
    if sky.radiation_pressure:
        torque += (light.turning + light.windmill) * (ambient.flux_w_m2 / LIGHT_SPEED_M_S)
    ambient.torque_body = torque if state.disturbance_torques else ZERO

    state.perturbation_gcrf = _midway_perturbations(body, sky, time_s)
    if state.target.present:
        state.target_perturbation_gcrf = _midway_perturbations(state.target.body, sky, time_s)
    if altitude_m(sky, body.r_gcrf) < REENTRY_ALTITUDE_M:
        state.fate = REENTERED


@compiled
def _run_slow_hardware(state: CraftState, sky: Sky) -> None:
    attitude = state.rotation.attitude
    estimator = state.computer.estimator
    to_sun = state.ambient.to_sun_gcrf
    if state.hinges.count:
        run_hinges(state, unrotate(estimator.attitude, to_sun), estimator.valid)
        shade_cells(state, unrotate(attitude, to_sun), False)
    if heat_is_due(state):
        warm_in_place(state, SIX_DOF_EVERY_S)
    state.radio.contact = in_contact(state.radio, sky, state.time_s, state.body.r_gcrf, attitude)
    walk_bias(state.gyro, state.tick, 1.0)
    note_reentry(state, sky)


@compiled
def _midway_perturbations(body: Body, sky: Sky, time_s: float) -> Vec:
    return perturbations(body, sky, time_s + 0.5, body.r_gcrf + body.v_gcrf * 0.5, body.v_gcrf)


@compiled
def _act(state: CraftState, sky: Sky) -> None:
    """Let the actuators and the world act for one tick."""
    computer = state.computer
    body = state.body
    rotation = state.rotation
    dt = state.computer.tick_s
    wheels = stored_momentum(state.wheels)
    impulse, burnt_kg, torque, wheel_torque = actuate(state)
    torque += state.ambient.torque_body
    slosh = state.propulsion.slosh
    if slosh.share > 0.0:
        wheels += slosh.momentum_body
        swirl, leaning = run_slosh(
            slosh,
            state.propulsion.propellant_kg,
            rotation.inverse_inertia,
            rotation.omega_body,
            state.centre_of_mass,
            impulse / (body.mass_kg * dt),
            dt,
        )
        wheel_torque += swirl
        torque += leaning
    if burnt_kg > 0.0 and state.target.present:
        blow_on(
            state.target,
            state.propulsion,
            computer.valves,
            body.r_gcrf,
            rotation.attitude,
            state.centre_of_mass,
        )

    steps = hauling_steps(state.target, dt) if state.net.stage == CLOSED else 1
    step_s = dt / steps
    pushed = ZERO
    for step in range(steps):
        _pull_line(state, step_s)
        attitude_before = rotation.attitude
        advance_rotation(rotation, torque, wheels + wheel_torque * (step * step_s), wheel_torque, step_s)
        if burnt_kg > 0.0:
            pushed = (rotate(attitude_before, impulse) + rotate(rotation.attitude, impulse)) * (0.5 / steps)
            pushed = pushed / (body.mass_kg - 0.5 * burnt_kg / steps)
            body.mass_kg -= burnt_kg / steps
            state.propulsion.delta_v_m_s += norm(pushed)
        _move_bodies(state, sky, pushed + ion_push_gcrf(state, step_s), step_s)
    if state.net.stage in (CLOSED, EMPTY):
        _take_aboard(state)
    state.tick += 1
    state.time_s = state.tick / computer.ticks_per_second


@compiled
def _pull_line(state: CraftState, step_s: float) -> None:
    net = state.net
    if net.stage == CLOSED:
        pull_catch(
            net, state.target, state.body, state.rotation, net.muzzle_body - state.centre_of_mass, step_s
        )
    elif net.stage in (FLYING, EMPTY):
        pull_bag(net, state.body, state.rotation, net.muzzle_body - state.centre_of_mass, step_s)


@compiled
def _move_bodies(state: CraftState, sky: Sky, gained: Vec, step_s: float) -> None:
    other = state.target
    net = state.net
    offset_before = other.body.r_gcrf - state.body.r_gcrf
    _leapfrog(state.body, sky, state.perturbation_gcrf * step_s + gained, step_s)
    if other.present:
        _leapfrog(other.body, sky, state.target_perturbation_gcrf * step_s, step_s)
        turn_target(other, state.ambient.field_gcrf, step_s)
        judge_contact(state, offset_before)
    if net.stage in (FLYING, EMPTY):
        _leapfrog(net.bag, sky, state.perturbation_gcrf * step_s, step_s)


@compiled
def _leapfrog(body: Body, sky: Sky, gained: Vec, step_s: float) -> None:
    """Drift, kick, drift. It is symplectic, and errs by centimetres an orbit at the control rate."""
    midway = body.r_gcrf + body.v_gcrf * (0.5 * step_s)
    body.v_gcrf += main_gravity(sky, midway) * step_s + gained
    body.r_gcrf = midway + body.v_gcrf * (0.5 * step_s)


@compiled
def _bag(state: CraftState) -> Body:
    return state.target.body if state.net.stage == CLOSED else state.net.bag


@compiled
def _take_aboard(state: CraftState) -> None:
    """Secure the net, with or without a catch, once it has come within the cradle's reach."""
    net = state.net
    closed = state.net.stage == CLOSED
    reach_m = cradle_reach_m(net) + (state.target.radius_m if closed else 0.0)
    if state.fate == FLYING_ON and norm(_bag(state).r_gcrf - state.body.r_gcrf) < reach_m:
        net.stage = HOLDING if closed else SPENT
        net.tension_n = 0.0
        net.paid_out_m = 0.0
