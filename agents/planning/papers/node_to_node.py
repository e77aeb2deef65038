"""Hudnut's method (2021): filter the catalog by the cost from the first orbit, then try every order.

It holds the orbits as they are at the epoch and leaves out phasing, so its tours cannot be flown as priced.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

import numpy as np

from agents.planning.objects import Objects, Orbits
from agents.planning.problem import Leg, Problem, Tour, TransferCost
from agents.planning.values import values_of
from twin.astro.constants import MU_EARTH_M3_S2
from twin.core.errors import InputError

_BATCH = 200_000
_MOST_TOURS = 300_000_000
_MOST_TARGETS = 3000
_BUDGET_STEPS = 20
_COPLANAR_RAD = 1e-9


def two_burn_m_s(chaser: Orbits, target: Orbits, duration_s: Any = 0.0) -> Any:
    """A `TransferCost`: from one end of the line of nodes to the other, at the cheaper end (section 2.2).

    Planes that coincide have no such line, and take that of the difference in eccentricity.
    """
    pole, e = _vectors(chaser)
    other_pole, other_e = _vectors(target)
    line = np.cross(pole, other_pole)
    for fallback in other_e - e, np.cross(pole, (0.48, 0.6, 0.64)):
        line = np.where(np.linalg.norm(line, axis=-1, keepdims=True) > _COPLANAR_RAD, line, fallback)
    line /= np.linalg.norm(line, axis=-1, keepdims=True)
    cos_turn = np.vecdot(pole, other_pole)
    costs = []
    for node in line, -line:
        here = _passing(chaser, pole, e, node)
        there = _passing(target, other_pole, other_e, -node)
        rising = here[0] <= there[0]
        costs.append(_climb_m_s(np.where(rising, here, there), np.where(rising, there, here), cos_turn))
    return np.minimum(*costs)


def _vectors(orbits: Orbits) -> tuple[np.ndarray, np.ndarray]:
    """The pole and the eccentricity vector."""
    pole = orbits.normal
    raan = orbits.raan_rad
    e = orbits.eccentricity[..., None]
    node = np.stack([np.cos(raan), np.sin(raan), np.zeros_like(raan)], axis=-1)
    return pole, e.real * node + e.imag * np.cross(pole, node)


def _passing(orbits: Orbits, pole: np.ndarray, e: np.ndarray, up: np.ndarray) -> np.ndarray:
    """The radius, and the radial and transverse speeds, in a direction (eqs. 2.2, 2.12 and 2.13)."""
    p = orbits.semi_major_axis_m * (1 - np.abs(orbits.eccentricity) ** 2)
    speed = np.sqrt(MU_EARTH_M3_S2 / p)
    e_cos = np.vecdot(e, up)
    e_sin = np.vecdot(np.cross(pole, e), up)
    return np.array([p / (1 + e_cos), speed * e_sin, speed * (1 + e_cos)])


def _climb_m_s(low: np.ndarray, high: np.ndarray, cos_turn: np.ndarray) -> np.ndarray:
    """The low burn is along the flight path, and the high one does all the turning.

    This is eqs. 2.3 to 2.21 with tan α for α in 2.6 and 2.10, and h = √(μp) in 2.11.
    """
    low_m, low_radial, low_along = low
    high_m, high_radial, high_along = high
    momentum = np.sqrt(2 * MU_EARTH_M3_S2 * low_m * high_m / (low_m + high_m))
    stretch = momentum / (low_m * low_along)
    along = momentum / high_m
    turning = (along - high_along) ** 2 + 2 * along * high_along * np.maximum(1 - cos_turn, 0.0)
    first = np.abs(stretch - 1) * np.hypot(low_radial, low_along)
    return first + np.sqrt((stretch * low_radial + high_radial) ** 2 + turning)


@dataclass(frozen=True)
class TourCensus:
    """What the exhaustive search found. Lists have one entry for each number of captures, from one up."""

    reachable: Objects
    best: list[list[Tour]]
    cheapest: list[Tour]
    budgets_m_s: np.ndarray
    counts: list[np.ndarray]
    """How many tours there are within each budget."""


def direct_costs_m_s(problem: Problem) -> np.ndarray:
    """The first orbit's elements and the catalog's are taken as they are stated, as Keplerian ones."""
    cost = problem.cost or two_burn_m_s
    start = replace(Orbits.of(problem.start), eccentricity=np.array([problem.start.eccentricity]))
    costs_m_s = cost(start, problem.objects.orbits.at(problem.start.time_s), 0.0)
    return np.broadcast_to(costs_m_s, len(problem.objects))


def census(problem: Problem, listed: int) -> TourCensus:
    """Count every tour within the budget, and keep the best and the cheapest of each length."""
    budget_m_s = problem.transfer_budget_m_s(0)
    direct_m_s = direct_costs_m_s(problem)
    within = direct_m_s <= budget_m_s
    objects = problem.objects[within]
    values = values_of(problem.objects, problem, "hudnut")[within]
    graph = _Graph(objects, direct_m_s[within], problem, problem.cost or two_burn_m_s)

    counts: dict[int, np.ndarray] = {}
    best: dict[int, list[Tour]] = {}
    cheapest: dict[int, Tour] = {}
    for rows, spent_m_s in graph.tours():
        length = len(rows)
        needed_m_s = np.maximum(spent_m_s, graph.direct_m_s[rows].max(axis=0))  # the filter's own limit
        steps = np.ceil(needed_m_s * (_BUDGET_STEPS / budget_m_s) - 1e-9).astype(int).clip(min=1) - 1
        counts[length] = counts.get(length, 0) + np.bincount(steps, minlength=_BUDGET_STEPS).cumsum()
        if counts[length][-1] > _MOST_TOURS:
            raise _too_many(f"there are over {_MOST_TOURS:,} tours of {length} to try")

        worths = problem.worth(values[rows].sum(axis=0), spent_m_s)
        kept = best.get(length, [])
        contenders = np.flatnonzero(worths > (kept[-1].value if len(kept) == listed else -np.inf))
        if len(contenders) > listed:
            contenders = contenders[np.argpartition(-worths[contenders], listed)[:listed]]
        kept += [graph.tour(rows[:, index], values) for index in contenders]
        best[length] = sorted(kept, key=lambda tour: -tour.value)[:listed]
        if length not in cheapest or spent_m_s.min() < cheapest[length].delta_v_m_s:
            cheapest[length] = graph.tour(rows[:, spent_m_s.argmin()], values)
    budgets_m_s = budget_m_s * np.arange(1, _BUDGET_STEPS + 1) / _BUDGET_STEPS
    return TourCensus(
        objects, list(best.values()), list(cheapest.values()), budgets_m_s, list(counts.values())
    )


class _Graph:
    """The cost between each two targets, with each one's onward legs sorted so that none too dear is tried."""

    def __init__(
        self, objects: Objects, direct_m_s: np.ndarray, problem: Problem, cost: TransferCost
    ) -> None:
        if len(objects) > _MOST_TARGETS and problem.captures > 1:
            raise _too_many(f"{len(objects):,} targets are within reach")
        self._objects = objects
        self.direct_m_s = direct_m_s
        self._problem = problem
        self._budget_m_s, orbits = problem.transfer_budget_m_s(0), objects.orbits.at(problem.start.time_s)
        count = len(objects) if problem.captures > 1 else 0
        self._costs_m_s = np.empty((count, count))
        for first in range(0, count, 100):
            self._costs_m_s[first : first + 100] = cost(orbits[first : first + 100, None], orbits[None], 0.0)
        np.fill_diagonal(self._costs_m_s, np.inf)
        self._onward = np.argsort(self._costs_m_s, axis=1).astype(np.int16)
        self._sorted_m_s = np.take_along_axis(self._costs_m_s, self._onward, axis=1).clip(
            0, 2 * self._budget_m_s
        )
        self._keys = (self._sorted_m_s + 3 * self._budget_m_s * np.arange(count)[:, None]).ravel()

    def tours(self) -> Iterator[tuple[np.ndarray, np.ndarray]]:
        """Batches of tours of one length, as rows of shape (captures, tours), with their costs."""
        return self._from(np.arange(len(self.direct_m_s), dtype=np.int32)[None], self.direct_m_s)

    def tour(self, rows: np.ndarray, values: np.ndarray) -> Tour:
        """Its legs are half an orbit each, back to back."""
        problem = self._problem
        legs = []
        time_s = self._problem.start.time_s
        costs_m_s = [self.direct_m_s[rows[0]], *(self._costs_m_s[pair] for pair in pairwise(rows))]
        axes_m = [problem.start.semi_major_axis_m, *self._objects.orbits.semi_major_axis_m[rows]]
        for row, cost_m_s, ends_m in zip(rows, costs_m_s, pairwise(axes_m), strict=True):
            arrival_s = time_s + math.pi * math.sqrt((sum(ends_m) / 2) ** 3 / MU_EARTH_M3_S2)
            legs.append(Leg(int(self._objects.id[row]), time_s, arrival_s, float(cost_m_s)))
            time_s = arrival_s
        value = float(values[rows].sum())
        return Tour(legs, time_s, value, float(problem.worth(value, sum(costs_m_s))))

    def _from(self, rows: np.ndarray, spent_m_s: np.ndarray) -> Iterator[tuple[np.ndarray, np.ndarray]]:
        if len(spent_m_s):
            yield rows, spent_m_s
        if not len(spent_m_s) or len(rows) == self._problem.captures:
            return
        firsts = rows[-1] * len(self._onward)
        reach = (
            np.searchsorted(self._keys, (3 * rows[-1] + 1) * self._budget_m_s - spent_m_s, "right") - firsts
        )
        cuts = np.searchsorted(reach.cumsum(), np.arange(_BATCH, reach.sum(), _BATCH))
        for tours in np.split(np.arange(len(reach)), cuts):
            parents = np.repeat(tours, reach[tours])
            ends = reach[tours].cumsum()
            places = np.arange(len(parents)) + np.repeat(firsts[tours] - ends + reach[tours], reach[tours])
            longer = np.vstack([rows.take(parents, axis=1), self._onward.ravel()[places]])
            new = (longer[:-1] != longer[-1]).all(axis=0)
            total_m_s = spent_m_s[parents] + self._sorted_m_s.ravel()[places]
            yield from self._from(longer.compress(new, axis=1), total_m_s[new])


def _too_many(problem: str) -> InputError:
    return InputError("node-to-node", problem, "Lower plan.budget_m_s or the captures, or narrow the filter.")
