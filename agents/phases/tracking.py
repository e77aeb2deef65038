"""Choosing a target, flying to it, and finding it with the camera."""

import math
from typing import Literal

from agents.aborts import PhaseFailed, with_remedy
from agents.craft import Craft, Steps
from agents.executive.phase import phase
from agents.phases.defaults import tracking_defaults
from agents.planning.drift import CLOSING_M_S, FAR_STAGE_M
from agents.planning.settings import ChoiceSettings
from agents.procedures.element_sets import await_element_sets
from agents.procedures.proximity.acquisition import converge, drift_in, find, start_filter
from agents.procedures.proximity.camera_tracking import relative
from agents.procedures.target_choice import (
    FAR,
    NEAR,
    SEARCHING,
    TargetLost,
    await_opportunity,
    brief_of,
    follow_tour,
    itinerary_of,
    latest_report,
    resume_tour,
)
from agents.procedures.transfers import Move, transfer
from subsystems.interface.bus import Process
from subsystems.interface.tags import Tag
from twin.astro.constants import DAY_S
from twin.core.settings import Count, Positive

_NEAR_STAGE_M = 40e3
_NOT_FOUND = "was not found by the camera"


class TrackingSettings(ChoiceSettings):
    strategy: Literal["tour", "opportunistic"] = "tour"
    """Fly the drift method's tour, or loiter and take what comes near."""
    opportunity_m_s: Positive = 60.0
    """The opportunist takes an object that can be reached for so much."""
    opportunity_days: Positive = 8.0
    """The longest transfer that the opportunist makes."""
    search_from_km: Positive = 10.0
    """How far behind the element set's position the first search is made."""
    search_down_to_km: Positive = 5.0
    """A search that finds nothing is made again from half as far, down to this."""
    last_searches: Count = 1
    """How many times to search from the nearest point, each on the newest element set."""
    search_orbits: Positive = 3.0
    converged_error: Positive = 0.05
    """One sigma of the relative position, as a share of the range."""
    converge_orbits: Count = 5
    hand_over_km: Positive = 15.0
    """From farther than this, the craft drifts nearer before the first hop, which costs far less."""
    max_targets: Count = 2
    """How many objects to try before giving up."""

    @property
    def search_points_m(self) -> list[float]:
        halvings = max(0, math.floor(math.log2(self.search_from_km / self.search_down_to_km)))
        points_m = [self.search_from_km * 1e3 / 2**count for count in range(halvings + 1)]
        return points_m + points_m[-1:] * (self.last_searches - 1)


@phase(
    TrackingSettings,
    tags=[Tag.SEARCH, Tag.THRUSTING, Tag.PROXIMITY],
    devices=["gnss", "camera", ("thruster", "translation_thruster", "ion_thruster")],
    defaults=tracking_defaults,
    leaves=lambda settings: {
        "target": "in_sight",
        "range_m": 1e3 * min(settings.search_from_km, settings.hand_over_km),
    },
)
def tracking(craft: Craft, settings: TrackingSettings) -> Steps:
    """Choose a target, drift and transfer to it, find it with the camera, and converge the filter.

    Entered again, it goes on from the stage that it had reached.
    """
    memory = craft.memory
    story: list[str] = []
    first_cause = None
    for _ in range(settings.max_targets):
        try:
            target = yield from _choose(craft, settings)
        except PhaseFailed as failure:
            raise PhaseFailed(
                "; then ".join([*story, str(failure)]), cause=first_cause or failure.cause
            ) from None
        try:
            yield from _reach(craft, settings)
            yield from drift_in(craft, settings.hand_over_km * 1e3)
            return
        except TargetLost as why:
            story.append(f"object {target} {why}")
            first_cause = first_cause or f"the target {why.cause}"
            craft.log("target_lost", f"Object {target} {why}", target=target)
            memory.passed_over.append(target)
            memory.relative = memory.target = None
            craft.bus.switch_payload(False)
    raise PhaseFailed("; then ".join(story), cause=first_cause)


def _choose(craft: Craft, settings: TrackingSettings) -> Process[int]:
    if (target := craft.memory.target) is not None:
        craft.surveillance.task([target])
        itinerary = itinerary_of(craft)
        if itinerary.stage == FAR and len(itinerary.legs) > 1 and itinerary.legs[0].target == target:
            return (yield from resume_tour(craft, settings))
        return target
    if settings.strategy == "tour":
        return (yield from follow_tour(craft, settings))
    days = max(settings.opportunity_days, brief_of(craft).settings.min_transfer_days)
    return (yield from await_opportunity(craft, settings, settings.opportunity_m_s, days * DAY_S))


def _reach(craft: Craft, settings: TrackingSettings) -> Steps:
    """Close in by stages until the camera has the target, and the filter its range."""
    itinerary = itinerary_of(craft)
    near = craft.memory.relative is not None and relative(craft).range_m < _NEAR_STAGE_M
    if near and (yield from _acquire(craft, settings)):
        return
    if itinerary.stage == FAR:
        yield from transfer(craft, _main_move(craft), craft.delta_v_left_m_s - settings.reserve_m_s)
        itinerary.stage = NEAR
    if itinerary.stage == NEAR:
        yield from _phase_to(craft, _NEAR_STAGE_M, orbits=10)
        itinerary.stage = SEARCHING
    for behind_m in settings.search_points_m[itinerary.stage - SEARCHING :]:
        yield from _phase_to(craft, behind_m, orbits=5, on_fresh_set=True)
        yield from start_filter(craft)
        if (yield from _acquire(craft, settings)):
            return
        itinerary.stage += 1
    raise TargetLost(
        with_remedy(_NOT_FOUND, "raise craft.sensors.camera.faintest_magnitude, or lower search_down_to_km"),
        cause=_NOT_FOUND,
    )


def _acquire(craft: Craft, settings: TrackingSettings) -> Process[bool]:
    found = yield from find(craft, settings.search_orbits)
    return found and (yield from converge(craft, settings.converged_error, settings.converge_orbits))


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
        yield from await_element_sets(craft)
    move = Move("phasing", behind_m, craft.now_s + orbits * craft.period_s, CLOSING_M_S)
    yield from transfer(craft, move, craft.delta_v_left_m_s)
