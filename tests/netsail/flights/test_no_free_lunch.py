"""A run gets nothing that its hardware has not earned."""

import json
import math

import numpy as np
import pytest

import netsail
from netsail.flights.result import Run
from tests.support.bench import scene
from twin.astro.ground_track import place_under
from twin.astro.time import parse_utc
from twin.geometry.vectors import Vec

AT_THE_TARGET = {"start.phase": "rendezvous"}


def kinds(run):
    return set(run.events["kind"])


def test_an_echo_comes_from_the_near_side():
    bench = scene(Vec(20.0, 0.0, 0.0))
    target = bench.state.target
    target.is_cylinder = True
    target.half_m = Vec(3.0, 1.0, 1.0)
    target.rotation = bench.state.rotation
    bench.bus.switch_payload(True)
    assert np.mean(bench.fly(30).sightings["range_m"]) == pytest.approx(17.0, abs=0.15)


def test_without_a_range_finder_the_craft_stays_off_and_is_told_so_beforehand():
    changes = {"craft.sensors.range_finder.fitted": False}
    run = netsail.run(overrides=AT_THE_TARGET | changes)
    assert (run.outcome, run.summary["captures"]) == ("aborted", [])
    assert "range_finder" in run.reason
    assert netsail.check(overrides=changes)["hindrances"][0]["key"] == "craft.sensors.range_finder.fitted"


@pytest.mark.parametrize(("aside_m", "seen"), [(0.5, True), (2.0, False)])
def test_a_pose_needs_the_target_in_view(aside_m, seen):
    bench = scene(Vec(10.0, aside_m, 0.0))
    bench.state.target.radius_m = 1.5
    bench.state.camera.cos_sun_exclusion = 1.0
    bench.state.pose_finder.glare_rad = 0.0
    bench.bus.switch_payload(True)
    bench.bus.find_pose(True)
    bench.fly(3)
    assert bench.bus.telemetry.target_seen
    assert (bench.state.pose_finder.tick > 0) == seen


def test_a_jammed_reel_captures_nothing(forked):
    run = forked("net_capture", "net.reel_jam@net_capture")
    assert (run.outcome, run.summary["captures"]) == ("aborted", [])
    assert {"net_hit", "line_parted", "avoidance"} <= kinds(run)


def test_a_catch_that_comes_in_fast_collides():
    run = netsail.run(overrides={"start.phase": "net_capture", "craft.net.reel_m_s": 1.0})
    assert run.outcome == "collision"
    assert "net_hit" in kinds(run)


def test_a_craft_with_no_thrusters_logs_no_avoidance_burn():
    none = {"craft.propulsion.main.fitted": False, "craft.propulsion.translation.fitted": False}
    run = netsail.run(
        overrides={"start.phase": "net_capture", "mission.max_years": 0.01} | none, faults="net.no_fire@+0"
    )
    assert "adrift" in kinds(run)
    assert kinds(run).isdisjoint({"avoidance", "burn"})


def test_a_heavy_craft_succeeds_only_by_a_controlled_reentry():
    run = netsail.run("adres-a", overrides={"start.phase": "controlled_reentry", "craft.mass_kg": 1200})
    assert run.outcome == "success"
    last = run.telemetry.iloc[-1]
    aimed = json.loads(run.events.query("kind == 'entry_aimed'")["details"].item())
    latitude_rad, longitude_rad = place_under(
        Vec(*(1e3 * last[f"{axis}_gcrf_km"] for axis in "xyz")), parse_utc(run.summary["reentry"])
    )
    assert math.degrees(latitude_rad) == pytest.approx(-35, abs=8)
    assert math.degrees(longitude_rad) == pytest.approx(-130, abs=15)
    assert math.degrees(longitude_rad) == pytest.approx(aimed["longitude_deg"], abs=2)

    left = netsail.run(overrides={"start.phase": "sail_deploy", "mission.heaviest_uncontrolled_kg": 3})
    assert (left.outcome, left.summary["setbacks"][0]["kind"]) == ("partial", "uncontrolled")


@pytest.mark.parametrize(
    ("faults", "opens"),
    [([], True), (["dead_man.dead@+0"], False), ([f"panel.lost:{unit}@+0" for unit in range(6)], False)],
    ids=["sound", "failed", "unpowered"],
)
def test_the_dead_man_timer_must_work_and_have_power(faults, opens):
    changes = {"start.phase": "tracking", "mission.max_years": 0.05}
    run = netsail.run(overrides=changes, faults=["computer.dead@+100", *faults])
    assert ("sail_out" in kinds(run)) == opens


def test_the_report_gives_the_risk_of_the_last_hop(nominal):
    run = Run.of(nominal.mission)
    hop, hold = run.summary["exposure"]
    assert (hop["stage"], hold["stage"]) == ("last hop", "last hold")
    assert hop["least_m"] < hop["closest_m"] < 8.5
    assert "If the craft had died near the target" in run.report()
