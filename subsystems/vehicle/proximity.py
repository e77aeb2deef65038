"""Which object shares a craft's segments. The simulator decides this from the truth, and tells no agent."""

from collections.abc import Callable

from subsystems.interface.segment import Fidelity
from subsystems.interface.telemetry import CLOSED
from subsystems.spacecraft.state import CraftState
from twin.dynamics.body import Body
from twin.geometry.vectors import norm
from twin.world.world import World

JOIN_M = 300e3
PART_M = 400e3
PART_FOR_AVERAGING_M = 20e3
"""The averaged fidelity propagates no target, so a craft nearer than this to one stays at the Cowell fidelity."""


def update_nearby_target(
    state: CraftState, world: World, fidelity: Fidelity, locate: Callable[[], Body]
) -> None:
    """Take the nearest tracked object into the craft's state, or hand it back once it is far away."""
    nearby = state.target
    here = state.body.r_gcrf
    if nearby.id == state.kits.leaving_id and state.time_s >= state.kits.ignition_s:
        nearby.present = False
    if nearby.present:
        limit_m = PART_FOR_AVERAGING_M if fidelity == Fidelity.AVERAGED else PART_M
        if state.net.stage != CLOSED and norm(nearby.body.r_gcrf - here) > limit_m:
            world.target(nearby.id).take_back(nearby, state.time_s)
            nearby.present = False
    elif fidelity != Fidelity.AVERAGED and (target := world.nearest_tracked(here, state.time_s, JOIN_M)):
        state.target = target.hand_over(state.time_s, locate)
