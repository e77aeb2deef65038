"""`netsail fmea`."""

import shlex
from datetime import datetime

import pandas as pd
import pytest

import netsail
from netsail.studies.fmea.effect import effect
from subsystems.spacecraft.inventory import MODES

PHASES = ["rendezvous", "net_capture"]


@pytest.fixture(scope="module")
def study(scheduler, tmp_path_factory):
    """A net that will not fire must cost the capture, and a fault that writes nothing can do no harm."""
    netsail.failure_mode("coating.scuffed", "structure", "It changes nothing.", {})
    try:
        folder = tmp_path_factory.mktemp("fmea")
        yield netsail.fmea(
            modes=["net.no_fire", "structure"], phases=PHASES, at=0, scheduler=scheduler, out=folder
        )
    finally:
        del MODES["coating.scuffed"]


def test_every_mode_is_tried_in_every_phase(study):
    tried = [(row["mode"], row["phase"]) for row in study.summary["rows"]]
    assert tried == [(mode, phase) for mode in ("net.no_fire", "coating.scuffed") for phase in PHASES]
    assert (study.errors, study.summary["nominal"][0]["outcome"]) == (0, "success")
    written = pd.read_csv(study.folder / "fmea.csv")
    assert list(zip(written["mode"], written["phase"], strict=True)) == tried


def test_only_the_harmful_mode_is_a_single_point_of_failure(study):
    [point] = study.summary["single_points_of_failure"]
    assert (point["mode"], point["phases"], point["worse"]) == ("net.no_fire", PHASES, 2)
    assert study.summary["outcome_changing"] == study.summary["outcome_changing_detected"]["count"] == 2
    for row in study.summary["rows"]:
        harmless = row["mode"] == "coating.scuffed"
        assert (row["outcome"] == "success", row["detected_after_s"] is None) == (harmless, harmless)
        assert harmless or "-1 captured" in row["effect"]


def test_a_forked_row_is_repeated_exactly_by_its_command(scheduler, replay):
    study = netsail.fmea(modes="gyro.dead", phases="rendezvous", at=0.5, seed=3, scheduler=scheduler)
    [row] = study.summary["rows"]
    again = replay(row["replay"])

    assert again["margins"].items() <= row.items()
    assert (again["outcome"], again["reason"]) == (row["outcome"], row["reason"])
    assert again["faults"][0]["detected_after_s"] == row["detected_after_s"] is not None

    nominal = netsail.run(seed=3).phases.set_index("name").loc["rendezvous"]
    half_way = nominal["start"] + (nominal["end"] - nominal["start"]) / 2
    assert abs((datetime.fromisoformat(again["faults"][0]["injected"]) - half_way).total_seconds()) < 1


def test_seeds_and_units_multiply_the_rows(scheduler, short):
    study = netsail.fmea(
        modes="torquer.dead",
        phases="detumble",
        at=0,
        seeds=2,
        every_unit=True,
        overrides=short,
        scheduler=scheduler,
    )
    faults = [(row["seed"], shlex.split(row["replay"])[-1]) for row in study.summary["rows"]]
    assert faults == [(seed, f"torquer.dead{unit}@detumble") for seed in (0, 1) for unit in ("", ":1", ":2")]


def test_each_fault_has_a_drawn_moment_of_its_own_and_says_what_was_blamed(scheduler, short):
    inputs = {"phases": "detumble", "overrides": short, "scheduler": scheduler}
    rows = netsail.fmea(modes=["bus.short", "torquer.dead"], seeds=2, **inputs).summary["rows"]
    assert len({row["at"] for row in rows}) == 4
    assert [(row["blamed"], row["isolated"]) for row in rows[:2]] == [(["bus"], True), (["torquer"], True)]
    assert netsail.fmea(modes="torquer.dead", **inputs).summary["rows"][0]["replay"] == rows[1]["replay"]


def test_a_phase_that_is_never_reached_counts_for_nothing(scheduler):
    overrides = {"mission.phases": ["insertion", "detumble", "tracking"], "phases.detumble.timeout_h": 0.01}
    summary = netsail.fmea(
        modes="gyro.dead", phases="tracking", overrides=overrides, scheduler=scheduler
    ).summary
    assert (summary["never_struck"], summary["errors"], sum(summary["outcomes"].values())) == (1, 0, 0)
    assert summary["outcome_changing_detected"]["share"] is None


def test_an_effect_names_the_setback_and_the_margins_that_moved():
    margins = {"captures": 1, "delta_v_m_s": 200.0, "charge": 0.8, "disposal_years": 1.0}
    nominal = {
        "outcome": "success",
        "setbacks": [],
        "reentry": "2030",
        "margins": margins,
        "requirements": [],
    }
    moved = {"captures": 1, "delta_v_m_s": 200.1, "charge": 0.55, "disposal_years": None}
    faulted = {
        "outcome": "partial",
        "setbacks": [{"kind": "phase_failed", "cause": "decay failed", "text": "decay failed"}],
        "reentry": None,
        "margins": moved,
        "requirements": [],
    }
    assert effect(nominal, faulted) == "decay failed; -25% of charge at its lowest; no re-entry"
    assert effect(nominal, nominal) == "no effect on the margins"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"modes": "wheel.stuk"}, "Did you mean 'wheel.stuck'"),
        ({"phases": "rendevous"}, "Did you mean 'rendezvous'"),
        ({"overrides": {"fault_handling.enable": False}}, "Did you mean 'enabled'"),
        ({"at": [0.5, 1]}, "not a share"),
        ({"seeds": 0}, "--seeds"),
    ],
)
def test_an_unknown_name_is_refused_before_anything_flies(arguments, message, tmp_path):
    with pytest.raises(netsail.InputError, match=message):
        netsail.fmea(**arguments, out=tmp_path / "study")
    assert not (tmp_path / "study").exists()


def test_a_cell_of_the_heat_map_leads_to_its_replay_command(study, page):
    tab = page(study.folder / "report.html", 390)
    tab.locator(".heat td:not(.success) a").last.click()
    tab.locator("#runs button:visible").click()
    assert tab.locator("#runs code:visible").inner_text().endswith("--fault net.no_fire@net_capture")


def test_its_folder_opens_again_and_gives_the_same_page(study):
    stored = netsail.load(study.folder)
    assert stored.summary == study.summary
    assert stored.report() == (study.folder / "report.html").read_text(encoding="utf-8")
