"""Whole captures: what the agent makes of the target's spin and size, and the papers' further systems."""

import json
import math

import numpy as np
import pytest

import netsail
from agents.guidance.spin_matching import best_closing

AT_THE_HOLD = {"start.phase": "net_capture", "mission.phases": ["tracking", "rendezvous", "net_capture"]}


def capture(**changes):
    return netsail.run(overrides=AT_THE_HOLD | changes)


def details(run, kind):
    return [json.loads(text) for text in run.events.query("kind == @kind")["details"]]


def body(length_m, diameter_m, mass_kg):
    return {
        "targets.bodies": [
            {"name": "DEB", "length_m": length_m, "diameter_m": diameter_m, "mass_kg": mass_kg}
        ],
        "phases.tracking.max_size_m": 10,
        "phases.tracking.max_mass_kg": 50,
    }


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"craft.net.mass_kg": 0.001}, "fell short: the drag of its line"),
        (body(3.5, 3.0, 3.0), "could not close round"),
        ({"targets.tumble_deg_s": [1500, 1500]}, "spins at about 1,"),
        ({"targets.tumble_deg_s": [3600, 3600]}, "would wind the line in"),
    ],
)
def test_a_capture_that_cannot_work_fails_with_its_reason(changes, reason):
    run = capture(**changes)
    assert not len(run.captures)
    assert reason in run.reason
    assert np.isfinite(run.telemetry[["x_gcrf_km", "rate_deg_s", "line_tension_n"]]).all(axis=None)


def test_the_spin_is_measured_and_the_throw_is_timed():
    run = capture(**body(1.0, 0.25, 1.5), **{"targets.tumble_deg_s": [12, 12]})
    assert details(run, "throw_plan")[0]["spin_deg_s"] == pytest.approx(12, rel=0.15)
    assert details(run, "throw_timed")
    assert run.summary["throws"][0]["ending"] == "caught"


def test_it_backs_off_until_the_net_has_room_to_open():
    run = capture(**body(1.0, 0.5, 1.5), **{"phases.rendezvous.hold_points_m": [2000, 500, 100, 2.5]})
    (plan,) = details(run, "throw_plan")
    assert run.summary["throws"][0]["range_m"] > plan["nearest_m"] > 2.5
    assert len(run.captures) == 1


def test_the_table_stands_in_for_the_mesh():
    by_table, by_mesh = (capture(**{"simulation.throws": how}) for how in ("table", "mesh"))
    assert by_table.summary["throws"][0]["mouth_m"] is None
    assert by_table.captures["target"].tolist() == by_mesh.captures["target"].tolist() != []


def test_the_report_replays_the_throw_and_shows_the_envelope(page, tmp_path):
    tab = page(capture().save(tmp_path / "run") / "report.html")
    drawn = "document.querySelector('#throw canvas').toDataURL()"
    at_the_meeting = tab.evaluate(drawn)
    tab.locator("#throw input").fill("0")
    assert tab.evaluate(drawn) != at_the_meeting
    assert tab.locator("#capture-envelope-section .js-plotly-plot").count() == 3


def test_several_catches_come_down_under_one_sail():
    run = netsail.run("examples/meridius-three.toml")
    assert run.outcome == "success"
    assert run.summary["stowed"] == run.captures["target"].tolist()
    assert len(run.captures) == 3
    burnt_kg = run.summary["propellant_kg"]["loaded"] - run.summary["propellant_kg"]["left"]
    masses_kg = run.telemetry["mass_kg"]
    assert masses_kg.iloc[-1] == pytest.approx(masses_kg.iloc[0] - burnt_kg + run.captures["mass_kg"].sum())


def test_a_body_that_turns_about_the_boom_is_matched_by_rolling():
    angles_rad = 0.2 * np.arange(40.0)
    axes = np.column_stack([0 * angles_rad, np.cos(angles_rad), np.sin(angles_rad)])
    one, two, slow = (
        best_closing(axes, 1.0, 20, np.array([1.0, 0, 0]), loops, fastest)
        for loops, fastest in ((1, 1), (2, 1), (2, 0.1))
    )
    assert (one.cosine, two.cosine, slow.cosine) == pytest.approx((0, 1, math.cos(1.0)))
    assert two.roll_gcrf == pytest.approx((0.2, 0, 0))
