"""What the operators know, and when."""

import json
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import netsail
from netsail.drills.ground.frames import COLUMNS, TIME, FrameStore
from subsystems.spacecraft.inventory import MODES

CRUISE = {
    "start.phase": "operations",
    "mission.phases": ["insertion", "detumble", "operations"],
    "phases.operations": {"days": 3, "modes": [{"name": "rest", "pointing": "sun"}]},
}


def after_a_pass(**options):
    drill = netsail.drill(overrides=CRUISE, **options)
    assert drill.wait_for("pass")
    while drill.seen["link"]["in_contact"]:
        drill.fly(60)
    return drill


FAULTS = [row["name"] for row in netsail.drill(overrides=CRUISE).truth["modes"]]


@settings(max_examples=12)
@given(st.sampled_from(FAULTS), st.integers(0, 3))
def test_no_fault_shows_before_the_next_pass(mode, seed):
    sound, faulty = after_a_pass(seed=seed), after_a_pass(seed=seed)
    faulty.inject(mode)
    span_s = sound.seen["passes"][0]["start_s"] - sound.time_s - 60
    for _ in range(4):
        for drill in sound, faulty:
            assert not drill.wait_for("event", span_s / 4)
        assert json.dumps(faulty.seen) == json.dumps(sound.seen)
        assert faulty.history("charge").equals(sound.history("charge"))
    assert any(MODES[mode].description.rstrip(".") in row["text"] for row in faulty.truth["events"])


@settings(max_examples=4)
@given(st.lists(st.integers(1, 39_999), max_size=30))
def test_what_is_seen_does_not_depend_on_how_often_one_looks(stops_s):
    faults = ["gyro.dead@+3000", "station.outage@+9000"]
    at_once, in_steps = (netsail.drill(overrides=CRUISE, faults=faults) for _ in range(2))
    at_once.fly(until=40_000)
    for stop_s in sorted({*stops_s, 40_000}):
        in_steps.fly(until=stop_s)
    assert in_steps.seen == at_once.seen
    assert {"alarm", "missed_pass"} <= {row["kind"] for row in at_once.seen["alarms"]}


def test_an_alarm_waits_for_the_pass_and_the_fault_itself_never_comes_down():
    drill = after_a_pass()
    next_pass_s = drill.seen["passes"][0]["start_s"]
    drill.inject("gyro.dead")
    assert drill.wait_for("alarm")
    alarm = drill.seen["alarms"][0]
    assert alarm["time_s"] < next_pass_s - 600
    assert drill.time_s == pytest.approx(alarm["heard_s"], abs=0.01) == pytest.approx(next_pass_s, abs=30)
    drill.fly(20_000)
    assert "gyro.dead" not in json.dumps(drill.seen)
    assert {row["witness"] for row in drill.truth["events"] if row["heard_s"] is None} == {"nobody"}


def test_the_frames_are_those_of_the_runs_downlink_and_the_passes_come_as_predicted():
    drill = netsail.drill(overrides=CRUISE)
    predicted = drill.seen["passes"][:5]
    drill.fly(until=predicted[-1]["stop_s"] + 60)
    seen, now_s, alarms = drill.history("battery_c"), drill.time_s, drill.seen["alarms"]
    run = drill.finish()
    frames = run.downlink.query(f"received_s <= {now_s}")
    assert len(frames) > 500 and not alarms
    assert seen.to_numpy() == pytest.approx(frames["battery_c"].to_numpy())
    contacts_s = run.telemetry.query(f"contact > 0 and time_s < {now_s}")["time_s"].to_numpy()
    for each in predicted:
        assert abs(contacts_s - each["start_s"]).min() <= 40 >= abs(contacts_s - each["stop_s"]).min()


def test_the_newest_frame_overtakes_a_store_that_falls_behind():
    drill = netsail.drill(overrides=CRUISE | {"craft.radio.rate_bit_s": 1000})
    for _ in range(4):
        drill.wait_for("pass")
    assert drill.seen["telemetry"]["charge"]["time_s"] == pytest.approx(drill.time_s, abs=0.01)
    assert np.diff(drill.history("charge").index).max() > 3000


def test_a_silent_station_raises_one_alarm_a_day():
    drill = after_a_pass()
    drill.inject("station.outage", unit=0)
    drill.fly(1.9 * 86400)
    texts = [row["text"] for row in drill.seen["alarms"]]
    assert len(texts) == 2 and all("No signal in the pass over Svalbard" in text for text in texts)


def test_a_value_past_a_monitors_limit_is_marked():
    drill = netsail.drill(
        overrides=CRUISE | {"fault_handling.monitors.battery_hot": {"channel": "wall_c", "above": -80.0}}
    )
    drill.wait_for("pass")
    telemetry = drill.seen["telemetry"]
    assert (telemetry["wall_c"]["limit"], telemetry["wall_c"]["high"]) == ("high", -80)
    assert (telemetry["charge"]["limit"], telemetry["charge"]["low"]) == (None, 20)


@settings(max_examples=5)
@given(st.integers(0, 99))
def test_the_store_of_frames_stays_small_and_keeps_the_first_and_the_newest(seed):
    store, count = FrameStore(), 0
    for size in np.random.default_rng(seed).integers(1, 3000, 60):
        rows = np.zeros((size, len(COLUMNS)))
        rows[:, TIME] = count + np.arange(size)
        store.add(rows[::-1])
        count += size
    times_s = store.rows()[:, TIME]
    assert len(times_s) <= 16_000 < count / 3
    assert times_s[0] == 0 and list(times_s[-8000:]) == list(range(count - 8000, count))
    assert np.diff(times_s).max() < count / 500


def test_a_craft_with_a_directional_antenna_has_passes_and_is_missed_too():
    drill = netsail.drill(Path(__file__).parents[3] / "examples" / "earth-observer.toml")
    drill.fly(2 * 86400)
    assert drill.seen["passes"] and not drill.seen["alarms"]
    drill.inject("radio.dead")
    assert drill.wait_for("alarm", 86400) and drill.seen["alarms"][0]["kind"] == "missed_pass"
