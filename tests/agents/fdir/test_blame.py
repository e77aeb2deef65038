"""An alarm blames the part that failed, and no other."""

import re

import pytest

import netsail


@pytest.mark.parametrize(
    "fault",
    [
        "gyro.biased@range_m<40",
        "range_finder.biased@rendezvous+1000",
        "range_finder.biased@range_m<60",
        "camera.biased@rendezvous+3000",
        "camera.false_target@rendezvous+3000",
        "star_tracker.biased@rendezvous+5000",
        "sun_sensor.biased@rendezvous+5000",
        "battery.fade@rendezvous+100,severity=3",
        "heater.stuck_on@rendezvous+100",
        "radio.dead@tracking+2e6",
        "sail.torn@sail_deploy",
    ],
)
def test_only_the_failed_part_is_blamed(forked, fault):
    phase = "rendezvous" if "range_m" in fault else re.split("[@+,]", fault)[1]
    (row,) = forked(phase, fault).summary["faults"]
    assert (row["blamed"], row["isolated"]) == ([fault.partition(".")[0]], True)


def test_an_alarm_that_follows_from_a_known_fault_is_its_symptom(forked):
    alarms = forked("rendezvous", "heater.stuck_on@rendezvous+100").summary["alarms"]
    told = [(each["monitor"], each["device"], each["symptom"]) for each in alarms]
    assert told[:2] == [("heater", "heater", False), ("battery_hot", "heater", True)]


def test_a_fault_for_which_a_sound_part_is_blamed_too_is_not_isolated():
    changes = {"fault_handling.monitors.battery_hot.follows": [], "start.phase": "rendezvous"}
    (row,) = netsail.run(overrides=changes, faults="heater.stuck_on@+100").summary["faults"]
    assert (row["blamed"][:2], row["isolated"]) == (["heater", "coating"], False)


def test_the_camera_stands_in_for_a_lost_star_tracker(forked):
    run = forked("tracking", "star_tracker.dead@tracking+2e6")
    assert (run.outcome, run.summary["faults"][0]["blamed"]) == ("success", ["star_tracker"])


def test_it_takes_two_cameras_to_outvote_the_range_finder(forked):
    alarms = forked("rendezvous", "camera.false_target@rendezvous+7800").summary["alarms"]
    assert [each["response"] for each in alarms[:2]] == ["spare, retreat", "outvote, retreat"]


def test_the_ground_sees_that_a_tether_has_not_opened():
    phases = ["insertion", "detumble", "tracking", "rendezvous", "net_capture", "release", "decay"]
    changes = {
        "mission": {"phases": phases, "max_years": 0.1},
        "start.phase": "net_capture",
        "craft.tether.fitted": True,
    }
    sound, faulty = (
        netsail.run(overrides=changes, faults=faults).summary for faults in ([], ["tether.no_deploy@+1"])
    )
    assert (sound["alarms"], faulty["faults"][0]["blamed"]) == ([], ["tether"])


def test_the_charge_that_a_fading_battery_loses_does_not_heat_it(forked):
    run = forked("rendezvous", "battery.fade@rendezvous+8000")
    assert run.telemetry["battery_c"].max() < 45
    assert run.summary["faults"][0]["blamed"] == ["battery"]


def test_a_craft_that_gives_up_with_its_net_closed_knows_what_it_then_carries():
    changes = {
        "start": {"phase": "net_capture", "target": 900000032},
        "insertion.near_target": 900000032,
        "targets.bodies": [{"name": "DEB 0032", "length_m": 0.3, "diameter_m": 0.3, "mass_kg": 5}],
        "craft.sensors.camera.spares": 0,
        "mission.max_years": 0.01,
    }
    run = netsail.run(overrides=changes, faults="camera.dead@net_capture+100")
    assert run.summary["faults"][0]["blamed"] == ["camera"]
    told = [kind for kind in run.events["kind"] if kind in ("phase_failed", "capture", "lowering_stopped")]
    assert told == ["phase_failed", "capture"]


def test_a_day_long_step_does_not_stretch_a_monitors_persistence():
    monitor = {"text": "late", "channel": "time_s", "above": 3e5, "for_s": 600, "escalation": ["dispose"]}
    run = netsail.run(overrides={"mission.max_years": 0.03, "fault_handling.monitors.late": monitor})
    first_s = run.telemetry.query("time_s >= 3e5")["time_s"].iloc[0]
    assert run.events.query("kind == 'alarm'")["time_s"].iloc[0] == pytest.approx(first_s + 600, abs=5)
