"""What every fidelity does at the end of a step: read the sensors, publish telemetry, decide whether to stop."""

import math

from subsystems.adcs.torquers import currents
from subsystems.airframe import COLLIDED, FLYING_ON
from subsystems.capture.net import cradle_reach_m
from subsystems.disposal.break_up import ENTRY_ALTITUDE_M
from subsystems.disposal.passivation import vent
from subsystems.dynamics.close_range import run_berthing, shapes_touch
from subsystems.dynamics.data_handling import handle_data
from subsystems.dynamics.sampling import sample_orbit_sensors, sample_payload_sensors, view_of
from subsystems.flight_software.computer import known_mass_kg
from subsystems.flight_software.limit_checks import NONE_MET, check
from subsystems.flight_software.telemetry_frame import report_estimates
from subsystems.interface.pointing import IDLE
from subsystems.interface.telemetry import ADCS_SHED, BLACKOUT, CLOSED, EMPTY, PAYLOAD_SHED
from subsystems.interface.timetable import AS_RATED
from subsystems.power.battery import run_power
from subsystems.propulsion.ion_thruster import run_ion_thruster
from subsystems.propulsion.thrusters import leak
from subsystems.radar.receiver import SAMPLE_EVERY_S
from subsystems.spacecraft.device_bay import bay_load_w
from subsystems.spacecraft.recorder import Recorder, has_room
from subsystems.spacecraft.state import CraftState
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
    counted = ion.rated_force_body * (computer.power_watch.beam * step_s / known_mass_kg(computer))
    computer.burn.counted_gcrf += rotate(computer.estimator.attitude, counted)
    return gained


@compiled
def sense_orbit_and_target(state: CraftState, all_due: bool) -> None:
    view = view_of(state)
    sample_orbit_sensors(state, view, True, all_due)
    sample_payload_sensors(state, view, payload_is_on(state), all_due)
    run_berthing(state, payload_is_on(state))


@compiled
def publish(state: CraftState) -> None:
    """Complete the telemetry, and let the monitors see it if the computer is running."""
    out = state.telemetry
    report_estimates(state.computer, out)
    out.operating_mode = state.operations.mode + 1
    check(state.tripwires, out)
    if is_running(state) or state.shutdown.passivated:  # the phases that are left still need their ends
        check(state.watch, out)
    if is_running(state) and not state.shutdown.passivated:
        check(state.guards, out)


@compiled
def judge_contact(state: CraftState, offset_before: Vec) -> None:
    """Mark a collision if the craft touched its target at any time in the last step. A catch may touch it gently."""
    other = state.target
    if not other.present:
        return
    offset = other.body.r_gcrf - state.body.r_gcrf
    closest_m = closest_pass_m(offset_before, offset) - other.radius_m
    too_brief = norm(offset - offset_before) > other.hull.radius_m  # for the hulls to be seen touching
    if state.net.stage == CLOSED:
        hard = norm(other.body.v_gcrf - state.body.v_gcrf) > state.net.gentle_m_s
        if hard and closest_m < max(state.structure.radius_m, cradle_reach_m(state.net)):
            state.fate = COLLIDED
    elif closest_m < state.structure.radius_m and (too_brief or shapes_touch(state)):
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
