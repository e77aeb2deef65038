"""The three methods behind one front: each takes a problem and gives its findings."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

from agents.planning import drift
from agents.planning.papers import greedy_hcw, node_to_node
from agents.planning.papers.node_to_node import TourCensus
from agents.planning.problem import Problem, Tour
from agents.planning.reach import cheapest_direct, cheapest_target
from agents.planning.settings import Method
from twin.core.errors import InputError

_LISTED = 10


@dataclass(frozen=True)
class Findings:
    problem: Problem
    """As the method took it."""
    tours: list[Tour]
    cheapest: tuple[int, float] | None
    """The cheapest single target and its cost, whatever the budget."""
    trade: list[Tour] = field(default_factory=list)
    census: TourCensus | None = None


def by_drift(problem: Problem) -> Findings:
    settings = problem.settings
    listed = problem.settings.tours or _LISTED
    if settings.budget_m_s:  # a stated budget may be more than this craft's tank
        problem = replace(problem, budget_m_s=settings.budget_m_s + problem.captures * problem.allowance_m_s)
    solution = drift.solve(problem, listed)
    tours = list(solution.tours)
    for captures in range(settings.min_captures or problem.captures, len(tours[0].legs) if tours else 0):
        tours += drift.solve(replace(problem, captures=captures), listed).tours
    return Findings(problem, _ranked(tours, problem), cheapest_target(problem), solution.trade())


def by_node_to_node(problem: Problem) -> Findings:
    problem, listed = _as_in_the_papers(problem), problem.settings.tours or _LISTED
    census = node_to_node.census(problem, listed)
    shortest = problem.settings.min_captures or len(census.best)
    tours = _ranked([tour for tours in census.best[shortest - 1 :] for tour in tours], problem)[:listed]
    tours += [tour for tour in census.cheapest[shortest - 1 :] if tour not in tours]
    return Findings(problem, _ranked(tours, problem), cheapest_direct(problem), census=census)


def by_greedy_hcw(problem: Problem) -> Findings:
    settings = problem.settings
    if problem.cost:
        remedy = "Leave the cost out, or use drift or node-to-node."
        raise InputError("cost", "greedy-hcw prices its hops by the HCW equations alone", remedy)
    if settings.captures == 1:
        remedy = "Allow two or more: the fragment that a tour starts on counts as one."
        raise InputError("plan.captures", "greedy-hcw makes no hop with one capture", remedy)
    problem = replace(_as_in_the_papers(problem), captures=settings.captures or 2)
    tours = _ranked(greedy_hcw.greedy_tours(problem, settings.captures), problem)[: settings.tours]
    if settings.hcw.lambert:
        tours = [greedy_hcw.with_lambert_costs(problem, tour) for tour in tours]
    return Findings(problem, tours, greedy_hcw.cheapest_hop(problem))


METHODS: dict[Method, Callable[[Problem], Findings]] = {
    "drift": by_drift,
    "node-to-node": by_node_to_node,
    "greedy-hcw": by_greedy_hcw,
}


def _as_in_the_papers(problem: Problem) -> Problem:
    """The problem as the published methods pose it: the whole budget goes on transfers, and time has no price."""
    settings = problem.settings.model_copy(update={"day_price_m_s": 0.0})
    budget_m_s = settings.budget_m_s or problem.brief.tank_m_s
    return replace(
        problem, brief=replace(problem.brief, settings=settings), budget_m_s=budget_m_s, allowance_m_s=0.0
    )


def _ranked(tours: list[Tour], problem: Problem) -> list[Tour]:
    long_enough = [tour for tour in tours if len(tour.legs) >= (problem.settings.min_captures or 1)]
    return sorted(long_enough, key=lambda tour: -tour.value)
