"""Hops of many small burns over several orbits, for thrusters that cannot give two impulses, or a tank that
cannot spare them.

Burns lie on an even grid of times, each within what the thrusters give between two of them. Their effects are
those of the HCW equations (Clohessy and Wiltshire 1960), and the miss that they must make up is the filter's own
prediction. The cheapest set is found again after each burn, so the errors of that model do not add up.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from agents.guidance.hops import clearance_m, hold_point
from agents.guidance.impulses import cheapest_impulses
from agents.navigation.relative import RelativeFilter
from twin.astro.constants import MU_EARTH_M3_S2
from twin.astro.frames import lvlh_axes
from twin.geometry.vectors import Vec, cross, dot, norm, transposed, vec

_ORBITS = (1, 1.5, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48)
"""Durations to try, in order."""
_FIRST_SHARE = 0.7
"""Of the largest burn, in the first plan. The rest is for corrections."""
_LATE_PRICE = 0.05
_CHEAP_M_S = 0.5
_WORTH_WAITING = 0.15
"""A longer hop is preferred while it saves this share, unless it is cheap anyway."""


class Pace(NamedTuple):
    """How a craft can space its burns."""

    every_s: float
    largest_m_s: float


class Safety(NamedTuple):
    keep_out_m: float
    for_s: float
    """How long the drift after any burn must stay outside."""


@dataclass(frozen=True)
class SlowHop:
    times_s: np.ndarray
    burns_lvlh: np.ndarray
    """One row for each of the times. The last time is the arrival."""
    pace: Pace
    safety: Safety
    clearance_m: float
    """The closest that the drift after any burn comes, less three sigma."""

    @property
    def total_m_s(self) -> float:
        return float(np.linalg.norm(self.burns_lvlh, axis=1).sum())


def slow_hop(
    now: RelativeFilter, hold_m: float, period_s: float, pace: Pace, safety: Safety
) -> SlowHop | None:
    """The quickest that is passively safe and not wasteful, or else the safest. Its first burn is due now."""
    tried: list[SlowHop] = []
    for orbits in _ORBITS:
        times_s = now.estimate.time_s + pace.every_s * np.arange(
            math.ceil(orbits * period_s / pace.every_s) + 1
        )
        burns_lvlh = cheapest_burns(now, hold_m, times_s, _FIRST_SHARE * pace.largest_m_s)
        if burns_lvlh is None:
            continue
        hop = SlowHop(times_s, burns_lvlh, pace, safety, _least_clearance_m(now, times_s, burns_lvlh, safety))
        if tried and tried[-1].clearance_m >= safety.keep_out_m:
            saving = 1 - hop.total_m_s / max(tried[-1].total_m_s, 1e-9)
            if saving < _WORTH_WAITING or hop.clearance_m < safety.keep_out_m or hop.total_m_s < _CHEAP_M_S:
                return tried[-1]
        tried.append(hop)
    return max(tried, key=lambda hop: hop.clearance_m, default=None)


def timed_slow_hop(
    now: RelativeFilter, hold_m: float, arrivals_s: Sequence[float], pace: Pace, safety: Safety
) -> SlowHop | None:
    """The one that arrives at the first of these times that the thrusters can make safely."""
    for arrival_s in arrivals_s:
        times_s = arrival_s - pace.every_s * np.arange(
            math.floor((arrival_s - now.estimate.time_s) / pace.every_s), -1, -1
        )
        burns_lvlh = cheapest_burns(now, hold_m, times_s, _FIRST_SHARE * pace.largest_m_s)
        if burns_lvlh is not None:
            hop = SlowHop(
                times_s, burns_lvlh, pace, safety, _least_clearance_m(now, times_s, burns_lvlh, safety)
            )
            if hop.clearance_m >= safety.keep_out_m:
                return hop
    return None


def cheapest_burns(
    now: RelativeFilter, hold_m: float, times_s: np.ndarray, largest_m_s: float
) -> np.ndarray | None:
    """Burns in LVLH axes that leave the chaser at rest on a hold point at the last of the times, if any do."""
    end = now.at(float(times_s[-1])).estimate
    offset, rate = hold_point(end, hold_m)
    axes = lvlh_axes(end.r_gcrf, end.v_gcrf)
    turn_rad_s = norm(cross(end.r_gcrf, end.v_gcrf)) / dot(end.r_gcrf, end.r_gcrf)
    miss = axes @ (end.offset_gcrf - offset)
    miss_rate = axes @ (end.rate_gcrf - rate) - Vec(-miss.y, miss.x, 0.0) * turn_rad_s
    motion_rad_s = (
        2 / norm(end.r_gcrf) - dot(end.v_gcrf, end.v_gcrf) / MU_EARTH_M3_S2
    ) ** 1.5 * MU_EARTH_M3_S2**0.5
    effect = _hcw_effects(motion_rad_s, times_s[-1] - times_s)
    price = 1 + _LATE_PRICE * np.linspace(0, 1, len(times_s)) ** 4
    return cheapest_impulses(effect, np.array([*miss, *miss_rate]), price, np.full(len(times_s), largest_m_s))


def in_gcrf(then: RelativeFilter, burn_lvlh: np.ndarray) -> Vec:
    return transposed(lvlh_axes(then.estimate.r_gcrf, then.estimate.v_gcrf)) @ vec(burn_lvlh)


def _hcw_effects(motion_rad_s: float, to_go_s: np.ndarray) -> np.ndarray:
    """Position and velocity at the arrival, for 1 m/s on each axis at each time: the shape is (6, 3, times)."""
    angle = motion_rad_s * to_go_s
    sin = np.sin(angle)
    cos = np.cos(angle)
    none = np.zeros_like(angle)
    position = [(sin, 2 - 2 * cos, none), (2 * cos - 2, 4 * sin - 3 * angle, none), (none, none, sin)]
    velocity = [(cos, 2 * sin, none), (-2 * sin, 4 * cos - 3, none), (none, none, cos)]
    return np.concatenate([np.array(position) / motion_rad_s, np.array(velocity)])


def _least_clearance_m(
    now: RelativeFilter, times_s: np.ndarray, burns_lvlh: np.ndarray, safety: Safety
) -> float:
    """Each burn is taken to be made with the target known as well as it is now."""
    least_m = math.inf
    then = now
    for index in np.flatnonzero(burns_lvlh.any(axis=1)):
        then = then.at(float(times_s[index])).known_as(now)
        then = then.after_burn(in_gcrf(then, burns_lvlh[index]))
        least_m = min(least_m, clearance_m(then, safety.for_s))
    return least_m
