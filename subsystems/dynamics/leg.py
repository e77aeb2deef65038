"""Running one leg in a fidelity, after changing into it."""

import math

from subsystems.dynamics.by_boinor import fly_by_boinor
from subsystems.dynamics.coarse_kernel import fly_coarse
from subsystems.dynamics.every_step import TIME_SLACK_S, goes_on, next_multiple_s, switches
from subsystems.dynamics.reentry import fly_reentry
from subsystems.dynamics.six_dof import fly_six_dof
from subsystems.dynamics.timetabled.averaged import fly_duty_cycled
from subsystems.dynamics.timetabled.switching import consult_timetable
from subsystems.flight_software.health import Health
from subsystems.interface.segment import Fidelity
from subsystems.interface.telemetry import Checks
from subsystems.radar.receiver import FILES_EVERY_S
from subsystems.spacecraft.recorder import Recorder
from subsystems.spacecraft.shape import shed_failing_part
from subsystems.spacecraft.state import CraftState
from twin.core.jit import expect
from twin.dynamics.mean_orbit import to_mean
from twin.environment.environment import Environment
from twin.environment.sky import Sky, Tables

_FIRST_CHECK_S = 60.0
_TIMETABLE_EVERY_S = 5.0
"""How often a timetable is consulted in 6-DOF flight."""


def expect_legs(state: CraftState, recorder: Recorder, environment: Environment) -> None:
    """Every flight needs both kernels, and they take longest to compile."""
    tables = environment.tables(state.time_s, state.time_s)
    for each in (fly_six_dof, fly_coarse):
        expect(each, state, recorder, environment.sky, tables, 0.0)


def fly_leg(
    state: CraftState, recorder: Recorder, environment: Environment, fidelity: Fidelity, end_s: float
) -> None:
    """Fly to `end_s`, rounded up to a control tick, or until the kernel has something to report."""
    recorder.sample_count = recorder.sighting_count = 0
    if may_listen(state):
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
        state.sail.swing.begun = False
        clear_checks(state)
        if fidelity == Fidelity.AVERAGED:
            to_mean(state.mean, state.body, environment.sky_at(state.time_s), state.time_s)
        elif fidelity == Fidelity.SIX_DOF:
            state.fidelity = Fidelity.COWELL
            fly_coarse(state, recorder, sky, tables, _on_tick(state, state.time_s))
        state.fidelity = fidelity
    if fidelity == Fidelity.SIX_DOF and state.operations.running:
        _fly_six_dof_by_timetable(state, recorder, sky, tables, end_s)
    elif fidelity == Fidelity.AVERAGED and (
        state.operations.running or state.bay.switched_on & state.bay.usable
    ):
        fly_duty_cycled(state, recorder, sky, tables, end_s)
    elif fidelity == Fidelity.COWELL and environment.models.propagator == "boinor":
        fly_by_boinor(state, recorder, sky, tables, end_s)
    else:
        (fly_six_dof if fidelity == Fidelity.SIX_DOF else fly_coarse)(state, recorder, sky, tables, end_s)


def may_listen(state: CraftState) -> bool:
    """Whether the craft has a radar that is on, or that its timetable may switch on."""
    if not state.radar.fitted:
        return False
    table = state.operations.timetable
    modes = range(table.count * state.operations.running)
    return state.computer.payload_on or any(table.modes[index].payload_on for index in modes)


def _fly_six_dof_by_timetable(
    state: CraftState, recorder: Recorder, sky: Sky, tables: Tables, end_s: float
) -> None:
    before = switches(state)
    while goes_on(state, recorder, end_s, before):
        turn_s = min(consult_timetable(state, sky, tables), next_multiple_s(state.time_s, _TIMETABLE_EVERY_S))
        if switches(state) == before:
            fly_six_dof(state, recorder, sky, tables, min(end_s, _on_tick(state, turn_s)))


def _on_tick(state: CraftState, time_s: float) -> float:
    rate = state.computer.ticks_per_second
    return math.ceil((time_s - TIME_SLACK_S) * rate) / rate


def clear_checks(state: CraftState) -> None:
    """Start the on-board checks afresh, at another pace or on another device."""
    state.next_check_s = state.time_s + _FIRST_CHECK_S
    state.health, state.telemetry.checks, state.computer.fix_jump_m = Health(), Checks(), 0.0
