"""Choosing a target, and waiting for its plane to come round."""

from typing import Literal

import numpy as np

from agents.craft import Craft, PhaseFailed, Steps
from agents.navigation.orbit import Orbit
from agents.planning.selection import Opportunity, rank_catalog, rank_sets
from agents.routines import coast, determine_orbit
from agents.settings import Count, NotNegative, Positive, Settings
from subsystems.bus import Process
from subsystems.segment import Gear
from twin.catalog.report import Report
from twin.constants import DAY_S

_SHORTLIST = 6
_SHORTLIST_ROUNDS = 4
_REVIEW_EVERY_S = 30 * DAY_S
_DEPART_EARLY_S = 4 * DAY_S
"""The transfer starts before the planes align, so that its burns can lie on either side."""


class ChoiceSettings(Settings):
    kinds: list[Literal["debris", "rocket body", "payload", "unknown"]] = ["debris"]
    targets: list[Count] = []
    """Catalog numbers to choose from, in place of `kinds`."""
    max_size_m: Positive = 1.0
    max_mass_kg: Positive = 2.0
    max_decay_m_day: Positive = 100.0
    """An object that sinks faster cannot be predicted well enough from one element set to the next."""
    max_wait_days: NotNegative = 365.0
    reserve_m_s: NotNegative = 60.0
    """Kept back from the transfer, for the approach and for disposal."""


class TargetLost(Exception):
    """This target cannot be had, though another may be."""


def budget_m_s(craft: Craft, settings: ChoiceSettings) -> float:
    return craft.delta_v_left_m_s - settings.reserve_m_s


def choose_target(craft: Craft, settings: ChoiceSettings, latest_s: float) -> Process[Opportunity]:
    """Shortlist from the catalog, have surveillance look at those, and take the best that proves fit."""
    rejected = list(craft.memory.passed_over)
    for _ in range(_SHORTLIST_ROUNDS):
        orbit = yield from determine_orbit(craft)
        shortlist = _shortlist(craft, settings, orbit, latest_s, rejected)
        craft.surveillance.task(shortlist)
        yield from await_element_sets(craft)
        fit = [r.element_set for r in map(craft.surveillance.latest, shortlist) if _is_fit(r, settings)]
        ranked = rank_sets(orbit.at(craft.now_s), fit, craft.almanac.epoch_s, latest_s) if fit else []
        for best in ranked:
            if best.delta_v_m_s <= budget_m_s(craft, settings):
                _adopt(craft, best)
                return best
        rejected += shortlist
    raise PhaseFailed("no reachable target: those within reach are too large, too heavy or sinking too fast")


def await_element_sets(craft: Craft) -> Steps:
    yield from coast(craft, craft.surveillance.next_issue_s() + 1.0)


def await_alignment(craft: Craft, settings: ChoiceSettings, chance: Opportunity, latest_s: float) -> Steps:
    """Let J2 turn the planes, checking the date now and then against fresh element sets."""
    while chance.time_s - craft.now_s > _DEPART_EARLY_S + DAY_S:
        yield from coast(
            craft, min(chance.time_s - _DEPART_EARLY_S, craft.now_s + _REVIEW_EVERY_S), Gear.MEAN
        )
        orbit = yield from determine_orbit(craft)
        chance = rank_sets(orbit, [latest_report(craft).element_set], craft.almanac.epoch_s, latest_s)[0]
    if chance.delta_v_m_s > budget_m_s(craft, settings):
        raise TargetLost(f"drifted out of reach ({chance.delta_v_m_s:.0f} m/s)")


def latest_report(craft: Craft) -> Report:
    if craft.memory.target is None:
        raise PhaseFailed("no target has been chosen")
    report = craft.surveillance.latest(craft.memory.target)
    if report.decayed:
        raise TargetLost("has decayed")
    return report


def _shortlist(
    craft: Craft, settings: ChoiceSettings, orbit: Orbit, latest_s: float, rejected: list[int]
) -> list[int]:
    catalog = craft.surveillance.catalog
    wanted = (
        np.isin(catalog.id, settings.targets) if settings.targets else np.isin(catalog.kind, settings.kinds)
    )
    candidates = catalog.select(wanted & ~np.isin(catalog.id, rejected))
    if not len(candidates):
        raise PhaseFailed("no reachable target: the catalog has no suitable object of the kind wanted")
    ranked, budget = (
        rank_catalog(orbit, candidates, craft.almanac.epoch_s, latest_s, 200),
        budget_m_s(craft, settings),
    )
    shortlist: list[int] = []
    for chance in ranked:
        if len(shortlist) < _SHORTLIST and chance.delta_v_m_s <= budget:
            shortlist += [chance.id] if _is_steady(Report(catalog[chance.id]), settings) else []
    if not shortlist:
        cheapest = min(ranked, key=lambda chance: chance.delta_v_m_s)
        catch = (
            "sinks too fast" if cheapest.delta_v_m_s <= budget else f"{max(budget, 0):.0f} m/s can be spent"
        )
        raise PhaseFailed(
            f"no reachable target: the cheapest, object {cheapest.id}, needs {cheapest.delta_v_m_s:.0f} m/s and {catch}"
        )
    return shortlist


def _is_steady(report: Report, settings: ChoiceSettings) -> bool:
    return abs(report.element_set.decay_rate_m_s) * DAY_S <= settings.max_decay_m_day


def _is_fit(report: Report, settings: ChoiceSettings) -> bool:
    small = report.size_m <= settings.max_size_m and report.mass_kg <= settings.max_mass_kg
    return not report.decayed and small and _is_steady(report, settings)


def _adopt(craft: Craft, chance: Opportunity) -> None:
    craft.memory.target = chance.id
    craft.surveillance.task([chance.id])
    name, days = latest_report(craft).element_set.name, (chance.time_s - craft.now_s) / DAY_S
    text = f"Chose object {chance.id} ({name or 'unnamed'}): about {chance.delta_v_m_s:.0f} m/s in {days:.0f} days"
    craft.log("target", text, target=chance.id, name=name, delta_v_m_s=chance.delta_v_m_s)
