"""Chasers, depots and the ground together: what always holds, and what each shortage or failure does."""

import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support.small_fleet import check_all, flown, most_at_once
from twin.astro.constants import DAY_S

FAULTS = ("computer.dead", "ion_thruster.dead", "tank.leak", "loop.jammed", "radio.dead", "computer.reset")


@settings(max_examples=10)
@given(
    seed=st.integers(0, 1000),
    count=st.integers(2, 4),
    changes=st.fixed_dictionaries(
        {
            "fleet.policy": st.sampled_from(["sectors", "fleet_wide"]),
            "fleet.depots.ports": st.integers(1, 2),
            "fleet.depots.storage_objects": st.sampled_from([100, 3]),
            "fleet.depots.propellant_kg": st.sampled_from([5, 0.15]),
            "fleet.depots.ion_propellant_kg": st.sampled_from([0.2, 0]),
            "fleet.depots.refuel_below": st.just(1),
            "fleet.depots.unloading_h": st.sampled_from([2, 100]),
            "ground.station_count": st.integers(1, 2),
        }
    ),
    faults=st.lists(st.tuples(st.sampled_from(FAULTS), st.integers(1, 35)), max_size=1),
)
def test_the_accounts_balance_and_nothing_is_over_its_capacity(seed, count, changes, faults):
    flight = flown(count, changes, [f"{mode}@+{day * DAY_S:.0f}" for mode, day in faults], days=50, seed=seed)
    assert len(flight.run.captures)
    check_all(flight)


def test_a_chaser_works_through_its_phases_and_docks_for_good(crowded):
    names = crowded.run.phases.query("craft == 'chaser-01'")["name"].tolist()
    trip = [
        "assignment",
        "chase",
        "tracking",
        "rendezvous",
        "loop_capture",
        "towing",
        "tracking",
        "rendezvous",
        "port_approach",
        "docking",
    ]
    assert names[:13] == ["insertion", "detumble", "orbit_raising", *trip]
    assert names[-1] == "retirement"
    assert crowded.run.removed == len(crowded.events("delivery")) >= 6
    check_all(crowded)


def test_queues_are_real(crowded):
    own, queues = crowded.run.summary["fleet"], crowded.run.table("queues")
    assert own["operators"]["longest_wait_h"] > 12, "the last of four who ask together waits for three others"
    ports = queues[queues["kind"] == "port"].dropna()
    assert most_at_once(ports["granted_s"], ports["ended_s"]) == 1


def test_a_chaser_waits_for_a_taken_port():
    flight = flown(3, {"fleet.depots.ports": 1, "fleet.depots.unloading_h": 200}, days=45)
    assert flight.run.summary["fleet"]["ports"]["longest_wait_h"] > 24
    check_all(flight)


def test_routine_contacts_crowd_one_station():
    changes = {"ground.station_count": 1, "ground.routine_contact_h": 1, "ground.session_s": 420}
    (station,) = flown(24, changes, days=0.5).run.summary["fleet"]["stations"]
    assert station["turned_away"] > 0
    assert station["load"] == pytest.approx(station["served"] * 420 / (0.5 * DAY_S), rel=0.03)


def test_a_dead_chaser_is_debris_and_another_takes_its_target():
    flight = flown(2, faults=["computer.dead@chase+40000"], days=100)
    target = json.loads(flight.events("order", "chaser-01").iloc[0]["details"])["target"]
    own = flight.run.summary["fleet"]
    assert flight.run.table("fragments").set_index("target").at[target, "caught_by"] == "chaser-02"
    assert (flight.run.outcome, own["fates"]["dead"]) == ("partial", 1)
    assert own["net_removed"]["objects"] == own["removed"]["objects"] - 1
    assert own["removed"]["mass_kg"] - own["net_removed"]["mass_kg"] == pytest.approx(16, abs=0.05)
    check_all(flight)


def test_a_fragment_aboard_a_stranded_chaser_is_not_removed():
    flight = flown(1, faults=["ion_thruster.dead@towing+9000"], days=40)
    assert flight.run.summary["fleet"]["places"] == {"aboard": 1}
    assert (flight.run.outcome, flight.run.removed) == ("lost", 0)


def test_a_fault_at_close_range_is_flown_and_not_drawn():
    flight = flown(1, faults=["camera.dead@rendezvous+600"], days=40)
    (fault,), (craft,) = flight.run.summary["faults"], flight.run.summary["fleet"]["craft"]
    assert fault["detected_after_s"] < 30 and "spare" in fault["response"]
    assert craft["approaches_flown"] >= 1 and flight.run.removed >= 1


def test_a_ground_outage_holds_every_chaser():
    flight = flown(2, faults=["ground.outage@+0,duration_s=86400"], days=25)
    assert flight.events("command_sent")["time_s"].min() > DAY_S
    assert [row["craft"] for row in flight.run.summary["faults"]] == [None]


def test_without_surveillance_a_chaser_stands_off():
    flight = flown(1, faults=[f"surveillance.outage@+0,duration_s={15 * DAY_S:.0f}"], days=45)
    assert flight.events("capture")["time_s"].min() > 15 * DAY_S


def test_a_full_depot_ends_the_work():
    flight = flown(2, {"fleet.depots.storage_objects": 2}, days=90)
    assert flight.run.removed == 2
    assert flight.run.summary["fleet"]["fates"] == {"moored": 2}


def test_without_refuelling_the_close_range_tank_ends_a_life():
    short = {"phases.assignment.reserve_kg": 0.55, "fleet.depots.refuel_below": 1}
    dry, refuelled = (
        flown(1, short | {"fleet.depots.refuel": allowed}, days=80).run for allowed in (False, True)
    )
    assert dry.removed == 1 < refuelled.removed
    assert "propellant is spent" in dry.summary["fleet"]["craft"][0]["why"]


def test_a_chaser_flown_in_full_takes_about_what_the_table_says():
    full, drawn = (flown(1, {"fleet.in_full": names}, days=45) for names in (["chaser-*"], []))
    rows = [flight.run.summary["fleet"]["craft"][0] for flight in (full, drawn)]
    assert rows[0]["approaches_drawn"] == rows[1]["approaches_flown"] == 0
    assert full.run.captures["target"][0] == drawn.run.captures["target"][0]
    assert full.run.telemetry["range_m"].min() < 7
    each = [row["close_days"] / (row["approaches_drawn"] + row["approaches_flown"]) for row in rows]
    assert each[0] == pytest.approx(each[1], rel=0.4)
    check_all(full)


def test_a_seed_repeats():
    first, second = (flown(2, {"fleet.physics.failures": True}, days=25, seed=3).run for _ in range(2))
    assert first.summary == second.summary
    assert first.events.equals(second.events)
