"""Flying tours: as planned, and when something goes wrong on the way."""

import runpy
from pathlib import Path

import pytest

import netsail
from validation.tours import HUDNUT, rideshare

EXAMPLES = Path(__file__).parents[3] / "examples"
LOOP = ["tracking", "rendezvous", "net_capture", "release"]
SHORT = {
    "mission.phases": ["insertion", "detumble", *LOOP],
    "mission.captures": 2,
    "mission.max_years": 1,
    "insertion.eccentricity": 0.002,
    "plan.max_days": 100,
    "plan.dates": 8,
    "plan.beam": 5,
}


def fly(changes, *faults):
    return netsail.run("oscar", overrides=SHORT | changes, faults=faults)


def said(run, kind):
    return list(run.events.query("kind == @kind")["text"])


def caught(run):
    return list(run.captures["target"])


@pytest.fixture(scope="module")
def planned():
    return netsail.plan(overrides=SHORT).summary["tours"][0]


@pytest.fixture(scope="module")
def hudnuts(data):
    return netsail.run("oscar", catalog=data / "catalogs" / "catalog-2019-12.3le.gz", overrides=HUDNUT)


def test_oscar_flies_the_plans_four_captures_from_hudnuts_orbit(hudnuts, data):
    catalog = data / "catalogs" / "catalog-2019-12.3le.gz"
    tour = netsail.plan(catalog=catalog, overrides=HUDNUT | {"plan.tours": 1}).summary["tours"][0]
    spent = hudnuts.summary["delta_v_m_s"]
    assert (len(tour["targets"]), hudnuts.outcome) == (4, "success")
    assert tour["delta_v_m_s"] <= 180
    assert tour["days"] <= 365
    assert caught(hudnuts) == tour["targets"]
    assert spent["transfer_flown"] == pytest.approx(tour["delta_v_m_s"], rel=0.1)
    assert 0 < spent["close_range"] < tour["capture_allowance_m_s"]
    assert spent["transfer_flown"] + spent["close_range"] + spent["disposal"] == pytest.approx(
        spent["flown"], rel=0.01
    )


def test_it_stops_at_20_km_and_sees_nothing_beyond_10(hudnuts):
    assert float(said(hudnuts, "search")[0].split()[2]) == pytest.approx(20, abs=2)
    assert 5e3 < hudnuts.telemetry.query("target_seen > 0")["range_m"].max() < 10.1e3


def test_each_catch_comes_down_by_itself(hudnuts):
    releases = hudnuts.summary["releases"]
    assert len({release["reentry"] for release in releases} - {None}) == 4
    assert all(release["tether_current_km"] > 0 for release in releases)


@pytest.mark.parametrize("number", range(3))
def test_it_does_so_from_other_orbits(data, number):
    changes = rideshare(number) | {"mission.phases": SHORT["mission.phases"], "mission.max_years": 3}
    run = netsail.run(
        "oscar", catalog=data / "catalogs" / "catalog-2025-03.3le.gz", overrides=changes, seed=number
    )
    spent = run.summary["delta_v_m_s"]
    assert len(caught(run)) == 4
    assert spent["transfer_flown"] == pytest.approx(spent["transfer_planned"], rel=0.1)


def test_after_a_miss_it_plans_again_with_the_nets_that_are_left(planned):
    run = fly({}, {"mode": "net.tear", "phase": "net_capture", "duration_s": 86400})
    assert said(run, "replan")[0] == f"Planning again: object {planned['targets'][0]} was given up"
    assert len(caught(run)) == 2
    assert planned["targets"][0] not in caught(run)


def test_a_capture_that_outlasts_the_next_leg_is_not_blamed_on_the_tank(planned):
    loop = [*LOOP, "commissioning"]
    checkout = {"phases.commissioning.days": planned["days"], "phases.commissioning.checkout_orbits": 0}
    run = fly({"mission.phases": ["insertion", "detumble", *loop], "mission.repeat": loop} | checkout)
    assert said(run, "replan")[0] == "Planning again: too little time is left for the next leg"


def test_a_target_that_is_not_found_is_searched_for_and_replaced(planned):
    run = fly({"craft.sensors.camera.reach_m": 100, "phases.tracking.last_searches": 2})
    ranges_km = [float(text.split()[2]) for text in said(run, "search")]
    assert ranges_km[:4] == pytest.approx([20, 10, 5, 5], abs=2.5)
    assert said(run, "target_lost")[0].startswith(
        f"Object {planned['targets'][0]} was not found by the camera"
    )
    assert len(set(said(run, "target_lost"))) == 2
    assert run.outcome == "aborted"


def test_a_target_outside_the_ellipsoid_is_found_by_searching():
    """One sigma across the track is three times what the camera takes in."""
    run = fly({"surveillance.cross_track_error_m": 3000, "mission.captures": 1})
    first_sight = run.telemetry.query("target_seen > 0").iloc[0]
    assert abs(first_sight["cross_track_m"]) > 0.1 * first_sight["range_m"]
    assert len(caught(run)) == 1


def test_after_a_fault_it_checks_the_tour_and_goes_on(planned):
    run = fly({}, "computer.reset@tracking+300000")
    assert said(run, "safe_mode")
    assert caught(run) == planned["targets"]


def test_when_propellant_runs_short_it_settles_for_less(planned):
    leak = {"mode": "tank.leak", "phase": "release", "severity": 20, "duration_s": 80000}
    run = fly({"fault_handling.enabled": False, "mission.captures": 3, "plan.max_days": 150}, leak)
    assert "Planning again: the tank no longer covers the tour" in said(run, "replan")
    assert len(caught(run)) == 2


def test_the_opportunist_is_sooner_and_dearer_than_the_tour():
    compare = runpy.run_path(str(EXAMPLES / "opportunist.py"))["compare"]
    tour, choosy, opportunist = compare(limits_m_s=[5, 90]).itertuples()
    assert (tour.captures, choosy.captures) == (4, 0)
    assert opportunist.transfers_m_s / opportunist.captures > tour.transfers_m_s / tour.captures
    assert opportunist.days < tour.days


def test_the_ion_mission_captures_its_target_in_arcs_that_the_battery_can_carry():
    phases = ["insertion", "detumble", "tracking", "rendezvous", "net_capture"]
    run = netsail.run(EXAMPLES / "meridius-ion.toml", overrides={"mission.phases": phases})
    spent, days = run.summary["delta_v_m_s"], run.summary["margins"]["days_to_capture"]
    thrusting_days = spent["transfer_flown"] * 4.0 / 1.4e-3 / 86400
    assert len(caught(run)) == 1
    assert spent["transfer_flown"] == pytest.approx(spent["transfer_planned"], rel=0.1)
    assert thrusting_days / days < 21 / 60  # the panels' watts against the thruster's
    assert run.summary["margins"]["charge"] > 0.4
