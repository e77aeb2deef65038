"""From an echo to a track, and from a track to a catalog entry."""

import math

import numpy as np
import pytest

from subsystems.radar.baseline import PASS
from subsystems.radar.cataloguing import SOURCE_SIGMA_M, correlate
from subsystems.radar.echo import Budget
from subsystems.radar.tracking import excess_path, excess_slopes, track_of
from twin.astro.constants import EARTH_RADIUS_M
from twin.catalog.accuracy import Accuracy
from twin.geometry.vectors import vec

BUDGET = Budget(0.184, 3e3, 1e7, 1.9, 290.0, 1.6, 1e-3, 1.0, 20.0)
SETS = Accuracy(100.0, 800.0, 150.0, 10.0, 0.15)


def crossing(draw):
    """An object some kilometres off the line from the craft to a satellite overhead."""
    passed = np.zeros(1, PASS)[0]
    for name, height_m in ("craft", 400e3), ("target", draw.uniform(450e3, 700e3)), ("source", 780e3):
        heading_rad = draw.uniform(0, math.tau)
        aside_m = draw.normal(0, 5e3, 2) * (name == "target")
        passed[name] = [
            [EARTH_RADIUS_M + height_m, *aside_m],
            [0, 7560 * math.cos(heading_rad), 7560 * math.sin(heading_rad)],
        ]
    return passed


def test_the_rate_and_the_acceleration_are_those_of_the_excess_path():
    passed = crossing(np.random.default_rng(0))

    def excess_m(time_s):
        craft, source, target = (
            passed[name][0] + passed[name][1] * time_s for name in ("craft", "source", "target")
        )
        return math.dist(source, target) + math.dist(target, craft) - math.dist(source, craft)

    before, now, after = map(excess_m, (-0.01, 0.0, 0.01))
    expected = now, (after - before) / 0.02, (after - 2 * now + before) / 1e-4
    assert excess_path(passed["craft"], passed["source"], passed["target"]) == pytest.approx(
        expected, rel=1e-4
    )


def test_a_track_picks_its_object_and_improves_its_orbit_by_what_it_claims():
    before_m, after_m, claimed_m = [], [], []
    for seed in range(100):
        draw = np.random.default_rng(seed)
        passed = crossing(draw)
        track = track_of(BUDGET, passed, 100.0, draw)
        track.source[0] += draw.normal(0, SOURCE_SIGMA_M, 3)
        states = {1: passed["target"], 2: crossing(draw)["target"]}
        public = {id: np.array(SETS.blur(*map(vec, state), draw)) for id, state in states.items()}
        assert correlate(track, {2: public[2]}, SETS) is None
        if entry := correlate(track, public, SETS):
            assert entry.id == 1
            before_m.append(math.dist(public[1][0], passed["target"][0]))
            after_m.append(math.dist(entry.state[0], passed["target"][0]))
            claimed_m.append(entry.sigma_m)
    assert len(after_m) >= 95
    assert np.median(after_m) < 0.4 * np.median(before_m)
    assert np.median(np.divide(after_m, claimed_m)) == pytest.approx(0.85, abs=0.25)


@pytest.mark.parametrize("seed", range(5))
def test_the_slopes_are_the_differences_of_the_excess_path(seed):
    passed = crossing(np.random.default_rng(seed))
    states = {name: passed[name] for name in ("craft", "source", "target")}
    for name, slopes in zip(("source", "target"), excess_slopes(**states), strict=True):
        for nudge, slope in zip(np.eye(6).reshape(6, 2, 3), slopes.T, strict=True):
            more, less = (excess_path(**states | {name: states[name] + each}) for each in (nudge, -nudge))
            assert slope == pytest.approx((more - less) / 2, rel=1e-5, abs=1e-9)
