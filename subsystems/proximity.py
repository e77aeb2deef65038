"""Which object shares a craft's segments. The simulator decides this from the truth, and tells no agent."""

from collections.abc import Callable

from subsystems.segment import Gear
from subsystems.state import CraftState
from subsystems.telemetry import CLOSED
from twin.dynamics.body import Body
from twin.vectors import norm
from twin.world import World

JOIN_M = 300e3
PART_M = 400e3
PART_FOR_MEAN_GEAR_M = 20e3
"""The mean gear carries no neighbour, so a craft nearer than this stays in the orbit gear."""


def update_neighbour(state: CraftState, world: World, gear: Gear, locate: Callable[[], Body]) -> None:
    """Take the nearest tracked object into the craft's state, or hand it back once it is far away."""
    neighbour, here = state.neighbour, state.body.r_gcrf
    if neighbour.id == state.kits.leaving_id and state.time_s >= state.kits.ignition_s:
        neighbour.present = False
    if neighbour.present:
        limit_m = PART_FOR_MEAN_GEAR_M if gear == Gear.MEAN else PART_M
        if state.net.stage != CLOSED and norm(neighbour.body.r_gcrf - here) > limit_m:
            world.target(neighbour.id).take_back(neighbour, state.time_s)
            neighbour.present = False
    elif gear != Gear.MEAN and (target := world.nearest_tracked(here, state.time_s, JOIN_M)):
        state.neighbour = target.hand_over(state.time_s, locate)
