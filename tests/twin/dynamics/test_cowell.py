import math

import numpy as np
import pytest
from scipy.special import eval_legendre

from twin.astro.constants import DAY_S, EARTH_RADIUS_M, J2, MU_EARTH_M3_S2
from twin.astro.elements import elements_from_state, state_from_elements
from twin.dynamics.body import REENTRY_ALTITUDE_M
from twin.dynamics.cowell import cowell_step
from twin.dynamics.forces import main_gravity, oblate_gravity, perturbations
from twin.dynamics.propagate import Trajectory
from twin.environment.environment import Environment, Models
from twin.environment.sky import altitude_m
from twin.geometry.vectors import X_AXIS, Y_AXIS, Z_AXIS, cross, dot, norm
from validation.orbits import body_in, cowell_life_s

EGM96 = {2: J2, 3: -2.5326565e-6, 4: -1.6196216e-6, 5: -2.2729608e-7, 6: 5.4068124e-7}
GRAVITY_ONLY = {"third_bodies": False, "drag": False, "radiation_pressure": False}


def potential(pole, r, degree=6):
    ratio, sine = EARTH_RADIUS_M / norm(r), dot(pole, r) / norm(r)
    zonals = sum(EGM96[n] * ratio**n * eval_legendre(n, sine) for n in range(2, degree + 1))
    return MU_EARTH_M3_S2 / norm(r) * (1 - zonals)


@pytest.mark.parametrize("degree", [0, 2, 3, 6])
def test_gravity_is_the_gradient_of_the_potential(degree):
    sky, body = (
        Environment(0.0, Models(zonal_degree=degree, **GRAVITY_ONLY)).sky_at(0.0),
        body_in(400, 0, 60, 1),
    )
    pole, r = sky.gcrf_to_teme.z, body.r_gcrf
    steps = [axis * 20.0 for axis in (X_AXIS, Y_AXIS, Z_AXIS)]
    gradient = [
        (potential(pole, r + step, degree) - potential(pole, r - step, degree)) / 40 for step in steps
    ]
    total = main_gravity(sky, r) + perturbations(body, sky, 0.0, r, body.v_gcrf)
    np.testing.assert_allclose(total, gradient, atol=2e-9, rtol=0)
    assert (oblate_gravity(pole, r) == main_gravity(sky, r)) == (degree > 0)


@pytest.mark.parametrize("orbit", [(500, 0.03, 51.6), (800, 0.0, 98.6), (500, 0.0, 0.0), (500, 0.0, 180.0)])
def test_energy_and_polar_angular_momentum_are_conserved(orbit):
    environment = Environment(-DAY_S / 2, Models(**GRAVITY_ONLY))  # one day, and so one pole
    pole, start = environment.sky_at(0.0).gcrf_to_teme.z, body_in(*orbit)
    end = Trajectory(environment, start, 0.0, "cowell").body_at(DAY_S)
    energy = [dot(body.v_gcrf, body.v_gcrf) / 2 - potential(pole, body.r_gcrf) for body in (start, end)]
    momentum = [dot(pole, cross(body.r_gcrf, body.v_gcrf)) for body in (start, end)]
    assert energy[1] == pytest.approx(energy[0], rel=5e-9)
    assert momentum[1] == pytest.approx(momentum[0], rel=5e-9)


def kepler_error_m(integrator, step_s):
    environment = Environment(
        0.0, Models(zonal_degree=0, integrator=integrator, step_s=step_s, **GRAVITY_ONLY)
    )
    start = body_in(700, 0.1, 40)
    orbit = elements_from_state(start.r_gcrf, start.v_gcrf)
    turned_rad = 1200 * math.sqrt(MU_EARTH_M3_S2 / orbit.semi_major_axis_m**3)
    true_r, _ = state_from_elements(orbit._replace(mean_anomaly_rad=orbit.mean_anomaly_rad + turned_rad))
    return norm(Trajectory(environment, start, 0.0, "cowell").body_at(1200.0).r_gcrf - true_r)


@pytest.mark.parametrize(("integrator", "order"), [("euler", 1), ("rk4", 4), ("dopri5", 5), ("rkn6", 6)])
def test_each_integrator_has_its_order(integrator, order):
    assert math.log2(kepler_error_m(integrator, 60) / kepler_error_m(integrator, 30)) == pytest.approx(
        order, abs=0.4
    )


def test_rkf45_keeps_its_accuracy_in_long_steps():
    assert kepler_error_m("rkf45", 600) < 0.01 < kepler_error_m("dopri5", 600)


def test_holding_the_perturbations_over_a_step_costs_under_a_metre_a_day():
    default, textbook = (
        Trajectory(Environment(0.0, models), body_in(600, 0.01, 98, 0.01), 0.0, "cowell")
        for models in (Models(), Models(integrator="rk4", step_s=1.0))
    )
    assert norm(default.body_at(DAY_S).r_gcrf - textbook.body_at(DAY_S).r_gcrf) < 1.0


@pytest.mark.parametrize("integrator", ["rkn6", "dopri5", "rk4"])
def test_a_sail_comes_down_sensibly(integrator):
    environment, body = Environment(0.0, Models(integrator=integrator)), body_in(250, 0, 51.6, 0.75)
    fine_s = cowell_life_s(Environment(0.0, Models(integrator="rkf45", step_s=1.0)), body, DAY_S)
    time_s, sky = 0.0, environment.sky_at(0.0)
    while altitude_m(sky, body.r_gcrf) > REENTRY_ALTITUDE_M:
        cowell_step(body, sky, time_s, 20.0)
        time_s += 20.0
    assert time_s == pytest.approx(fine_s, abs=21)
    assert 7000 < norm(body.v_gcrf) < 7900
