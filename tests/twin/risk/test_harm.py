"""The flux, lives, fragments, demise and people, against closed forms."""

import math
from dataclasses import replace

import numpy as np
import pytest

from twin.astro.constants import EARTH_RADIUS_M, MU_EARTH_M3_S2, YEAR_S
from twin.catalog.synthetic import synthetic_catalog
from twin.risk.crossings import drawn_crossings
from twin.risk.demise import Fate, Piece, casualty_area_m2, fates
from twin.risk.harm import fragments_of, harm
from twin.risk.lives import AIR_HEIGHTS_M, MEAN_AIR_KG_M3, lives
from twin.risk.population import people_m2
from twin.risk.traffic import Traffic, built_in_traffic, shell_shares, traffic_around

AT_800 = shell_shares(np.array([800e3]), np.array([800e3]))
RADIUS_M = EARTH_RADIUS_M + 800e3


@pytest.fixture(scope="module")
def gas():
    """Spheres of 1 m² and 100 kg in random planes, evenly from 700 to 900 km."""
    catalog = synthetic_catalog()
    count, even = len(catalog), (np.arange(len(catalog)) + 0.5) / len(catalog)
    catalog = replace(
        catalog,
        eccentricity=np.zeros(count),
        inclination_rad=np.arccos(2 * (np.arange(count) * 0.618034 % 1) - 1),
        area_m2=np.ones(count),
        mass_kg=np.full(count, 100.0),
    )
    vars(catalog)["semi_major_axis_m"] = RADIUS_M + 200e3 * (even - 0.5)
    return Traffic.of(catalog, "gas"), count / (4 * math.pi * RADIUS_M**2 * 200e3)


@pytest.mark.parametrize("inclination_deg", [20, 52, 98])
def test_the_flux_of_random_planes_is_that_of_a_flat_gas(gas, inclination_deg):
    """Its mean relative speed is 4 / π of each one's."""
    traffic, density = gas
    expected = density * 4 / math.pi * math.sqrt(MU_EARTH_M3_S2 / RADIUS_M)
    assert (AT_800 @ traffic.flux(math.radians(inclination_deg))).sum() == pytest.approx(expected, rel=0.05)
    assert not (shell_shares(np.array([1200e3]), np.array([1200e3])) @ traffic.flux(1.0)).any()


def test_the_cross_section_is_that_of_both_bodies_and_a_sail_is_only_holed(gas):
    traffic = gas[0]
    passes = (AT_800 @ traffic.flux(1.0)).sum() * YEAR_S
    found = harm(
        traffic,
        np.tile(AT_800 * YEAR_S, (3, 1)),
        np.ones(3),
        np.array([1e-9, 1, 1]),
        np.array([1e-3, 5, 5]),
        [0, 0, 100],
    )
    assert found.collisions / passes == pytest.approx([1, 4, 4], rel=1e-3)
    assert found.catastrophic / passes == pytest.approx([0, 4, 4])
    assert found.holes[1] == 0 and found.holes[2] > 10 * found.collisions[2]
    assert (
        found.fragments[2] - found.fragments[1]
        < 0.1 * found.holes[2] * found.fragments[1] / found.collisions[1]
    )


def test_a_collision_is_catastrophic_from_40_joules_a_gram():
    counts, whole = fragments_of(np.array([0.79, 0.81]), 1000.0, 10e3)
    assert whole.tolist() == [False, True]
    assert counts == pytest.approx(0.1 * np.array([79.0, 1000.81]) ** 0.75 * 10**1.71)


def test_drawn_crossings_come_at_the_rate_of_the_flux_and_with_its_speeds():
    traffic, draw = built_in_traffic(), np.random.default_rng(0)
    found = drawn_crossings(traffic, 1.72, AT_800[0], 30 * YEAR_S, (500.0, 2000.0), draw)
    expected = (AT_800 @ traffic.flux(1.72)).sum() * 4e6 * 30 * YEAR_S
    assert len(found) == pytest.approx(expected, abs=3.5 * math.sqrt(expected))
    speeds = 2 * math.sqrt(MU_EARTH_M3_S2 / RADIUS_M) * np.sin([each.angle_rad / 2 for each in found])
    assert math.sqrt(np.mean(speeds**2)) == pytest.approx(traffic.impact_m_s(1.72), rel=0.06)


def test_a_part_of_the_catalog_gets_the_built_in_traffic():
    assert traffic_around(synthetic_catalog()) is built_in_traffic()


def test_a_circle_sinks_as_its_drag_says_and_a_high_one_outlasts_the_horizon():
    heights_m = np.linspace(150e3, 620e3, 2000)
    air = np.exp(np.interp(heights_m, AIR_HEIGHTS_M, np.log(MEAN_AIR_KG_M3)))
    expected_s = np.trapezoid(
        1 / (0.02 * air * np.sqrt(MU_EARTH_M3_S2 * (EARTH_RADIUS_M + heights_m))), heights_m
    )
    found = lives(np.array([620e3, 1400e3]), np.array([620e3, 1400e3]), np.full(2, 0.02))
    assert found.spans_s.tolist() == pytest.approx([expected_s, math.inf], rel=0.02)
    assert found.dwells_s.sum(axis=1) == pytest.approx([expected_s, 200 * YEAR_S], rel=0.02)


@pytest.mark.parametrize("seed", range(3))
def test_what_lands_is_never_more_for_a_material_that_melts_sooner(seed):
    draw = np.random.default_rng(seed)
    mass_kg = 10 ** draw.uniform(0, 1.5)
    pieces = [
        Piece("", each, mass_kg, 0.1 * mass_kg ** (2 / 3))
        for each in ("aluminium", "steel", "titanium", "tungsten")
    ]
    landed_kg = [each.mass_kg for each in fates(Piece("", "aluminium", 100, 2.0), pieces)]
    assert landed_kg == sorted(landed_kg) and landed_kg[0] < 0.5 * mass_kg and landed_kg[-1] == mass_kg


def test_only_a_piece_above_15_joules_has_a_casualty_area():
    piece = Piece("", "steel", 1.0, 4 * 0.25, 3)
    assert [casualty_area_m2(piece, Fate(None, 1.0, each)) for each in (14, 16)] == pytest.approx(
        [0, 3 * 1.1**2]
    )


def test_the_people_under_all_planes_together_are_the_mean_of_the_earth():
    tilts = np.arccos((np.arange(400) + 0.5) / 200 - 1)
    mean_m2 = np.mean([people_m2(each, 2025) for each in tilts])
    assert mean_m2 == pytest.approx(8.2e9 / (4 * math.pi * EARTH_RADIUS_M**2), rel=0.02)
    assert people_m2(math.radians(35), 2025) > 1.5 * people_m2(math.radians(98), 2025)
