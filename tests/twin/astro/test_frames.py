"""Frames against astropy and a worked example."""

import math

import numpy as np
import pytest
from astropy import units
from astropy.coordinates import GCRS, TEME, CartesianRepresentation
from astropy.time import Time
from astropy.utils import iers

from twin.astro.frames import lvlh_axes, sidereal_angle_rad, teme_to_gcrf, teme_to_gcrf_many
from twin.astro.time import parse_utc
from twin.geometry.vectors import Vec


@pytest.mark.filterwarnings("ignore")  # astropy's own, outside its tables
@pytest.mark.parametrize("text", ["1980-05-01", "2004-04-06T07:51:28", "2025-03-15", "2060-01-01"])
def test_teme_to_gcrf_is_within_half_a_metre_of_astropy(text):
    when, radius_m = Time(text), 7.2e6
    with iers.conf.set_temp("auto_download", False), iers.conf.set_temp("auto_max_age", None):
        axes = TEME(CartesianRepresentation(radius_m * np.eye(3) * units.m), obstime=when)
        expected_m = axes.transform_to(GCRS(obstime=when)).cartesian.xyz.to_value(units.m)
    assert radius_m * np.array(teme_to_gcrf(parse_utc(text))) == pytest.approx(expected_m, abs=0.5)


def test_many_rotations_are_the_single_ones():
    instants_s = np.array([-3e8, 0.0, 8e8])
    assert teme_to_gcrf_many(instants_s) == pytest.approx(np.array(list(map(teme_to_gcrf, instants_s))))


def test_the_sidereal_angle_of_vallados_example_3_5():
    instant_s = parse_utc("1992-08-20T12:14:00")
    assert math.degrees(sidereal_angle_rad(instant_s)) == pytest.approx(152.578788, abs=1e-6)
    assert np.degrees(sidereal_angle_rad(np.full(2, instant_s))) == pytest.approx(152.578788, abs=1e-6)


def test_lvlh_is_radial_along_track_and_normal_on_a_climbing_orbit():
    axes = lvlh_axes(Vec(0.0, 7e6, 0.0), Vec(0.0, 300.0, 7500.0))
    assert np.array(axes) == pytest.approx(np.array([[0, 1, 0], [0, 0, 1], [1, 0, 0]]))
