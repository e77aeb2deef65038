"""The Cowell fidelity: the orbit integrated on a fixed time grid, with the attitude taken as commanded.

The power is worked out at each step around the orbit.
"""

from subsystems.airframe import REENTERED
from subsystems.dynamics.coarse import arrive, serve_step
from subsystems.dynamics.coarse_attitude import holds_attitude
from subsystems.dynamics.every_step import (
    TIME_SLACK_S,
    goes_on,
    ion_push_gcrf,
    judge_contact,
    look_at_sun,
    next_multiple_s,
    plan_sample,
    publish,
    switches,
)
from subsystems.dynamics.timetabled.switching import follow_timetable
from subsystems.spacecraft.recorder import Recorder, record_sample, record_sighting
from subsystems.spacecraft.state import CraftState
from twin.core.jit import compiled
from twin.dynamics.body import REENTRY_ALTITUDE_M
from twin.dynamics.cowell import cowell_step
from twin.environment.magnetic import magnetic_field_gcrf
from twin.environment.sky import Sky, Tables, altitude_m, refresh
from twin.world.nearby_target import turn_target


@compiled
def fly_cowell(state: CraftState, recorder: Recorder, sky: Sky, tables: Tables, end_s: float) -> None:
    before = switches(state)
    refresh(sky, tables, state.time_s)
    look_at_sun(state, sky)
    while goes_on(state, recorder, end_s, before):
        refresh(sky, tables, state.time_s)
        step_end_s = min(end_s, next_multiple_s(state.time_s, sky.step_s), follow_timetable(state, sky))
        if switches(state) != before:
            break
        _step(state, sky, step_end_s - state.time_s)
        arrive(state, sky, step_end_s)
        publish(state)
        if altitude_m(sky, state.body.r_gcrf) < REENTRY_ALTITUDE_M:
            state.fate = REENTERED
        if state.logging:
            record_sighting(recorder, state)
        if state.time_s >= state.next_sample_s - TIME_SLACK_S or state.fate == REENTERED:
            record_sample(recorder, state, sky)
            plan_sample(state, recorder.cowell_every_s)


@compiled
def _step(state: CraftState, sky: Sky, step_s: float) -> None:
    body = state.body
    other = state.target
    serve_step(
        state, sky, step_s, 0.0 if state.operations.running else 0.5 * step_s
    )  # as the mode was chosen
    half_push = ion_push_gcrf(state, step_s) * (0.5 * holds_attitude(state))

    offset_before = other.body.r_gcrf - body.r_gcrf
    body.v_gcrf += half_push
    cowell_step(body, sky, state.time_s, step_s)
    body.v_gcrf += half_push
    if other.present:
        cowell_step(other.body, sky, state.time_s, step_s)
        turn_target(other, magnetic_field_gcrf(sky, state.time_s, other.body.r_gcrf), step_s)
        judge_contact(state, offset_before)
