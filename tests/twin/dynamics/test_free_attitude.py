"""Air that grazes, light on film, and the attitude that they give a sail."""

import math

import numpy as np
import pytest

from netsail.lifetimes.free_sail import free_sail
from twin.astro.constants import DAY_S, EARTH_RADIUS_M
from twin.astro.elements import Elements, state_from_elements
from twin.astro.time import parse_utc
from twin.dynamics.attitude import set_inertia
from twin.dynamics.body import Body
from twin.dynamics.propagate import decay
from twin.dynamics.surfaces import Surfaces, film_faces, in_flow, in_light, plate_faces, set_faces
from twin.environment.atmosphere import density_kg_m3, speed_ratio
from twin.environment.environment import Environment, Models
from twin.geometry.quaternions import align, rotate, unrotate
from twin.geometry.vectors import X_AXIS, Y_AXIS, ZERO, Vec, cross, diagonal, norm, unit

EPOCH_S = parse_utc("2023-03-01")


@pytest.mark.parametrize("angle_deg", [0, 3, 10, 60])
def test_a_plate_sweeps_up_what_a_drifting_maxwellian_gas_brings(angle_deg):
    surfaces = Surfaces(speed_ratio=7.0)
    set_faces(surfaces, plate_faces(1.0, Y_AXIS, ZERO), ZERO)
    sine = math.sin(math.radians(angle_deg))
    across = np.random.default_rng(0).normal(sine, 1 / (7 * math.sqrt(2)), 400_000)
    swept_m2 = in_flow(surfaces, Vec(math.sqrt(1 - sine**2), sine, 0.0)).area_m2
    assert swept_m2 == pytest.approx(np.abs(across).mean(), rel=0.005)


def test_the_speed_ratio_is_that_of_oxygen_at_the_thermospheres_temperature():
    import pymsis

    sky = Environment(EPOCH_S, Models(f107=150.0, ap=10.0, thermosphere_cooling=False)).sky_at(0.0)
    r_gcrf = sky.noon_gcrf * (EARTH_RADIUS_M + 400e3)
    kelvin = pymsis.calculate(np.datetime64("2023-03-01T12"), 0, 0, 400, 150, 150, [[10] * 7], version=0)[
        0, 10
    ]
    expected = 7600 / math.sqrt(2 * 1.380649e-23 * kelvin / (16 * 1.6605e-27))
    assert speed_ratio(sky, 0.0, r_gcrf, density_kg_m3(sky, 0.0, r_gcrf), 7600.0) == pytest.approx(
        expected, rel=0.06
    )


def test_mirrored_light_turns_a_sail_only_if_it_is_off_centre_or_twisted():
    def lit(centre, twist_rad=0.0):
        surfaces = Surfaces()
        set_faces(surfaces, film_faces(9.0, X_AXIS, centre, twist_rad), ZERO)
        return in_light(surfaces, X_AXIS)

    assert lit(X_AXIS * -0.2).turning == lit(ZERO).windmill == ZERO
    assert lit(Y_AXIS * 0.5).turning.z == pytest.approx(9 * 1.83 * 0.5)
    assert lit(ZERO, 0.01).windmill.x == pytest.approx(9 * 2 * 0.83 * 0.01 * 1.0), (
        "each quadrant's centre is 1 m out"
    )


def flown(height_km, seed, days, change=lambda sail, r, v: None):
    """The mean share of a 3 m² sail that faced the flow in the last step."""
    r, v = state_from_elements(Elements(EARTH_RADIUS_M + 1e3 * height_km, 0.0, 1.2, float(seed), 0.0, 0.0))
    body = Body(r_gcrf=r, v_gcrf=v, mass_kg=4.0, drag_area_m2=2.2 * 0.035)
    sail = free_sail(body, 2.2, 3.0, 1.0, np.random.default_rng(seed))
    change(sail, r, v)
    decay(Environment(EPOCH_S), body, 0.0, days * DAY_S, sail)
    return sail.swing.drag_area_m2 / 3.0


def test_it_tumbles_when_high_and_weathercocks_when_low():
    assert np.mean([flown(800, seed, 60) for seed in range(16)]) == pytest.approx(0.5, abs=0.1)
    assert np.median([flown(500, seed, 400) for seed in range(16)]) > 0.75


def test_a_damper_makes_it_face_the_flow():
    def damped(sail, r, v):
        sail.swing.damping_n_m_s = 1e-5

    assert min(flown(500, seed, 1, damped) for seed in range(6)) > 0.97


def test_a_small_swing_has_the_period_of_its_stiffness():
    """In still, exponential air at 300 km, I θ'' = −q Cd A d θ."""
    r, v = state_from_elements(Elements(EARTH_RADIUS_M + 300e3, 0.0, 0.0, 0.0, 0.0, 0.0))
    body = Body(r_gcrf=r, v_gcrf=v, mass_kg=40.0, drag_area_m2=1e-6)
    sail = free_sail(body, 2.2, 3.0, 1.0, np.random.default_rng(0))
    set_faces(sail.surfaces, plate_faces(3.0, X_AXIS, X_AXIS * -0.2), ZERO)
    set_inertia(sail.rotation, diagonal(5.0, 5.0, 5.0))
    sail.swing.dipole_a_m2 = ZERO
    sail.rotation.attitude = align(X_AXIS, Y_AXIS, unit(v) + unit(r) * 0.1, r)
    sail.rotation.omega_body = unrotate(sail.rotation.attitude, cross(r, v) / norm(r) ** 2)
    stiffness_n_m = 0.5 * 2.418e-11 * (norm(v) - 7.292e-5 * norm(r)) ** 2 * 2.2 * 3.0 * 0.2
    models = Models(atmosphere="exponential", zonal_degree=0, radiation_pressure=False)
    decay(Environment(EPOCH_S, models), body, 0.0, math.pi * math.sqrt(5.0 / stiffness_n_m), sail)
    assert rotate(sail.swing.attitude_lvlh, X_AXIS).x == pytest.approx(-0.1, rel=0.03)
