"""Hudnut's method against his equations, his table 3.1, and an independent script's figures."""

import itertools
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import netsail
from agents.planning.objects import Orbits
from agents.planning.papers.node_to_node import census, direct_costs_m_s, two_burn_m_s
from agents.planning.problem import delta_v_value
from twin.astro.constants import MU_EARTH_M3_S2 as MU
from twin.astro.elements import Elements, state_from_elements

ORBITS = st.builds(
    Elements,
    st.floats(6.9e6, 7.6e6),
    st.floats(0, 0.04),
    st.floats(1.5, 1.8),
    st.floats(0, 0.3),
    st.floats(0, math.tau),
    st.just(0.0),
)


def columns(orbit):
    a, e, inclination, node, perigee, _ = orbit
    return Orbits(*map(np.atleast_1d, (0.0, a, 0.0, e * np.exp(1j * perigee), inclination, node, 0.0)))


def passing(orbit, direction):
    """The state in a direction, from the momentum and eccentricity vectors."""
    r, v = np.array(state_from_elements(orbit))
    h = np.cross(r, v)
    e = np.cross(v, h) / MU - r / np.linalg.norm(r)
    return h @ h / MU / (1 + e @ direction) * direction, MU / (h @ h) * np.cross(h, e + direction)


def by_the_paper_m_s(one, other, node):
    """Section 2.2 step by step, from the lower end."""
    (r1, v1), (r2, v2) = sorted([passing(one, node), passing(other, -node)], key=lambda s: s[0] @ s[0])
    k1, k2, speed = map(np.linalg.norm, (r1, r2, v1))
    tan_alpha = r1 @ v1 / np.linalg.norm(np.cross(r1, v1))
    e_cos, e_sin = (k2 - k1) / (k2 + k1), tan_alpha * 2 * k2 / (k2 + k1)
    a = k1 * (1 + e_cos) / (1 - e_cos**2 - e_sin**2)
    leaving = v1 / speed * math.sqrt(MU * (2 / k1 - 1 / a))
    h = np.cross(r1, leaving)
    arriving = MU / (h @ h) * np.cross(h, np.cross(leaving, h) / MU - r1 / k1 + r2 / k2)
    return np.linalg.norm(leaving - v1) + np.linalg.norm(v2 - arriving)


@given(ORBITS, ORBITS)
def test_the_two_burn_transfer_follows_the_papers_equations(one, other):
    other = other._replace(raan_rad=other.raan_rad + 0.31)
    line = np.cross(*(np.cross(*state_from_elements(each)) for each in (one, other)))
    expected_m_s = min(by_the_paper_m_s(one, other, end * line / np.linalg.norm(line)) for end in (1, -1))
    assert two_burn_m_s(columns(one), columns(other)) == pytest.approx(expected_m_s, abs=1e-5)


def test_between_circles_in_one_plane_it_is_hohmanns():
    low, high = (columns(Elements(a, 0.0, 1.7, 1.0, 0.0, 0.0)) for a in (6678e3, 42164e3))
    assert two_burn_m_s(low, high) == pytest.approx(3893, abs=1)  # the textbook climb to geostationary height
    assert two_burn_m_s(low, low) == pytest.approx(0, abs=1e-3)


@pytest.mark.parametrize(
    ("left_m_s", "value"),
    [(51.331, 0.10228), (253.28, 0.69538), (160.62, 0.37951), (41.063, 0.07979), (141.38, 0.32480)],
)
def test_table_3_1s_values_of_the_delta_v_left(left_m_s, value):
    assert delta_v_value(500, 500 - left_m_s) == pytest.approx(value, abs=3e-5)


def test_the_search_counts_and_ranks_as_trying_every_permutation_does(posed):
    problem = posed({"plan.budget_m_s": 330, "plan.value": "risk", "plan.captures": 3})
    found, direct_m_s = census(problem, listed=3), direct_costs_m_s(problem)
    rows = np.flatnonzero(direct_m_s <= problem.transfer_budget_m_s(0))
    orbits = problem.objects.orbits[rows].at(0.0)
    legs_m_s = two_burn_m_s(orbits[:, None], orbits[None])
    assert len(rows) > 8
    for length in 1, 2, 3:
        costs_m_s = [
            direct_m_s[rows[order[0]]] + sum(legs_m_s[pair] for pair in itertools.pairwise(order))
            for order in itertools.permutations(range(len(rows)), length)
        ]
        assert found.counts[length - 1][-1] == sum(cost <= found.budgets_m_s[-1] for cost in costs_m_s) > 0
        assert found.cheapest[length - 1].delta_v_m_s == pytest.approx(min(costs_m_s))
    assert found.best[2] == census(problem, listed=10**6).best[2][:3]


def test_hudnuts_orbit_gives_the_counts_and_costs_of_an_independent_script(catalog_2019):
    changes = {"epoch": "2019-12-22", "plan.budget_m_s": 1000}
    plan = netsail.plan(catalog=catalog_2019, overrides=changes, method="node-to-node")
    singles = plan.counts.query("captures == 1").set_index("budget_m_s")["tours"]
    cheapest = plan.summary["cheapest_tours"]
    assert singles[500] == 35
    assert singles[1000] == 133 - 1  # the script counts object 44469, which is down by then
    assert [tour["delta_v_m_s"] for tour in cheapest[1:]] == pytest.approx([158.9, 200.1, 278.5], abs=0.06)
    assert cheapest[3]["targets"] == [36601, 23535, 30844, 38169]
