"""Averaged flight for a craft whose loads come and go within an orbit.

The orbit moves in the same long steps of mean elements. The attitude, power, heat and passes are followed minute
by minute along it, since a duty cycle's lowest charge and fullest store depend on what coincides with what.
"""

from subsystems.airframe import REENTERED
from subsystems.dynamics.coarse import arrive, serve_step
from subsystems.dynamics.every_step import goes_on, look_at_sun, next_multiple_s, publish, switches
from subsystems.dynamics.timetabled.switching import follow_timetable
from subsystems.power.battery import charge
from subsystems.spacecraft.recorder import Recorder, record_sample
from subsystems.spacecraft.state import CraftState
from twin.astro.brouwer import osculating
from twin.core.jit import compiled, kernel
from twin.dynamics.mean_orbit import (
    drifted_ellipse,
    ellipse_of,
    from_mean,
    has_reentered,
    mean_step,
    mean_step_end_s,
)
from twin.environment.sky import Sky, Tables, refresh

_STEP_S = 60.0


@kernel
def fly_duty_cycled(state: CraftState, recorder: Recorder, sky: Sky, tables: Tables, end_s: float) -> None:
    before = switches(state)
    refresh(sky, tables, state.time_s)
    look_at_sun(state, sky)
    while goes_on(state, recorder, end_s, before):
        start_s = state.time_s
        accounts = state.power.accounts
        generated_j = accounts.generated
        consumed_j = accounts.consumed
        step_end_s = min(end_s, mean_step_end_s(state.mean, state.body, sky, start_s))
        lowest_charge, contact_s = _follow_orbit(state, recorder, sky, step_end_s, before)
        step_s = state.time_s - start_s
        if step_s > 0.0:
            _move_orbit(state, sky, tables, start_s)
            record_sample(recorder, state, sky)
            row = recorder.samples[recorder.sample_count - 1]
            row.charge = lowest_charge
            row.contact = contact_s / step_s
            row.generation_w = (accounts.generated - generated_j) / step_s
            row.load_w = (accounts.consumed - consumed_j) / step_s


@compiled
def _follow_orbit(
    state: CraftState, recorder: Recorder, sky: Sky, end_s: float, before: tuple[int, int, int]
) -> tuple[float, float]:
    """Go along the present mean orbit, and leave the areas at their means. Returns the lowest charge on the way,
    and the time in contact."""
    body = state.body
    orbit = ellipse_of(state.mean)
    start_s = state.time_s
    lowest_charge = 1.0
    contact_s = drag_m2_s = radiation_m2_s = lit_s = 0.0
    while goes_on(state, recorder, end_s, before):
        step_end_s = min(end_s, next_multiple_s(state.time_s, _STEP_S), follow_timetable(state, sky))
        if switches(state) != before:
            break
        step_s = step_end_s - state.time_s
        serve_step(state, sky, step_s, 0.0)
        lowest_charge = min(lowest_charge, charge(state.power))
        contact_s += state.radio.contact * step_s
        drag_m2_s += body.drag_area_m2 * step_s
        radiation_m2_s += body.radiation_area_m2 * state.ambient.sunlight * step_s
        lit_s += state.ambient.sunlight * step_s
        there = drifted_ellipse(orbit, sky, step_end_s - start_s)
        body.r_gcrf, body.v_gcrf = osculating(there, sky.gcrf_to_teme.z, sky.zonal_degree)
        arrive(state, sky, step_end_s)
        publish(state)
    if state.time_s > start_s:
        body.drag_area_m2 = drag_m2_s / (state.time_s - start_s)
    if lit_s > 0.0:
        body.radiation_area_m2 = radiation_m2_s / lit_s
    return lowest_charge, contact_s


@compiled
def _move_orbit(state: CraftState, sky: Sky, tables: Tables, start_s: float) -> None:
    """Bring the mean orbit up to the present. The on-board orbit keeps its error."""
    body = state.body
    computer = state.computer
    error_gcrf = computer.r_gcrf - body.r_gcrf
    rate_error_gcrf = computer.v_gcrf - body.v_gcrf
    mean_step(state.mean, body, sky, tables, start_s, state.time_s - start_s)
    from_mean(state.mean, body, sky, state.time_s)
    computer.r_gcrf = state.telemetry.r_gcrf = body.r_gcrf + error_gcrf
    computer.v_gcrf = state.telemetry.v_gcrf = body.v_gcrf + rate_error_gcrf
    if has_reentered(state.mean, sky):
        state.fate = REENTERED
