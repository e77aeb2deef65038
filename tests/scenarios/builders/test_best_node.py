"""`insertion.raan_deg = "best"`, on drawn catalogs, against a scan of nodes by the planner that the craft uses."""

import math
from dataclasses import replace

import numpy as np
import pytest

import netsail
from agents.planning.drift import Drift
from netsail.studies.baseline import Baseline
from netsail.studies.sweep.design import SweepDesign
from scenarios.builders import best_node
from scenarios.builders.first_problem import first_problem_of
from scenarios.builders.mission_builder import build
from scenarios.fleets.builder import build_fleet
from scenarios.loading.loader import load
from tests.support.small_fleet import small
from twin.astro.constants import DAY_S
from twin.catalog.synthetic import synthetic_catalog, synthetic_cloud
from twin.catalog.synthetic_stages import synthetic_stages

BEST = {"insertion.raan_deg": "best"}


def drawn(catalog, count, seed):
    """Some of a catalog's objects, with new nodes."""
    draw = np.random.default_rng(seed)
    part = catalog.select(np.sort(draw.choice(len(catalog), count, replace=False)))
    return replace(part, raan_rad=draw.uniform(0, math.tau, count), synthetic=True)


def chosen_deg(scenario, catalog=(), seed=None, changes=None):
    return build(load(scenario, catalog, seed, BEST | (changes or {}))).setup.scenario.insertion.raan_deg


def best_estimate(problem, node_rad):
    """How many captures the planner finds from a node, and the worth of its best tour."""
    tours = Drift(replace(problem, start=replace(problem.start, raan_rad=node_rad))).estimates()
    return (len(tours[0].legs), tours[0].value) if tours else (0, 0.0)


@pytest.mark.parametrize(
    ("scenario", "captures", "seed"),
    [("meridius", 1, 0), ("meridius", 1, 1), ("oscar", 2, 2), ("oscar", 3, 3)],
)
def test_no_node_of_a_scan_gives_a_much_better_tour(scenario, captures, seed):
    changes = BEST | {"mission.captures": captures, "plan.dates": 12}
    problem = first_problem_of(build(load(scenario, drawn(synthetic_cloud(), 80, seed), None, changes)))
    scan = sorted(best_estimate(problem, node) for node in np.radians(np.arange(0, 360, 5)))
    count, worth = best_estimate(problem, problem.start.raan_rad)
    assert count == scan[-1][0] == captures
    assert worth > scan[-1][1] - 0.05  # worth is the logarithm of the ΔV, so this is 5 %
    assert (count, worth) > scan[len(scan) * 3 // 4]


def round_trips_m_s(problem, node_rad):
    """The flight planner's five ways out, one after another, with a fortnight for each return."""
    problem = replace(problem, start=replace(problem.start, raan_rad=node_rad), captures=1, budget_m_s=1e4)
    span_s = problem.brief.horizon_s(problem.choice, 1)
    spent_m_s = 0.0
    for _ in range(5):
        tour = Drift(replace(problem, deadline_s=problem.depart_s + span_s)).estimates()[0]
        spent_m_s += tour.delta_v_m_s
        left = problem.objects[problem.objects.id != tour.targets[0]]
        problem = replace(problem, objects=left, depart_s=tour.end_s + 14 * DAY_S)
    return spent_m_s


@pytest.mark.parametrize("seed", [0, 1])
def test_no_parking_plane_of_a_scan_gives_much_cheaper_round_trips(seed):
    """The stages lie within 40°, as densely as the real ones, so that the scan can be fine."""
    stages = drawn(synthetic_stages(synthetic_cloud().median_epoch_s), 16, seed)
    stages = replace(stages, raan_rad=stages.raan_rad / 9 - 0.3)
    problem = first_problem_of(build(load("adres-a", stages, None, {"plan.dates": 6})))
    scan = [round_trips_m_s(problem, node) for node in np.radians(np.arange(-18, 24, 0.5))]
    assert round_trips_m_s(problem, problem.start.raan_rad) < min(1.1 * min(scan), 0.6 * np.median(scan))


def test_a_named_target_on_the_same_orbit_is_met_in_its_own_plane():
    target = synthetic_catalog()[900_000_032]
    changes = {
        "epoch": netsail.check()["epoch"],
        "phases.tracking.targets": [target.id],
        "insertion.semi_major_axis_km": target.semi_major_axis_m / 1e3,
        "insertion.inclination_deg": math.degrees(target.inclination_rad),
    }
    assert chosen_deg("meridius", changes=changes) == pytest.approx(math.degrees(target.raan_rad), abs=0.6)


def test_turning_the_catalog_turns_the_node_with_it():
    catalog = drawn(synthetic_catalog(), 600, 4)
    turned = replace(catalog, raan_rad=(catalog.raan_rad + math.radians(200)) % math.tau)
    for scenario in "meridius", "adres-a":
        assert (chosen_deg(scenario, turned) - chosen_deg(scenario, catalog)) % 360 == pytest.approx(
            200, abs=0.02
        )


def test_the_node_is_reported_and_the_resolved_scenario_repeats_the_run(tmp_path):
    changes = BEST | {"mission.phases": ["insertion", "detumble"], "insertion.mean_anomaly_deg": "random"}
    run = netsail.run(overrides=changes, out=tmp_path / "first")
    node_deg = run.summary["insertion"]["raan_deg"]
    assert netsail.check(overrides=changes)["insertion"]["raan_deg"] == node_deg
    assert f"raan_deg = {node_deg}\n" in run.scenario
    assert f"node at {node_deg:.2f}°" in run.report()
    assert netsail.run(tmp_path / "first" / "scenario.toml").telemetry.equals(run.telemetry)


def test_runs_that_differ_only_in_their_seed_share_one_search(monkeypatch):
    searches = []
    search = best_node.best_node_rad
    monkeypatch.setattr(best_node, "_CHOSEN", {})
    monkeypatch.setattr(best_node, "best_node_rad", lambda *given: searches.append(1) or search(*given))
    assert len({chosen_deg("meridius", seed=seed) for seed in range(3)}) == len(searches) == 1
    chosen_deg("meridius", changes={"insertion.altitude_km": 700})
    assert len(searches) == 2


def test_with_no_target_there_is_a_warning():
    (warning,) = netsail.check("adres-a", overrides={"phases.tracking.names": ["SL-99"]})["warnings"]
    assert warning["key"] == "insertion.raan_deg"


def test_targets_out_of_reach_still_give_a_node_and_the_planner_says_why():
    plan = netsail.plan("meridius", overrides=BEST | {"insertion.inclination_deg": 51.6})
    assert not plan.summary["feasible"]
    assert 0 <= plan.summary["insertion"]["raan_deg"] < 360


def test_a_fleet_of_free_chasers_starts_from_the_best_node_and_one_with_depots_is_refused():
    fleet = build_fleet(load("meridius", overrides=BEST | {"fleet": {"count": 2, "planes": 2}}))
    nodes_deg = [member.mission.setup.scenario.insertion.raan_deg for member in fleet.members]
    alone_deg = chosen_deg("meridius")
    assert nodes_deg == pytest.approx([alone_deg, (alone_deg + 180) % 360])
    with pytest.raises(netsail.InputError, match='placement = "density"'):
        build_fleet(load("constellation", overrides=small(2) | BEST))


def test_a_sweep_gives_each_run_its_own_node():
    changes = BEST | {"mission.phases": ["insertion"]}
    design = SweepDesign(
        Baseline.read("meridius", (), 0, changes, ()), {"insertion.altitude_km": [700, 860]}, 1
    )
    nodes_deg = [chosen_deg("meridius", changes=changes | {"insertion.altitude_km": km}) for km in (700, 860)]
    assert [design.row(number)["best_raan_deg"] for number in range(2)] == nodes_deg
    assert nodes_deg[0] != nodes_deg[1]
