"""A plan as one JSON document: what `--json` prints and `plan.json` holds."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from agents.navigation.orbit import wrapped
from agents.planning.problem import Leg, Problem, Tour
from agents.planning.reach import out_of_reach
from agents.planning.values import risk_kg_per_year
from agents.procedures.operating.checks import Objection
from netsail.plans.methods import Findings
from netsail.result import FORMAT
from twin.astro.constants import DAY_S, EARTH_RADIUS_M
from twin.astro.time import format_utc


def document(findings: Findings, hindered: Sequence[Objection], inputs: dict[str, Any]) -> dict[str, Any]:
    problem = findings.problem
    census = findings.census
    cheapest = findings.cheapest
    longest = max((len(tour.legs) for tour in findings.tours), default=0)
    objects = _objects(problem, {id for tour in findings.tours for id in tour.targets})
    return {
        "format": FORMAT,
        "method": problem.settings.method,
        "feasible": longest >= problem.captures and not hindered,
        "reason": _hindered_by(hindered) or _reason(findings, longest),
        "hindrances": [each._asdict() for each in hindered],
        "captures": problem.captures,
        "budget_m_s": max(problem.transfer_budget_m_s(problem.captures), 0.0),
        "tank_m_s": problem.brief.tank_m_s,
        "max_days": problem.deadline_s / DAY_S,
        "candidates": len(problem.objects),
        "reachable": len(census.reachable) if census else None,
        "tours": [_tour(problem, tour, objects) for tour in findings.tours],
        "cheapest": cheapest and {"target": cheapest[0], "delta_v_m_s": cheapest[1]},
        "cheapest_tours": [_outline(tour) for tour in census.cheapest] if census else [],
        "trade": [_outline(tour) for tour in findings.trade],
        "counts": [
            {"captures": captures, "budget_m_s": budget_m_s, "tours": count}
            for captures, counts in enumerate(census.counts, start=1)
            for budget_m_s, count in zip(census.budgets_m_s.tolist(), counts.tolist(), strict=True)
        ]
        if census
        else [],
        "path": _path(problem, findings.tours[0]) if findings.tours else [],
        "objects": list(objects.values()),
        **inputs,
    }


def _hindered_by(hindered: Sequence[Objection]) -> str:
    told = " ".join(f"{key}: {problem}. {remedy}" for key, problem, remedy in hindered)
    return told and f"the craft cannot fly the mission. {told.removesuffix('.')}"


def _reason(findings: Findings, longest: int) -> str:
    problem = findings.problem
    if not longest and problem.settings.min_captures and findings.cheapest:
        id, cost_m_s = findings.cheapest
        return (
            f"no tour of {problem.settings.min_captures} or more is feasible; "
            f"the cheapest target, object {id}, needs {cost_m_s:.0f} m/s"
        )
    if not longest:
        return f"no tour is feasible: {out_of_reach(problem, findings.cheapest)}"
    best = next(tour for tour in findings.tours if len(tour.legs) >= min(longest, problem.captures))
    count = len(best.legs)
    days = best.end_s / DAY_S
    found = f"{count} capture{'s' * (count > 1)} for {best.delta_v_m_s:.1f} m/s"
    found += f" in {days:.0f} days" if problem.settings.method == "drift" else ""
    if longest < problem.captures:
        return f"no tour of {problem.captures} is feasible; the longest has {found}"
    return f"the best tour {'' if best is findings.tours[0] else 'of full length '}has {found}"


def _outline(tour: Tour) -> dict[str, Any]:
    return {"targets": tour.targets, "delta_v_m_s": tour.delta_v_m_s, "days": tour.end_s / DAY_S}


def _tour(problem: Problem, tour: Tour, objects: dict[int, dict[str, Any]]) -> dict[str, Any]:
    totals = {
        key: sum(objects[id][key] for id in tour.targets)
        for key in ("area_m2", "mass_kg", "risk_kg_per_year")
    }
    return {
        **_outline(tour),
        "capture_allowance_m_s": problem.allowance_m_s * len(tour.legs),
        "value": tour.value,
        "targets_value": tour.targets_value,
        "delta_v_value": tour.value - tour.targets_value,
        **totals,
        "legs": [_leg(problem, leg) for leg in tour.legs],
    }


def _leg(problem: Problem, leg: Leg) -> dict[str, Any]:
    epoch_s = problem.almanac.epoch_s
    burns = [
        {"time": format_utc(epoch_s + burn.time_s), "delta_v_lvlh_m_s": list(map(float, burn.delta_v_lvlh))}
        for burn in (leg.transfer.burns if leg.transfer else ())
    ]
    return {
        "target": leg.target,
        "depart": format_utc(epoch_s + leg.depart_s),
        "arrive": format_utc(epoch_s + leg.arrival_s),
        "days": (leg.arrival_s - leg.depart_s) / DAY_S,
        "delta_v_m_s": leg.delta_v_m_s,
        **leg.details,
        "burns": burns,
    }


def _path(problem: Problem, tour: Tour) -> list[dict[str, Any]]:
    """The craft's mean orbit at both ends of each coast."""
    rows = []
    for leg in tour.legs:
        path = leg.transfer.path if leg.transfer else []
        target = problem.objects.orbits.one(problem.objects.row(leg.target))
        ends_s = [*(orbit.time_s for orbit in path[1:]), leg.arrival_s]
        rows += [
            {
                "target": leg.target,
                "day": own.time_s / DAY_S,
                "altitude_km": (own.semi_major_axis_m - EARTH_RADIUS_M) / 1e3,
                "inclination_deg": math.degrees(own.inclination_rad),
                "node_gap_deg": math.degrees(wrapped(target.at(own.time_s).raan_rad - own.raan_rad)),
            }
            for orbit, end_s in zip(path, ends_s, strict=False)
            for own in (orbit, orbit.at(end_s))
        ]
    return rows


def _objects(problem: Problem, ids: set[int]) -> dict[int, dict[str, Any]]:
    objects = problem.objects[np.isin(problem.objects.id, list(ids))]
    columns = {
        "id": objects.id,
        "name": objects.name,
        "designator": objects.designator,
        "altitude_km": (objects.orbits.semi_major_axis_m - EARTH_RADIUS_M) / 1e3,
        "eccentricity": np.abs(objects.orbits.eccentricity),
        "inclination_deg": np.degrees(objects.orbits.inclination_rad),
        "size_m": objects.size_m,
        "size_basis": objects.size_basis,
        "area_m2": objects.area_m2,
        "mass_kg": objects.mass_kg,
        "risk_kg_per_year": risk_kg_per_year(objects, problem.catalog),
    }
    rows = zip(*(column.tolist() for column in columns.values()), strict=True)
    return {row[0]: dict(zip(columns, row, strict=True)) for row in rows}
