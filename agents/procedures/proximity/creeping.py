"""The last metres: a straight, slow move to a point near the target, under continual correction."""

from agents.craft import Craft
from agents.guidance.hops import hold_point
from agents.procedures.proximity.camera_tracking import relative, watch
from agents.procedures.proximity.hops import nudge
from subsystems.interface.bus import Process
from twin.geometry.vectors import limited, norm

_EVERY_S = 5.0
_CLOSING_S = 20.0
"""Near the point, the craft aims to cover what is left in this time."""
_WORTH_SHARE = 0.1
"""Of the top speed: a smaller correction is left out."""


def creep_to(
    craft: Craft, behind_m: float, speed_m_s: float, within_m: float, at_most_s: float
) -> Process[bool]:
    """Move to within a distance of a point behind the target. Returns whether it got there in time."""
    give_up_s = craft.now_s + at_most_s
    while craft.now_s < give_up_s:
        estimate = relative(craft).estimate
        offset_gcrf, rate_gcrf = hold_point(estimate, behind_m)
        to_go = estimate.offset_gcrf - offset_gcrf
        if norm(to_go) < within_m:
            return True
        delta_v = limited(to_go / _CLOSING_S, speed_m_s) + estimate.rate_gcrf - rate_gcrf
        if norm(delta_v) > _WORTH_SHARE * min(speed_m_s, norm(to_go) / _CLOSING_S):
            craft.memory.planned_m_s += norm(delta_v)
            yield from nudge(craft, delta_v, craft.now_s, "creep", turning=False)
        yield from watch(craft, craft.now_s + _EVERY_S)
    return False
