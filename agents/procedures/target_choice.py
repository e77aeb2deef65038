"""Choosing targets in flight: keeping to the tour while it holds, and planning again when it does not."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from agents.aborts import PhaseFailed
from agents.craft import Craft
from agents.navigation.orbit import Orbit
from agents.planning.candidates import candidates
from agents.planning.drift import Drift, solve
from agents.planning.objects import Objects
from agents.planning.problem import Brief, Leg, Problem, Tour, first_problem
from agents.planning.reach import cheapest_target, out_of_reach
from agents.planning.settings import ChoiceSettings
from agents.procedures.element_sets import await_element_sets, trusted_report
from agents.procedures.firing import drive_of
from agents.procedures.routines import coast, determine_orbit
from subsystems.interface.bus import Process
from subsystems.interface.segment import Fidelity
from twin.astro.constants import DAY_S
from twin.catalog.surveillance_report import Report

_MOST_TOURS = 12
"""How many to look into before giving up."""
_STILL_GOOD = (1.1, 3.0)
"""A tour is kept while it costs no more than this share of what it did, and these m/s."""
_DECAY_SLACK = 2.0
"""The air changes from day to day, so an object is dropped only when it sinks this many times too fast."""
_REDATING_S = (DAY_S, 3 * DAY_S, 9 * DAY_S)
_KEPT_OF_A_LEG = 0.5
"""New dates leave each later leg this share of its time, since a slow capture before it has to come out of that."""
_LOOK_EVERY_S = 4 * DAY_S
FAR, NEAR, SEARCHING = range(3)
"""The stages of reaching a target. From `SEARCHING` up, each number is one search point."""


class TargetLost(Exception):
    """This target cannot be had, though another may be. The message and the cause follow the object's name."""

    def __init__(self, reason: str, cause: str | None = None) -> None:
        super().__init__(reason)
        self.cause = cause or reason


@dataclass
class Itinerary:
    """What has been decided so far."""

    legs: list[Leg] = field(default_factory=list)
    """Those still to fly."""
    begun: bool = False
    priced: int = 0
    """How many of the mission's captures some tour has included."""
    observed: set[int] = field(default_factory=set)
    unfit: dict[int, str] = field(default_factory=dict)
    """With what surveillance found against each."""
    stage: int = FAR
    """How many stages of the way to the present target are behind the craft."""
    loiter_until_s: float | None = None


def brief_of(craft: Craft) -> Brief:
    return craft.memory.notes["brief"]


def present_brief(craft: Craft) -> Brief:
    """With the thrusters that still work, and the mass that is left."""
    return brief_of(craft).driven_by(drive_of(craft))


def itinerary_of(craft: Craft) -> Itinerary:
    return craft.memory.notes.setdefault("itinerary", Itinerary())


def own_orbit(craft: Craft) -> Process[Orbit]:
    return brief_of(craft).sinking((yield from determine_orbit(craft)))


def latest_report(craft: Craft) -> Report:
    if craft.memory.target is None:
        raise PhaseFailed("no target has been chosen")
    report = trusted_report(craft, craft.memory.target)
    if report.decayed:
        raise TargetLost("has decayed")
    return report


def follow_tour(craft: Craft, choice: ChoiceSettings) -> Process[int]:
    """Take the tour's next target, once fresh element sets have shown that the rest of it still holds."""
    itinerary = itinerary_of(craft)
    objects = _candidates(craft, choice)
    if not itinerary.begun:
        itinerary.legs = _launch_plan(craft, choice, objects)
        itinerary.begun = True
    setback = _setback(craft)
    gone = _gone(craft)
    legs = [leg for leg in itinerary.legs if leg.target not in gone][: _to_go(craft)]
    for _ in range(_MOST_TOURS):
        targets = [leg.target for leg in legs]
        fit = yield from _vet(craft, choice, targets)
        problem = yield from _problem(craft, choice, objects)
        kept = _repriced(problem, legs) if fit and legs else None
        if kept and not setback and _holds(kept, legs):
            return _adopt_tour(craft, kept)
        if legs or craft.memory.captured or craft.memory.passed_over:
            craft.log("replan", f"Planning again: {setback or _flaw(problem, legs, fit, kept)}")
        tour = _best_tour(problem, kept, itinerary)
        if tour is kept or set(tour.targets) <= set(targets):
            return _adopt_tour(craft, tour)
        legs = _bare(tour)
        setback = None
    raise PhaseFailed(
        "no reachable target: those within reach are too large, too heavy or sinking too fast",
        cause="no reachable target",
        remedy="widen the limits in [phases.tracking]",
    )


def resume_tour(craft: Craft, choice: ChoiceSettings) -> Process[int]:
    """After a fault on the way, go on to the same target, if the tank still covers the whole tour."""
    itinerary = itinerary_of(craft)
    first, *rest = itinerary.legs
    problem = yield from _problem(craft, choice, _candidates(craft, choice))
    if Drift(problem).affordable(
        [replace(first, arrival_s=max(first.arrival_s, craft.now_s + DAY_S)), *rest]
    ):
        return first.target
    craft.memory.target = None
    return (yield from follow_tour(craft, choice))


def await_opportunity(
    craft: Craft, choice: ChoiceSettings, limit_m_s: float, within_s: float
) -> Process[int]:
    """Loiter until some object can be had soon and cheaply, as Sprague (2016, section 13.7) proposes."""
    brief = brief_of(craft)
    itinerary = itinerary_of(craft)
    objects = _candidates(craft, choice)
    if itinerary.loiter_until_s is None:
        itinerary.loiter_until_s = craft.now_s + choice.max_wait_days * DAY_S
        craft.log("loiter", f"Loitering until an object comes within {limit_m_s:g} m/s")
    while True:
        problem = yield from _problem(craft, choice, objects)
        problem = replace(
            problem,
            captures=1,
            deadline_s=problem.depart_s + within_s + brief.settings.capture_days * DAY_S,
            budget_m_s=min(problem.budget_m_s, limit_m_s + problem.allowance_m_s),
        )
        if tours := solve(problem).tours:
            if (yield from _vet(craft, choice, tours[0].targets)):
                itinerary.loiter_until_s = None
                return _adopt(craft, tours[0])
        elif craft.now_s >= itinerary.loiter_until_s:
            raise PhaseFailed(
                f"no reachable target: none came within {max(problem.transfer_budget_m_s(1), 0):.0f} m/s "
                f"in {choice.max_wait_days:g} days",
                cause="no reachable target",
                remedy="raise phases.tracking.opportunity_m_s or max_wait_days",
            )
        else:
            craft.surveillance.task([])
            yield from coast(craft, craft.now_s + _LOOK_EVERY_S, Fidelity.AVERAGED)


def _candidates(craft: Craft, choice: ChoiceSettings) -> Objects:
    return candidates(craft.surveillance.catalog, craft.almanac.epoch_s, choice, brief_of(craft).fragments_m)


def _launch_plan(craft: Craft, choice: ChoiceSettings, objects: Objects) -> list[Leg]:
    brief, captures = brief_of(craft), _to_go(craft)
    if (key := (repr(choice), captures)) not in brief.plans:
        first = first_problem(brief, choice, craft.surveillance.catalog, craft.almanac, objects, captures)
        brief.plans[key] = [leg for tour in solve(first).tours for leg in _bare(tour)]
    return list(brief.plans[key])


def _setback(craft: Craft) -> str | None:
    """Why the tour in hand needs a second look, whatever it now costs."""
    memory = craft.memory
    targets = [leg.target for leg in itinerary_of(craft).legs]
    if given_up := [id for id in targets if id in memory.passed_over]:
        return f"object {given_up[0]} was given up"
    if memory.captured and len(set(targets) - set(memory.captured)) < _to_go(craft):
        return "the tour is short of the captures that are wanted"
    return None


def _repriced(problem: Problem, legs: Sequence[Leg]) -> Tour | None:
    """The tour costed from the present orbits, or None if it is no longer feasible. Its dates are moved to recover
    most of the cost of errors in phase since it was planned."""
    drift = Drift(replace(problem, deadline_s=legs[-1].arrival_s + problem.settings.capture_days * DAY_S))
    tour = drift.worked_out(legs)
    for step_s in _REDATING_S:
        if tour and len(legs) > 1 and tour.delta_v_m_s > sum(leg.delta_v_m_s for leg in legs):
            moved = drift.redated(tour, step_s)
            tour = moved if _leaves_room(moved.legs, legs) else tour
    return tour and drift.affordable(tour.legs)


def _leaves_room(moved: Sequence[Leg], planned: Sequence[Leg]) -> bool:
    return all(
        new.arrival_s - new.depart_s >= _KEPT_OF_A_LEG * (old.arrival_s - old.depart_s)
        for new, old in zip(moved[1:], planned[1:], strict=True)
    )


def _flaw(problem: Problem, legs: Sequence[Leg], fit: bool, kept: Tour | None) -> str:
    if not fit:
        return "a target cannot be taken"
    if kept:
        return f"the tour now costs {kept.delta_v_m_s:.0f} m/s"
    if legs and legs[0].arrival_s < problem.soonest_arrival_s:
        return "too little time is left for the next leg"
    return "the tank no longer covers the tour"


def _best_tour(problem: Problem, kept: Tour | None, itinerary: Itinerary) -> Tour:
    """The longest, then the most valuable. The plan's last day is overrun only for the sake of more captures."""
    tours = [kept] if kept else []
    if last_day := problem.settings.max_days:
        tours += solve(replace(problem, deadline_s=last_day * DAY_S)).tours
    longest = max((len(tour.legs) for tour in tours), default=0)
    if not last_day:
        tours += solve(problem).tours
    elif longest < problem.captures:
        tours += [tour for tour in solve(problem).tours if len(tour.legs) > longest]
    if not tours:
        unfit = "".join(f"object {id} {objection}; " for id, objection in list(itinerary.unfit.items())[-1:])
        raise PhaseFailed(
            f"no reachable target: {unfit}{out_of_reach(problem, cheapest_target(problem))}",
            cause="no reachable target",
        )
    return max(tours, key=lambda tour: (len(tour.legs), tour.value))


def _to_go(craft: Craft) -> int:
    return max(1, min(craft.captures_to_go, round(craft.telemetry.nets_left)))


def _gone(craft: Craft) -> list[int]:
    return [*craft.memory.captured, *craft.memory.passed_over, *itinerary_of(craft).unfit]


def _problem(craft: Craft, choice: ChoiceSettings, objects: Objects) -> Process[Problem]:
    """From where the craft is, with all that surveillance has told it, and a fresh horizon."""
    brief = present_brief(craft)
    catalog = craft.surveillance.catalog
    captures = _to_go(craft)
    orbit = yield from own_orbit(craft)
    reports = [trusted_report(craft, id) for id in itinerary_of(craft).observed]
    objects = objects[~np.isin(objects.id, _gone(craft))].updated(reports, craft.almanac.epoch_s)
    return replace(
        first_problem(brief, choice, catalog, craft.almanac, objects, captures),
        start=orbit,
        depart_s=craft.now_s,
        deadline_s=craft.now_s + brief.horizon_s(choice, captures),
        budget_m_s=craft.delta_v_left_m_s - choice.reserve_m_s,
    )


def _vet(craft: Craft, choice: ChoiceSettings, targets: list[int]) -> Process[bool]:
    """Have surveillance look at these objects, and note any that cannot be taken."""
    itinerary = itinerary_of(craft)
    craft.surveillance.task(targets)
    yield from await_element_sets(craft)
    itinerary.observed.update(targets)
    for id in targets:
        if objection := _objection(craft.surveillance.latest(id), choice):
            itinerary.unfit[id] = objection
            craft.log("target_unfit", f"Object {id} {objection}", target=id)
    return itinerary.unfit.keys().isdisjoint(targets)


def _objection(report: Report, choice: ChoiceSettings) -> str | None:
    if report.decayed:
        return "has decayed"
    measures = (
        (report.size_m, "size", "m", "small", "large"),
        (report.mass_kg, "mass", "kg", "light", "heavy"),
    )
    for value, name, unit, low, high in measures:
        least, most = (getattr(choice, f"{end}_{name}_{unit}") for end in ("min", "max"))
        if not least <= value <= most:
            word, end, limit = (high, "max", most) if value > most else (low, "min", least)
            return f"proves too {word} for phases.tracking.{end}_{name}_{unit} = {limit:g}, at {value:.2f} {unit}"
    sinking_m_day = abs(report.element_set.decay_rate_m_s) * DAY_S
    too_fast = sinking_m_day > _DECAY_SLACK * choice.max_decay_m_day
    return (
        f"sinks too fast for phases.tracking.max_decay_m_day, at {sinking_m_day:.0f} m a day"
        if too_fast
        else None
    )


def _holds(tour: Tour, planned: Sequence[Leg]) -> bool:
    return tour.delta_v_m_s <= _STILL_GOOD[0] * sum(leg.delta_v_m_s for leg in planned) + _STILL_GOOD[1]


def _bare(tour: Tour) -> list[Leg]:
    return [replace(leg, transfer=None) for leg in tour.legs]


def _adopt_tour(craft: Craft, tour: Tour) -> int:
    itinerary = itinerary_of(craft)
    days = (tour.end_s - craft.now_s) / DAY_S
    text = f"Tour of {', '.join(map(str, tour.targets))}: {tour.delta_v_m_s:.0f} m/s in {days:.0f} days"
    added = tour.legs[max(0, itinerary.priced - len(craft.memory.captured)) :]
    itinerary.priced += len(added)
    added_m_s = sum(leg.delta_v_m_s for leg in added)
    craft.log(
        "tour", text, targets=tour.targets, delta_v_m_s=tour.delta_v_m_s, added_m_s=added_m_s, days=days
    )
    return _adopt(craft, tour)


def _adopt(craft: Craft, tour: Tour) -> int:
    itinerary = itinerary_of(craft)
    leg = tour.legs[0]
    itinerary.legs = _bare(tour)
    itinerary.stage = FAR
    craft.memory.target = leg.target
    craft.surveillance.task([leg.target])
    name = latest_report(craft).element_set.name
    days = (leg.arrival_s - craft.now_s) / DAY_S
    text = (
        f"Chose object {leg.target} ({name or 'unnamed'}): about {leg.delta_v_m_s:.0f} m/s in {days:.0f} days"
    )
    craft.log("target", text, target=leg.target, name=name, delta_v_m_s=leg.delta_v_m_s)
    return leg.target
