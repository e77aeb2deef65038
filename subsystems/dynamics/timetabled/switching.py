"""A timetable in flight: switching to the mode whose turn it is, at any fidelity."""

import math

from subsystems.flight_software.operations import choose_mode, next_turn_s
from subsystems.power.battery import charge
from subsystems.sensors.meters import metered
from subsystems.spacecraft.state import CraftState
from twin.core.jit import compiled, kernel
from twin.environment.sky import Sky, Tables, refresh


@compiled
def follow_timetable(state: CraftState, sky: Sky) -> float:
    """Switch the attitude and the payloads. Returns the time that the coming step must not pass."""
    operations = state.operations
    if not operations.running:
        return math.inf
    reading = metered(state.meters.charge, charge(state.power), state.tick)
    choose_mode(operations, state.computer, state.radio, sky, state.time_s, reading)
    table = operations.timetable
    if not table.only_points:
        mode = table.modes[operations.mode]
        state.computer.payload_on = mode.payload_on
        state.bay.switched_on = state.bay.switched_on & ~table.devices | mode.devices
        operations.power_w = mode.power_w
        operations.data_bit_s = mode.data_bit_s
    return next_turn_s(operations, state.time_s)


@kernel
def consult_timetable(state: CraftState, sky: Sky, tables: Tables) -> float:
    """`follow_timetable`, for Python to call between short spans of 6-DOF flight."""
    refresh(sky, tables, state.time_s)
    return follow_timetable(state, sky)
