"""Starting partway, stopping, commanding and going on."""

import astropy.units as u
import pandas as pd
import pytest
from sgp4.api import Satrec

import netsail
from netsail.flights.result import Run

TARGET = 900000032
ISS = (
    "1 25544U 98067A   08264.51782528 -.00002182  00000-0 -11606-4 0  2927\n"
    "2 25544  51.6416 247.4627 0006703 130.5360 325.0288 15.72125391563537"
)


def behind(km):
    return {"insertion.near_target": TARGET, "insertion.behind_km": km}


def test_stopping_and_looking_change_nothing(nominal):
    rehearsal = netsail.rehearse()
    assert rehearsal.fly(10 * u.min)
    assert (rehearsal.time_s, rehearsal.phase) == (600, "insertion")
    assert rehearsal.fly(until="2025-03-20")
    assert rehearsal.time.isot == "2025-03-20T00:00:00.000"
    with pytest.raises(netsail.InputError, match="Did you mean 'rendezvous'"):
        rehearsal.fly(event="rendevous")
    assert rehearsal.fly(event="rendezvous")
    assert rehearsal.fly(event="net_fired")
    assert rehearsal.telemetry["range_m"] == pytest.approx(8, abs=2)
    assert not rehearsal.fly(event="collision")
    pd.testing.assert_frame_equal(rehearsal.finish().telemetry, Run.of(nominal.mission).telemetry)


@pytest.mark.parametrize(
    ("phase", "behind_km", "captures"),
    [("rendezvous", 3.0, 1), ("net_capture", 0.008, 1), ("sail_deploy", 1.0, 0), ("decay", 1.0, 0)],
)
def test_a_run_can_start_at_the_target(phase, behind_km, captures):
    run = netsail.rehearse(phase=phase, overrides=behind(behind_km)).finish()
    assert (run.phases["name"][0], run.outcome, len(run.captures)) == (phase, "success", captures)
    assert run.summary["false_alarms"] == 0
    assert run.events["text"].iloc[-1] == f"Re-entered with object {TARGET}"


def test_a_start_in_tracking_goes_for_the_stated_target():
    run = netsail.rehearse(phase="tracking", overrides=behind(300) | {"start.target": TARGET}).finish()
    assert list(run.captures["target"]) == [TARGET]


def test_a_real_satellite_starts_from_its_element_set_and_known_state():
    known = {"start.rate_deg_s": [0, 3, 0], "craft.power.initial_charge": 0.55}
    rehearsal = netsail.rehearse(phase="detumble", element_set=ISS, overrides=known)
    record = Satrec.twoline2rv(*ISS.split("\n"))
    assert rehearsal.time.jd == pytest.approx(record.jdsatepoch + record.jdsatepochF, abs=1e-7)
    radius_km = sum(part**2 for part in record.sgp4_tsince(0)[1]) ** 0.5
    assert (rehearsal.orbit.r @ rehearsal.orbit.r).value ** 0.5 == pytest.approx(radius_km, abs=2)
    rehearsal.fly(1)
    assert rehearsal.telemetry["charge"] == pytest.approx(0.55, abs=0.001)
    assert rehearsal.telemetry["rate_rad_s"] == pytest.approx(0.0524, abs=0.002)
    assert rehearsal.fly(event="sun_acquired")


def test_what_is_added_in_flight_is_obeyed_and_replays(tmp_path):
    rehearsal = netsail.rehearse(phase="rendezvous", overrides=behind(3))
    rehearsal.fly(event="go")
    rehearsal.inject("wheel.stuck", unit=1)
    rehearsal.fly(300)
    rehearsal.command("safe_mode", at_once=True)
    assert rehearsal.fly(5, event="safe_mode")
    assert rehearsal.events["text"].iloc[-2:].str.contains("Safe mode: the ground commanded it").any()
    rehearsal.fly(event="safe_mode_over")
    rehearsal.command("dispose")
    run = rehearsal.finish()
    assert (run.outcome, run.summary["faults"][0]["isolated"]) == ("aborted", True)

    (tmp_path / "again.toml").write_text(run.scenario)
    assert netsail.run(tmp_path / "again.toml").summary == run.summary


def test_a_command_waits_for_a_pass():
    rehearsal = netsail.rehearse(phase="tracking")
    rehearsal.fly(100)
    assert not rehearsal.telemetry["in_contact"]
    rehearsal.command("switch_to_spare", "gyro")
    assert rehearsal.fly(event="command")
    assert rehearsal.telemetry["in_contact"]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"phase": "rendevous"}, "Did you mean 'rendezvous'"),
        ({"phase": "rendezvous", "overrides": {"start.target": TARGET}}, "not within 40 km"),
        ({"overrides": {"commands": [{"name": "restart", "device": "giro"}]}}, "Did you mean 'gyro'"),
    ],
)
def test_an_impossible_start_is_refused(options, words):
    with pytest.raises(netsail.InputError, match=words):
        netsail.rehearse(**options)
