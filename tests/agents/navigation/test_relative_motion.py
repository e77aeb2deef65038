"""The linear models against two bodies integrated numerically, and the impulse solver against Hohmann."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import solve_ivp

from agents.guidance.impulses import cheapest_impulses
from agents.navigation.linear_motion import coast, kepler_arc
from twin.astro.constants import MU_EARTH_M3_S2
from twin.astro.elements import Elements, state_from_elements
from twin.geometry.vectors import Vec, vec

OFFSET, RATE = Vec(60.0, -90.0, 40.0), Vec(0.05, 0.02, -0.04)


def kepler(r, v, span_s):
    def fall(_, y):
        return [*y[3:], *(-MU_EARTH_M3_S2 * y[:3] / np.linalg.norm(y[:3]) ** 3)]

    return solve_ivp(fall, (0, span_s), [*r, *v], "DOP853", rtol=1e-13, atol=1e-9).y[:3, -1]


def model_error_m(eccentricity, anomaly_rad, as_circular):
    r, v = state_from_elements(Elements(7.9e6, eccentricity, 1.7, 0.4, 2.0, anomaly_rad))
    truth = vec(kepler(r + OFFSET, v + RATE, 5000) - kepler(r, v, 5000))
    return math.dist(coast(kepler_arc(r, v, 5000, as_circular), OFFSET, RATE)[0], truth)


@given(st.floats(0, 0.15), st.floats(0, math.tau))
def test_yamanaka_ankersen_holds_at_any_eccentricity(eccentricity, anomaly_rad):
    assert model_error_m(eccentricity, anomaly_rad, as_circular=False) < 1.5  # of kilometres travelled


def test_hcw_holds_on_a_circle_and_fails_on_a_fragments_ellipse():
    assert model_error_m(0.0, 1.0, as_circular=True) < 1.0
    assert model_error_m(0.03, 1.0, as_circular=True) > 10.0


def test_the_cheapest_way_between_two_circles_is_hohmanns():
    """Gauss's equations for the changes of a and of the eccentricity vector, in units of ΔV."""
    angle, zero = np.linspace(0, math.tau, 72, endpoint=False), np.zeros(72)
    sin, cos = np.sin(angle), np.cos(angle)
    effect = np.array([[zero, zero + 2, zero], [sin, 2 * cos, zero], [-cos, 2 * sin, zero]])
    impulses = cheapest_impulses(effect, np.array([20.0, 0.0, 0.0]), np.ones(72))
    assert np.linalg.norm(impulses, axis=1).sum() == pytest.approx(10.0, rel=5e-3)
    assert np.einsum("ijk,kj->i", effect, impulses) == pytest.approx([20, 0, 0], abs=1e-6)
