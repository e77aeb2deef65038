import math

import numpy as np
import pytest
from boinor.core.elements import coe2rv
from hypothesis import given
from hypothesis import strategies as st

from twin.astro.constants import DAY_S, MU_EARTH_M3_S2
from twin.astro.elements import Elements, elements_from_state, state_from_elements
from twin.astro.ellipse import eccentric_anomaly, true_anomaly
from twin.astro.mean_elements import mean_elements, osculating_state, secular_rates
from twin.dynamics.body import Body
from twin.dynamics.propagate import Trajectory
from twin.environment.environment import Environment, Models
from twin.geometry.vectors import norm, transposed
from validation.surrogates import secular_rate_error_deg_day

angles = st.floats(0, math.tau)
inclinations = st.sampled_from([0.0, 1e-10, math.pi / 2, math.pi]) | st.floats(0, math.pi)


@st.composite
def orbits(draw):
    e = draw(st.sampled_from([0.0, 1e-12]) | st.floats(0, 0.8))
    return Elements(
        draw(st.floats(6.6e6, 8e6)) / (1 - e), e, draw(inclinations), draw(angles), draw(angles), draw(angles)
    )


@given(st.floats(-20, 20), st.floats(0, 0.99))
def test_keplers_equation_is_solved_and_keeps_whole_turns(mean_anomaly, e):
    anomaly = eccentric_anomaly(mean_anomaly, e)
    assert anomaly - e * math.sin(anomaly) == pytest.approx(mean_anomaly, abs=1e-12)
    assert abs(true_anomaly(mean_anomaly, e) - mean_anomaly) <= math.pi


@given(orbits())
def test_states_agree_with_boinor(orbit):
    a, e, *orientation, mean_anomaly = orbit
    theirs = coe2rv(MU_EARTH_M3_S2, a * (1 - e * e), e, *orientation, true_anomaly(mean_anomaly, e))
    np.testing.assert_allclose(state_from_elements(orbit), theirs, atol=1e-5)


@given(orbits())
def test_a_state_survives_a_trip_through_osculating_or_mean_elements(orbit):
    r, v = state_from_elements(orbit)
    for r_back, v_back in (
        state_from_elements(elements_from_state(r, v)),
        osculating_state(mean_elements(r, v)),
    ):
        assert norm(r_back - r) < 0.01
        assert norm(v_back - v) < 1e-5


def test_ordinary_elements_come_back():
    orbit = Elements(7.2e6, 0.02, 1.7, 4.0, 5.0, 6.0)
    assert elements_from_state(*state_from_elements(orbit)) == pytest.approx(orbit)


def test_undefined_angles_are_zero():
    back = elements_from_state(*state_from_elements(Elements(7e6, 0.0, 0.0, 1.0, 2.0, 0.5)))
    assert back[3:] == pytest.approx((0.0, 0.0, 3.5))


def mean_history(orbit, times_s, zonal_degree):
    environment = Environment(0.0, Models(zonal_degree=zonal_degree, third_bodies=False, step_s=10.0))
    to_teme = environment.sky_at(0.0).gcrf_to_teme
    r, v = (transposed(to_teme) @ part for part in osculating_state(orbit))
    flight = Trajectory(environment, Body(r_gcrf=r, v_gcrf=v, mass_kg=1.0), 0.0, "cowell")
    bodies = map(flight.body_at, times_s)
    return np.array([mean_elements(to_teme @ body.r_gcrf, to_teme @ body.v_gcrf) for body in bodies])


@pytest.mark.parametrize(("e", "inclination"), [(0.001, 1.72), (0.03, 0.9), (0.1, 0.3)])
def test_mean_elements_hold_still_around_an_orbit(e, inclination):
    history = mean_history(Elements(7e6 / (1 - e), e, inclination, 1.0, 2.0, 3.0), np.arange(0, 7000, 200), 6)
    axis_m, eccentricity, tilt_rad = np.ptp(history[:, :3], axis=0)
    assert axis_m < 0.2  # the osculating one swings by kilometres
    assert eccentricity < 2e-5
    assert tilt_rad < 5e-6


def test_secular_rates_predict_the_flight():
    orbit = Elements(7.2e6, 0.05, 0.9, 1.0, 0.0, 3.0)
    moved = mean_history(orbit, [2 * DAY_S], 6)[0, 3:] - orbit[3:]
    node, perigee, anomaly = moved - 2 * DAY_S * np.array(secular_rates(*orbit[:3]))
    assert abs(node) < 5e-5
    assert abs(math.remainder(perigee + anomaly, math.tau)) < 1e-4


def test_secular_rates_agree_with_sgp4_and_take_arrays():
    assert secular_rate_error_deg_day(20) < 1e-3
    both = secular_rates(np.array([7e6, 7.2e6]), 0.01, np.array([1.0, 1.7]))
    assert [rates[1] for rates in both] == pytest.approx(secular_rates(7.2e6, 0.01, 1.7))
