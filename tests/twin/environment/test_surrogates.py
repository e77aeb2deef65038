"""The compiled models against the libraries that they stand in for, and against plain geometry."""

import math

import numpy as np
import pytest

from twin.astro.constants import AU_M, EARTH_RADIUS_M, SUN_RADIUS_M, YEAR_S
from twin.core.noise import generator
from twin.environment.atmosphere import density_kg_m3
from twin.environment.environment import Environment, Models
from twin.environment.magnetic import magnetic_field_gcrf
from twin.environment.radiation import eclipse_fraction, solar_flux_w_m2, sunlight
from twin.geometry.random_vectors import random_direction
from twin.geometry.vectors import X_AXIS, Vec, norm
from validation import surrogates

SUN = X_AXIS * AU_M


def test_sun_moon_pole_and_height_agree_with_astropy():
    assert surrogates.body_error_m("sun", 12) < 1e3
    assert surrogates.body_error_m("moon", 12) < 10e3
    assert surrogates.pole_error_arcsec(12) < 0.15
    assert surrogates.altitude_error_m(200) < 0.2


def test_the_field_agrees_with_ppigrf():
    assert surrogates.field_errors_nt(12).max() < 60


@pytest.mark.parametrize("year", [1957, 2025, 2150])
def test_the_field_is_sound_over_the_pole(year):
    sky = Environment((year - 2000) * YEAR_S).sky_at(0.0)
    assert 35e-6 < norm(magnetic_field_gcrf(sky, 0.0, sky.gcrf_to_teme.z * 7e6)) < 50e-6


@pytest.mark.parametrize(("altitude_km", "tolerance"), [(30, 0.03), (130, 0.01), (400, 0.01), (900, 0.01)])
def test_density_agrees_with_pymsis(altitude_km, tolerance):
    errors = surrogates.density_errors(altitude_km, 12)
    assert abs(errors.mean()) < tolerance
    assert np.abs(errors).max() < 0.05


@pytest.mark.parametrize(
    "models", [Models(f107=60, ap=0), Models(f107=300, ap=280), Models(atmosphere="exponential")]
)
def test_density_falls_all_the_way_up(models):
    sky = Environment(25 * YEAR_S, models).sky_at(0.0)
    heights_m = np.concatenate([np.arange(0, 2600e3, 10e3), [36e6]])
    density = np.array([density_kg_m3(sky, 0.0, X_AXIS * (EARTH_RADIUS_M + h)) for h in heights_m])
    assert density[0] == pytest.approx(1.2, rel=0.1)
    assert (np.diff(density) < 0).all()
    assert 0 <= density[-1] < 1e-30


def test_the_exponential_layers_meet():
    sky = Environment(0.0, Models(atmosphere="exponential")).sky_at(0.0)
    for km in range(5, 1100, 5):
        below, above = (density_kg_m3(sky, 0.0, X_AXIS * (EARTH_RADIUS_M + 1e3 * km + m)) for m in (-1, 1))
        assert above == pytest.approx(below, rel=2e-3)


@pytest.mark.parametrize(("f107", "each_decade"), [(70, 0.95), (200, 0.98)])
def test_cooling_gives_the_published_trend_at_400_km(f107, each_decade):
    draw = generator(0, "places")
    places = [random_direction(draw) * 6771e3 for _ in range(200)]

    def mean_density(cooling):
        sky = Environment(20 * YEAR_S, Models(f107=f107, ap=15, thermosphere_cooling=cooling)).sky_at(0.0)
        return np.mean([density_kg_m3(sky, 0.0, r) for r in places])

    assert mean_density(True) / mean_density(False) == pytest.approx(each_decade**4, abs=0.02)


@pytest.mark.parametrize("outside_km", [-40, -12, -5, 0, 5, 12, 40])
def test_sunlight_is_the_share_of_rays_that_miss_the_earth(outside_km):
    r = np.array([-3000e3, EARTH_RADIUS_M + 1e3 * outside_km, 0.0])
    y, z = np.mgrid[-1:1:301j, -1:1:301j].reshape(2, -1)
    rays = (np.array(SUN) + SUN_RADIUS_M * np.stack([0 * y, y, z], 1))[y * y + z * z <= 1] - r
    clearance_m = np.linalg.norm(np.cross(r, rays), axis=1) / np.linalg.norm(rays, axis=1)
    assert sunlight(Vec(*r), SUN) == pytest.approx(np.mean(clearance_m > EARTH_RADIUS_M), abs=0.005)


@pytest.mark.parametrize("beta_deg", [0, 40, -60, 75, 90])
def test_the_eclipse_fraction_is_the_mean_shadow(beta_deg):
    beta = math.radians(beta_deg)
    sun = Vec(math.cos(beta), 0.0, math.sin(beta)) * AU_M
    lit = [sunlight(Vec(math.cos(u), math.sin(u), 0.0) * 7e6, sun) for u in np.arange(0, math.tau, 0.002)]
    assert eclipse_fraction(7e6, math.sin(beta)) == pytest.approx(1 - np.mean(lit), abs=1e-3)


def test_the_flux_falls_with_the_square_of_distance():
    assert solar_flux_w_m2(SUN * 2.0) == pytest.approx(1361 / 4)
