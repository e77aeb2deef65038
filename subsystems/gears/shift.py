"""Running one leg in a gear, after changing into it."""

import math

from subsystems.adcs.health import Health
from subsystems.gears.common import TIME_SLACK_S, next_multiple_s
from subsystems.gears.entry import fly_entry
from subsystems.gears.mean import fly_mean
from subsystems.gears.orbit import fly_orbit
from subsystems.gears.rigid import fly_rigid
from subsystems.radar.receiver import FILES_EVERY_S
from subsystems.recorder import Recorder
from subsystems.segment import Gear
from subsystems.shape import shed_failing_part
from subsystems.state import CraftState
from subsystems.telemetry import Checks
from twin.dynamics.mean import to_mean
from twin.environment.environment import Environment


def fly_leg(
    state: CraftState, recorder: Recorder, environment: Environment, gear: Gear, end_s: float
) -> None:
    """Fly to `end_s`, rounded up to a control tick, or until the kernel has something to report."""
    recorder.sample_count = recorder.sighting_count = 0
    if state.radar.fitted and state.computer.payload_on:
        end_s = min(end_s, next_multiple_s(state.time_s, FILES_EVERY_S))
    end_s = _on_tick(state, end_s)
    if state.time_s >= end_s - TIME_SLACK_S:
        return
    tables, sky = environment.tables(state.time_s, end_s), environment.sky
    if state.entry.begun:
        state.gear = Gear.RIGID
        fly_entry(state, recorder, sky, tables, end_s)
        if state.entry.failing >= 0:
            shed_failing_part(state)
        return
    if gear != state.gear:
        state.next_sample_s = state.time_s
        clear_checks(state)
        if gear == Gear.MEAN:
            to_mean(state.mean, state.body, environment.sky_at(state.time_s), state.time_s)
        elif gear == Gear.RIGID:
            state.gear = Gear.ORBIT
            fly_orbit(state, recorder, sky, tables, _on_tick(state, state.time_s))
        state.gear = gear
    (fly_rigid, fly_orbit, fly_mean)[gear](state, recorder, sky, tables, end_s)


def _on_tick(state: CraftState, time_s: float) -> float:
    rate = state.computer.ticks_per_second
    return math.ceil((time_s - TIME_SLACK_S) * rate) / rate


def clear_checks(state: CraftState) -> None:
    """Start the on-board checks afresh. Most run only in the rigid gear, and none outlives a change of device."""
    state.health, state.telemetry.checks, state.computer.fix_jump_m = Health(), Checks(), 0.0
