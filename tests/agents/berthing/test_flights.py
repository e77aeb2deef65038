"""Approaches flown in the twin, from estimates, and judged from the truth."""

import numpy as np
import pytest

from agents.procedures.routines import coast
from scenarios.builders.forking import Nominal
from subsystems.airframe import COLLIDED, FLYING_ON
from subsystems.interface.bus import MissionOver
from subsystems.interface.segment import Fidelity, Segment
from tests.support.close import STAGE, flown, flown_once, ready
from twin.astro.constants import DAY_S
from twin.dynamics.attitude import spin_momentum_gcrf
from twin.geometry.quaternions import IDENTITY
from twin.geometry.vectors import Vec, cross, norm
from twin.world.nearby_target import take_spin_gcrf

WHOLE_CAMERA = "camera.dead:0@approach+{0}", "camera.dead:1@approach+{0}"


def story(mission, *kinds):
    return [event for event in mission.world.events if event.kind in kinds]


def only(mission, kind):
    (event,) = story(mission, kind)
    return event


def kinds(mission, *wanted):
    return [event.kind for event in story(mission, *wanted)]


def test_the_nominal_approach_berths_and_the_kit_brings_the_stage_down_on_its_aim():
    mission = flown_once()
    told = ["inspected", "approach", "in_box", "capture", "kit_fixed", "ellipse", "kit_burn", "kit_entry"]
    assert kinds(mission, *told, "alarm", "no_go") == told
    assert only(mission, "inspected").details["rate_deg_s"] == pytest.approx(2, abs=0.1)
    planned, arrived = only(mission, "approach"), only(mission, "arrived")
    assert arrived.time_s - planned.time_s == pytest.approx(480, abs=0.3)
    gauge_step_kg = 500 / 4096
    assert arrived.details["propellant_kg"] == pytest.approx(
        planned.details["propellant_kg"], abs=0.2 * planned.details["propellant_kg"] + gauge_step_kg
    )
    entry = only(mission, "kit_entry").details
    assert (entry["latitude_deg"], entry["longitude_deg"]) == (
        pytest.approx(-35, abs=5),
        pytest.approx(-130, abs=14),
    )
    assert mission.vehicle.state.body.mass_kg == pytest.approx(1100, abs=5)


def test_control_is_off_while_the_arm_grabs():
    mission = flown_once()
    samples, start_s, end_s = (
        mission.vehicle.archive.table(),
        only(mission, "in_box").time_s,
        only(mission, "capture").time_s,
    )
    burnt_kg = np.interp([start_s - 4, start_s, end_s], samples["time_s"], -samples["propellant_kg"])
    assert end_s - start_s == pytest.approx(4)
    assert not np.any(
        (samples["time_s"] > start_s + 0.1) & (samples["time_s"] % 5 > 0.1) & (samples["time_s"] < end_s)
    )
    assert burnt_kg[1] - burnt_kg[0] > 1e-3


def test_an_inspection_takes_longer_where_the_orbit_has_an_eclipse():
    orbits = []
    for target in range(STAGE, STAGE + 4):
        changes = {"insertion__near_target": target, "phases__inspection__light_min": 130}
        mission = flown(
            **changes, mission={"phases": ["insertion", "detumble", "tracking", "rendezvous", "inspection"]}
        )
        samples, inspected = mission.vehicle.archive.table(), only(mission, "inspected").details
        assert 130 <= inspected["light_min"] < 134
        assert inspected["light_min"] <= np.trapezoid(samples["sunlight"], samples["time_s"]) / 60 + 1
        orbits.append(inspected["orbits"])
    assert min(orbits) >= 130 / 105 and max(orbits) > 1.3 * min(orbits)


@pytest.mark.parametrize(("after_s", "number"), [(5, 1), (60, 2), (425, 8)])
def test_a_failure_takes_the_next_abort_and_never_one_passed(after_s, number):
    """The abort points lie at 57.6, 115.2, ... 422.4 and 480 s."""
    mission = flown(*(fault.format(after_s) for fault in WHOLE_CAMERA))
    abort, start_s = only(mission, "abort"), only(mission, "approach").time_s
    assert abort.details["number"] == number
    assert 0 < abort.time_s - start_s - after_s < 60
    samples = mission.vehicle.archive.table()
    there = samples["offset_lvlh_m"][np.searchsorted(samples["time_s"], abort.time_s + 240)]
    assert there == pytest.approx([0, 11 * abort.details["side"], 0], abs=2.5)


def test_after_a_reset_the_craft_plans_afresh_and_ends_on_an_ellipse_that_circles_the_track():
    mission = flown("computer.reset@approach+440")
    assert {abort.details["number"] for abort in story(mission, "abort")} == {None}
    assert only(mission, "ellipse").details["clearance_m"] > 0
    state, clock = mission.vehicle.state, mission.world.clock
    left_s, thrust_m_s = state.time_s, state.propulsion.delta_v_m_s
    clock.run(until=clock.process(coast(mission.craft, left_s + DAY_S)))
    samples = mission.vehicle.archive.table()
    up, along, across = samples["offset_lvlh_m"][samples["time_s"] > left_s].T
    assert state.fate == FLYING_ON and state.propulsion.delta_v_m_s == thrust_m_s
    assert np.hypot(up, across).min() > 10 and abs(along[-1]) > 1000


def test_the_spare_camera_takes_over_with_no_abort():
    mission = flown("camera.dead@approach+300")
    assert only(mission, "alarm").details["response"] == "spare"
    assert kinds(mission, "abort", "no_go", "capture") == ["capture"]


@pytest.mark.parametrize("after_s", [100, 300, 440])
def test_an_obstacle_is_seen_and_not_hit(after_s):
    mission = flown(f"path.obstacle@approach+{after_s}")
    assert story(mission, "alarm")[0].details["device"] == "path"
    assert story(mission, "detour", "abort") and kinds(mission, "collision", "capture") == ["capture"]


def test_a_failed_array_postpones_the_approach_for_recharging():
    """One array barely holds the default 70 %, and whether a window then opens in time is a toss-up."""
    healthy, failed = (
        flown(
            *faults,
            insertion__near_target=STAGE + 1,
            phases__inspection__light_min=130,
            phases__inspection__patience_h=48,
            phases__inspection__min_charge=0.55,
        )
        for faults in ((), ("panel.lost@inspection",))
    )
    assert kinds(healthy, "postponed", "capture") == ["capture"]
    *waits, go, end = kinds(failed, "postponed", "recharged", "approach", "capture")
    assert (waits[:2], waits[-1], go, end) == (["postponed", "recharged"], "recharged", "approach", "capture")
    assert only(failed, "capture").time_s > only(healthy, "capture").time_s + 3600


def test_a_tumble_too_fast_gets_a_no_go_with_the_limiting_rate():
    mission = flown(targets__tumble_deg_s=[8.0, 8.0])
    no_go = only(mission, "no_go")
    assert kinds(mission, "approach", "ellipse") == ["ellipse"]
    assert 3.1 < no_go.details["limit_deg_s"] < no_go.details["rate_deg_s"] == pytest.approx(8, rel=0.1)
    assert f"allows {no_go.details['limit_deg_s']:.2f} °/s" in mission.craft.memory.failure
    slower = 0.95 * no_go.details["limit_deg_s"]
    assert story(flown(targets__tumble_deg_s=[slower, slower]), "capture")


def test_the_grab_conserves_angular_momentum():
    mission = ready()
    state, spins = mission.vehicle.state, []

    def note(event):
        own, other = state.body, state.target.body
        spin = spin_momentum_gcrf(state.rotation, state.computer.wheel_momentum_body)
        if event.kind == "in_box":
            reduced_kg = own.mass_kg * other.mass_kg / (own.mass_kg + other.mass_kg)
            orbiting = cross(other.r_gcrf - own.r_gcrf, other.v_gcrf - own.v_gcrf) * reduced_kg
            spins.append(spin + orbiting + take_spin_gcrf(state.target.copy()))
        elif event.kind == "capture":
            spins.append(spin)

    mission.world.events.listeners.append(note)
    mission.fly()
    assert norm(spins[1] - spins[0]) < 0.002 * norm(spins[0])


@pytest.mark.parametrize(("aside_m", "fate"), [(2.5, FLYING_ON), (2.2, COLLIDED)])
def test_contact_is_judged_between_the_cylinders(aside_m, fate):
    """Side by side they touch at 2.375 m, though their spheres would at 5.4 m."""
    mission = ready()
    state, clock, bus = mission.vehicle.state, mission.world.clock, mission.craft.bus
    clock.run(until=clock.process(bus.fly(Segment(Fidelity.SIX_DOF, 1.0))))
    state.rotation.attitude = state.target.rotation.attitude = IDENTITY
    state.target.body.r_gcrf = state.body.r_gcrf + Vec(0.0, aside_m, 0.0)
    try:
        clock.run(until=clock.process(bus.fly(Segment(Fidelity.SIX_DOF, 1.2))))
    except MissionOver:
        assert fate == COLLIDED
    assert state.fate == fate


def test_a_fork_at_the_approach_equals_the_full_run():
    fault = "computer.reset@approach+200"
    fork = Nominal(ready().setup).fork(ready(fault).setup, "approach")
    fork.fly()
    assert list(fork.world.events) == list(flown(fault).world.events)


def test_a_run_may_start_in_the_approach():
    assert kinds(flown(start={"phase": "approach"}), "inspected", "capture") == ["inspected", "capture"]


def test_the_arm_does_not_close_on_a_point_off_the_body():
    mission = flown(phases__approach__docking_point_m=[-5.0, 0.0, 0.0], phases__approach__retries=0)
    assert kinds(mission, "approach", "capture") == ["approach"]
