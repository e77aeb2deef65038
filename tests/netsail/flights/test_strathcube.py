"""STRATHcube from end to end, its report, the replay and the example. It starts low, to be quick."""

import runpy
from pathlib import Path

import numpy as np
import pytest

import netsail
from netsail.flights.report.replay import MOST_FRAMES, choose_frames
from netsail.flights.result import Run
from scenarios.builders.forking import Nominal
from scenarios.loading.loader import load
from tests.support.bench import AS_DESIGNED

EXAMPLES = Path(__file__).parents[3] / "examples"
LOW = {"insertion.altitude_km": 275, "insertion.eccentricity": 0.001, "phases.commissioning.days": 1}
KEEN = LOW | AS_DESIGNED | {"illuminators.eirp_dbw": 75, "craft.radar.direct_path_rejection_db": 80}
PHASES = ["insertion", "detumble", "panel_deploy", "commissioning", "radar_survey", "shuttlecock", "reentry"]


@pytest.fixture(scope="module")
def flight():
    return Nominal(load("strathcube", overrides=KEEN))


@pytest.fixture(scope="module")
def run(flight):
    return Run.of(flight.mission)


def forked(flight, phase, *faults):
    mission = flight.fork(load("strathcube", overrides=KEEN, faults=faults), phase)
    mission.fly()
    return Run.of(mission)


def test_it_flies_to_its_demise_with_no_alarm_and_its_budgets_closed(run):
    assert run.outcome == "success"
    assert list(run.phases["name"]) == PHASES
    assert "alarm" not in set(run.events["kind"])
    assert all(budget["closes"] for budget in run.summary["closure"].values())
    assert run.summary["entry"]["end"]["surviving_kg"] == 0
    assert len(run.table("detections")) == run.summary["radar"]["detections"] > 0


def test_the_switch_comes_from_the_height(run):
    survey = run.telemetry.query("phase == 'radar_survey'")
    assert survey["altitude_km"].min() > 229.5
    assert run.telemetry.query("phase == 'shuttlecock'")["altitude_km"].iloc[0] == pytest.approx(230, abs=0.5)


def test_the_air_alone_holds_the_shuttlecock_until_a_panel_leaves(run):
    whole = run.telemetry.dropna(
        subset=["angle_of_attack_deg", *(f"panel_{index}_deg" for index in range(4))]
    )
    assert len(whole) > 1000
    assert whole["angle_of_attack_deg"].max() < 10


def test_a_fork_equals_the_full_run(flight, run):
    assert forked(flight, "shuttlecock").summary == run.summary


def test_a_jammed_hinge_is_noticed_and_spoils_the_trim(flight, run):
    jammed = forked(flight, "shuttlecock", "hinge.jammed@shuttlecock")
    assert jammed.summary["faults"][0]["detected"]
    trims_deg = [each.telemetry["angle_of_attack_deg"].dropna()[:500].mean() for each in (run, jammed)]
    assert trims_deg[1] > trims_deg[0] + 3


def test_without_gnss_the_heat_starts_the_broadcast(flight):
    blind = forked(flight, "commissioning", "gnss.dead@commissioning")
    (began,) = blind.events.query("kind == 'broadcast'")["time_s"]
    assert 100 < np.interp(began, blind.telemetry["time_s"], blind.telemetry["altitude_km"]) < 130


def test_a_dead_relay_makes_the_mission_partial(flight):
    silent = forked(flight, "reentry", "relay.dead@reentry")
    assert silent.outcome == "partial"
    assert "nothing of the re-entry was broadcast" in silent.reason


@pytest.mark.parametrize(
    ("budget", "changes"),
    [
        ("power", {"craft.power.loads_w.payload": 12}),
        ("temperature", {"craft.thermal.heater_w": 0, "craft.thermal.absorptivity": 0.5}),
        ("data", {"craft.radio.payload_bit_s": 50e3}),
    ],
)
def test_a_design_that_does_not_close_is_told_so(budget, changes):
    brief = {"mission.phases": PHASES[:5], "phases.radar_survey.until_km": 260, "craft.radar.fitted": False}
    run = netsail.run("strathcube", overrides=LOW | brief | changes)
    assert not run.summary["closure"][budget]["closes"]
    assert f"{budget.capitalize()} does not close" in run.report()


def replay_pictures(tab, *frames):
    pictures = []
    for frame in frames:
        tab.locator("#replay input").fill(str(frame))
        pictures.append(
            tab.evaluate("[...document.querySelectorAll('#replay canvas')].map(c => c.toDataURL())")
        )
    return pictures


def test_the_report_has_its_sections_and_a_replay_that_follows_the_slider(run, page, tmp_path):
    tab = page(run.save(tmp_path / "run") / "report.html", 390)
    text = tab.inner_text("body")
    for words in (
        "Power closes",
        "Temperature closes",
        "Data closes",
        "statistical sample",
        "Panels break off",
    ):
        assert words in text
    first, later, again = replay_pictures(tab, 5, 900, 5)
    assert first == again
    assert first[0] != later[0]
    assert first[1] != later[1]
    tab.select_option("#replay select", label="reentry")
    assert "150 km up" in tab.inner_text("#replay output")


def test_every_mission_has_a_replay(nominal, page, tmp_path):
    tab = page(Run.of(nominal.mission).save(tmp_path / "run") / "report.html")
    assert "net_capture" in tab.locator("#replay option").all_inner_texts()
    first, later = replay_pictures(tab, 5, 900)
    assert first[0] != later[0]


def test_the_replay_keeps_every_phase_within_its_allowance():
    phases = np.repeat(list("abac"), [3, 100_000, 40, 5000])
    frames = choose_frames(phases)
    assert len(frames) <= MOST_FRAMES
    assert {0, 1, 2, 100_003, len(phases) - 1} <= set(frames)


def test_the_example_finds_that_glasgow_cannot_serve_a_low_inclination():
    example = runpy.run_path(str(EXAMPLES / "strathcube_launches.py"))
    launches = dict(zip(example["LAUNCHES"], ([320], [28.5, 51.6], ["2025-03-21"]), strict=True))
    table = example["where_it_closes"](launches, workers=1)
    assert table["closes"].tolist() == [False, True]
    assert table["why not"].astype(bool).tolist() == [True, False]


def test_the_attitude_example_has_the_papers_orders_of_magnitude():
    example = runpy.run_path(str(EXAMPLES / "strathcube_attitude.py"))
    assert 1600 / 3 < example["detumble_s"](1) < 1600 * 3
    assert example["attitude_error_deg"]("quest").loc["day", "mean"] == pytest.approx(0.2147, rel=0.3)
