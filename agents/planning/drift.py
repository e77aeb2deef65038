"""The drift method: search on estimates, then work out the best tours burn by burn, as they would be flown."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from agents.guidance.transfer import Goal, Transfer, plan_transfer
from agents.navigation.orbit import Orbit
from agents.planning.beam import BeamSearch
from agents.planning.drag_outlook import drag_allowance_m_s, foreseen
from agents.planning.estimate import impulsive_m_s, low_thrust
from agents.planning.objects import Orbits
from agents.planning.problem import Leg, Problem, Tour, TransferCost
from agents.planning.values import values_of
from twin.astro.constants import DAY_S

FAR_STAGE_M = 150e3
"""The large burns end this far behind the target, where their errors do no harm."""
CLOSING_M_S = 2.2
"""From there to the search: two hops along the track, with their corrections."""

_MOST_OBJECTS = 2500
_OPTIMISM = 0.95
"""A tour seldom works out cheaper than this share of its estimate."""
_TRIES_PER_CAPTURE = 20
_PESSIMISM = 1.5
"""Nor is the estimate of a leg often this many times too high."""
_REDATED = 3
_DIP_M = 30e3


def _allowing_for_drag(cost: TransferCost) -> TransferCost:
    return lambda chaser, target, duration_s: (
        cost(chaser, target, duration_s) + drag_allowance_m_s(chaser, target, duration_s)
    )


class _Estimates(Sequence[Tour]):
    """Tours from columns, best first. Each is made when it is asked for, since of thousands a few are."""

    def __init__(self, *columns: np.ndarray) -> None:
        """The fields of the legs and then those of the tours, in their order."""
        self._columns = columns
        self._order = np.argsort(-columns[-1], kind="stable")

    def __len__(self) -> int:
        return len(self._order)

    def __getitem__(self, index: Any) -> Any:
        *legs, end_s, value, worth = (column[self._order[index]].tolist() for column in self._columns)
        return Tour(list(map(Leg, *legs)), end_s, value, worth)


class Drift:
    """The tours of one problem."""

    def __init__(self, problem: Problem) -> None:
        drive = problem.brief.ship.drive
        objects = problem.objects
        steady = problem.steady
        self._values = values_of(objects[steady], problem, "count")
        self.problem = replace(problem, objects=objects[steady])
        self._cost = problem.cost or _allowing_for_drag(
            low_thrust(drive, problem.start) if drive else impulsive_m_s
        )
        self._worked: dict[tuple[int | None, float, int, float], Leg | None] = {}

    def estimates(self) -> Sequence[Tour]:
        """The longest tours that the search finds, best first, with the legs as estimated."""
        rows = self._within_reach()
        problem = self.problem
        if not len(rows):
            return []
        search = BeamSearch(replace(problem, objects=problem.objects[rows]), self._values[rows], self._cost)
        beam = search.run()
        stay_s = problem.settings.capture_days * DAY_S
        ids = problem.objects.id[rows][beam.rows]
        arrivals_s = search.dates_s[beam.dates]
        departures_s = np.column_stack([np.full(len(beam), problem.depart_s), arrivals_s[:, :-1] + stay_s])
        costs_m_s = beam.costs_m_s + (0.0 if problem.cost else CLOSING_M_S)
        values = self._values[rows][beam.rows].sum(axis=1)
        ends_s = arrivals_s[:, -1] + stay_s
        worths = problem.worth(values, costs_m_s.sum(axis=1), (ends_s - problem.start.time_s) / DAY_S)
        return _Estimates(ids, departures_s, arrivals_s, costs_m_s, ends_s, values, worths)

    def best(self, estimates: Sequence[Tour], count: int) -> list[Tour]:
        """Work out estimates in turn, until none that is left could be among the best. One tour an order."""
        problem = self.problem
        tries = _TRIES_PER_CAPTURE * self.problem.captures + 2 * (count - 1)
        found: list[Tour] = []
        seen: set[tuple[int, ...]] = set()
        for estimate in estimates:
            days = (estimate.end_s - problem.start.time_s) / DAY_S
            hoped = problem.worth(estimate.targets_value, _OPTIMISM * estimate.delta_v_m_s, days)
            if len(seen) == tries or (len(found) >= count and hoped < found[count - 1].value):
                break
            if tuple(estimate.targets) not in seen:
                seen.add(tuple(estimate.targets))
                if tour := self.affordable(estimate.legs):
                    found = sorted([*found, tour], key=lambda tour: -tour.value)
        return found[:count]

    def redated(self, tour: Tour, step_s: float) -> Tour:
        """The same order, with each arrival a step sooner or later where the phases make that cheaper."""
        problem = self.problem
        settings = self.problem.settings
        stay_s = settings.capture_days * DAY_S
        least_s = settings.min_transfer_days * DAY_S
        starts: list[Sequence[Leg]] = [[]]
        for leg in tour.legs:
            bests: list[Tour] = []
            for arrival_s in leg.arrival_s - step_s, leg.arrival_s, leg.arrival_s + step_s:
                options = (
                    self.worked_out([*legs, replace(leg, arrival_s=arrival_s)])
                    for legs in starts
                    if (legs[-1].arrival_s + stay_s if legs else problem.depart_s) + least_s <= arrival_s + 1
                    and arrival_s + stay_s <= problem.deadline_s + 1
                )
                bests += sorted(filter(None, options), key=lambda option: option.delta_v_m_s)[:1]
            starts = [best.legs for best in bests]
        return max([tour, *filter(None, map(self.affordable, starts))], key=lambda option: option.value)

    def affordable(self, legs: Sequence[Leg]) -> Tour | None:
        tour = self.worked_out(legs)
        return tour if tour and tour.delta_v_m_s <= self.problem.transfer_budget_m_s(len(legs)) else None

    def worked_out(self, legs: Sequence[Leg]) -> Tour | None:
        """The tour of these targets and dates of arrival, or None if it cannot be flown."""
        problem = self.problem
        done: list[Leg] = []
        for leg in legs:
            before = done[-1] if done else None
            key = (
                before.target if before else None,
                before.arrival_s if before else 0.0,
                leg.target,
                leg.arrival_s,
            )
            if key not in self._worked:
                self._worked[key] = leg if problem.cost else self._leg(before, leg.target, leg.arrival_s)
            if (worked := self._worked[key]) is None:
                return None
            done.append(worked)
        end_s = round(done[-1].arrival_s + problem.settings.capture_days * DAY_S, 3)
        value = float(sum(self._values[problem.objects.row(leg.target)] for leg in done))
        spent_m_s = sum(leg.delta_v_m_s for leg in done)
        days = (end_s - problem.start.time_s) / DAY_S
        return Tour(done, end_s, value, float(problem.worth(value, spent_m_s, days)))

    def _leg(self, before: Leg | None, target: int, arrival_s: float) -> Leg | None:
        problem = self.problem
        brief = self.problem.brief
        objects = self.problem.objects
        chaser = problem.start
        depart_s = problem.depart_s
        if before:
            chaser = brief.sinking(objects.orbits.one(objects.row(before.target)).at(before.arrival_s))
            depart_s = before.arrival_s + problem.settings.capture_days * DAY_S
        if target not in objects.id or arrival_s < depart_s + 2 * chaser.period_s:
            return None
        if arrival_s + problem.settings.capture_days * DAY_S >= objects.down_s[objects.row(target)]:
            return None
        known_s = problem.start.time_s
        there = objects.orbits.one(objects.row(target))
        there = foreseen(there, problem.almanac, there.time_s, known_s, arrival_s).at(depart_s)
        chaser = foreseen(chaser, problem.almanac, 0.0, known_s, arrival_s)
        goal = Goal(there, FAR_STAGE_M, depart_s, arrival_s, brief.allowance(problem.almanac))
        transfer = plan_transfer(chaser.at(depart_s), goal)
        if transfer is None or self._dips(transfer, there.at(arrival_s)):
            return None
        efficiency = brief.ship.drive.efficiency(chaser.period_s) if brief.ship.drive else 1.0
        delta_v_m_s = float(transfer.delta_v_m_s + transfer.miss_m_s) / efficiency + CLOSING_M_S
        delta_v_m_s += float(drag_allowance_m_s(chaser, there, arrival_s - depart_s))
        return Leg(target, depart_s, arrival_s, delta_v_m_s, transfer)

    def _dips(self, transfer: Transfer, end: Orbit) -> bool:
        ends_m = min(transfer.path[0].perigee_m, end.perigee_m) - _DIP_M
        floor_m = min(self.problem.settings.lowest_perigee_km * 1e3, ends_m)
        return any(orbit.perigee_m < floor_m for orbit in transfer.path)

    def _within_reach(self) -> np.ndarray:
        """The rows worth searching. No tour reaches an object for less than the direct leg with all the time."""
        problem = self.problem
        span_s = max(problem.deadline_s - problem.depart_s, DAY_S)
        chaser = Orbits.of(problem.start).at(problem.deadline_s)
        targets = problem.objects.orbits.at(problem.deadline_s)
        if problem.cost:
            least_m_s = np.broadcast_to(problem.cost(chaser, targets, span_s), len(problem.objects))
            rows = np.arange(len(problem.objects))
        else:  # the perigees may line up on some other date
            chaser, targets = (replace(o, eccentricity=np.abs(o.eccentricity)) for o in (chaser, targets))
            least_m_s = impulsive_m_s(chaser, targets, span_s)
            rows = np.flatnonzero(least_m_s <= problem.transfer_budget_m_s(1))
        worth = problem.worth(self._values[rows] * problem.captures, np.minimum(least_m_s[rows], 1e9))
        return np.sort(rows[np.argsort(-worth, kind="stable")[:_MOST_OBJECTS]])


@dataclass(frozen=True)
class Solution:
    tours: list[Tour]
    drift: Drift
    estimates: Sequence[Tour]

    def trade(self, points: int = 12) -> list[Tour]:
        """The tours that no other beats in both ΔV and time, soonest first."""
        found = list(self.tours)
        estimates = list(self.estimates)
        ends_s = sorted({estimate.end_s for estimate in estimates})
        for end_s in {ends_s[round(x**1.5 * (len(ends_s) - 1))] for x in np.linspace(0, 1, points) if found}:
            cheapest = sorted((e for e in estimates if e.end_s == end_s), key=lambda e: e.delta_v_m_s)
            found += filter(None, (self.drift.affordable(estimate.legs) for estimate in cheapest[:4]))
        front: list[Tour] = []
        for tour in sorted(found, key=lambda tour: (tour.end_s, tour.delta_v_m_s)):
            if tour.delta_v_m_s < (front[-1].delta_v_m_s if front else math.inf):
                front.append(tour)
        return front


def solve(problem: Problem, count: int = 1) -> Solution:
    """The best tours with as many captures as the budget and the time allow."""
    while True:
        drift = Drift(problem)
        estimates = drift.estimates()
        if not estimates or len(estimates[0].legs) == 1:
            return _single(drift, estimates, count)
        if tours := drift.best(estimates, max(count, _REDATED)):
            if not problem.cost:
                step_s = float(np.diff(problem.dates_s).max(initial=0.0))
                tours[:_REDATED] = [drift.redated(tour, step_s) for tour in tours[:_REDATED]]
            return Solution(sorted(tours, key=lambda tour: -tour.value)[:count], drift, estimates)
        problem = replace(problem, captures=len(estimates[0].legs) - 1)


def _single(drift: Drift, estimates: Sequence[Tour], count: int) -> Solution:
    """Tours of one capture. If none is within the budget by its estimate, one may still work out within it."""
    problem = drift.problem
    tours = drift.best(estimates, count)
    if not (tours or problem.cost or problem.settings.budget_m_s):
        estimates = Drift(
            replace(problem, captures=1, budget_m_s=_PESSIMISM * problem.budget_m_s)
        ).estimates()
        tours = drift.best(sorted(estimates, key=lambda tour: tour.delta_v_m_s), count)
    return Solution(tours, drift, estimates)
