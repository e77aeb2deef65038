"""Hops of many small burns, flown under Newton's gravity by an integrator that shares nothing with the guidance."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import solve_ivp

from agents.guidance.hops import stopping_burn
from agents.guidance.slow_hops import Pace, Safety, slow_hop
from agents.navigation.relative import RelativeFilter
from subsystems.interface.telemetry import Telemetry
from twin.astro.constants import EARTH_RADIUS_M, J2, MU_EARTH_M3_S2
from twin.geometry.vectors import vec

RADIUS_M = 7.1e6
MOTION = math.sqrt(MU_EARTH_M3_S2 / RADIUS_M**3)
PERIOD_S = math.tau / MOTION
SAFETY = Safety(15.0, PERIOD_S)


def circle(ahead_m, across_m=0.0):
    angle, tilt = ahead_m / RADIUS_M, 1.0
    up, along = np.array([math.cos(angle), math.sin(angle)]), np.array([-math.sin(angle), math.cos(angle)])
    plane = np.array([[1, 0, 0], [0, math.cos(tilt), math.sin(tilt)]])
    return np.concatenate(
        [RADIUS_M * up @ plane + across_m * np.cross(*plane), RADIUS_M * MOTION * along @ plane]
    )


def known(own, target):
    telemetry = Telemetry(r_gcrf=vec(own[:3]), v_gcrf=vec(own[3:]))
    return RelativeFilter.from_state(telemetry, target - own, (0.5, 1e-4), 0.0, 0.02)


def coasted(state, span_s):
    def slopes(_, y):
        r = np.linalg.norm(y[:3])
        flat = 1.5 * J2 * (EARTH_RADIUS_M / r) ** 2
        scale = 1 + flat * (np.array([1, 1, 3]) - 5 * (y[2] / r) ** 2)
        return [*y[3:], *(-MU_EARTH_M3_S2 / r**3 * y[:3] * scale)]

    return solve_ivp(slopes, (0, span_s), state, "DOP853", rtol=1e-12, atol=1e-6).y[:, -1]


@settings(max_examples=8)
@given(st.floats(1500, 6000), st.floats(-60, 60), st.floats(0.01, 0.1))
def test_the_burns_keep_to_the_pace_and_end_at_the_hold_point(range_m, across_m, largest_m_s):
    own, target = circle(0.0), circle(range_m, across_m)
    pace = Pace(PERIOD_S / 8, largest_m_s)
    hop = slow_hop(known(own, target), 500.0, PERIOD_S, pace, SAFETY)

    assert np.linalg.norm(hop.burns_lvlh, axis=1).max() <= largest_m_s
    nearest_m = math.inf
    for index, burn in enumerate(hop.burns_lvlh):
        if index:
            own, target = coasted(own, pace.every_s), coasted(target, pace.every_s)
        up = own[:3] / np.linalg.norm(own[:3])
        normal = np.cross(own[:3], own[3:]) / np.linalg.norm(np.cross(own[:3], own[3:]))
        own[3:] += burn @ [up, np.cross(normal, up), normal]
        nearest_m = min(nearest_m, np.linalg.norm(target[:3] - own[:3]))
    miss_m = np.linalg.norm(target[:3] - own[:3] - 500 * np.cross(normal, up))
    assert miss_m < 0.02 * range_m  # with no correction on the way
    assert nearest_m > 300


def test_a_drift_along_the_track_costs_what_hill_s_equations_say():
    now = known(circle(0.0), circle(4000.0))
    hop = slow_hop(now, 1000.0, PERIOD_S, Pace(PERIOD_S / 8, 1.0), SAFETY)
    duration_s = hop.times_s[-1] - hop.times_s[0]
    assert hop.total_m_s == pytest.approx(2 * 3000 / (3 * duration_s), rel=0.25)
    assert hop.clearance_m > SAFETY.keep_out_m


def test_thrusters_that_are_far_too_weak_give_no_hop():
    assert (
        slow_hop(known(circle(0.0), circle(9000.0)), 500.0, PERIOD_S, Pace(PERIOD_S / 8, 1e-5), SAFETY)
        is None
    )


@pytest.mark.parametrize("ahead_m", [200.0, -200.0])
def test_a_craft_on_the_target_s_own_orbit_needs_no_stop_on_either_side(ahead_m):
    assert np.linalg.norm(stopping_burn(known(circle(0.0), circle(ahead_m)))) < 1e-3
