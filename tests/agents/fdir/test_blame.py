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
