"""Faults in flight: what the craft notices, and the escalation that it climbs."""

import pandas as pd
import pytest

import netsail
from netsail.flights.result import Run


def responses(run):
    return [alarm["response"] for alarm in run.summary["alarms"]]


def times_s(run, kind):
    return list(run.events.query("kind == @kind")["time_s"])


@pytest.mark.parametrize(
    "fault", ["wheel.stuck@rendezvous+600", "tank.leak@tracking+400000", "gyro.biased@net_capture+30"]
)
def test_history_before_a_fault_is_the_nominal_runs_and_a_fork_is_the_whole_run(nominal, forked, fault):
    sound, whole = Run.of(nominal.mission), netsail.run(faults=fault)
    fork = forked(fault.split("@")[1].split("+")[0], fault)
    assert fork.summary == whole.summary
    pd.testing.assert_frame_equal(fork.telemetry, whole.telemetry)

    (fault_s,) = times_s(whole, "fault")
    for table in "events", "telemetry":
        before = [getattr(run, table).query(f"time_s < {fault_s}") for run in (sound, whole)]
        pd.testing.assert_frame_equal(*before)
    assert not whole.events.equals(sound.events)


def test_a_stuck_wheel_is_isolated_and_the_other_three_finish(forked):
    run = forked("rendezvous", "wheel.stuck@rendezvous+600")
    (fault,) = run.summary["faults"]
    assert (run.outcome, fault["isolated"]) == ("success", True)
    assert fault["response"].startswith("spare")


def test_the_ladder_goes_from_retry_to_spare_to_disposal(forked):
    run = forked("tracking", "gnss.dead@tracking+1000", "gnss.dead:1@tracking+2000")
    assert responses(run)[:3] == ["retry", "spare", "dispose"]
    assert run.outcome == "aborted"


def test_a_spare_replaces_a_biased_range_finder():
    changes = {"start.phase": "rendezvous", "craft.sensors.range_finder.spares": 1}
    run = netsail.run(overrides=changes, faults="range_finder.biased@+1000")
    assert "spare" in run.summary["faults"][0]["response"]
    assert run.outcome == "success"


def test_near_the_target_the_avoidance_burn_comes_before_safe_mode_and_the_ground_ends_it(forked):
    run = forked("rendezvous", "computer.reset@range_m<30")
    (avoid_s,), (over_s,) = times_s(run, "avoidance"), times_s(run, "safe_mode_over")
    assert avoid_s - times_s(run, "fault")[0] < 600
    assert over_s - avoid_s > 4 * 3600, "the operator's delay"
    assert run.telemetry.query(f"{avoid_s} < time_s < {over_s}")["range_m"].min() > 15
    assert run.outcome == "success"


def test_a_dead_craft_is_brought_down_by_its_timer(forked):
    run = forked("tracking", "computer.dead@tracking+1000")
    assert (times_s(run, "sail_out")[0] - times_s(run, "fault")[0]) / 86400 == pytest.approx(7, abs=0.01)
    assert (run.outcome, bool(run.summary["reentry"])) == ("lost", True)


def test_a_leak_sends_the_craft_down_while_there_is_propellant(forked):
    run = forked("tracking", "tank.leak@tracking+1000")
    assert run.summary["faults"][0]["isolated"]
    assert run.summary["delta_v_m_s"]["disposal"] > 10


def test_without_fault_handling_the_same_fault_ends_the_mission(forked):
    fault = "gyro.dead@tracking+1000"
    unguarded = netsail.run(faults=fault, overrides={"fault_handling.enabled": False})
    assert forked("tracking", fault).outcome == "success"
    assert unguarded.outcome != "success"
    assert unguarded.summary["faults"][0]["detected"] is None


def test_a_marked_hold_point_waits_for_a_pass_and_an_operator():
    run = netsail.run(overrides={"phases.rendezvous.ground_go_at_m": [500], "ground.operator_delay_h": 2})
    goes = run.events.query("kind == 'go'").set_index("text")["time_s"]
    assert goes["Go at the 500 m hold point"] - goes["Go at the 2000 m hold point"] > 2 * 3600
    assert run.outcome == "success"


def test_a_flight_rule_is_data():
    rule = {
        "channel": "altitude_m",
        "above": 1e5,
        "during": ["tracking"],
        "escalation": ["dispose"],
        "text": "too high",
    }
    run = netsail.run(overrides={"fault_handling.monitors.ceiling": rule})
    assert run.outcome == "aborted"
    assert "too high" in run.reason


def test_two_faults_at_one_instant_and_one_after_the_end(forked):
    faults = ["camera.dead@rendezvous+900", "computer.reset@rendezvous+900", "gyro.dead@decay+1e9"]
    first, second, late = forked("rendezvous", *faults).summary["faults"]
    assert first["injected"] == second["injected"]
    assert first["isolated"] and second["isolated"]
    assert late["injected"] is None


def test_an_intermittent_fault_comes_back_as_often_as_stated(forked):
    run = forked("tracking", "computer.reset@tracking+100000,every_s=200000,repeats=3")
    alarms_s = times_s(run, "alarm")
    assert [alarm["monitor"] for alarm in run.summary["alarms"]] == ["reset"] * 3
    assert alarms_s[2] - alarms_s[0] == pytest.approx(400_000, abs=60)


def test_an_alarm_while_the_net_flies_brings_no_burn_that_would_snatch_the_line(forked):
    run = forked("net_capture", "star_tracker.dead@net_stage>0.5")
    order = [kind for kind in run.events["kind"] if kind in ("safe_mode", "net_hit", "avoidance", "capture")]
    assert (run.outcome, order) == ("success", ["safe_mode", "net_hit", "capture"])


def test_a_computer_that_dies_at_the_instant_of_an_alarm_does_not_stop_the_clock():
    monitor = {"text": "late", "channel": "time_s", "above": 100, "escalation": ["carry_on"]}
    changes = {"fault_handling.monitors.late": monitor, "mission.max_years": 0.001}
    assert netsail.run(overrides=changes, faults="computer.dead@+100").outcome == "lost"
