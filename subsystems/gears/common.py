"""What every gear does at the end of a step: read the sensors, publish telemetry, decide whether to stop."""

import math

from subsystems.adcs.computer import known_mass_kg
from subsystems.adcs.controller import tracking_error
from subsystems.adcs.estimator import attitude_sigma_rad
from subsystems.adcs.health import is_stale
from subsystems.adcs.pointing import IDLE, POINT
from subsystems.adcs.torquers import currents
from subsystems.adcs.wheels import stored_momentum
from subsystems.comms import run_radio
from subsystems.entry import ENTRY_ALTITUDE_M
from subsystems.gears.berthing import run_berthing, shapes_touch
from subsystems.ion_thruster import run_ion_thruster
from subsystems.monitors import NONE_MET, check
from subsystems.power import charge, run_power
from subsystems.propulsion import leak
from subsystems.radar.receiver import SAMPLE_EVERY_S
from subsystems.recorder import Recorder, has_room
from subsystems.sensors.camera import read_camera
from subsystems.sensors.gnss import read_gnss
from subsystems.sensors.range_finder import read_range_finder
from subsystems.sensors.sensor import is_due
from subsystems.state import COLLIDED, FLYING_ON, CraftState
from subsystems.telemetry import ADCS_SHED, BLACKOUT, CLOSED, EMPTY, HOLDING, PAYLOAD_SHED
from twin.constants import EARTH_FLATTENING, EARTH_RADIUS_M
from twin.environment.radiation import solar_flux_w_m2, sunlight
from twin.environment.sky import Sky, altitude_m, sun_position
from twin.jit import compiled
from twin.neighbour import closest_pass_m
from twin.quaternions import rotate
from twin.vectors import ZERO, Vec, norm, unit

TIME_SLACK_S = 1e-6
"""Times closer than this are the same instant."""
ION_HEAT_SHARE = 0.1
"""The rest of an ion thruster's power leaves with the beam, or radiates from the thruster itself."""
_BOOKING_ERROR = 0.06
"""How much more propellant than the books say healthy thrusters may burn."""


@compiled
def adcs_is_on(state: CraftState) -> bool:
    return (
        state.power.level < ADCS_SHED and state.computer.pointing.mode != IDLE and not state.thermal.cut_off
    )


@compiled
def payload_is_on(state: CraftState) -> bool:
    return state.power.level < PAYLOAD_SHED and state.computer.payload_on and not state.thermal.cut_off


@compiled
def note_entry(state: CraftState, sky: Sky) -> None:
    """A craft that is followed through re-entry leaves the ordinary gears here."""
    state.entry.begun = state.entry.fitted and altitude_m(sky, state.body.r_gcrf) < ENTRY_ALTITUDE_M


@compiled
def look_at_sun(state: CraftState, sky: Sky) -> None:
    ambient = state.ambient
    ambient.sun_gcrf = sun_position(sky, state.time_s)
    ambient.to_sun_gcrf = unit(ambient.sun_gcrf - state.body.r_gcrf)
    ambient.sunlight = sunlight(state.body.r_gcrf, ambient.sun_gcrf)
    ambient.flux_w_m2 = ambient.sunlight * solar_flux_w_m2(ambient.sun_gcrf)


@compiled
def is_running(state: CraftState) -> bool:
    return state.power.level < BLACKOUT and not state.computer.halted


@compiled
def rated_loads_w(state: CraftState) -> tuple[float, float]:
    """What the present mode draws beside the computer: the loads that are shed second, and those shed first."""
    loads, computer, ion = state.power.loads, state.computer, state.ion_thruster
    x, y, z = currents(state.torquers)
    adcs_w = (
        loads.adcs + loads.torquers * (abs(x) + abs(y) + abs(z)) if computer.pointing.mode != IDLE else 0.0
    )
    adcs_w += loads.propulsion if computer.valves.main_open or computer.valves.translation_open else 0.0
    adcs_w += loads.reel if state.net.reeling and state.net.stage in (CLOSED, EMPTY) else 0.0
    payload_w = loads.payload * computer.payload_on + ion.power_w * ion.output * ion.switched_on
    payload_w += state.modem.load_w * state.modem.switched_on
    if state.thermal.cut_off:
        adcs_w = payload_w = 0.0
    return adcs_w + loads.transmitter * state.radio.contact, payload_w


@compiled
def draw_power(state: CraftState, supply_w: float, step_s: float) -> None:
    adcs_w, payload_w = rated_loads_w(state)
    run_power(state.power, supply_w, adcs_w, payload_w, step_s)
    book_beam(state, step_s)


@compiled
def book_beam(state: CraftState, step_s: float) -> None:
    """Keep what the ion thruster has just sent away out of the craft's heat."""
    ion = state.ion_thruster
    if ion.switched_on and state.power.level < PAYLOAD_SHED and not state.thermal.cut_off:
        state.power.books_as_heat.consumed += (1.0 - ION_HEAT_SHARE) * ion.power_w * ion.output * step_s


@compiled
def run_services(state: CraftState, step_s: float) -> None:
    """What goes on in every gear alike, over the step that has just ended: the data, and any leak."""
    if is_running(state):
        run_radio(state.radio, payload_is_on(state), state.time_s, step_s)
    state.body.mass_kg -= leak(state.propulsion, step_s)


@compiled
def ion_push_gcrf(state: CraftState, step_s: float) -> Vec:
    """The velocity that the ion thruster adds in a step, along the present attitude."""
    ion, computer = state.ion_thruster, state.computer
    if not (ion.switched_on and state.power.level < PAYLOAD_SHED) or state.thermal.cut_off:
        return ZERO
    impulse, used_kg = run_ion_thruster(ion, norm(ion.force_body), step_s)
    gained = rotate(state.rotation.attitude, impulse) / (state.body.mass_kg - 0.5 * used_kg)
    state.body.mass_kg -= used_kg
    state.propulsion.delta_v_m_s += norm(gained)
    booked = ion.rated_force_body * (ion.output * step_s / known_mass_kg(computer))
    computer.burn.booked_gcrf += rotate(computer.estimator.attitude, booked)
    return gained


@compiled
def sense_orbit_and_target(state: CraftState, all_due: bool) -> None:
    """Read the GNSS, the camera and the range finder."""
    readings, tick, attitude = state.computer.readings, state.tick, state.rotation.attitude
    if all_due or is_due(state.gnss.sensor, tick):
        read_gnss(state.gnss, state.body, norm(state.rotation.omega_body), tick, readings.gnss)
    checks = state.telemetry.checks
    checks.gnss_stale = is_stale(readings.gnss)
    if not payload_is_on(state):
        readings.camera.valid = readings.range_finder.valid = False
        checks.camera_stale = checks.range_finder_stale = 0.0
        return
    r_gcrf, other, ambient = state.body.r_gcrf, state.neighbour, state.ambient
    if all_due or is_due(state.camera.sensor, tick):
        read_camera(state.camera, attitude, r_gcrf, other, ambient, tick, readings.camera)
    if all_due or is_due(state.range_finder.sensor, tick):
        read_range_finder(state.range_finder, attitude, r_gcrf, other, ambient, tick, readings.range_finder)
    checks.camera_stale, checks.range_finder_stale = (
        is_stale(readings.camera),
        is_stale(readings.range_finder),
    )


@compiled
def read_housekeeping(state: CraftState) -> None:
    """The wheels' tachometers and the tank's gauge."""
    state.computer.wheel_momentum_body = stored_momentum(state.wheels)
    state.computer.propellant_kg = state.propulsion.propellant_kg * state.propulsion.gauge_scale
    state.computer.ion_propellant_kg = state.ion_thruster.propellant_kg


@compiled
def publish(state: CraftState) -> None:
    """Fill in the telemetry, and let the monitors see it if the computer is running."""
    out, computer = state.telemetry, state.computer
    estimator, readings = computer.estimator, computer.readings
    run_berthing(state, payload_is_on(state))
    out.time_s = state.time_s
    out.attitude, out.omega_body = estimator.attitude, estimator.omega_body
    out.rate_rad_s, out.attitude_sigma_rad = norm(estimator.omega_body), attitude_sigma_rad(estimator)
    out.pointing_error_rad, out.rate_error_rad_s = math.pi, out.rate_rad_s
    if estimator.valid and computer.pointing.mode == POINT:
        turn, frame_omega = tracking_error(computer.controller, estimator.attitude)
        out.pointing_error_rad, out.rate_error_rad_s = norm(turn), norm(estimator.omega_body - frame_omega)
    out.wheel_momentum_body = computer.wheel_momentum_body
    out.wheel_load = norm(computer.wheel_momentum_body) / computer.controller.wheel_capacity_n_m_s
    out.charge, out.shed_level = charge(state.power), state.power.level
    out.generation_w = state.power.generation_w
    out.propellant_kg, out.burning = computer.propellant_kg, computer.burn.active
    out.r_gcrf, out.v_gcrf = computer.r_gcrf, computer.v_gcrf
    radius_m = norm(computer.r_gcrf)
    out.altitude_m = radius_m - EARTH_RADIUS_M
    out.height_m = out.altitude_m + EARTH_RADIUS_M * EARTH_FLATTENING * (computer.r_gcrf.z / radius_m) ** 2
    out.booked_delta_v_gcrf = computer.burn.booked_gcrf
    out.target_seen = readings.camera.valid
    out.range_m = readings.range_finder.range_m if readings.range_finder.valid else math.inf
    out.net_stage, out.line_out_m = state.net.stage, state.net.paid_out_m
    out.panels_out, out.sail_out = state.structure.wings_out, state.sail.opened
    _publish_services(state)
    check(state.tripwires, out)
    if is_running(state):
        check(state.watch, out)
        check(state.guards, out)


@compiled
def _publish_services(state: CraftState) -> None:
    out, computer, radio, ion = state.telemetry, state.computer, state.radio, state.ion_thruster
    out.nets_left, out.ion_propellant_kg, out.unread_resets = (
        state.net.left,
        computer.ion_propellant_kg,
        computer.resets,
    )
    out.in_contact, out.silence_s = (
        radio.contact > 0.0 and is_running(state),
        state.time_s - radio.last_contact_s,
    )
    out.data_stored, out.commands_received = radio.stored_bit / radio.store_bit, radio.commands_received
    out.checks.radar_stale = computer.payload_on and not state.radar.working
    out.checks.gnss_jump_m = computer.fix_jump_m
    out.checks.ion_beam_shortfall = ion.switched_on * (1.0 - ion.output)
    unbooked_kg = computer.loaded_kg - computer.propellant_kg - computer.burn.booked_kg
    out.checks.propellant_missing_kg = max(0.0, unbooked_kg - _BOOKING_ERROR * computer.burn.booked_kg)


@compiled
def judge_contact(state: CraftState, offset_before: Vec) -> None:
    """A touch between the craft and a free neighbour at any time in the last step is a collision."""
    other = state.neighbour
    if other.present and state.net.stage not in (CLOSED, HOLDING):
        closest_m = closest_pass_m(offset_before, other.body.r_gcrf - state.body.r_gcrf)
        if closest_m < state.structure.radius_m + other.radius_m and shapes_touch(state):
            state.fate = COLLIDED


@compiled
def switches(state: CraftState) -> tuple[int, int]:
    """The hardware's discrete state. A kernel returns when it changes, so that the event can be handled."""
    return state.power.level, state.net.stage


@compiled
def goes_on(state: CraftState, recorder: Recorder, end_s: float, switches_before: tuple[int, int]) -> bool:
    return may_go_on(state, recorder, end_s, switches_before) and not state.entry.begun


@compiled
def may_go_on(state: CraftState, recorder: Recorder, end_s: float, switches_before: tuple[int, int]) -> bool:
    return (
        state.time_s < end_s - TIME_SLACK_S
        and max(state.watch.met, state.guards.met, state.tripwires.met) == NONE_MET
        and state.fate == FLYING_ON
        and state.power.level == switches_before[0]
        and state.net.stage == switches_before[1]
        and has_room(recorder)
    )


@compiled
def plan_sample(state: CraftState, every_s: float) -> None:
    state.next_sample_s = next_multiple_s(
        state.time_s, min(every_s, SAMPLE_EVERY_S) if state.radar.fitted else every_s
    )


@compiled
def next_multiple_s(time_s: float, every_s: float) -> float:
    return (math.floor((time_s + TIME_SLACK_S) / every_s) + 1.0) * every_s
