"""The cheapest tour that makes the mission's captures, whatever the tank holds."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from agents.navigation.orbit import Orbit
from agents.planning.drift import solve
from agents.planning.objects import Objects
from agents.planning.problem import Problem, Tour, first_problem
from agents.planning.reach import cheapest_target, lacks_power, out_of_reach
from netsail.budgets.subject import Budgeted
from twin.astro.constants import DAY_S

_CEILINGS_M_S = (60.0, 1000.0)
"""For each capture. The search under the first is far quicker."""


@dataclass(frozen=True)
class Route:
    delta_v_m_s: float
    """Of the transfers. Infinite if there is no route."""
    end: Orbit
    obstacle: tuple[str, str] | None = None
    """Why no tank would do, and the key to change."""
    preferred: "Route | None" = None
    """A dearer one, which the craft's planner takes if the tank allows, since it values time and targets too."""


def cheapest_route(subject: Budgeted) -> Route:
    problem = _problem(subject)
    timeless = problem.captures > 1 and not problem.settings.day_price_m_s
    tours: list[Tour] = []
    for ceiling_m_s in _CEILINGS_M_S:
        roomy = _with_ceiling(problem, ceiling_m_s * problem.captures)
        tours = [*solve(roomy).tours, *(() if timeless else solve(_unpriced(roomy)).tours)] or tours
        if whole := _whole(tours, problem):
            break
    if all(tour.delta_v_m_s > problem.transfer_budget_m_s(problem.captures) for tour in whole):
        whole += _whole(solve(problem).tours, problem)
    if not whole:
        return _no_route(subject, problem, max((len(tour.legs) for tour in tours), default=0))
    routes = [
        Route(
            tour.delta_v_m_s, problem.objects.orbits.one(problem.objects.row(tour.targets[-1])).at(tour.end_s)
        )
        for tour in whole
    ]
    return replace(min(routes, key=lambda route: route.delta_v_m_s), preferred=routes[0])


def _whole(tours: Sequence[Tour], problem: Problem) -> list[Tour]:
    return [tour for tour in tours if len(tour.legs) == problem.captures]


def _problem(subject: Budgeted) -> Problem:
    scenario = subject.scenario
    problem = first_problem(
        subject.brief,
        subject.choice,
        subject.setup.catalog,
        subject.craft.almanac,
        subject.targets,
        scenario.mission.captures,
    )
    if (days := scenario.requirements.max_days_to_capture) and problem.captures == 1:
        return replace(problem, deadline_s=min(problem.deadline_s, days * DAY_S))
    return problem


def _with_ceiling(problem: Problem, ceiling_m_s: float) -> Problem:
    brief = replace(problem.brief, settings=problem.settings.model_copy(update={"budget_m_s": None}))
    return replace(problem, brief=brief, budget_m_s=ceiling_m_s, allowance_m_s=0.0)


def _unpriced(problem: Problem) -> Problem:
    """Every target is worth the same, and time nothing."""
    weights = problem.settings.weights.model_copy(update={"delta_v": 1.0})
    update: dict[str, Any] = {"value": None, "day_price_m_s": 0.0, "weights": weights}
    brief = replace(problem.brief, settings=problem.settings.model_copy(update=update))
    return replace(problem, brief=brief, value=_alike)


def _alike(objects: Objects, problem: Problem) -> np.ndarray:
    return np.ones(len(objects))


def _no_route(subject: Budgeted, problem: Problem, longest: int) -> Route:
    """A target that only a direct transfer reaches has a price all the same."""
    time_key = "plan.max_days" if problem.settings.max_days else "phases.tracking.max_wait_days"
    if problem.deadline_s < subject.brief.horizon_s(subject.choice, problem.captures):
        time_key = "requirements.max_days_to_capture"
    if longest:
        key = time_key if len(problem.objects) >= problem.captures else "mission.captures"
        obstacle = f"no tour takes more than {longest} of the {problem.captures} targets", key
        return Route(np.inf, subject.orbit, obstacle=obstacle)
    cheapest = cheapest_target(problem)
    reason = f"no target is reachable: {out_of_reach(problem, cheapest)}"
    if cheapest is None:
        return Route(np.inf, subject.orbit, obstacle=(reason, "phases.tracking"))
    if lacks_power(problem):
        return Route(np.inf, subject.orbit, obstacle=(reason, "craft.power.panel_scale"))
    if cheapest[1] > problem.transfer_budget_m_s(1):
        return Route(cheapest[1], subject.orbit, obstacle=(reason, "insertion"))
    return Route(np.inf, subject.orbit, obstacle=(reason, time_key))
