"""The whole gravity field, the history of ap, and boinor's propagator."""

import math
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import factorial, lpmv

import netsail
from twin.astro.constants import DAY_S, EARTH_RADIUS_M, EARTH_RATE_RAD_S, MU_EARTH_M3_S2
from twin.astro.earth_orientation import wobble_rad
from twin.astro.frames import sidereal_angle_rad, teme_to_gcrf_many
from twin.astro.named_frames import to_gcrf
from twin.astro.time import parse_utc
from twin.dynamics.forces import main_gravity, perturbations
from twin.environment import geopotential
from twin.environment.atmosphere import storm_factor
from twin.environment.environment import Environment, Models
from twin.environment.weather.record import record
from twin.environment.weather.solar_cycle import day_of
from twin.files.user_file import UserFile
from twin.geometry.vectors import Vec, vec
from validation.orbits import body_in

GRAVITY_ONLY = {"third_bodies": False, "drag": False, "radiation_pressure": False}


def potential(r, degree):
    """The textbook sum, with scipy's Legendre functions."""
    radius = np.linalg.norm(r)
    n, m = np.tril_indices(degree + 1)
    c, s = np.load(Path(geopotential.__file__).parent / "data" / "egm96.npy")[:, : len(n)]
    legendre = (
        (-1.0) ** m
        * lpmv(m, n, r[2] / radius)
        * np.sqrt((2 - (m == 0)) * (2 * n + 1) * factorial(n - m) / factorial(n + m))
    )
    longitude = math.atan2(r[1], r[0])
    return (
        MU_EARTH_M3_S2
        / radius
        * (
            (EARTH_RADIUS_M / radius) ** n
            * legendre
            * (c * np.cos(m * longitude) + s * np.sin(m * longitude))
        ).sum()
    )


@given(st.floats(-1.55, 1.55), st.floats(0, math.tau), st.floats(200e3, 3000e3), st.integers(2, 30))
def test_the_pull_is_the_gradient_of_the_potential(latitude, longitude, height_m, degree):
    r = (
        (EARTH_RADIUS_M + height_m)
        * math.cos(latitude)
        * np.array([math.cos(longitude), math.sin(longitude), math.tan(latitude)])
    )
    slope = [(potential(r + step, degree) - potential(r - step, degree)) / 20 for step in 10 * np.eye(3)]
    assert geopotential.harmonic_gravity(vec(r), degree, degree) == pytest.approx(slope, abs=1e-9)


def test_order_zero_is_the_zonal_field():
    body = body_in(500, 0.01, 60, 0.01)
    skies = [
        Environment(0.0, Models(**GRAVITY_ONLY, **field)).sky_at(0.0)
        for field in ({}, {"gravity_degree": 6, "gravity_order": 0})
    ]
    zonal, whole = (
        main_gravity(sky, body.r_gcrf) + perturbations(body, sky, 0.0, body.r_gcrf, body.v_gcrf)
        for sky in skies
    )
    assert whole == pytest.approx(zonal, abs=1e-7)  # they differ by the pole's wander


def test_the_wobble_turns_the_spinning_frame_into_the_itrf():
    instant_s = np.array(parse_utc("2016-12-01"))
    angle = sidereal_angle_rad(instant_s)
    r = np.array([4e6, -3e6, 5e6])
    x, y, z = r @ teme_to_gcrf_many(instant_s)
    spun = np.array([x * math.cos(angle) + y * math.sin(angle), y * math.cos(angle) - x * math.sin(angle), z])
    assert spun + np.cross(spun, wobble_rad(instant_s)) == pytest.approx(
        r @ to_gcrf("ITRF", instant_s), abs=0.01
    )
    assert wobble_rad(instant_s)[2] / EARTH_RATE_RAD_S == pytest.approx(
        -0.37, abs=0.01
    )  # a month before a leap second


def test_the_air_follows_a_storm_within_its_day():
    """That of 20 November 2003 began in the morning, and ap reached 300 in the evening."""
    world, r = Environment(parse_utc("2003-11-20"), Models(ap_history=True)), Vec(6.8e6, 0.0, 0.0)
    assert (
        storm_factor(world.sky_at(0.1 * DAY_S), 0.1 * DAY_S, r)
        < 0.8
        < 1.15
        < storm_factor(world.sky_at(0.9 * DAY_S), 0.9 * DAY_S, r)
    )


def test_a_users_three_hourly_ap_wins_and_a_daily_one_is_flat():
    hours = "".join(f"2003-11-20T{hour:02}:00,{hour}\n" for hour in range(0, 24, 3))
    files = UserFile("hours", f"time,ap\n{hours}"), UserFile("days", "date,ap\n2003-11-21,7\n")
    days = day_of("2003-11-20") + np.arange(3)
    expected = [list(range(0, 24, 3)), [7] * 8, record().three_hourly(days)[2].tolist()]
    assert record(files).three_hourly(days).tolist() == expected


def test_a_midnight_at_a_step_of_utc_keeps_its_day():
    text = "date,f10.7\n1961-07-31,100\n1961-08-01,110\n"
    assert record([UserFile("old", text)]).daily(day_of("1961-07-31") + np.arange(2))[0].tolist() == [
        100,
        110,
    ]


def test_boinor_flies_a_coast_to_the_same_place():
    overrides = {
        "mission.phases": ["decay"],
        "mission.max_years": 2e-4,
        "simulation.coarsest_fidelity": "cowell",
        "environment.gravity_degree": 8,
    }
    ours, theirs = (
        netsail.run(
            "examples/birds/scenario.toml", overrides=overrides | {"simulation.propagator": name}
        ).telemetry.iloc[-1]
        for name in ("netsail", "boinor")
    )
    assert ours["time_s"] == theirs["time_s"] > 5000
    apart_m = 1e3 * math.dist(*([row[f"{axis}_gcrf_km"] for axis in "xyz"] for row in (ours, theirs)))
    assert 1e-4 < apart_m < 2
