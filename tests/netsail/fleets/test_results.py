"""What a user gets from a fleet: the command's document, the folder, the report, studies and the examples."""

import json
import math
import runpy
from pathlib import Path

import pytest

import netsail
from agents.fleet.policies import POLICIES
from agents.procedures.spirals import engine_of, fixed_orbit
from netsail.studies.baseline import assignment
from tests.support.small_fleet import QUICK, flown, small

EXAMPLES = Path(__file__).parents[3] / "examples"


def test_the_command_prints_a_runs_keys_and_writes_a_folder(cli, tmp_path):
    changes = small(2, {"requirements.min_captures": 100}, days=30)
    sets = [word for key, value in changes.items() for word in ("--set", assignment(key, value))]
    status, output, _ = cli("run", "constellation", *sets, "--json", "--out", "folder")
    summary = json.loads(output)
    assert status == 1, "the requirement is missed"
    assert {"format", "outcome", "reason", "reentry", "faults", "requirements"} <= set(summary)
    assert (
        {row["craft"] for row in summary["phases"]}
        == {row["craft"] for row in summary["captures"]}
        == {"chaser-01", "chaser-02"}
    )
    assert summary["delta_v_m_s"]["planned"] == pytest.approx(summary["delta_v_m_s"]["flown"], rel=0.15)
    assert summary["fleet"]["close_work"][0]["table"].startswith("close-work-")
    stored = netsail.load(tmp_path / "folder")
    assert stored.removed == stored.table("removed")["objects"].iloc[-1] > 0
    assert stored.report() == (tmp_path / "folder" / "report.html").read_text(encoding="utf-8")
    status, output, _ = cli("run", tmp_path / "folder" / "scenario.toml")
    assert summary["reason"] in " ".join(output.split())


def test_costs_add_up_from_the_stated_units(crowded):
    own = crowded.run.summary["fleet"]
    years = crowded.fleet.world.clock.now / 86400 / 365.25
    total = 4 * 1.5e6 + 3e6 + 45e3 * (4 * 16 + 150) + years * (250e3 + 600e3)
    assert own["cost"]["per_object"] == pytest.approx(total / own["removed"]["objects"])


def test_the_map_plays_and_loses_what_was_caught(crowded, page, tmp_path):
    tab = page(crowded.run.save(tmp_path / "run") / "report.html", 390)
    wanted = len(crowded.run.table("fragments"))
    assert tab.inner_text("#day") == f"Day 0: {wanted} left"
    tab.click("#play")
    tab.wait_for_function("document.getElementById('frame').value > 1")
    tab.click("#play")
    tab.locator("#frame").press("End")
    assert tab.inner_text("#day").endswith(f": {wanted - len(crowded.run.captures)} left")


def test_a_fleet_that_does_nothing_still_has_a_report():
    run = flown(1, days=0.01).run
    assert (run.outcome, run.removed) == ("aborted", 0)
    assert "nothing was removed" in run.report()


def test_under_the_papers_assumptions_no_plane_drifts_and_thrust_is_never_short_of_power():
    flight = flown(1, {"fleet.physics.eclipses": False, "fleet.physics.drift": False}, days=45)
    assert flight.run.removed > 0
    assert math.degrees(fixed_orbit(flight.fleet.members[0].mission.craft, False).raan_rad) == pytest.approx(
        100, abs=0.2
    )
    assert engine_of(flight.fleet.members[0].mission.craft).duty > 0.85


def test_the_policy_example_brings_in_more_mass(monkeypatch, capsys):
    monkeypatch.setitem(POLICIES, "heaviest_first", None)
    run = netsail.run
    monkeypatch.setattr(
        netsail, "run", lambda name, overrides: run(name, overrides=overrides | QUICK), raising=False
    )
    runpy.run_path(str(EXAMPLES / "fleet_policy.py"), run_name="__main__")
    usual_kg, own_kg = (float(line.split()[-2]) for line in capsys.readouterr().out.splitlines())
    assert own_kg > usual_kg > 0


def test_the_sweep_example():
    compare = runpy.run_path(str(EXAMPLES / "fleet_sweep.py"))["compare"]
    shared = small(1, {"ground.routine_contact_h": 24}, days=30)
    table = compare({"fleet.count": [1, 3], "ground.station_count": [1, 4]}, shared, workers=1).table
    assert table["net_removed"][2] > table["net_removed"][0] > 0
    assert table["station_load"][2] > table["station_load"][3]
    assert table["ground_answer_h"][2] > table["ground_answer_h"][3]


def test_a_campaign_gives_every_craft_its_own_faults():
    changes = small(
        3,
        {"campaign.random_faults.on_release": 1, "campaign.random_faults.weights": {"heater.dead": 1}},
        days=1,
    )
    study = netsail.campaign("constellation", runs=2, overrides=changes, random_faults=True, workers=1)
    assert study.table["faults"].tolist() == ["heater.dead heater.dead heater.dead"] * 2
    assert "fleet.physics.failures=true" in study.table["replay"][0]
