"""Sprague's Algorithm 1 (2016): from each fragment, hop to the cheapest nearby target until the tank is dry.

The HCW equations price each hop, though at hundreds of kilometres they are only a rough guide.
"""

import contextlib
import math
from dataclasses import replace

import numpy as np
import scipy

from agents.planning.problem import Leg, Problem, Tour
from agents.planning.values import values_of
from twin.astro.constants import HOUR_S, MU_EARTH_M3_S2
from twin.catalog.element_set import Decayed


def greedy_tours(problem: Problem, most_targets: int | None = None) -> list[Tour]:
    """Every tour of at least one hop, best first. Its first target is the fragment that it starts on."""
    hcw = problem.settings.hcw
    ids = problem.objects.id
    budget_m_s = problem.transfer_budget_m_s(0)
    leg_s = hcw.leg_h * HOUR_S
    start_s = problem.start.time_s
    visited = [[row] for row in range(len(ids))]
    legs = [[Leg(id, start_s, start_s, 0.0)] for id in ids.tolist()]
    going = np.arange(len(ids))
    left_m_s = np.full(len(ids), budget_m_s)
    for hop in range((most_targets or len(ids)) - 1):
        time_s = start_s + hop * leg_s
        if not len(going) or time_s + leg_s > problem.deadline_s:
            break
        paths = np.array([visited[tour] for tour in going])
        nexts, costs_m_s, ranges_m = cheapest_hops(problem, _states(problem, time_s), paths)
        can = costs_m_s <= left_m_s[going]
        going = going[can]
        left_m_s[going] -= costs_m_s[can]
        for tour, row, cost_m_s, range_m in zip(
            going, nexts[can], costs_m_s[can], ranges_m[can], strict=True
        ):
            visited[tour].append(row)
            details: dict[str, float | None] = {"range_km": float(range_m) / 1e3}
            legs[tour].append(Leg(int(ids[row]), time_s, time_s + leg_s, float(cost_m_s), details=details))

    values = values_of(problem.objects, problem, "area")
    tours = []
    for rows, taken, spent_m_s in zip(visited, legs, budget_m_s - left_m_s, strict=True):
        if len(rows) > 1:
            value = float(values[rows].sum())
            tours.append(Tour(taken, taken[-1].arrival_s, value, float(problem.worth(value, spent_m_s))))
    return sorted(tours, key=lambda tour: -tour.value)


def cheapest_hop(problem: Problem) -> tuple[int, float] | None:
    """The target and the cost of the cheapest hop between any two fragments, whatever the budget."""
    if len(problem.objects) < 2:
        return None
    starts = np.arange(len(problem.objects))[:, None]
    nexts, costs_m_s, _ = cheapest_hops(problem, _states(problem, problem.start.time_s), starts)
    best = costs_m_s.argmin()
    return (
        (int(problem.objects.id[nexts[best]]), float(costs_m_s[best])) if costs_m_s[best] < np.inf else None
    )


def cheapest_hops(problem: Problem, states: np.ndarray, paths: np.ndarray) -> tuple[np.ndarray, ...]:
    """From the end of each path: the cheapest unvisited target, its cost (infinite if none), and its range."""
    hcw = problem.settings.hcw
    aloft = np.flatnonzero(np.isfinite(states[:, 0, 0]))
    here = states[paths[:, -1]]
    ranges_m, found = scipy.spatial.KDTree(states[aloft, 0]).query(
        np.nan_to_num(here[:, 0]), np.arange(hcw.neighbours + 1) + 1, distance_upper_bound=hcw.reach_km * 1e3
    )
    rows = np.append(aloft, 0)[found]  # the tree marks a missing neighbour by an index past its end
    usable = np.isfinite(ranges_m) & (rows[:, :, None] != paths[:, None, :]).all(axis=2)
    tours = np.nonzero(usable)[0]
    costs_m_s = np.full(rows.shape, np.inf)
    costs_m_s[usable] = two_impulse_m_s(here[tours], states[rows[usable]], hcw.leg_h * HOUR_S)
    best = np.arange(len(paths)), costs_m_s.argmin(axis=1)
    return rows[best], costs_m_s[best], ranges_m[best]


def two_impulse_m_s(chasers: np.ndarray, targets: np.ndarray, leg_s: float) -> np.ndarray:
    """The HCW rendezvous of eqs. 53 to 62, in each target's frame. States have the shape (n, 2, 3)."""
    r, v = targets[:, 0], targets[:, 1]
    momentum = np.cross(r, v)
    radius_m = np.linalg.norm(r, axis=1)
    up = r / radius_m[:, None]
    normal = momentum / np.linalg.norm(momentum, axis=1, keepdims=True)
    to_lvlh = np.stack([up, np.cross(normal, up), normal], axis=1)
    offset = chasers[:, 0] - r
    rate = chasers[:, 1] - v - np.cross(momentum / radius_m[:, None] ** 2, offset)
    offset = to_lvlh @ offset[:, :, None]
    rate = to_lvlh @ rate[:, :, None]

    n = np.sqrt(MU_EARTH_M3_S2 / radius_m**3)
    angle = n * leg_s
    none = np.zeros_like(n)
    s = np.sin(angle)
    c = np.cos(angle)
    rr, rv, vr, vv = np.moveaxis(
        np.array(
            [
                [[4 - 3 * c, none, none], [6 * (s - angle), none + 1, none], [none, none, c]],
                np.array([[s, 2 * (1 - c), none], [2 * (c - 1), 4 * s - 3 * angle, none], [none, none, s]])
                / n,
                np.array([[3 * s, none, none], [6 * (c - 1), none, none], [none, none, -s]]) * n,
                [[c, 2 * s, none], [-2 * s, 4 * c - 3, none], [none, none, c]],
            ]
        ),
        -1,
        1,
    )
    leaving = -np.linalg.solve(rv, rr @ offset)
    return np.linalg.norm(leaving - rate, axis=(1, 2)) + np.linalg.norm(
        vr @ offset + vv @ leaving, axis=(1, 2)
    )


def with_lambert_costs(problem: Problem, tour: Tour) -> Tour:
    """The same tour, with what each hop costs in two-body motion beside what the HCW equations say."""
    from agents.planning.papers.lambert import rendezvous_m_s  # boinor's solver takes long to load

    legs = [tour.legs[0]]
    epoch_s = problem.almanac.epoch_s
    for leg in tour.legs[1:]:
        sets = problem.catalog[legs[-1].target], problem.catalog[leg.target]
        chaser, target = (each.state_gcrf(epoch_s + leg.depart_s) for each in sets)
        cost_m_s = rendezvous_m_s(np.array(chaser), np.array(target), leg.arrival_s - leg.depart_s)
        legs.append(
            replace(leg, details=leg.details | {"lambert_m_s": cost_m_s if cost_m_s < math.inf else None})
        )
    return replace(tour, legs=legs)


def _states(problem: Problem, time_s: float) -> np.ndarray:
    """Position and velocity of every object by SGP4, or NaN for one that has decayed."""
    states = np.full((len(problem.objects), 2, 3), np.nan)
    for row, id in enumerate(problem.objects.id.tolist()):
        with contextlib.suppress(Decayed):
            states[row] = problem.catalog[id].state_gcrf(problem.almanac.epoch_s + time_s)
    states[problem.objects.down_s <= time_s] = np.nan
    return states
