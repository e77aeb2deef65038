"""Targets' true orbits, and the element sets that follow them."""

import math

import numpy as np
import pytest

from agents.navigation.screening import trusted
from subsystems.interface.segment import Above, Fidelity
from tests.support.bench import Bench
from twin.astro.constants import DAY_S
from twin.astro.frames import lvlh_axes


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
    bench.mission.vehicle.heard_s = lambda: world.clock.now

    world.clock.run(until=3.5 * DAY_S)
    assert 1 < np.median(errors_km(bench, ids, world.catalog.__getitem__)) < 100
    world.clock.run(until=120.5 * DAY_S)
    assert np.median(errors_km(bench, ids, world.catalog.__getitem__)) > 500
    assert 0.1 < np.median(errors_km(bench, ids, lambda id: surveillance.latest(id).element_set)) < 3


@pytest.fixture(scope="module")
def issued():
    """At random times over 1,000 days: the age of the newest fix, and the error of that and of the trusted one."""
    bench = Bench()
    world, surveillance = bench.mission.world, bench.mission.surveillance
    id = int(world.catalog.id[world.catalog.semi_major_axis_m > 7.2e6][0])
    surveillance.task([id])
    world.clock.process(surveillance.run())
    bench.mission.vehicle.heard_s = lambda: world.clock.now
    rows = []
    for day in np.arange(10, 1010) + np.random.default_rng(0).random(1000):
        world.clock.run(until=day * DAY_S)
        fixes = surveillance.fixes(id)
        best = fixes[trusted(fixes, world.accuracy, world.environment.epoch_s)]
        errors_m = []
        for fix in fixes[0], best:
            true = world.target(id).body_at(fix.time_s)
            errors_m.append((lvlh_axes(true.r_gcrf, true.v_gcrf) @ (fix.r_gcrf - true.r_gcrf)).z)
        rows.append([day - fixes[0].time_s / DAY_S, *errors_m])
    return np.array(rows).T


def test_sets_are_as_old_and_as_wild_as_public_ones(issued):
    """Of those, 32 % are over a day old, and 6.6 % of the errors lie beyond 4 σ."""
    ages_days, errors_m, _ = issued
    sigma_m = 1.4826 * np.median(np.abs(errors_m))
    assert np.mean(ages_days > 1) == pytest.approx(0.32, abs=0.06)
    assert np.mean(np.abs(errors_m) > 4 * sigma_m) == pytest.approx(0.066, abs=0.025)


def test_the_agent_screens_the_outliers_out(issued):
    _, newest_m, trusted_m = issued
    assert np.mean(np.abs(trusted_m) > 600) < 0.2 * np.mean(np.abs(newest_m) > 600)


def test_a_set_waits_for_a_pass():
    bench = Bench(
        {
            "ground.stations": [{"name": "Quito", "latitude_deg": 0, "longitude_deg": -78}],
            "surveillance.delay_h": 0,
        }
    )
    surveillance = bench.mission.surveillance
    surveillance.task([900000007])
    bench.mission.world.clock.process(surveillance.run())
    bench.fly(DAY_S + 1, fidelity=Fidelity.COWELL)
    assert not surveillance.fixes(900000007)
    assert bench.fly(DAY_S, Above("in_contact", 1), fidelity=Fidelity.COWELL)
    assert [fix.time_s for fix in surveillance.fixes(900000007)] == [DAY_S]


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
