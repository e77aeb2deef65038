"""The ADReS-A mission and its report, the study of many approaches, and the CubeSat example."""

import json
from pathlib import Path

import pandas as pd
import pytest

import netsail
from netsail.flights.report.berthing import details_of

EXAMPLE = Path(__file__).parents[3] / "examples" / "cubesat-approach.toml"


@pytest.fixture(scope="module")
def catalog(data):
    return data / "catalogs" / "catalog-2025-03.3le.gz"


@pytest.fixture(scope="module")
def mission(catalog):
    return netsail.run("adres-a", catalog=catalog)


def test_five_real_stages_come_down_over_the_south_pacific_within_a_year(mission):
    entries, chosen = details_of(mission, "kit_entry"), details_of(mission, "target")
    assert mission.outcome == "success" and mission.summary["false_alarms"] == 0
    assert len({entry["target"] for entry in entries}) == 5
    assert {each["name"] for each in chosen} == {"SL-8 R/B"}
    for entry in entries:
        assert entry["time_s"] < 365 * 86_400
        assert -45 < entry["latitude_deg"] < -29 and -160 < entry["longitude_deg"] < -100


def test_each_kit_but_the_first_is_fetched_from_the_parking_orbit(mission):
    steps = mission.events[mission.events["kind"].isin(["kit_taken", "kit_fixed"])]
    assert list(steps["kind"]) == ["kit_fixed", *["kit_taken", "kit_fixed"] * 4]
    masses = pd.merge_asof(steps.assign(time_s=steps["time_s"] + 600), mission.telemetry, on="time_s")
    assert list(masses["mass_kg"] - masses["propellant_kg"]) == pytest.approx([700, 1200] * 4 + [700])


def test_the_report_has_the_papers_figures_and_the_points_of_entry(mission):
    text = mission.report()
    for shown in (
        "Points of entry",
        "Eidel",
        "Error in velocity",
        "scatter3d",
        "Thrust (N)",
        "Abort point (s)",
    ):
        assert shown in text
    for entry in details_of(mission, "kit_entry"):
        assert f"{-entry['latitude_deg']:.1f}° S, {-entry['longitude_deg']:.1f}° W</td>" in text
    plan = details_of(mission, "approach")[0]["plan"]
    assert [priced["safety"] for priced in plan["abort_prices"]] == [0, 3, 10]
    assert plan["own_point_lvlh_m"][-1] == pytest.approx(plan["grip_lvlh_m"][-1], abs=0.002)


def test_a_cubesat_uses_the_guidance_through_settings_alone():
    run = netsail.run(EXAMPLE)
    told = run.events["kind"][run.events["kind"].isin(["inspected", "approach", "arrived", "capture"])]
    assert run.outcome == "success" and list(told) == ["inspected", "approach", "arrived", "capture"]


def test_a_cubesat_uses_the_aborts_too():
    faults, short = "camera.dead@approach+200", {"mission.max_years": 0.2}
    kinds = list(netsail.run(EXAMPLE, faults=faults, overrides=short).events["kind"])
    assert kinds.index("abort") < kinds.index("ellipse") and "collision" not in kinds


def test_a_few_trials_berth_or_get_clear_and_repeat(cli, catalog, tmp_path):
    status, out, _ = cli(
        "approaches", "--runs", 5, "--catalog", catalog, "--seed", 7, "--json", "--out", "study"
    )
    summary, trials = json.loads(out), pd.read_csv(tmp_path / "study" / "trials.csv")
    assert status == 0 and summary["without_failure"]["berthed"] == 5 and summary["contact"]["count"] == 0
    aborted = trials[trials["outcome"] == "aborted"]
    assert len(aborted) >= 3 and (aborted["least_range_m"] > aborted["predicted_clearance_m"]).all()
    status, out, _ = cli("approaches", "--runs", 1, "--catalog", catalog, "--seed", 7, "--out", "again")
    assert "Berthed in 1 of 1 trial without a failure" in out
    assert pd.read_csv(tmp_path / "again" / "trials.csv")["propellant_kg"][0] == trials["propellant_kg"][0]


@pytest.mark.parametrize(
    ("words", "said"),
    [
        (["meridius"], "the mission has no approach"),
        (["--runs", 0], "1 or more"),
        (["--set", 'phases.tracking.names=["SL-99"]'], "no object of the catalog"),
    ],
)
def test_a_study_that_cannot_be_flown_is_refused(cli, words, said):
    status, _, errors = cli("approaches", *words)
    assert status == 2 and said in errors


def test_the_report_draws_every_figure_on_a_phone(mission, page, tmp_path):
    tab = page(mission.save(tmp_path / "run") / "report.html", 390)
    assert tab.locator(".figure.js-plotly-plot").count() == tab.locator(".figure").count() > 8
