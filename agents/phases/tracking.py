import math
from typing import Literal

from agents.burning import burn
from agents.choosing import (
    TargetLost,
    await_opportunity,
    brief_of,
    follow_tour,
    itinerary_of,
    latest_report,
    resume_tour,
)
from agents.craft import Craft, PhaseFailed, Steps
from agents.guidance.hops import stopping_burn
from agents.hopping import nudge
from agents.navigation.relative import RelativeFilter
from agents.phase import phase
from agents.planning.drift import CLOSING_M_S, FAR_STAGE_M
from agents.planning.settings import ChoiceSettings
from agents.routines import SLEW_LEAD_S, coast
from agents.settings import Count, Positive
from agents.sighting import look, relative, search, watch
from agents.transferring import Move, transfer
from subsystems.bus import Process
from twin.constants import DAY_S
from twin.frames import lvlh_axes
from twin.vectors import dot, norm, unit

_NEAR_STAGE_M = 40e3
_FAR, _NEAR, _SEARCHING = range(3)
"""The stages of the way to a target. Each further one is a search from half as far."""
_PARALLAX_M_S = 0.2


class TrackingSettings(ChoiceSettings):
    strategy: Literal["tour", "opportunistic"] = "tour"
    opportunity_m_s: Positive = 60.0
    opportunity_days: Positive = 8.0
    """The opportunist takes an object that can be reached for so much, in so many days."""
    search_from_km: Positive = 10.0
    search_down_to_km: Positive = 5.0
    """A search that finds nothing is made again from half as far, down to this."""
    search_orbits: Positive = 3.0
    converged_error: Positive = 0.05
    """One sigma of the relative position, as a share of the range."""
    converge_orbits: Count = 5
    hand_over_km: Positive = 15.0
    """From farther than this, the craft drifts nearer before the first hop, which costs far less."""
    max_targets: Count = 2
    """How many objects to try before giving up."""


@phase(TrackingSettings)
def tracking(craft: Craft, settings: TrackingSettings) -> Steps:
    """Choose a target, drift and transfer to it, find it with the camera, and converge the filter.

    Entered again, it goes on from the stage that it had reached.
    """
    memory, story = craft.memory, list[str]()
    for _ in range(settings.max_targets):
        try:
            target = yield from _choose(craft, settings)
        except PhaseFailed as failure:
            raise PhaseFailed("; then ".join([*story, str(failure)])) from None
        try:
            yield from _reach(craft, settings)
            yield from _converge(craft, settings)
            yield from _drift_in(craft, settings.hand_over_km * 1e3)
            return
        except TargetLost as why:
            story.append(f"object {target} {why}")
            craft.log("target_lost", f"Object {target} {why}", target=target)
            memory.passed_over.append(target)
            memory.relative = memory.target = None
            craft.bus.switch_payload(False)
    raise PhaseFailed("; then ".join(story))


def _choose(craft: Craft, settings: TrackingSettings) -> Process[int]:
    if (target := craft.memory.target) is not None:
        craft.surveillance.task([target])
        itinerary = itinerary_of(craft)
        if itinerary.stage == _FAR and len(itinerary.legs) > 1 and itinerary.legs[0].target == target:
            return (yield from resume_tour(craft, settings))
        return target
    if settings.strategy == "tour":
        return (yield from follow_tour(craft, settings))
    days = max(settings.opportunity_days, brief_of(craft).settings.min_transfer_days)
    return (yield from await_opportunity(craft, settings, settings.opportunity_m_s, days * DAY_S))


def _reach(craft: Craft, settings: TrackingSettings) -> Steps:
    """Close in by stages until the camera has the target."""
    itinerary, nearest_m = itinerary_of(craft), min(settings.search_down_to_km, settings.search_from_km) * 1e3
    near = craft.memory.relative is not None and relative(craft).range_m < _NEAR_STAGE_M
    if near and (yield from _search(craft, settings)):
        return
    if itinerary.stage == _FAR:
        yield from transfer(craft, _main_move(craft), craft.delta_v_left_m_s - settings.reserve_m_s)
        itinerary.stage = _NEAR
    if itinerary.stage == _NEAR:
        yield from _phase_to(craft, _NEAR_STAGE_M, orbits=10)
        itinerary.stage = _SEARCHING
    while (behind_m := settings.search_from_km * 1e3 / 2 ** (itinerary.stage - _SEARCHING)) >= nearest_m:
        yield from _phase_to(craft, behind_m, orbits=5, on_fresh_set=True)
        yield from _start_filter(craft)
        if (yield from _search(craft, settings)):
            return
        itinerary.stage += 1
    raise TargetLost("was not found by the camera")


def _main_move(craft: Craft) -> Move:
    """The tour's leg. A target that some other phase has chosen has none, and is given a week."""
    for leg in itinerary_of(craft).legs:
        if leg.target == craft.memory.target:
            return Move("transfer", FAR_STAGE_M, max(leg.arrival_s, craft.now_s + DAY_S), leg.delta_v_m_s)
    return Move("transfer", FAR_STAGE_M, craft.now_s + 7 * DAY_S, 0.0)


def _phase_to(craft: Craft, behind_m: float, orbits: int, on_fresh_set: bool = False) -> Steps:
    """With `on_fresh_set`, wait for the next element set if that is nearer than the last."""
    craft.memory.relative = None
    craft.bus.switch_payload(False)
    issue_s = craft.surveillance.next_issue_s()
    age_s = craft.almanac.epoch_s + craft.now_s - latest_report(craft).element_set.epoch_s
    if on_fresh_set and age_s > issue_s - craft.now_s:
        yield from coast(craft, issue_s + 1.0)
    move = Move("phasing", behind_m, craft.now_s + orbits * craft.period_s, CLOSING_M_S)
    yield from transfer(craft, move, craft.delta_v_left_m_s)


def _start_filter(craft: Craft) -> Steps:
    craft.memory.relative = RelativeFilter.from_element_set(
        latest_report(craft).element_set,
        craft.surveillance.accuracy,
        craft.telemetry,
        craft.almanac.epoch_s,
        craft.datasheet.burn_error,
    )
    yield from coast(craft, craft.now_s + 20.0)


def _search(craft: Craft, settings: TrackingSettings) -> Process[bool]:
    craft.log(
        "search",
        f"Searching from {relative(craft).range_m / 1e3:.1f} ± {relative(craft).sigma_m / 1e3:.1f} km",
    )
    found = yield from search(craft, craft.now_s + settings.search_orbits * craft.period_s)
    if found:
        craft.log("acquired", f"The camera has object {craft.memory.target}", target=craft.memory.target)
    return found


def _converge(craft: Craft, settings: TrackingSettings) -> Steps:
    """Bearings alone leave the range open. A known step to the side gives it by parallax."""
    for orbit in range(settings.converge_orbits):
        yield from watch(craft, craft.now_s + craft.period_s)
        now = relative(craft)
        if now.unseen_s > craft.period_s:
            raise TargetLost("was lost from sight")
        if now.sigma_m <= settings.converged_error * now.range_m:
            craft.log(
                "converged", f"Relative navigation has converged: {now.range_m:.0f} ± {now.sigma_m:.0f} m"
            )
            return
        aside = lvlh_axes(now.estimate.r_gcrf, now.estimate.v_gcrf).z * (_PARALLAX_M_S * (-1) ** orbit)
        craft.memory.planned_m_s += _PARALLAX_M_S
        look(craft, SLEW_LEAD_S)
        yield from burn(craft, aside, craft.now_s + SLEW_LEAD_S, "parallax")
    raise TargetLost("could not be ranged: the filter did not converge")


def _drift_in(craft: Craft, within_m: float) -> Steps:
    """A burn along the track moves the craft by 3 Δv t in whole orbits, in loops that pass below the target.

    The loops end half a loop short of it, so that if the stop fails, the next one clears it too.
    """
    now, period_s = relative(craft), craft.period_s
    orbits = math.ceil((now.range_m / within_m - 1) / 2)
    if orbits < 1:
        return
    start_s = craft.now_s + SLEW_LEAD_S
    stop_s = start_s + orbits * period_s
    start, free = now.at(start_s).estimate, now.at(stop_s).estimate
    to_go_m = dot(free.offset_gcrf, unit(free.v_gcrf)) - now.range_m / (2 * orbits + 1)
    setting_off = unit(start.v_gcrf) * (-to_go_m / (3 * orbits * period_s))
    yield from nudge(craft, setting_off, start_s, "drift in")
    yield from watch(craft, stop_s - SLEW_LEAD_S)
    stopping = stopping_burn(relative(craft).at(stop_s))
    craft.memory.planned_m_s += norm(setting_off) + norm(stopping)
    yield from nudge(craft, stopping, stop_s, "drift in")
