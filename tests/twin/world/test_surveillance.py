"""Targets' true orbits, and the element sets that follow them."""

import math

import numpy as np
import pytest

from tests.support.bench import Bench
from twin.astro.constants import DAY_S


def errors_km(bench, ids, sets):
    world = bench.mission.world
    instant_s = world.environment.epoch_s + world.clock.now
    true = [world.target(id).body_at(world.clock.now).r_gcrf for id in ids]
    return (
        np.array([math.dist(r, sets(id).state_gcrf(instant_s)[0]) for id, r in zip(ids, true, strict=True)])
        / 1e3
    )


def test_an_old_set_drifts_by_kilometres_in_days_and_far_more_in_months_while_reissued_ones_stay_close():
    bench = Bench()
    world, surveillance = bench.mission.world, bench.mission.surveillance
    ids = [int(id) for id in world.catalog.id[(world.catalog.semi_major_axis_m > 7.1e6)][:12]]
    surveillance.task(ids)
    world.clock.process(surveillance.run())

    world.clock.run(until=3.5 * DAY_S)
    assert 1 < np.median(errors_km(bench, ids, world.catalog.__getitem__)) < 100
    world.clock.run(until=120.5 * DAY_S)
    assert np.median(errors_km(bench, ids, world.catalog.__getitem__)) > 500
    assert 0.1 < np.median(errors_km(bench, ids, lambda id: surveillance.latest(id).element_set)) < 3


def test_a_target_does_not_depend_on_when_it_is_first_looked_at():
    early, late = Bench().mission.world, Bench().mission.world
    for day in range(30):
        early.target(900000007).body_at(day * 0.7 * DAY_S)
    late.target(900000003)
    assert bytes(early.target(900000007).body_at(40 * DAY_S)) == bytes(
        late.target(900000007).body_at(40 * DAY_S)
    )


def test_a_real_fragment_is_weighed_so_that_it_sinks_as_its_set_says(data):
    bench = Bench({"catalogs": [str(data / "catalogs" / "fengyun-1c-debris-2016-02.3le")]})
    world = bench.mission.world
    sets = [each for each in world.catalog if -20 < each.decay_rate_m_s * DAY_S < -5][:20]
    ratios = [world.target(each.id).decay_rate_m_s(0.0) / each.decay_rate_m_s for each in sets]
    assert np.median(ratios) == pytest.approx(1, abs=0.25)
