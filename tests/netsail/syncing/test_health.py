"""Fits and diagnoses, on the downlink of a drawn craft whose truth is known, and on real telemetry."""

import math

import numpy as np
import pandas as pd
import pytest
import tomli_w

import netsail
from netsail.syncing.health.place import RoughOrbit, placed
from netsail.syncing.health.timeline import shadow_clearance_m, timeline_of
from netsail.syncing.reading.tables import Telemetry
from twin.astro.elements import Elements
from twin.astro.time import parse_utc
from twin.environment.environment import Environment
from validation.downlinks import drawn_case, errors_in_sigmas
from validation.syncs import BIRDS

FAULTS = [
    {"mode": "panel.string_lost", "unit": 0, "after_s": 4000.0, "severity": 1.7},
    {"mode": "torquer.dead", "unit": 1, "after_s": 2500.0},
]


@pytest.fixture(scope="module")
def faulty(tmp_path_factory):
    folder = tmp_path_factory.mktemp("flight")
    case = drawn_case(0, 0, None, hours=2.5)
    case.designed["name"] = "<script>alert(1)</script>"
    for name, tables in ("designed", case.designed), ("true", case.true | {"faults": FAULTS}):
        (folder / f"{name}.toml").write_text(tomli_w.dumps(tables))
    netsail.run(folder / "true.toml").save(folder / "run")
    return (
        case,
        netsail.sync(folder / "designed.toml", folder / "run", forecast_days=0.2, out=folder / "sync"),
        folder / "sync",
    )


def test_both_faults_are_named_with_their_units_times_and_severity(faulty):
    case, result, _ = faulty
    found = {row["mode"]: row for row in result.summary["diagnoses"]}
    assert found.keys() == {fault["mode"] for fault in FAULTS}
    for fault in FAULTS:
        row = found[fault["mode"]]
        assert (row["unit"], row["until"]) == (fault["unit"], None)
        assert parse_utc(row["since"]) - parse_utc(case.true["epoch"]) == pytest.approx(
            fault["after_s"], abs=600
        )
    # Two wings face the same way as this panel, so the data tell the watts that are lost and not its share of them.
    fitted_w = result["parameters"].set_index("key").loc["craft.power.panels.0.peak_w", "value"]
    true_w = case.true["craft"]["power"]["panels"][0]["peak_w"]
    assert fitted_w * (1 - (2 / 3) ** found["panel.string_lost"]["severity"]) == pytest.approx(
        true_w * (1 - (2 / 3) ** 1.7), rel=0.1
    )


def test_the_true_values_lie_near_the_fitted_ones(faulty):
    case, result, _ = faulty
    errors = errors_in_sigmas(case, result.summary)
    assert {
        "craft.power.battery_wh",
        "craft.thermal.emissivity",
        "craft.power.panels.4.peak_w",
    } <= errors.keys()
    assert np.mean(np.abs([*errors.values()]) < 3) > 0.85
    sigmas = result["parameters"].set_index("key").eval("sigma / value")
    assert (
        sigmas["craft.power.battery_wh"] < 0.03 < sigmas["craft.power.loads_w.computer"]
    )  # it is never on alone


def test_the_new_scenario_starts_where_the_data_end_and_keeps_the_faults(faulty):
    _, result, folder = faulty
    run = netsail.run(folder / "scenario.toml", overrides={"phases.operations.days": 0.01})
    assert run.summary["epoch"] == result.summary["orbit"]["epoch"]
    assert (run.events["kind"] == "fault").sum() == 2
    charge = result["comparison"].query("channel == 'charge'")["measured"].iloc[-1]
    assert run.telemetry["charge"].iloc[0] == pytest.approx(charge, abs=0.01)


def test_the_report_draws_each_channel_and_keeps_names_as_text(faulty, page):
    tab = page(faulty[2] / "report.html")
    assert tab.locator("h1").inner_text().startswith("<script>")
    assert tab.locator(".figure").count() > 30


@pytest.mark.parametrize("seed", range(3))
def test_eclipses_give_the_place_in_the_orbit(seed):
    draw, world = np.random.default_rng(seed), Environment(0.0)
    instants_s = parse_utc("2022-03-10") + 20.0 * np.arange(300)
    true = RoughOrbit(
        instants_s[0], Elements(6.8e6, 0.001, math.radians(40), *draw.uniform(0, math.tau, 3)), 0.0, 0.0
    )
    blank = Telemetry(instants_s, np.ones(300, int), {})
    timeline = timeline_of(blank, true.positions, world, "never")
    lit = timeline.sunlit[timeline.rows]
    seen = Telemetry(instants_s, blank.clocks, {"panel_a": lit * draw.uniform(0.3, 1, 300)})
    found = placed(
        RoughOrbit(
            instants_s[0], true.elements._replace(raan_rad=0.0, mean_anomaly_rad=0.0), math.pi / 2, 1e3
        ),
        seen,
        world,
    )
    sun_gcrf = timeline.steps["sun_gcrf"][timeline.rows]
    assert ((shadow_clearance_m(found.positions(instants_s), sun_gcrf) > 0) != lit).sum() <= 2


def test_a_real_panel_at_half_output_is_named_and_its_spin_is_found(data, tmp_path):
    """The faces' currents peak every 135 s."""
    table = pd.read_csv(data / "flight" / "birds" / "nepalisat-2020-11-25.csv")
    table.assign(Ipy_mA=table["Ipy_mA"] / 2).to_csv(file := tmp_path / "halved.csv", index=False)
    result = netsail.sync(BIRDS / "scenario.toml", file, map=BIRDS / "channels.toml")
    assert [(row["mode"], row["part"]) for row in result.summary["diagnoses"]] == [
        ("panel.string_lost", "+Y panel 2")
    ]
    assert result["parameters"].set_index("key").loc["spin_deg_s", "value"] == pytest.approx(
        360 / 135, rel=0.1
    )


@pytest.mark.parametrize("mode", ["sun_sensor.noisy", "sun_sensor.dead"])
def test_a_sensor_that_the_craft_switches_off_is_not_taken_for_dead(mode, tmp_path):
    case = drawn_case(0, 4, None, hours=1.5)
    (tmp_path / "designed.toml").write_text(tomli_w.dumps(case.designed))
    healthy = netsail.run(tmp_path / "designed.toml").downlink
    sunlit_s = healthy["time_s"][healthy["sun_x"].notna()].quantile(0.7)
    faults = {"faults": [{"mode": mode, "after_s": sunlit_s}]}
    downlink = netsail.run(tmp_path / "designed.toml", overrides=faults).downlink
    assert downlink["sun_sensor_answers"].iloc[-1] == 0
    downlink.filter(regex="^time$|gcrf|^q|^sun_").to_csv(file := tmp_path / "attitude.csv", index=False)
    assert [row["mode"] for row in netsail.sync(tmp_path / "designed.toml", file).summary["diagnoses"]] == [
        mode
    ]


def test_a_time_that_holds_nothing_back_is_warned_of(data):
    summary = netsail.sync(
        data / "flight" / "orbits" / "lucky-7-gps-2019-07-22.csv", until="2020-07-22"
    ).summary
    assert "--until" in [warning["key"] for warning in summary["warnings"]]
