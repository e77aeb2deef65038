"""Probabilities against closed forms and plain Monte Carlo, and dodges against a search, on drawn encounters."""

import math

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.stats import ncx2

from twin.astro.constants import MU_EARTH_M3_S2
from twin.astro.elements import Elements, state_from_elements
from twin.dynamics.body import Body
from twin.dynamics.propagate import Trajectory
from twin.environment.environment import Environment, Models
from twin.geometry.vectors import vec
from twin.risk.crossings import Crossing
from twin.risk.curved import CurvedGaussian
from twin.risk.dodging import Burn, after_burn, coast_from, dodges, moved
from twin.risk.encounter import Encounter, orbit_axes, root_of
from twin.risk.plane import Plane
from twin.risk.probability import flat_probability, probability_of


def state_on(axis_m, eccentricity, *angles):
    return np.concatenate(state_from_elements(Elements(axis_m, eccentricity, *angles)))


def root_with(state, radial_m, along_m, across_m):
    """Errors that keep the period."""
    n = np.linalg.norm(state[3:]) / np.linalg.norm(state[:3])
    own = [
        [radial_m, 0, 0, 0, -n * radial_m, 0],
        [0, along_m, 0, -n * along_m, 0, 0],
        [0, 0, across_m, 0, 0, 0],
    ]
    return np.kron(np.eye(2), orbit_axes(state).T) @ np.transpose(own)


def drawn(seed, angle_rad=None, radius_m=15.0, along_m=400.0):
    draw = np.random.default_rng(seed)
    own = state_on(draw.uniform(6.8e6, 7.4e6), 1e-3, draw.uniform(0, math.pi), *draw.uniform(0, math.tau, 3))
    angle_rad = angle_rad or draw.uniform(0.3, 3.0)
    other = Crossing(0.0, angle_rad, *draw.normal(0, 15, 2), 0.0).state_beside(own)
    roots = [root_with(each, *(draw.uniform(0.5, 1.5, 3) * [20, along_m, 30])) for each in (own, other)]
    return Encounter(0.0, np.array([own, other]), tuple(roots), radius_m)


@pytest.mark.parametrize("sigma_m", [0.01, 1.0, 10.0, 1e4])
@pytest.mark.parametrize("miss_m", [0.0, 4.99, 30.0])
def test_a_round_gaussian_gives_the_noncentral_chi_square(sigma_m, miss_m):
    plane = Plane(np.array([0.6, 0.8]) * miss_m, np.full(2, sigma_m), np.eye(3)[:2])
    expected = ncx2.cdf((5 / sigma_m) ** 2, 2, (miss_m / sigma_m) ** 2 + 1e-30)
    assert plane.probability(5.0) == pytest.approx(expected, rel=5e-3, abs=1e-40)


@pytest.mark.parametrize("seed", range(4))
def test_the_elements_follow_newton_on_any_orbit(seed):
    draw = np.random.default_rng(seed)
    state = state_on(2.6e7, draw.uniform(0, 0.74), [0, math.pi, 1, 2][seed], *draw.uniform(0, math.tau, 3))
    root = np.diag([30.0] * 3 + [0.02] * 3) @ draw.standard_normal((6, 6))
    errors = draw.standard_normal(6)

    def rates(_, y):
        return np.append(y[3:], -MU_EARTH_M3_S2 * y[:3] / np.linalg.norm(y[:3]) ** 3)

    flown = solve_ivp(rates, (0, 9000), state + root @ errors, rtol=1e-12, atol=1e-6, method="DOP853").y[
        :, -1
    ]
    assert CurvedGaussian(state, root).states(errors, np.array(9000.0))[:3] == pytest.approx(
        flown[:3], abs=0.2
    )


@pytest.mark.parametrize("seed", range(6))
def test_the_2d_method_holds_for_a_fast_encounter_with_small_errors(seed):
    assert probability_of(drawn(seed, radius_m=[3.0, 300.0][seed % 2])).method == "2-D"


@pytest.mark.parametrize(
    ("seed", "angle_rad", "along_m"), [(0, 1e-5, 100.0), (1, 1e-4, 100.0), (2, 3.1, 60e3)]
)
def test_slow_and_curved_encounters_agree_with_plain_monte_carlo(seed, angle_rad, along_m):
    encounter = drawn(seed, angle_rad, 100.0 if along_m > 1e3 else 25.0, along_m)
    span_s, steps = (40.0, 9) if along_m > 1e3 else (1400.0, 41)
    draw, times_s = np.random.default_rng(seed), np.linspace(-span_s, span_s, steps * 2)
    first, second = (
        CurvedGaussian(*each).states(draw.standard_normal((6000, 1, 3)), times_s)[..., :3]
        for each in zip(encounter.states, encounter.roots, strict=True)
    )
    apart, chords = (second - first)[:, :-1], np.diff(second - first, axis=1)
    shares = (-(apart * chords).sum(axis=2) / (chords**2).sum(axis=2)).clip(0, 1)
    hits = (np.linalg.norm(apart + shares[..., None] * chords, axis=2).min(axis=1) < encounter.radius_m).sum()
    assert hits > 50
    assert probability_of(encounter, span_s).value * 6000 == pytest.approx(hits, abs=3.5 * math.sqrt(hits))


def test_a_matrix_that_is_no_covariance_is_mended_and_a_true_one_is_kept():
    scales = np.array([1e4, 10, 1, 1e-2, 1e-4, 1e-3])
    factor = scales[:, None] * np.random.default_rng(0).standard_normal((6, 6))
    root, mended = root_of(covariance := factor @ factor.T)
    assert not mended and root @ root.T == pytest.approx(covariance, rel=1e-8)
    covariance[0, 1] = covariance[1, 0] = 1.2 * math.sqrt(covariance[0, 0] * covariance[1, 1])
    root, mended = root_of(covariance)
    assert mended and (root**2).sum(axis=1) == pytest.approx(np.diag(covariance))


def test_a_burns_effect_is_that_of_a_cowell_flight():
    state, burn = state_on(7e6, 2e-3, 1.7, 1.0, 2.0, 3.0), Burn(0.0, np.array([0.01, 0.02, -0.01]))
    environment, at_s = Environment(0.0, Models(drag=False)), np.array([86_400.0])

    def flown(kick):
        body = Body(r_gcrf=vec(state[:3]), v_gcrf=vec(state[3:] + kick @ orbit_axes(state)), mass_kg=1.0)
        body = Trajectory(environment, body, 0.0, "cowell").body_at(at_s[0])
        return np.array([*body.r_gcrf, *body.v_gcrf])

    path = coast_from(state, 0.0)
    moved_m = orbit_axes(path(at_s)[0]) @ (after_burn(path, burn)(at_s) - path(at_s))[0, :3]
    true_m = orbit_axes(plain := flown(np.zeros(3))) @ (flown(burn.delta_v_m_s) - plain)[:3]
    assert true_m[1] < -5e3 and moved_m == pytest.approx(true_m, abs=3.0, rel=2e-3)


@pytest.mark.parametrize("seed", range(3))
def test_no_smaller_burn_at_any_time_gets_below_the_limit(seed):
    encounter, limit = drawn(seed), 1e-5
    path = coast_from(encounter.states[0], 0.0)
    best = next(dodges(encounter, path, -20_000.0, limit, flat_probability))
    assert flat_probability(encounter).value > 10 * limit >= 10 * best.probability.value
    draw = np.random.default_rng(seed)
    for _ in range(300):
        direction = draw.normal(0, [0.3, 1, 0.3])
        burn = Burn(
            draw.uniform(-20_000, -600), 0.97 * best.burn.size_m_s * direction / np.linalg.norm(direction)
        )
        assert flat_probability(moved(encounter, path, burn)).value > limit
