"""Flying one hop: the first burn, corrections as the estimate improves, and the stop."""

from collections.abc import Sequence

from agents.aborts import NoGo
from agents.craft import Craft, Steps
from agents.guidance.hops import Hop, Targeting, aiming_burn, stopping_burn
from agents.procedures.burns import burn
from agents.procedures.camera_tracking import CLOSE_RANGE_M, look, relative, watch
from agents.procedures.routines import SLEW_LEAD_S
from subsystems.interface.segment import Condition
from twin.geometry.vectors import Vec, norm

_CORRECTIONS = (0.1, 0.35, 0.6, 0.8, 0.92)
"""When to aim again, as shares of the hop."""
_WORTH_CORRECTING = 0.01
"""The miss, as a share of the hold point's range, below which a correction is left out."""


def lead_s(craft: Craft) -> float:
    """How far ahead a burn must be planned."""
    return 0.0 if _translates(craft) else SLEW_LEAD_S


def nudge(craft: Craft, delta_v_gcrf: Vec, at_s: float, purpose: str) -> Steps:
    look(craft, max(0.0, at_s - craft.now_s) + 60.0)
    yield from burn(craft, delta_v_gcrf, at_s, purpose, turning=False if _translates(craft) else None)


def fly_hop(
    craft: Craft, hop: Hop, hold_m: float, targeting: Targeting, guards: Sequence[Condition]
) -> Steps:
    """Raises `NoGo` if a guard trips on the way."""
    craft.memory.planned_m_s += hop.total_m_s
    yield from nudge(craft, hop.delta_v_gcrf, hop.start_s, f"hop to {hold_m:g} m")
    for share in _CORRECTIONS:
        at_s = hop.start_s + share * (hop.arrival_s - hop.start_s)
        yield from watch_guarded(craft, at_s - lead_s(craft), guards)
        at_s = craft.now_s + lead_s(craft)
        if hop.arrival_s - at_s > 2 * lead_s(craft) + 30.0:
            delta_v = aiming_burn(relative(craft).at(at_s), hold_m, hop.arrival_s, targeting)
            miss_m = norm(delta_v) * (hop.arrival_s - at_s)
            if miss_m > max(_WORTH_CORRECTING * hold_m, 0.5 * relative(craft).sigma_m):
                yield from nudge(craft, delta_v, at_s, "correction")
    yield from watch_guarded(craft, hop.arrival_s - lead_s(craft) - 10.0, guards)
    at_s = max(hop.arrival_s, craft.now_s + lead_s(craft))
    yield from nudge(craft, stopping_burn(relative(craft).at(at_s)), at_s, f"stop at {hold_m:g} m")


def _translates(craft: Craft) -> bool:
    return relative(craft).range_m < CLOSE_RANGE_M and craft.has("translation_thruster")


def watch_guarded(craft: Craft, until_s: float, guards: Sequence[Condition]) -> Steps:
    if tripped := (yield from watch(craft, until_s, *guards)):
        raise NoGo(
            f"{tripped.channel} passed its limit of {tripped.limit:g}",
            cause=f"{tripped.channel} passed its limit",
        )
