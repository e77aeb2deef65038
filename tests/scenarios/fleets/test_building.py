"""Placing a fleet, the table of close-range work, the policies, and bad input."""

import math
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import netsail
from agents.fleet.policies import POLICIES
from agents.procedures.depot_service import status_of
from agents.procedures.spirals import fixed_orbit
from netsail.fleets.result import FleetRun
from scenarios.fleets.builder import build_fleet
from scenarios.fleets.surrogate_table import surrogate_table, table_name
from scenarios.loading.loader import load
from subsystems.vehicle.shared_link import passes
from tests.support.bench import Bench
from tests.support.small_fleet import DEPOT, check_claims, check_places, flown, small
from twin.astro.constants import DAY_S
from twin.core import sources

EXAMPLES = Path(__file__).parents[3] / "examples"


def built(changes, catalogs=(), faults=()):
    return build_fleet(load("constellation", catalogs, overrides=changes, faults=faults))


def degrees(fleet, angle):
    return [math.degrees(getattr(fixed_orbit(member.mission.craft), angle)) % 360 for member in fleet.members]


def test_the_papers_band_has_1527_fragments_in_equal_sectors(data):
    fleet = built({}, [data / "catalogs" / "catalog-2017-04.3le.gz"])
    top = fleet.pool.fragments[fleet.pool.band == 0]
    assert len(top) == 1527
    assert set(np.bincount(top.sector)) == {40, 41}
    assert [member.mission.craft.duty.home.index for member in fleet.members] == list(range(38))
    own = top[top.sector == 5].orbits
    assert fleet.depot_orbits.inclination_rad[5] == pytest.approx(own.inclination_rad.mean())
    assert fleet.depot_orbits.raan_rad[5] == pytest.approx(
        np.angle(np.exp(1j * own.raan_rad).sum()) % math.tau, abs=1e-4
    )


def test_a_walker_pattern():
    fleet = built(small(6, {"fleet.planes": 3, "fleet.phasing": 1, "insertion.mean_anomaly_deg": 10}))
    assert degrees(fleet, "raan_rad") == pytest.approx([100, 100, 220, 220, 340, 340], abs=0.01)
    assert degrees(fleet, "latitude_rad") == pytest.approx([10, 190, 70, 250, 130, 310], abs=0.01)


def test_a_later_batch_joins_its_plane_where_that_has_drifted_to():
    fleet = built(small(4, {"fleet.batch": 2, "fleet.batch_every_days": 30}))
    assert [member.launch_s / DAY_S for member in fleet.members] == [0, 0, 30, 30]
    assert degrees(fleet, "raan_rad") == pytest.approx([100, 100, 130.2, 130.2], abs=0.2)


def test_a_batch_starts_work_at_its_launch_and_its_faults_count_from_then():
    flight = flown(
        2, {"fleet.batch": 1, "fleet.batch_every_days": 5}, ["gyro.dead@+3600,craft=chaser-02"], days=30
    )
    assert flight.events("phase", "chaser-02")["time_s"].min() == 5 * DAY_S
    assert flight.events("fault")["time_s"].tolist() == [5 * DAY_S + 3600]
    assert flight.run.summary["false_alarms"] == 0


def test_craft_of_several_types_fly_together_and_share_no_target():
    fleet = build_fleet(load(EXAMPLES / "mixed-fleet.toml", overrides={"fleet.count": 2, "fleet.planes": 1}))
    fleet.fly()
    run = FleetRun.of_fleet(fleet)
    assert run.captures["craft"].value_counts().to_dict() == {
        "oscar-01": 2,
        "big-sail-01": 1,
        "meridius-01": 1,
        "meridius-02": 1,
    }
    assert run.summary["fleet"]["places"]["brought down"] >= 3
    check_places(fleet)
    check_claims(run)


def test_passes_are_those_that_the_orbit_fidelity_flies():
    bench = Bench().settled()
    windows = passes(bench.state, bench.mission.world.environment.sky_at(bench.state.time_s))
    bench.fly(3 * 3600 - 30, fidelity=netsail.Fidelity.COWELL)
    assert len(windows) >= 2
    assert sum(w.set_s - w.rise_s + 30 for w in windows) == pytest.approx(
        bench.state.radio.contact_s, rel=0.08
    )


def test_the_table_is_named_after_the_craft_and_is_flown_once(monkeypatch, tmp_path):
    monkeypatch.setattr("scenarios.fleets.surrogate_table.cache_folder", lambda: tmp_path)
    place, other_fleet, other_craft = (
        built(small(1, changes)).sites[0]
        for changes in ({}, {"fleet.count": 2, "seed": 5}, {"craft.loop.reach_m": 3})
    )
    assert table_name(place, 2) == table_name(other_fleet, 2) != table_name(other_craft, 2)
    builds = []
    first, second = (surrogate_table(place, 2, builds.append) for _ in range(2))
    assert (first, builds) == (second, [3])
    assert [trial.captured for trial in first.trials] == [True, False, False]
    (tmp_path / "tables" / f"{first.name}.json").write_text("[{")
    assert surrogate_table(place, 2) == first


def test_a_craft_whose_loop_cannot_reach_the_last_hold_point_catches_nothing():
    flight = flown(1, {"craft.loop.reach_m": 3, "fleet.table_runs": 2}, days=30)
    assert len(flight.run.phases.query("name == 'loop_capture'")) > len(flight.run.captures) == 0


def situation(fleet):
    return fleet.dispatcher.situation(status_of(fleet.members[0].mission.craft))


def test_the_papers_policy_takes_the_nearest_of_its_sector_and_then_a_lower_band():
    fleet = built(small(1, {"fleet.depots.orbits": [DEPOT, DEPOT | {"raan_deg": 110}]}, days=700))
    fragments, band = fleet.pool.fragments, fleet.pool.band
    apart = np.hypot(
        np.degrees(fragments.orbits.raan_rad) % 360 - 100, np.degrees(fragments.orbits.inclination_rad) - 98.8
    )
    for level in 0, 1:
        own = (fragments.sector == 0) & (band == level)
        assert POLICIES["sectors"](situation(fleet)) == (fragments.id[own][apart[own].argmin()], 0)
        for id in fragments.id[own].tolist():
            fleet.dispatcher.claim(id, "another")
    assert POLICIES["sectors"](situation(fleet)) is None


def test_the_fleet_wide_policy_leaves_a_fragment_that_is_drifting_nearer():
    """Two planes lie a degree to each side of the depot's, and a little more inclined, so both drift east."""
    fleet = built(small(1, days=300))
    seen, pair = situation(fleet), fleet.pool.fragments[[0, 1]]
    orbits = replace(
        seen.depots[[0, 0]], raan_rad=np.radians([99.1, 101.0]), inclination_rad=np.radians([98.9, 98.9])
    )
    pair = replace(pair, orbits=orbits, mass_kg=np.zeros(2))
    assert seen.round_trips(pair).days.argmin() == 0
    assert POLICIES["fleet_wide"](replace(seen, fragments=lambda band: pair)).target == pair.id[1]


def test_a_policy_that_orders_a_taken_fragment_is_refused(monkeypatch):
    def stubborn(situation):
        return netsail.Order(first.setdefault("id", int(situation.fragments(0).id[0])), 0)

    first = {}
    monkeypatch.setitem(POLICIES, "stubborn", stubborn)
    with pytest.raises(netsail.InputError, match=r"policy stubborn.*not one of the free fragments"):
        flown(2, {"fleet.policy": "stubborn"}, days=2)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"fleet.policy": "sector"}, "Did you mean 'sectors'"),
        ({"fleet.count": 1500}, "too few for 1500 sectors"),
        ({"fleet.placement": "hand"}, "0 orbits for 38 craft"),
        ({"fleet.placement": "walker", "fleet.planes": 5}, "do not fill 5 planes"),
        ({"fleet.count": 1, "fleet.placement": "hand", "fleet.orbits": [{"raan": 1}]}, "fleet.orbits.0.raan"),
        ({"fleet.batch": 1}, "after the end"),
        ({"fleet.in_full": ["chaser-39"]}, "from chaser-01 to chaser-38"),
        ({"fleet.in_full": ["*"], "fleet.physics.drift": False}, "round Earth"),
        ({"fleet.lower_bands_km": [760]}, "not below the fleet's band"),
        ({"fleet.groups": [{"like": "oskar"}]}, "Did you mean 'oscar'"),
        ({"fleet.groups": [{"set": {"seed": 2}}]}, "all craft share seed"),
        ({"craft.loop.fitted": False}, "needs the device loop"),
        ({"ground.station_count": 9}, "List more stations"),
        ({"faults": [{"mode": "gyro.dead", "craft": "nobody"}]}, "no craft is named"),
        ({"faults": [{"mode": "ground.outage", "phase": "chase"}]}, "strikes the whole fleet"),
    ],
)
def test_bad_input_is_refused_with_its_remedy(changes, words):
    with pytest.raises(netsail.InputError, match=words):
        built(changes)


@pytest.mark.parametrize("package", ["twin", "subsystems", "agents", "scenarios"])
def test_an_edit_in_any_package_that_flies_a_trial_renames_the_table(package, monkeypatch, tmp_path):
    site = built(small(1)).sites[0]
    monkeypatch.setattr(sources, "ROOT", tmp_path)
    monkeypatch.setattr("scenarios.fleets.surrogate_table.package_digest", sources.package_digest.__wrapped__)
    (file := tmp_path / package / "deep" / "module.py").parent.mkdir(parents=True)
    file.write_text("GAIN = 1")
    before = table_name(site, 2)
    file.write_text("GAIN = 2")
    assert table_name(site, 2) != before
