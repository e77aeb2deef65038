"""Keeping company with a target from outside its keep-out sphere: moving to a hold point, and following a place."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NoReturn

from agents.aborts import PhaseFailed
from agents.craft import Craft, Steps
from agents.guidance.circling import AIM_AHEAD_ORBITS, Place, burn_to, miss_gcrf
from agents.guidance.hops import Hop, clearance_m, hold_point, safest_hop
from agents.guidance.slow_hops import Safety, SlowHop, slow_hop
from agents.navigation.relative import RelativeFilter
from agents.procedures.proximity.camera_tracking import nearer_than, relative, watch
from agents.procedures.proximity.hold_points import ApproachSettings, retreat
from agents.procedures.proximity.hops import (
    can_fly,
    fly_hop,
    largest_nudge_m_s,
    nudge,
    pace_of,
    slow_notice_s,
    soonest_s,
)
from agents.procedures.routines import coast
from subsystems.interface.bus import Process
from subsystems.interface.segment import Below
from twin.geometry.vectors import limited, norm

CHECK_EVERY_ORBITS = 1 / 12
_TOLERANCE = 0.05
"""The miss that is left alone, as a share of the room between the nearest planned range and the sphere."""
_LEAST_ROOM = 0.3
"""Between a planned range and the sphere, as a share of the sphere's radius."""
_COARSEST_BURNS = 6.0
"""The room is at least what this many of the smallest burns move the craft in a radian of its orbit."""
_LONGEST_HOP = 5.0
_SHORTEST_HOP = 1.1
"""These two are ratios of ranges."""
_MOST_WAITS = 8
_RESTED_CHARGE = 0.15
_SURE_ENOUGH = 0.03
"""The craft may look away while the target's place is known to this share of the range."""


def approach_of(craft: Craft) -> ApproachSettings:
    return craft.memory.settings.get("rendezvous") or ApproachSettings()


def nearest_allowed_m(craft: Craft) -> float:
    """The least range that this craft can plan for, and still keep out of the sphere."""
    keep_out_m = approach_of(craft).keep_out_m
    coarse_m = _COARSEST_BURNS * craft.datasheet.smallest_burn_m_s * craft.period_s / math.tau
    return float(math.ceil(keep_out_m + max(_LEAST_ROOM * keep_out_m, coarse_m)))


def outer_hold_m(craft: Craft) -> float:
    """The nearest hold point that lies well outside the sphere."""
    least_m = nearest_allowed_m(craft)
    return min((each for each in approach_of(craft).hold_points_m if each >= least_m), default=least_m)


def behind(hold_m: float) -> Place:
    return lambda estimate: hold_point(estimate, hold_m)[0]


@dataclass
class Formation:
    """The craft near its target. If the sphere is at risk the phase fails, and the sequencer flies the escape."""

    craft: Craft
    remedy: str
    """What the user should change then."""
    resting: bool = False

    @property
    def keep_out_m(self) -> float:
        return approach_of(self.craft).keep_out_m

    def soon(self, size_m_s: float = 0.0) -> RelativeFilter:
        """The prediction for the first time that can be the middle of a burn of this size."""
        return relative(self.craft).at(soonest_s(self.craft, size_m_s))

    def give_up(self, problem: str) -> NoReturn:
        raise PhaseFailed(
            f"{problem} the keep-out sphere of {self.keep_out_m:g} m",
            cause="the keep-out sphere was at risk",
            remedy=self.remedy,
        )

    def move_to(self, hold_m: float) -> Steps:
        """Reach a hold point by hops that stay outside the sphere. From inside it, back straight out."""
        craft = self.craft
        approach = approach_of(craft)
        craft.bus.switch_payload(True)
        if relative(craft).range_m < nearest_allowed_m(craft) - _LEAST_ROOM * self.keep_out_m / 2:
            yield from retreat(craft, approach, min(hold_m, _LONGEST_HOP * self.keep_out_m))
        waits = 0
        nearest_m = relative(craft).range_m
        while norm(miss_gcrf(relative(craft), behind(hold_m), craft.now_s)) > (_SHORTEST_HOP - 1) * hold_m:
            hopped = yield from self._hop_towards(hold_m, approach, patient=waits < _MOST_WAITS / 2)
            if hopped == hold_m:
                return
            here_m = relative(craft).range_m
            waits = 0 if _SHORTEST_HOP * here_m < nearest_m else waits + 1
            nearest_m = min(nearest_m, here_m)
            if waits > _MOST_WAITS:
                self.give_up(f"no hop to {hold_m:g} m stays out of")
            yield from self.follow(behind(here_m), here_m, craft.now_s + CHECK_EVERY_ORBITS * craft.period_s)

    def _hop_towards(self, hold_m: float, approach: ApproachSettings, patient: bool) -> Process[float | None]:
        """Fly the longest hop that is passively safe. An impatient craft takes one whose own arc is clear."""
        craft = self.craft
        range_m = relative(craft).range_m
        goal_m = max(hold_m, range_m / _LONGEST_HOP)
        while True:
            if hop := self._clear_hop(goal_m, approach, patient):
                craft.log("hop", f"Hop to {goal_m:.0f} m", hold_m=goal_m)
                yield from fly_hop(craft, hop, goal_m, approach.targeting, [self._too_near(goal_m)])
                return goal_m
            goal_m = math.sqrt(goal_m * range_m)
            if range_m < _SHORTEST_HOP * goal_m:
                return None

    def _clear_hop(self, goal_m: float, approach: ApproachSettings, patient: bool) -> Hop | SlowHop | None:
        craft = self.craft
        safe_for_s = approach.safe_for_orbits * craft.period_s
        limits = craft.period_s, safe_for_s, self.keep_out_m, approach.targeting
        then = self.soon()
        hop = safest_hop(then, goal_m, *limits, lambda each: can_fly(craft, goal_m, each))
        if hop:  # the burn's length moves its middle
            then = self.soon(norm(hop.delta_v_gcrf))
            hop = safest_hop(then, goal_m, *limits, lambda each: can_fly(craft, goal_m, each))
        if hop:
            arc_m = clearance_m(then.after_burn(hop.delta_v_gcrf), hop.arrival_s - hop.start_s)
            return hop if min(arc_m, hop.clearance_m if patient else math.inf) >= self.keep_out_m else None
        pace = pace_of(craft)
        then = relative(craft).at(craft.now_s + slow_notice_s(craft, pace))
        safety = Safety(self.keep_out_m, safe_for_s if patient else pace.every_s)
        slow = slow_hop(then, goal_m, craft.period_s, pace, safety)
        return slow if slow and slow.clearance_m >= self.keep_out_m else None

    def follow(
        self, place: Place, nearest_m: float, until_s: float, wait: Callable[[float], Steps] | None = None
    ) -> Steps:
        """Stay on a place, aiming a quarter of an orbit ahead. `wait` passes the time between corrections, which
        by default is spent watching the target."""
        craft = self.craft
        while craft.now_s < until_s - 1e-3:
            yield from self.correct(
                place, nearest_m, soonest_s(craft, 0.0) + AIM_AHEAD_ORBITS * craft.period_s
            )
            next_s = min(until_s, craft.now_s + CHECK_EVERY_ORBITS * craft.period_s)
            yield from wait(next_s) if wait else self.watch(next_s, nearest_m)

    def correct(self, place: Place, nearest_m: float, arrival_s: float) -> Steps:
        """Burn for a place, if the miss is worth it or the present drift comes too near."""
        craft = self.craft
        then = self.soon()
        ahead_s = 2 * CHECK_EVERY_ORBITS * craft.period_s
        tolerance_m = max(_TOLERANCE * (nearest_m - self.keep_out_m), then.sigma_m)
        if (
            norm(miss_gcrf(then, place, arrival_s)) <= tolerance_m
            and clearance_m(then, ahead_s) >= self.keep_out_m
        ):
            return
        largest_m_s = largest_nudge_m_s(craft)
        later = self.soon(min(norm(burn_to(then, place, arrival_s)), largest_m_s))
        then = later if later.estimate.time_s < (then.estimate.time_s + arrival_s) / 2 else then
        delta_v = limited(burn_to(then, place, arrival_s), largest_m_s)
        if clearance_m(then.after_burn(delta_v), ahead_s) < self.keep_out_m:
            self.give_up("at three sigma the craft could enter")
        craft.memory.planned_m_s += norm(delta_v)
        yield from nudge(craft, delta_v, then.estimate.time_s, "correction")

    def watch(self, until_s: float, nearest_m: float) -> Steps:
        """Keep the camera on the target. A craft that is short of charge faces the Sun instead, while that is safe."""
        craft = self.craft
        now = relative(craft)
        least = approach_of(craft).limits.min_charge
        self.resting = craft.telemetry.charge < least + _RESTED_CHARGE * self.resting
        then = now.at(until_s)
        sure = then.sigma_m < _SURE_ENOUGH * then.range_m
        if self.resting and sure and clearance_m(now, craft.period_s / 2) >= self.keep_out_m:
            craft.bus.switch_payload(False)
            yield from coast(craft, until_s)
            craft.bus.switch_payload(True)
        elif (yield from watch(craft, until_s, self._too_near(nearest_m))):
            self.give_up("the range finder shows the craft nearing")

    def _too_near(self, nearest_m: float) -> Below:
        room_m = min(nearest_m, relative(self.craft).range_m) - self.keep_out_m
        return nearer_than(self.craft, self.keep_out_m + min(room_m / 3, self.keep_out_m))
