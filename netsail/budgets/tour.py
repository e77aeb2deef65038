"""The cheapest tour that makes the mission's captures, whatever the tank holds."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from agents.navigation.orbit import Orbit
from agents.planning.drift import solve
from agents.planning.objects import Objects
from agents.planning.problem import Problem, Tour, first_problem
from agents.planning.reach import cheapest_target, out_of_reach
from netsail.budgets.subject import Subject
from twin.astro.constants import DAY_S

_CEILINGS_M_S = (60.0, 1000.0)
"""For each capture. The search under the first is far quicker."""


@dataclass(frozen=True)
class Route:
    delta_v_m_s: float
    """Of the transfers. Infinite if there is no route."""
    end: Orbit
    catch_kg: float = 0.0
    """The last target's mass."""
    obstacle: tuple[str, str] | None = None
    """Why no tank would do, and the key to change."""


def cheapest_route(subject: Subject) -> Route:
    problem = _problem(subject)
    tours: list[Tour] = []
    for ceiling_m_s in _CEILINGS_M_S:
        tours = list(solve(_unpriced(problem, ceiling_m_s * problem.captures)).tours) or tours
        if tours and len(tours[0].legs) == problem.captures:
            break
    whole = [tour for tour in tours if len(tour.legs) == problem.captures]
    if not whole or whole[0].delta_v_m_s > problem.transfer_budget_m_s(problem.captures):
        whole += [tour for tour in solve(problem).tours if len(tour.legs) == problem.captures]
    if not whole:
        return _no_route(subject, problem, len(tours[0].legs) if tours else 0)
    tour = min(whole, key=lambda each: each.delta_v_m_s)
    row = problem.objects.row(tour.targets[-1])
    end = problem.objects.orbits.one(row).at(tour.end_s)
    return Route(tour.delta_v_m_s, end, float(problem.objects.mass_kg[row]))


def _problem(subject: Subject) -> Problem:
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


def _unpriced(problem: Problem, ceiling_m_s: float) -> Problem:
    """Every target is worth the same, and time nothing."""
    weights = problem.settings.weights.model_copy(update={"delta_v": 1.0})
    update: dict[str, Any] = {"budget_m_s": None, "value": None, "day_price_m_s": 0.0, "weights": weights}
    brief = replace(problem.brief, settings=problem.settings.model_copy(update=update))
    return replace(problem, brief=brief, budget_m_s=ceiling_m_s, allowance_m_s=0.0, value=_alike)


def _alike(objects: Objects, problem: Problem) -> np.ndarray:
    return np.ones(len(objects))


def _no_route(subject: Subject, problem: Problem, longest: int) -> Route:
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
    if cheapest[1] > problem.transfer_budget_m_s(1):
        return Route(cheapest[1], subject.orbit, obstacle=(reason, "insertion"))
    return Route(np.inf, subject.orbit, obstacle=(reason, time_key))
