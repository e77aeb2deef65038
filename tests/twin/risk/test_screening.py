"""Screening against a search at every second, on drawn orbits of every kind."""

import math
from dataclasses import replace

import numpy as np
import pytest

from twin.astro.apsides import apsides
from twin.astro.constants import EARTH_RADIUS_M, MU_EARTH_M3_S2
from twin.catalog.batch_sgp4 import Propagators
from twin.catalog.synthetic import synthetic_catalog
from twin.risk.screening import height_bands_m, path_of, screen_all, screen_path
from validation.conjunctions import by_brute_force, missed

SPAN_S, WITHIN_M = 7000, 150e3


@pytest.fixture(scope="module")
def crowd():
    """All have their perigees in one shell. A third are eccentric, and the last ten fly beside the first ten."""
    draw, base = np.random.default_rng(1), synthetic_catalog().select(np.arange(120))
    eccentricity = np.where(np.arange(120) % 3 == 1, draw.uniform(0, 0.73, 120), draw.uniform(0, 3e-3, 120))
    axes_m = (EARTH_RADIUS_M + draw.uniform(500e3, 560e3, 120)) / (1 - eccentricity)
    columns = {
        "eccentricity": eccentricity,
        "mean_motion_rad_s": np.sqrt(MU_EARTH_M3_S2 / axes_m**3),
        "inclination_rad": draw.uniform(0, math.pi, 120),
        "raan_rad": draw.uniform(0, math.tau, 120),
        "arg_perigee_rad": draw.uniform(0, math.tau, 120),
        "mean_anomaly_rad": -draw.uniform(0, SPAN_S, 120) * np.sqrt(MU_EARTH_M3_S2 / axes_m**3),
        "bstar": draw.uniform(0, 1e-3, 120),
    }
    for column in columns.values():
        column[110:] = column[:10] * (1 + draw.normal(0, 3e-4, 10))
    return replace(base, epoch_s=np.full(120, base.median_epoch_s), **columns)


@pytest.fixture(scope="module")
def truth(crowd):
    return by_brute_force(crowd, crowd.median_epoch_s, SPAN_S, WITHIN_M)


def test_all_against_all_misses_nothing_and_invents_nothing(crowd, truth):
    start_s = crowd.median_epoch_s
    found = screen_all(Propagators(crowd), start_s, start_s + SPAN_S, WITHIN_M)
    assert len(truth) > 60 and (crowd.eccentricity[truth["first"]] > 0.3).any()
    assert missed(truth, found, start_s) == 0
    assert set(map(tuple, found.rows.tolist())) == set(zip(truth["first"], truth["other"], strict=True))
    fast = found.rows[:, 1] - found.rows[:, 0] != 110
    assert fast.sum() == (truth["other"] - truth["first"] != 110).sum()


def test_one_against_all_misses_nothing(crowd, truth):
    start_s, objects = crowd.median_epoch_s, Propagators(crowd)
    for row, own in truth.groupby("first"):
        found = screen_path(path_of(crowd, row), objects, start_s, start_s + SPAN_S, WITHIN_M)
        assert missed(own, found._replace(rows=np.where(found.rows < 0, row, found.rows)), start_s) == 0


def test_no_real_object_leaves_its_band(data):
    from twin.catalog.formats.reader import read_catalog

    catalog = read_catalog([data / "catalogs" / "catalog-2025-03.3le.gz"]).select(np.arange(0, 27_106, 5))
    states = np.concatenate(
        Propagators(catalog).states(catalog.median_epoch_s + np.linspace(0, 43_200, 97)), axis=2
    )
    states = states[np.isfinite(apsides(states)[0]).all(axis=1)]
    lowest_m, highest_m = height_bands_m(states[:, [0, -1]])
    heights_m = np.linalg.norm(states[..., :3], axis=2) - EARTH_RADIUS_M
    assert (heights_m.min(axis=1) > lowest_m).all() and (heights_m.max(axis=1) < highest_m).all()
