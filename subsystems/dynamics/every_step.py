"""What every fidelity does at the end of a step: read the sensors, publish telemetry, decide whether to stop."""

import math

from subsystems.adcs.controller import tracking_error
from subsystems.adcs.estimator import attitude_sigma_rad
from subsystems.adcs.torquers import currents
from subsystems.adcs.wheels import stored_momentum
from subsystems.airframe import COLLIDED, FLYING_ON
from subsystems.disposal.break_up import ENTRY_ALTITUDE_M
from subsystems.disposal.passivation import vent
from subsystems.dynamics.close_range import run_berthing, shapes_touch
from subsystems.dynamics.data_handling import handle_data
from subsystems.dynamics.sampling import sample_orbit_sensors, sample_payload_sensors, view_of
from subsystems.flight_software.computer import known_mass_kg
from subsystems.flight_software.limit_checks import NONE_MET, check
from subsystems.interface.pointing import IDLE, POINT
from subsystems.interface.telemetry import ADCS_SHED, BLACKOUT, CLOSED, EMPTY, HOLDING, PAYLOAD_SHED
from subsystems.interface.timetable import AS_RATED
from subsystems.power.battery import charge, run_power
from subsystems.propulsion.ion_thruster import run_ion_thruster
from subsystems.propulsion.thrusters import leak
from subsystems.radar.receiver import SAMPLE_EVERY_S
from subsystems.spacecraft.device_bay import bay_load_w
from subsystems.spacecraft.recorder import Recorder, has_room
from subsystems.spacecraft.state import CraftState
from twin.astro.constants import EARTH_FLATTENING, EARTH_RADIUS_M
from twin.core.jit import compiled
from twin.environment.radiation import solar_flux_w_m2, sunlight
from twin.environment.sky import Sky, altitude_m, sun_position
from twin.geometry.quaternions import rotate
from twin.geometry.vectors import ZERO, Vec, norm, unit
from twin.world.nearby_target import closest_pass_m

TIME_SLACK_S = 1e-6
"""Times closer than this are the same instant."""
ION_HEAT_SHARE = 0.1
"""The rest of an ion thruster's power leaves with the beam, or radiates from the thruster itself."""
_COUNTING_ERROR = 0.06
"""The share by which healthy thrusters may burn more propellant than the flight software has counted."""


@compiled
def adcs_is_on(state: CraftState) -> bool:
    return (
        state.power.level < ADCS_SHED and state.computer.pointing.mode != IDLE and not state.thermal.cut_off
    )


@compiled
def payloads_have_power(state: CraftState) -> bool:
    return state.power.level < PAYLOAD_SHED and not state.thermal.cut_off


@compiled
def payload_is_on(state: CraftState) -> bool:
    return state.computer.payload_on and payloads_have_power(state)


@compiled
def powered_devices(state: CraftState) -> int:
    """The user's devices that are running, a bit each."""
    return state.bay.switched_on & state.bay.usable if payloads_have_power(state) else 0


@compiled
def note_reentry(state: CraftState, sky: Sky) -> None:
    """Switch to the re-entry model below its starting altitude, if the craft is followed through re-entry."""
    state.reentry.begun = state.reentry.fitted and altitude_m(sky, state.body.r_gcrf) < ENTRY_ALTITUDE_M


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
    """The watts drawn besides the computer: the loads shed with the attitude control, and those with the payload."""
    loads = state.power.loads
    computer = state.computer
    ion = state.ion_thruster
    x, y, z = currents(state.torquers)
    adcs_w = (
        loads.adcs + loads.torquers * (abs(x) + abs(y) + abs(z)) if computer.pointing.mode != IDLE else 0.0
    )
    adcs_w += loads.propulsion if computer.valves.main_open or computer.valves.translation_open else 0.0
    adcs_w += loads.reel if state.net.reeling and state.net.stage in (CLOSED, EMPTY) else 0.0
    mode_w = state.operations.power_w
    payload_w = loads.payload * computer.payload_on if mode_w == AS_RATED else mode_w
    payload_w += ion.power_w * ion.output * ion.switched_on + bay_load_w(state.bay)
    payload_w += state.modem.load_w * state.modem.switched_on
    if state.thermal.cut_off:
        adcs_w = payload_w = 0.0
    return adcs_w + loads.transmitter * state.radio.contact, payload_w


@compiled
def draw_power(state: CraftState, supply_w: float, step_s: float) -> None:
    adcs_w, payload_w = rated_loads_w(state)
    run_power(state.power, supply_w, adcs_w, payload_w, step_s)
    account_for_beam(state, step_s)


@compiled
def account_for_beam(state: CraftState, step_s: float) -> None:
    """Exclude the ion thruster's beam and radiated power in this step from the heat dissipated in the craft."""
    ion = state.ion_thruster
    if ion.switched_on and state.power.level < PAYLOAD_SHED and not state.thermal.cut_off:
        state.power.accounts_as_heat.consumed += (1.0 - ION_HEAT_SHARE) * ion.power_w * ion.output * step_s


@compiled
def run_services(state: CraftState, step_s: float) -> None:
    """What goes on in every fidelity alike, over the step that has just ended: the data, and any leak."""
    if is_running(state):
        handle_data(state, payloads_have_power(state), step_s)
    state.body.mass_kg -= leak(state.propulsion, step_s)
    if state.shutdown.vent_kg_s > 0.0:
        state.body.mass_kg -= vent(state.shutdown, state.propulsion, state.ion_thruster, step_s)


@compiled
def ion_push_gcrf(state: CraftState, step_s: float) -> Vec:
    """The velocity that the ion thruster adds in a step, along the present attitude."""
    ion = state.ion_thruster
    computer = state.computer
    if not (ion.switched_on and state.power.level < PAYLOAD_SHED) or state.thermal.cut_off:
        return ZERO
    impulse, used_kg = run_ion_thruster(ion, norm(ion.force_body), step_s)
    gained = rotate(state.rotation.attitude, impulse) / (state.body.mass_kg - 0.5 * used_kg)
    state.body.mass_kg -= used_kg
    state.propulsion.delta_v_m_s += norm(gained)
    counted = ion.rated_force_body * (ion.output * step_s / known_mass_kg(computer))
    computer.burn.counted_gcrf += rotate(computer.estimator.attitude, counted)
    return gained


@compiled
def sense_orbit_and_target(state: CraftState, all_due: bool) -> None:
    view = view_of(state)
    sample_orbit_sensors(state, view, True, all_due)
    sample_payload_sensors(state, view, payload_is_on(state), all_due)


@compiled
def read_housekeeping(state: CraftState) -> None:
    """The wheels' tachometers and the tank's gauge."""
    state.computer.wheel_momentum_body = stored_momentum(state.wheels)
    state.computer.propellant_kg = state.propulsion.propellant_kg * state.propulsion.gauge_scale
    state.computer.ion_propellant_kg = state.ion_thruster.propellant_kg


@compiled
def publish(state: CraftState) -> None:
    """Fill in the telemetry, and let the monitors see it if the computer is running."""
    out = state.telemetry
    computer = state.computer
    estimator, readings = computer.estimator, computer.readings
    run_berthing(state, payload_is_on(state))
    out.time_s = state.time_s
    out.attitude = estimator.attitude
    out.omega_body = estimator.omega_body
    out.rate_rad_s, out.attitude_sigma_rad = norm(estimator.omega_body), attitude_sigma_rad(estimator)
    out.pointing_error_rad = math.pi
    out.rate_error_rad_s = out.rate_rad_s
    if estimator.valid and computer.pointing.mode == POINT:
        turn, frame_omega = tracking_error(computer.controller, estimator.attitude)
        out.pointing_error_rad = norm(turn)
        out.rate_error_rad_s = norm(estimator.omega_body - frame_omega)
    out.wheel_momentum_body = computer.wheel_momentum_body
    out.wheel_load = norm(computer.wheel_momentum_body) / computer.controller.wheel_capacity_n_m_s
    out.charge = charge(state.power)
    out.shed_level = state.power.level
    out.generation_w = state.power.generation_w
    out.propellant_kg = computer.propellant_kg
    out.burning = computer.burn.active
    out.r_gcrf = computer.r_gcrf
    out.v_gcrf = computer.v_gcrf
    radius_m = norm(computer.r_gcrf)
    out.altitude_m = radius_m - EARTH_RADIUS_M
    out.height_m = out.altitude_m + EARTH_RADIUS_M * EARTH_FLATTENING * (computer.r_gcrf.z / radius_m) ** 2
    out.booked_delta_v_gcrf = computer.burn.counted_gcrf
    out.target_seen = readings.camera.valid
    out.range_m = readings.range_finder.range_m if readings.range_finder.valid else math.inf
    out.net_stage = state.net.stage
    out.line_out_m = state.net.paid_out_m
    out.panels_out = state.structure.wings_out
    out.sail_out = state.sail.opened
    out.uncommanded_line_m = 0.0 if computer.net_commanded else out.line_out_m
    out.uncommanded_sail = 0.0 if computer.sail_commanded else out.sail_out
    _publish_services(state)
    check(state.tripwires, out)
    if is_running(state) or state.shutdown.passivated:  # the phases that are left still need their ends
        check(state.watch, out)
    if is_running(state) and not state.shutdown.passivated:
        check(state.guards, out)


@compiled
def _publish_services(state: CraftState) -> None:
    out = state.telemetry
    computer = state.computer
    radio = state.radio
    ion = state.ion_thruster
    out.operating_mode = state.operations.mode + 1
    out.nets_left = state.net.left
    out.ion_propellant_kg = computer.ion_propellant_kg
    out.unread_resets = computer.resets
    out.in_contact = radio.contact > 0.0 and is_running(state)
    out.silence_s = state.time_s - radio.last_contact_s
    out.data_stored = radio.stored_bit / radio.store_bit
    out.commands_received = radio.commands_received
    out.checks.radar_stale = computer.payload_on and not state.radar.working
    out.checks.gnss_jump_m = computer.fix_jump_m
    out.checks.ion_beam_shortfall = ion.switched_on * (1.0 - ion.output)
    uncounted_kg = computer.loaded_kg - computer.propellant_kg - computer.burn.counted_kg
    out.checks.propellant_missing_kg = max(0.0, uncounted_kg - _COUNTING_ERROR * computer.burn.counted_kg)


@compiled
def judge_contact(state: CraftState, offset_before: Vec) -> None:
    """Mark a collision if the craft touched an uncaptured target at any time in the last step."""
    other = state.target
    if other.present and state.net.stage not in (CLOSED, HOLDING):
        closest_m = closest_pass_m(offset_before, other.body.r_gcrf - state.body.r_gcrf)
        if closest_m < state.structure.radius_m + other.radius_m and shapes_touch(state):
            state.fate = COLLIDED


@compiled
def switches(state: CraftState) -> tuple[int, int, int]:
    """The hardware's discrete state. A kernel returns when it changes, so that the event can be handled."""
    return state.power.level, state.net.stage, powered_devices(state)


@compiled
def goes_on(
    state: CraftState, recorder: Recorder, end_s: float, switches_before: tuple[int, int, int]
) -> bool:
    return may_go_on(state, recorder, end_s, switches_before) and not state.reentry.begun


@compiled
def may_go_on(
    state: CraftState, recorder: Recorder, end_s: float, switches_before: tuple[int, int, int]
) -> bool:
    return (
        state.time_s < end_s - TIME_SLACK_S
        and max(state.watch.met, state.guards.met, state.tripwires.met) == NONE_MET
        and state.fate == FLYING_ON
        and state.power.level == switches_before[0]
        and state.net.stage == switches_before[1]
        and powered_devices(state) == switches_before[2]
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
