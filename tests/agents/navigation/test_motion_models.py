"""Eidel's equations against numerical truth, the gap between cylinders against brute force, and the spin filter."""

import math

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from agents.navigation.model_errors import compare_models
from agents.navigation.spin import SpinFilter
from subsystems.interface.telemetry import Sighting
from tests.support.close import least_gap_m, tumble
from twin.astro.elements import Elements, state_from_elements
from twin.geometry.cylinders import Cylinder, separation
from twin.geometry.random_vectors import random_direction
from twin.geometry.vectors import X_AXIS, Y_AXIS, ZERO, Vec

THREE_ORBITS_S = np.linspace(0, 3 * 6268.5, 200)


def worst_errors_m(eccentricity, anomaly_rad, start):
    r, v = state_from_elements(Elements(7348e3, eccentricity, 1.447, 0.0, 0.0, anomaly_rad))
    states = compare_models(r, v, np.array(start, float), THREE_ORBITS_S)
    return {
        name: np.linalg.norm((each - states["exact"])[:, :3], axis=1).max() for name, each in states.items()
    }


@pytest.mark.parametrize(("speed_m_s", "hcw_m"), [(0.0, 0.066), (0.01, 3.41)])
def test_the_papers_two_cases(speed_m_s, hcw_m):
    """Peters et al. find Eidel's equations a hundred times better. The HCW errors are from a separate script."""
    errors_m = worst_errors_m(0.003, 0.0, [0, 11, 0, *[speed_m_s] * 3])
    assert errors_m["hcw"] == pytest.approx(hcw_m, rel=0.01)
    assert errors_m["eidel"] < errors_m["hcw"] / 60
    assert errors_m["yamanaka-ankersen"] <= 1.01 * errors_m["eidel"]


@pytest.mark.parametrize("seed", range(4))
def test_eidels_error_is_of_second_order_in_the_eccentricity(seed):
    draw = np.random.default_rng(seed)
    anomaly_rad, start = draw.uniform(0, math.tau), draw.normal(size=6) * np.repeat([0.1, 1e-4], 3)
    small, large = (worst_errors_m(e, anomaly_rad, start) for e in (0.002, 0.004))
    assert large["eidel"] / small["eidel"] == pytest.approx(4, rel=0.1)
    assert large["hcw"] / small["hcw"] == pytest.approx(2, rel=0.1)


def test_gaps_that_can_be_worked_by_hand():
    stage = Cylinder(ZERO, X_AXIS, 3.3, 1.2)
    assert separation(Cylinder(Vec(6.3, 0.0, 0.0), X_AXIS, 1.5, 1.0), stage)[0] == pytest.approx(1.5)
    assert separation(Cylinder(Vec(1.0, 0.0, 3.0), Y_AXIS, 1.5, 1.0), stage)[0] == pytest.approx(
        0.8, abs=1e-3
    )
    assert separation(Cylinder(Vec(5.1, 0.0, 2.6), X_AXIS, 1.5, 1.0), stage)[0] == pytest.approx(
        0.5, abs=1e-3
    )
    assert separation(Cylinder(Vec(1.0, 0.0, 2.0), Y_AXIS, 1.5, 1.0), stage)[0] < 0


@pytest.mark.parametrize("seed", range(12))
def test_the_gap_is_that_of_a_dense_search(seed):
    draw = np.random.default_rng(seed)
    centre, axis = random_direction(draw) * draw.uniform(3, 7), random_direction(draw)
    found_m = separation(Cylinder(centre, axis, 1.5, 1.175), Cylinder(ZERO, X_AXIS, 3.3, 1.2))[0]
    own = Rotation.align_vectors([axis], [X_AXIS])[0]
    assert max(found_m, 0) == pytest.approx(least_gap_m([centre], own, Rotation.identity(), 60), abs=0.02)


@pytest.mark.parametrize(
    ("moments", "rate_deg_s"), [((1152, 6500, 6300), 3), ((1152, 6384, 6384), 0.5), ((1, 2, 2.8), 8)]
)
def test_the_spin_filter_learns_a_tumble_through_an_eclipse(moments, rate_deg_s):
    draw = np.random.default_rng(1)
    times_s = np.concatenate([np.arange(3900.0), 6300 + np.arange(3900.0), [10_680.0]])
    omega = np.array(random_direction(draw)) * math.radians(rate_deg_s)
    attitudes, omegas = tumble(Rotation.random(rng=draw), omega, np.array(moments, float), times_s)
    rows = np.zeros(len(times_s) - 1, np.dtype(Sighting))
    rows["time_s"], rows["pose_sigma_rad"] = times_s[:-1], math.radians(1)
    rows["target_attitude"] = (
        attitudes[:-1] * Rotation.from_rotvec(draw.normal(0, 1, (len(rows), 3)), True)
    ).as_quat()
    spin = SpinFilter()
    spin.absorb(rows)
    later = spin.forecast(times_s[-1:])
    off_deg = math.degrees((Rotation.from_quat(later.attitudes[0]).inv() * attitudes[-1]).magnitude())
    assert off_deg < 2, "the torques that it allows for would turn the target by 1° in those eight minutes"
    assert later.omegas_body[0] == pytest.approx(omegas[-1], abs=0.01 * math.radians(rate_deg_s))
    assert sum(spin.estimate.ratios) + math.prod(spin.estimate.ratios) == pytest.approx(0, abs=1e-3)
    assert spin.estimate.light_s == pytest.approx(130 * 60, abs=5)
