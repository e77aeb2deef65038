"""Running one leg in a fidelity, after changing into it."""

import math

from subsystems.dynamics.averaged import fly_averaged
from subsystems.dynamics.cowell import fly_cowell
from subsystems.dynamics.every_step import TIME_SLACK_S, next_multiple_s
from subsystems.dynamics.reentry import fly_reentry
from subsystems.dynamics.six_dof import fly_six_dof
from subsystems.flight_software.health import Health
from subsystems.interface.segment import Fidelity
from subsystems.interface.telemetry import Checks
from subsystems.radar.receiver import FILES_EVERY_S
from subsystems.spacecraft.recorder import Recorder
from subsystems.spacecraft.shape import shed_failing_part
from subsystems.spacecraft.state import CraftState
from twin.dynamics.mean_orbit import to_mean
from twin.environment.environment import Environment


def fly_leg(
    state: CraftState, recorder: Recorder, environment: Environment, fidelity: Fidelity, end_s: float
) -> None:
    """Fly to `end_s`, rounded up to a control tick, or until the kernel has something to report."""
    recorder.sample_count = recorder.sighting_count = 0
    if state.radar.fitted and state.computer.payload_on:
        end_s = min(end_s, next_multiple_s(state.time_s, FILES_EVERY_S))
    end_s = _on_tick(state, end_s)
    if state.time_s >= end_s - TIME_SLACK_S:
        return
    tables = environment.tables(state.time_s, end_s)
    sky = environment.sky
    if state.reentry.begun:
        state.fidelity = Fidelity.SIX_DOF
        fly_reentry(state, recorder, sky, tables, end_s)
        if state.reentry.failing >= 0:
            shed_failing_part(state)
        return
    if fidelity != state.fidelity:
        state.next_sample_s = state.time_s
        clear_checks(state)
        if fidelity == Fidelity.AVERAGED:
            to_mean(state.mean, state.body, environment.sky_at(state.time_s), state.time_s)
        elif fidelity == Fidelity.SIX_DOF:
            state.fidelity = Fidelity.COWELL
            fly_cowell(state, recorder, sky, tables, _on_tick(state, state.time_s))
        state.fidelity = fidelity
    (fly_six_dof, fly_cowell, fly_averaged)[fidelity](state, recorder, sky, tables, end_s)


def _on_tick(state: CraftState, time_s: float) -> float:
    rate = state.computer.ticks_per_second
    return math.ceil((time_s - TIME_SLACK_S) * rate) / rate


def clear_checks(state: CraftState) -> None:
    """Start the on-board checks afresh. Most run only in 6-DOF flight, and none outlives a change of device."""
    state.health, state.telemetry.checks, state.computer.fix_jump_m = Health(), Checks(), 0.0
