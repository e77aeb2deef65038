"""Choosing the ascending node to launch into, by the planner's own estimates.

For a tour, the search is run once with the first leg's node left free. Each tour that it finds names the node
that it needs. For round trips, a grid of nodes is flown on paper, and then a finer one about the best.
"""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from agents.planning.beam import BeamSearch
from agents.planning.estimate import impulsive_m_s, low_thrust
from agents.planning.objects import Orbits
from agents.planning.problem import Problem, TransferCost
from agents.planning.round_trips import WayBack, round_trips
from agents.planning.values import values_of
from twin.astro.constants import DAY_S
from twin.astro.mean_elements import secular_rates

_MOST_OBJECTS = 1200
_SEARCH = {"dates": 8, "beam": 80, "neighbours": 12}
"""Wider than the search from one node, since any object may come first, and on fewer dates."""
_COARSE_RAD = math.radians(0.5)
_FINE_RAD = math.radians(0.05)
_REFINED = 8
_MOST_FOR_ROUND_TRIPS = 400


def best_node_rad(problem: Problem, back: WayBack | None = None) -> float | None:
    """The node for the most captures, and then the most worth. None if there is no object to take.

    With a way back, the craft returns to its first orbit between targets.
    """
    problem = replace(problem, objects=problem.objects[problem.steady])
    if not len(problem.objects):
        return None
    drive = problem.brief.ship.drive
    cost = low_thrust(drive, problem.start) if drive else impulsive_m_s
    values = values_of(problem.objects, problem, "count")
    rows = _likeliest(problem, values)[: _MOST_FOR_ROUND_TRIPS if back else _MOST_OBJECTS]
    problem = replace(problem, objects=problem.objects[rows])
    if back:
        return _for_round_trips(problem, values[rows], cost, back) % math.tau
    return _for_a_tour(problem, values[rows], cost) % math.tau


def _likeliest(problem: Problem, values: np.ndarray) -> np.ndarray:
    """The objects' rows, from the one most worth a leg that starts in its plane and has all the time."""
    span_s = max(problem.deadline_s - problem.depart_s, DAY_S)
    chaser = Orbits.of(problem.start).at(problem.deadline_s)
    targets = problem.objects.orbits.at(problem.deadline_s)
    chaser = replace(
        chaser, eccentricity=np.abs(chaser.eccentricity)
    )  # the perigees may line up on some date
    targets = replace(targets, eccentricity=np.abs(targets.eccentricity))
    least_m_s = impulsive_m_s(_lined_up(chaser, targets, span_s), targets, span_s)
    return np.argsort(-problem.worth(values * problem.captures, least_m_s), kind="stable")


def _for_a_tour(problem: Problem, values: np.ndarray, cost: TransferCost) -> float:
    def cost_from_any_node(chaser: Orbits, target: Orbits, duration_s: Any) -> Any:
        released = np.isnan(chaser.raan_rad).all()
        return cost(_lined_up(chaser, target, duration_s) if released else chaser, target, duration_s)

    search_keys = _SEARCH if problem.captures > 1 else {"neighbours": len(values)}
    brief = replace(problem.brief, settings=problem.settings.model_copy(update=search_keys))
    free = replace(problem, brief=brief, start=replace(problem.start, raan_rad=math.nan))
    search = BeamSearch(free, values, cost_from_any_node)
    beam = search.run()
    if not len(beam):  # nothing is within reach from any node, so go where least is lacking
        return _node_to_meet_rad(problem, 0, problem.deadline_s)
    arrivals_s = search.dates_s[beam.dates]
    worths = problem.worth(
        values[beam.rows].sum(axis=1), beam.costs_m_s.sum(axis=1), arrivals_s[:, -1] / DAY_S
    )
    best = int(worths.argmax())
    return _node_to_meet_rad(problem, beam.rows[best, 0], arrivals_s[best, 0])


def _for_round_trips(problem: Problem, values: np.ndarray, cost: TransferCost, back: WayBack) -> float:
    def best_first(nodes_rad: np.ndarray) -> np.ndarray:
        captures, worths = round_trips(problem, values, cost, back, nodes_rad)
        return nodes_rad[np.lexsort((-worths, -captures))]

    coarse_rad = best_first(np.arange(0.0, math.tau, _COARSE_RAD))[:_REFINED]
    return float(
        best_first(np.add.outer(coarse_rad, np.arange(-_COARSE_RAD, _COARSE_RAD, _FINE_RAD)).ravel())[0]
    )


def _node_to_meet_rad(problem: Problem, row: int, arrival_s: float) -> float:
    """The node at the release from which the leg to this object needs no turn of the plane."""
    chaser = Orbits.of(problem.start).at(arrival_s)
    target = problem.objects.orbits[[row]].at(arrival_s)
    lined_up = _lined_up(chaser, target, arrival_s - problem.depart_s)
    return problem.start.raan_rad + float((lined_up.raan_rad - chaser.raan_rad)[0])


def _lined_up(chaser: Orbits, target: Orbits, duration_s: Any) -> Orbits:
    """The chaser, turned so that the nodes meet if it takes the target's size and tilt halfway through the leg.

    That is the middle of the span of nodes which the leg closes for nothing.
    """
    own_rad_s, target_rad_s = (
        secular_rates(each.semi_major_axis_m, np.abs(each.eccentricity), each.inclination_rad)[0]
        for each in (chaser, target)
    )
    return replace(chaser, raan_rad=target.raan_rad - (target_rad_s - own_rad_s) * duration_s / 2)
