"""The drift method: its prices against closed forms, and its search against trying everything."""

import itertools
import math
from dataclasses import replace

import numpy as np
import pytest

from agents.guidance.transfer import Goal, plan_transfer
from agents.navigation.orbit import Orbit
from agents.planning.craft_model import Drive
from agents.planning.drift import Drift, solve
from agents.planning.estimate import impulsive_m_s, low_thrust
from agents.planning.objects import Orbits
from agents.planning.problem import Leg
from twin.astro.constants import DAY_S, EARTH_RADIUS_M, J2, MU_EARTH_M3_S2
from twin.geometry.vectors import Vec

HOME = Orbit(0.0, 7178e3, 0.0, 0.001j, math.radians(98.6), 0.0)
SPEED_M_S = math.sqrt(MU_EARTH_M3_S2 / HOME.semi_major_axis_m)
DRIVE = Drive(3.5e-4, power_w=60.0, sunlit_w=20.0, loads_w=5.0, longest_arc_s=1000.0)


def node_rate_rad_s(a):
    return (
        -1.5
        * J2
        * (EARTH_RADIUS_M / a) ** 2
        * math.sqrt(MU_EARTH_M3_S2 / a**3)
        * math.cos(HOME.inclination_rad)
    )


def price_m_s(target, days, cost=impulsive_m_s):
    return cost(*(Orbits.of(each).at(days * DAY_S) for each in (HOME, target)), days * DAY_S).item()


def test_once_j2_has_closed_the_node_only_hohmanns_burns_are_left():
    higher_m, days = HOME.semi_major_axis_m + 60e3, 100
    gap_rad = (node_rate_rad_s(HOME.semi_major_axis_m) - node_rate_rad_s(higher_m)) * days * DAY_S
    target = replace(HOME, semi_major_axis_m=higher_m, raan_rad=0.7 * gap_rad)
    hohmann_m_s = SPEED_M_S - math.sqrt(MU_EARTH_M3_S2 / higher_m)
    assert price_m_s(target, days) == pytest.approx(hohmann_m_s, rel=0.01)
    assert price_m_s(target, 2) > 0.9 * SPEED_M_S * target.raan_rad > 7 * hohmann_m_s


def test_a_drift_orbit_buys_the_node_at_edelbaums_price():
    """There and back, Δa turns the node by 7 cos i and Δi by sin i, for each unit of speed."""
    days, gap_rad = 200, math.radians(2)
    per_m_s = (
        node_rate_rad_s(HOME.semi_major_axis_m) / SPEED_M_S * math.hypot(7, math.tan(HOME.inclination_rad))
    )
    expected_m_s, target = 2 * gap_rad / (per_m_s * days * DAY_S), replace(HOME, raan_rad=gap_rad)
    assert price_m_s(target, days) == pytest.approx(expected_m_s, rel=0.02)
    worked = plan_transfer(HOME, Goal(target, 0.0, 0.0, days * DAY_S))
    assert worked.delta_v_m_s == pytest.approx(expected_m_s, rel=0.05)


def test_phasing_is_paid_for():
    """Gaining an angle φ in a time t takes two burns of a φ / 3t."""
    worked = plan_transfer(HOME, Goal(replace(HOME, latitude_rad=1.0), 0.0, 0.0, 5 * DAY_S))
    assert worked.delta_v_m_s == pytest.approx(2 * HOME.semi_major_axis_m / (3 * 5 * DAY_S), rel=0.1)


def test_low_thrust_needs_time_and_sunlight():
    target, cost = replace(HOME, semi_major_axis_m=HOME.semi_major_axis_m + 60e3), low_thrust(DRIVE, HOME)
    assert price_m_s(target, 5, cost) == math.inf
    arc_loss = math.pi * 1000 / HOME.period_s / math.sin(math.pi * 1000 / HOME.period_s)
    assert arc_loss <= price_m_s(target, 30, cost) / price_m_s(target, 30) < 1.1 * arc_loss
    dark = math.asin(EARTH_RADIUS_M / HOME.semi_major_axis_m) / math.pi
    assert DRIVE.duty(HOME) == pytest.approx(0.8 * (20 * (1 - dark) - 5) / 60, rel=0.01)
    assert DRIVE.duty(HOME, sun=Vec(0.0, 1.0, 0.0)) == pytest.approx(1000 / HOME.period_s)  # dawn to dusk


def small(posed, node_deg, count):
    changes = {"insertion.raan_deg": node_deg, "insertion.eccentricity": 0.002, "plan.captures": 3}
    problem = replace(posed(changes | {"plan.dates": 6, "plan.max_days": 200}), budget_m_s=900.0)
    near = list(dict.fromkeys(id for tour in Drift(problem).estimates() for id in tour.targets))
    return replace(problem, objects=problem.objects[np.isin(problem.objects.id, near[:count])])


def every_tour(problem):
    for order in itertools.permutations(problem.objects.id.tolist(), problem.captures):
        for dates_s in itertools.combinations(problem.dates_s.tolist(), problem.captures):
            yield [Leg(id, 0.0, arrival_s, 0.0) for id, arrival_s in zip(order, dates_s, strict=True)]


@pytest.mark.parametrize("node_deg", [0, 120])
def test_on_a_small_case_it_finds_what_working_out_every_order_and_date_finds(posed, node_deg):
    problem = small(posed, node_deg, count=4)
    solution = solve(problem)
    best = min(filter(None, map(solution.drift.affordable, every_tour(problem))), key=lambda t: t.delta_v_m_s)
    assert solution.tours[0].targets == best.targets
    assert solution.tours[0].delta_v_m_s == pytest.approx(best.delta_v_m_s)


@pytest.mark.parametrize("seed", range(3))
def test_with_any_cost_the_search_is_exhaustive_on_a_small_case(posed, seed):
    p, q, r = np.random.default_rng(seed).uniform(1, 9, 3)

    def erratic(chaser, target, duration_s):
        return 50 + 40 * np.sin(
            1e3 * p * chaser.inclination_rad + 1e3 * q * target.inclination_rad + r * duration_s / 1e6
        )

    problem = replace(small(posed, 0, count=5), cost=erratic)
    orbits, stay_s = problem.objects.orbits, problem.settings.capture_days * DAY_S

    def total_m_s(legs):
        stops = [problem.start, *(orbits[problem.objects.row(leg.target)] for leg in legs)]
        departures_s = [problem.depart_s, *(leg.arrival_s + stay_s for leg in legs)]
        return sum(erratic(*stops[k : k + 2], leg.arrival_s - departures_s[k]) for k, leg in enumerate(legs))

    assert solve(problem).tours[0].delta_v_m_s == pytest.approx(min(map(total_m_s, every_tour(problem))))


def test_a_short_budget_gives_fewer_captures_and_is_never_overspent(posed):
    problem = small(posed, 0, count=5)
    whole_m_s = solve(problem).tours[0].delta_v_m_s
    short = replace(problem, budget_m_s=whole_m_s + 3 * problem.allowance_m_s - 1)
    tours = solve(short, 5).tours
    assert {len(tour.legs) for tour in tours} == {2}
    assert all(tour.delta_v_m_s + 2 * problem.allowance_m_s <= short.budget_m_s for tour in tours)
