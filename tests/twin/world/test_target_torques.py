"""What turns a free target: the gravity gradient, eddy currents, and its liquid."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from twin.astro.constants import MU_EARTH_M3_S2
from twin.dynamics.attitude import Rotation, advance_rotation, set_inertia, spin_momentum_gcrf
from twin.dynamics.body import Body
from twin.dynamics.damping import Liquid
from twin.geometry.quaternions import from_rotation_vector, rotate
from twin.geometry.vectors import X_AXIS, Y_AXIS, Z_AXIS, ZERO, Vec, diagonal, dot, norm
from twin.world.nearby_target import NearbyTarget, turn_target


def stage(omega_body, radius_m=1e12, **fields):
    rotation = Rotation(omega_body=omega_body)
    set_inertia(rotation, diagonal(1150.0, 6400.0, 6400.0))
    return NearbyTarget(body=Body(r_gcrf=X_AXIS * radius_m), rotation=rotation, **fields)


def test_a_stage_swings_about_the_vertical_with_the_known_period():
    radius_m = 7.35e6
    n = math.sqrt(MU_EARTH_M3_S2 / radius_m**3)
    target = stage(Z_AXIS * n, radius_m)
    target.rotation.attitude = from_rotation_vector(Z_AXIS * 0.05)
    half_period_s = math.pi / (n * math.sqrt(3 * (6400 - 1150) / 6400))
    for time_s in np.linspace(0, half_period_s, 201)[1:].tolist():
        up = Vec(math.cos(n * time_s), math.sin(n * time_s), 0.0)
        ahead = Vec(-up.y, up.x, 0.0)
        target.body.r_gcrf, target.body.v_gcrf = up * radius_m, ahead * (n * radius_m)
        turn_target(target, ZERO, half_period_s / 200)
    assert dot(rotate(target.rotation.attitude, X_AXIS), ahead) == pytest.approx(-0.05, rel=0.01)


def test_eddy_currents_brake_a_spin_across_the_field_and_spare_one_along_it():
    for field_axis, left in (Y_AXIS, math.exp(-1)), (Z_AXIS, 1.0):
        target = stage(Z_AXIS * 0.01, eddy_s_m4=6400 / (1000 * 3e-5**2))
        for _ in range(500):
            turn_target(target, field_axis * 3e-5, 2.0)
        assert norm(target.rotation.omega_body) == pytest.approx(0.01 * left, rel=0.005)


def test_liquid_turns_a_roll_into_a_flat_spin_and_keeps_the_angular_momentum():
    target = stage(Vec(0.1, 0.01, 0.0), liquid=Liquid(inertia_kg_m2=400.0, damping_s=20.0))
    before = spin_momentum_gcrf(target.rotation, ZERO)
    for _ in range(3000):
        turn_target(target, ZERO, 2.0)
    after = spin_momentum_gcrf(target.rotation, ZERO) + target.liquid.slip_gcrf * 400.0
    assert math.dist(after, before) < 1e-3 * norm(before)
    assert abs(target.rotation.omega_body.x) < 0.003
    assert norm(target.rotation.omega_body) == pytest.approx(norm(before) / 6400, rel=0.02)


@given(st.floats(0.5, 7))
def test_any_spin_keeps_its_momentum_through_a_long_step(power):
    rotation = stage(Vec(0.6, 0.8, 0.1) * 10**power).rotation
    before = spin_momentum_gcrf(rotation, ZERO)
    advance_rotation(rotation, ZERO, ZERO, ZERO, 20.0)
    assert math.dist(spin_momentum_gcrf(rotation, ZERO), before) < 1e-6 * norm(before)


def test_liquid_never_adds_energy():
    def energy_j(target):
        omega, ball_kg_m2 = target.rotation.omega_body, target.liquid.inertia_kg_m2
        inside = rotate(target.rotation.attitude, omega) + target.liquid.slip_gcrf
        return (
            dot(omega, target.rotation.inertia_kg_m2 @ omega)
            + ball_kg_m2 * (norm(inside) ** 2 - norm(omega) ** 2)
        ) / 2

    target = stage(Vec(0.1, 0.08, 0.03), liquid=Liquid(inertia_kg_m2=190.0, damping_s=7000.0))
    energies_j = [turn_target(target, ZERO, 20.0) or energy_j(target) for _ in range(100)]
    assert np.diff(energies_j).max() < 0
