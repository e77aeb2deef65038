"""The computer going down and coming back, and the two hardware timers that act when it does not."""

import math

from subsystems.interface.pointing import IDLE
from subsystems.interface.telemetry import BLACKOUT
from subsystems.spacecraft.state import CraftState
from subsystems.vehicle.shutdown import stop_timetable


def is_down(state: CraftState) -> bool:
    return state.computer.halted or state.power.level == BLACKOUT


def note_computer(state: CraftState) -> None:
    """Going down drops every command, and the valves close. Coming back counts a reset."""
    computer, timers = state.computer, state.timers
    if is_down(state) and timers.down_since_s == math.inf:
        timers.down_since_s = state.time_s
        timers.watchdog_fired = False
        timers.dead_man_lost_s = 0.0
        timers.browned_out = not computer.halted
        stop_timetable(state)
        computer.pointing.mode = IDLE
        computer.payload_on = False
        state.ion_thruster.switched_on = False
        computer.burn.active = computer.valves.main_open = computer.valves.translation_open = False
    elif not is_down(state) and timers.down_since_s < math.inf:
        timers.down_since_s = math.inf
        computer.brownouts += timers.browned_out
        computer.resets += not timers.browned_out


def watchdog_due_s(state: CraftState) -> float:
    """When the watchdog cycles the computer's power. It tries once."""
    return math.inf if state.timers.watchdog_fired else state.timers.down_since_s + state.timers.watchdog_s


def dead_man_due_s(state: CraftState) -> float:
    """When the sail of a dead craft is let go."""
    timers = state.timers
    return (
        math.inf
        if timers.dead_man_fired
        else timers.down_since_s + timers.dead_man_lost_s + timers.dead_man_s
    )
