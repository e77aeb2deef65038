"""Whole missions: the loop is really closed."""

import json
from collections import Counter

import numpy as np
import pandas as pd
import pytest

import netsail
from netsail.flights.result import Run
from netsail.flights.verdict import judge
from netsail.running import fly
from scenarios.builders.mission_builder import build
from scenarios.loading.loader import load

SEVEN = ["insertion", "detumble", "tracking", "rendezvous", "net_capture", "sail_deploy", "decay"]


@pytest.fixture(scope="module")
def flown(nominal):
    return Run.of(nominal.mission)


def kinds(run):
    return set(run.events["kind"])


@pytest.mark.parametrize(
    "name", ["catalog-2025-03.3le.gz", "fengyun-1c-debris-2016-02.3le", "fengyun-1c-debris-2026-08.omm.json"]
)
def test_a_real_fragment_is_captured_and_brought_down(data, name):
    setup = load("meridius", [data / "catalogs" / name])
    run = fly(setup)
    assert run.outcome == "success"
    assert list(run.phases["name"]) == SEVEN
    assert run.captures["target"][0] in setup.catalog
    assert run.summary["reentry"] > run.summary["captures"][0]["time"]


def test_nineteen_in_twenty_succeed_from_random_nodes(data):
    catalog = load("meridius", [data / "catalogs" / "catalog-2025-03.3le.gz"]).catalog
    setups = (load("meridius", catalog, seed, {"insertion.raan_deg": "random"}) for seed in range(1, 21))
    outcomes = Counter()
    for mission in map(build, setups):
        mission.fly()
        outcomes[judge(mission).outcome] += 1
    assert outcomes["success"] >= 19
    assert not outcomes["collision"]


def test_a_seed_repeats_and_another_differs(flown):
    again = netsail.run("meridius")
    pd.testing.assert_frame_equal(again.events, flown.events)
    pd.testing.assert_frame_equal(again.telemetry, flown.telemetry)
    assert netsail.run("meridius", seed=1).summary["delta_v_m_s"] != flown.summary["delta_v_m_s"]


def test_the_craft_starts_far_from_its_target_and_keeps_out_until_the_last_hop(flown):
    telemetry, events = flown.telemetry, flown.events
    assert telemetry.query("time_s < 86400")["range_m"].isna().all()
    last_hop_s = events[events["text"].str.startswith("Last hop")]["time_s"].iloc[0]
    assert telemetry[telemetry["time_s"] < last_hop_s]["range_m"].min() > 15


def test_the_truth_stays_clear_if_a_hop_is_never_stopped(flown, forked):
    """Every hop but the last is passively safe: the thrusters go dead just after each one starts."""
    events, start_s = flown.events, flown.events.query("kind == 'phase'")["time_s"].iloc[3]
    hops = events[events["text"].str.startswith("Hop to")]
    assert len(hops) >= 3
    for hop_s in hops["time_s"]:
        run = forked("rendezvous", f"computer.dead@rendezvous+{hop_s - start_s + 200:.0f}")
        orbit = run.telemetry[run.telemetry["time_s"].between(hop_s, hop_s + 6000)]
        assert orbit["range_m"].min() > 15


def test_a_blind_camera_finds_no_target():
    run = netsail.run(overrides={"craft.sensors.camera.faintest_magnitude": -30})
    assert (run.outcome, len(run.captures)) == ("aborted", 0)
    assert not run.telemetry["target_seen"].any()
    assert "not found" in run.reason
    assert run.summary["reentry"]


def test_a_small_battery_forces_load_shedding(flown):
    run = netsail.run(overrides={"craft.power.battery_wh": 3})
    assert "load_shed" in kinds(run)
    assert "load_shed" not in kinds(flown)


def test_a_badly_aimed_net_misses_and_the_craft_disposes_of_itself():
    run = netsail.run(overrides={"craft.net.misalignment_deg": 25})
    assert (run.outcome, run.summary["false_alarms"]) == ("aborted", 0)
    assert "the net missed" in run.reason
    miss = json.loads(run.events.query("kind == 'net_miss'")["details"].iloc[0])
    assert miss["miss_m"] == pytest.approx(8 * np.sin(np.radians(25)), rel=0.25)
    assert run.summary["reentry"]


def test_with_nothing_in_reach_the_craft_says_so_and_comes_down():
    run = netsail.run(overrides={"insertion.inclination_deg": 28, "insertion.altitude_km": 600})
    assert run.outcome == "aborted"
    assert "reach" in run.reason
    assert list(run.phases["name"]) == ["insertion", "detumble", "tracking", "sail_deploy", "decay"]


def test_plain_hcw_targeting_can_be_chosen(flown):
    run = netsail.run(overrides={"phases.rendezvous.targeting": "hcw"})
    assert run.outcome != "collision"
    assert run.summary["delta_v_m_s"]["close_range"] != flown.summary["delta_v_m_s"]["close_range"]


def test_debris_is_let_go_once_it_would_come_down_alone():
    run = netsail.run(overrides={"phases.decay.release_within_years": 5})
    (release,) = run.summary["releases"]
    assert run.outcome == "success"
    assert release["time"] < run.summary["reentry"] < release["reentry"]
    assert pd.Timestamp(release["reentry"]) - pd.Timestamp(release["time"]) < pd.Timedelta(days=5 * 365)


def test_a_sail_flown_face_on_comes_down_sooner(flown):
    face_on = netsail.run(overrides={"craft.sail.attitude": "face-on"})
    years = [run.summary["margins"]["disposal_years"] for run in (face_on, flown)]
    assert years[0] / years[1] == pytest.approx(0.5, abs=0.15)  # a tumbling plate shows half its area


def test_the_relative_filter_knows_its_own_error():
    """At each hold point, the estimate is within four sigma of the truth."""
    mission, errors = build(load("meridius", seed=3)), []

    def compare(event):
        if event.kind == "go":
            state, relative = mission.vehicle.state, mission.craft.memory.relative
            truth = state.target.body.r_gcrf - state.body.r_gcrf
            errors.append(np.linalg.norm(np.array(truth - relative.estimate.offset_gcrf)) / relative.sigma_m)

    mission.world.events.listeners.append(compare)
    mission.fly()
    assert len(errors) >= 4
    assert 0.05 < max(errors) < 4
