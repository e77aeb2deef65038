"""Acquiring a target from some kilometres behind it: the search, the range by parallax, and the drift in."""

import math

import numpy as np

from agents.craft import Craft, Steps
from agents.guidance.hops import stopping_burn
from agents.navigation.relative import RelativeFilter
from agents.procedures.proximity.camera_tracking import relative, search, watch
from agents.procedures.proximity.hops import largest_nudge_m_s, notice_s, nudge, soonest_s
from agents.procedures.routines import coast
from agents.procedures.target_choice import latest_report
from subsystems.interface.bus import Process
from twin.astro.frames import lvlh_axes
from twin.geometry.vectors import dot, norm, unit

_PARALLAX_M_S = 0.2
_DOUBTFUL_SIGMAS = 2.5
_GUESS, _GUESS_ERROR = 0.65, 0.4
"""The range guessed when the filter restarts, as a share of the camera's reach, and its relative one-sigma error."""


def start_filter(craft: Craft) -> Steps:
    craft.memory.relative = filter_from_element_set(craft)
    yield from coast(craft, craft.now_s + 20.0)


def find(craft: Craft, orbits: float) -> Process[bool]:
    now = relative(craft)
    text = f"Searching from {now.range_m / 1e3:.1f} ± {now.sigma_m / 1e3:.1f} km"
    craft.log("search", text, range_m=now.range_m)
    found = yield from search(craft, craft.now_s + orbits * craft.period_s)
    if found:
        craft.log("acquired", f"The camera has object {craft.memory.target}", target=craft.memory.target)
    return found


def converge(craft: Craft, error: float, orbits: int) -> Process[bool]:
    """Bearings alone leave the range open. A known step to the side gives it by parallax."""
    published: RelativeFilter | None = filter_from_element_set(craft)
    for orbit in range(orbits):
        yield from watch(craft, craft.now_s + craft.period_s)
        now = relative(craft)
        if now.unseen_s > craft.period_s:
            craft.log("lost_sight", f"Object {craft.memory.target} has gone from sight")
            return False
        if now.range_m - 3 * now.sigma_m > 1.2 * craft.datasheet.camera_reach_m:
            _start_nearer(craft, _GUESS * craft.datasheet.camera_reach_m)
        elif published and now.range_m > published.range_m + _DOUBTFUL_SIGMAS * published.sigma_m:
            _start_nearer(craft, published.range_m)
            published = None  # if the bearings say so again, it is the set that is wrong
        elif now.sigma_m <= error * now.range_m and (orbit or now.estimate.ranged_s > -math.inf):
            text = f"Relative navigation has converged: {now.range_m:.0f} ± {now.sigma_m:.0f} m"
            craft.log("converged", text, range_m=now.range_m)
            return True
        size_m_s = min(_PARALLAX_M_S, largest_nudge_m_s(craft))
        aside = lvlh_axes(now.estimate.r_gcrf, now.estimate.v_gcrf).z * (size_m_s * (-1) ** orbit)
        craft.memory.planned_m_s += size_m_s
        yield from nudge(craft, aside, soonest_s(craft, size_m_s), "parallax")
    craft.log("unconverged", "Relative navigation did not converge")
    return False


def _start_nearer(craft: Craft, range_m: float) -> None:
    """Restart the filter with its state scaled down to this range. From a poor element set it can settle on the
    true motion scaled up, which has the same bearings."""
    old = relative(craft)
    fresh = filter_from_element_set(craft)
    offset, rate = (
        each * (range_m / old.range_m) for each in (old.estimate.offset_gcrf, old.estimate.rate_gcrf)
    )
    fresh.estimate.offset_gcrf = offset
    fresh.estimate.rate_gcrf = rate
    fresh.covariance[:6, :6] = old.covariance[:6, :6] + _GUESS_ERROR**2 * np.outer(
        [*offset, *rate], [*offset, *rate]
    )
    fresh.loosen()
    craft.memory.relative = fresh


def filter_from_element_set(craft: Craft) -> RelativeFilter:
    return RelativeFilter.from_element_set(
        latest_report(craft).element_set,
        craft.surveillance.accuracy,
        craft.telemetry,
        craft.almanac.epoch_s,
        craft.datasheet.burn_error,
    )


def drift_in(craft: Craft, within_m: float) -> Steps:
    """A burn along the track moves the craft by 3 Δv t in whole orbits, in loops that pass below the target.

    The drift ends half a loop short of the target, so that if the stopping burn fails, the next loop clears it too.
    """
    now = relative(craft)
    period_s = craft.period_s
    orbits = math.ceil((now.range_m / within_m - 1) / 2)
    if orbits < 1:
        return
    start_s = soonest_s(craft, largest_nudge_m_s(craft))
    stop_s = start_s + orbits * period_s
    start = now.at(start_s).estimate
    free = now.at(stop_s).estimate
    to_go_m = dot(free.offset_gcrf, unit(free.v_gcrf)) - now.range_m / (2 * orbits + 1)
    setting_off = unit(start.v_gcrf) * (-to_go_m / (3 * orbits * period_s))
    if norm(setting_off) > largest_nudge_m_s(craft) / 2:
        return  # weak thrusters make the first hop as a slow drift anyway
    yield from nudge(craft, setting_off, start_s, "drift in")
    yield from watch(craft, stop_s - notice_s(craft, 2 * norm(setting_off)))
    stopping = stopping_burn(relative(craft).at(stop_s))
    craft.memory.planned_m_s += norm(setting_off) + norm(stopping)
    yield from nudge(craft, stopping, stop_s, "drift in")
