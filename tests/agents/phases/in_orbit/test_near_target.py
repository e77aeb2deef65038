"""Flying round a target and holding a range from it, judged by the truth on drawn craft and orbits."""

import numpy as np
import pytest

import netsail
from tests.support.observer import off_axis_deg, scenario, states
from twin.catalog.synthetic import synthetic_catalog

_APPROACH = ["insertion", "detumble", "tracking", "rendezvous"]


def near(phases, changes, **options):
    listed = {"mission.phases": [*_APPROACH, *phases], "start.phase": phases[0], "epoch": None}
    orbit = {"insertion": {"near_target": 900000570}}
    return netsail.run(scenario("decay"), overrides=listed | orbit | changes, **options)


def drawn(seed):
    draw = np.random.default_rng(seed)
    keep_out_m = draw.uniform(10, 60)
    mass_kg = draw.uniform(4, 22)
    scale = (mass_kg / 4) ** (1 / 3)
    changes = {
        "seed": seed,
        "insertion": {"near_target": int(draw.choice(synthetic_catalog().id))},
        "craft.mass_kg": mass_kg,
        "craft.size_m": [0.34 * scale, 0.1 * scale, 0.1 * scale],
        "craft.adcs.wheels": {"momentum_n_m_s": 0.018 * scale**5, "torque_n_m": 0.003 * scale**5},
        "craft.propulsion": {"propellant_kg": mass_kg / 10, "thrust_error": draw.uniform(0.01, 0.05)},
        "craft.propulsion.translation.thrust_n": draw.uniform(0.005, 0.05),
        "phases.rendezvous.keep_out_m": keep_out_m,
        "phases.rendezvous.hold_points_m": [2000, keep_out_m * 10, keep_out_m * draw.uniform(1.6, 5)],
    }
    return changes, keep_out_m, keep_out_m * draw.uniform(1.5, 6)


def sight_gcrf(table):
    r, v = states(table)
    up, normal = (each / np.linalg.norm(each, axis=1, keepdims=True) for each in (r, np.cross(r, v)))
    axes = {"radial_m": up, "along_track_m": np.cross(normal, up), "cross_track_m": normal}
    return -sum(axis * table[[name]].to_numpy() for name, axis in axes.items())


def between(run, first, last):
    times_s = run.events.drop_duplicates("kind").set_index("kind")["time_s"]
    return run.telemetry.query(f"{times_s[first]} <= time_s <= {times_s[last]}")


@pytest.mark.parametrize("seed", range(6))
def test_a_fly_around_circles_the_track_at_its_radius_and_keeps_out(seed):
    changes, keep_out_m, radius_m = drawn(seed)
    run = near(["fly_around"], changes | {"phases.fly_around": {"radius_m": radius_m, "laps": 2}})
    assert run.outcome == "success"
    assert run.telemetry["range_m"].min() > keep_out_m
    laps = between(run, "circling", "circled")
    turned = np.unwrap(np.arctan2(laps["radial_m"], laps["along_track_m"]))
    assert (turned[-1] - turned[0]) / (2 * np.pi) == pytest.approx(2, abs=0.1)
    off_track_m = np.hypot(laps["radial_m"], laps["cross_track_m"])
    assert 0.8 * radius_m < off_track_m.min() < off_track_m.max() < 1.25 * radius_m
    assert np.percentile(off_axis_deg(laps, [1, 0, 0], sight_gcrf(laps)), 95) < 2
    hold_m = changes["phases.rendezvous.hold_points_m"][-1]
    assert run.telemetry["along_track_m"].iloc[-1] == pytest.approx(-hold_m, rel=0.15)


@pytest.mark.parametrize("seed", range(10, 14))
def test_station_keeping_holds_its_range_and_keeps_out(seed):
    changes, keep_out_m, range_m = drawn(seed)
    run = near(["station_keeping"], changes | {"phases.station_keeping": {"range_m": range_m, "days": 0.25}})
    held = between(run, "holding", "station_kept")
    assert run.telemetry["range_m"].min() > keep_out_m
    assert np.ptp(held["time_s"]) == pytest.approx(21600, abs=600)
    assert held["range_m"].to_numpy() == pytest.approx(range_m, rel=0.12)


def test_a_craft_that_dies_on_the_ellipse_drifts_outside_the_sphere():
    changes = {"phases.rendezvous.hold_points_m": [2000, 300, 100], "mission.max_years": 0.002}
    circling_s = near(["fly_around"], changes).events.query("kind == 'circling'")["time_s"].item()
    run = near(["fly_around"], changes, faults=f"computer.dead@+{circling_s + 3000:.0f}")
    assert run.telemetry["time_s"].max() > circling_s + 40e3
    assert run.telemetry["range_m"].min() > 15


def test_from_inside_the_sphere_it_backs_out_and_a_capture_can_follow():
    run = near(["fly_around", "net_capture"], {"phases.fly_around.laps": 1})
    ranges_m = run.telemetry.query("phase == 'fly_around'")["range_m"].to_numpy()
    assert ranges_m[np.argmax(ranges_m > 15) :].min() > 15
    assert (run.outcome, len(run.captures)) == ("success", 1)


def test_modes_that_watch_the_target_keep_their_distance():
    modes = [{"name": "look", "pointing": "target", "payload": True, "share": 0.5}]
    changes = {
        "phases.rendezvous.hold_points_m": [2000, 300, 80],
        "phases.operations": {"days": 0.5, "modes": modes},
    }
    run = near(["operations"], changes)
    assert run.telemetry["range_m"].to_numpy() == pytest.approx(80, rel=0.15)
    assert run.telemetry.query("mode == 'look' and sunlight == 1")["target_seen"].mean() > 0.6


def test_after_a_safe_mode_the_range_is_taken_up_again():
    changes = {"phases.rendezvous.hold_points_m": [2000, 300, 100], "phases.station_keeping.days": 0.1}
    run = near(["station_keeping"], changes, faults="computer.reset@station_keeping+1000")
    assert run.telemetry["range_m"].min() > 15
    assert run.telemetry["range_m"].iloc[-1] == pytest.approx(100, rel=0.15)


@pytest.mark.parametrize("key", ["fly_around.radius_m", "fly_around.return_to_m", "station_keeping.range_m"])
def test_a_range_at_the_sphere_is_refused(key):
    with pytest.raises(netsail.InputError, match=f"{key}.*keep_out_m"):
        near([key.partition(".")[0]], {f"phases.{key}": 16})
