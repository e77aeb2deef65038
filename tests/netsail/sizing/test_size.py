"""Sizing, on missions that are cut short so that they fly quickly."""

import json
import math
import tomllib

import pytest

import netsail
from netsail.sizing.api import size

BATTERY = "craft.power.battery_wh"
SAIL = "craft.sail.area_m2"
SCENARIO = """
format = 1
name = "<b>wren</b>"
epoch = "2025-03-15T00:00:00Z"
mission.phases = ["insertion", "detumble", "sail_deploy", "decay"]
insertion = { altitude_km = 600, inclination_deg = 97.8, tip_off_deg_s = 1 }
requirements = { max_disposal_years = 1 }
phases.sail_deploy.lower_orbit = false

[craft]
mass_kg = 9
size_m = [0.34, 0.2, 0.1]
sail = { area_m2 = 0.2, mass_kg = 0.04 }
power = { battery_wh = 90, battery_mass_kg = 0.9 }
"""


@pytest.fixture(scope="module")
def wren(tmp_path_factory):
    file = tmp_path_factory.mktemp("sizing") / "wren.toml"
    file.write_text(SCENARIO)
    return file


@pytest.fixture(scope="module")
def sized(wren):
    return size(wren, free=[BATTERY, SAIL], runs=2, out=wren.parent / "sized")


def test_the_design_is_a_scenario_that_flies_and_meets_its_requirement(sized, wren):
    run = netsail.run(wren.parent / "sized" / "scenario.toml", seed=77)
    assert sized.requirements_met and run.outcome == "success" and run.summary["design"]["closes"]
    assert 0.6 < run.summary["margins"]["disposal_years"] <= 1
    assert sized.keys[BATTERY] < 90 and sized.keys[SAIL] > 0.2


@pytest.mark.parametrize("key", [BATTERY, SAIL])
def test_a_cut_by_a_fifth_fails_what_is_named_as_binding(sized, wren, key):
    """That is a budget, unless a flight has made the key grow beyond it."""
    cut = 0.8 * sized.keys[key]
    budgets = netsail.check(wren.parent / "sized" / "scenario.toml", overrides={key: cut})["budgets"]
    failed = {row["name"] for row in budgets if not row["closes"]}
    for growth in sized.summary["growths"]:
        if growth["key"] == key and cut < growth["before"]:
            failed |= set(growth["missed"])
    assert failed & set(sized.summary["binding"])


def test_the_suppliers_masses_and_the_crafts_follow_the_freed_keys(sized):
    craft = tomllib.loads(sized.scenario)["craft"]
    battery_kg, sail_kg = 0.01 * sized.keys[BATTERY], 0.2 * sized.keys[SAIL]
    assert craft["power"]["battery_mass_kg"] == pytest.approx(battery_kg, rel=1e-3)
    assert craft["sail"]["mass_kg"] == pytest.approx(sail_kg, rel=1e-3)
    with_harness_kg = 1.06 * (battery_kg - 0.9 + sail_kg - 0.04)
    assert craft["mass_kg"] == sized.mass_kg == pytest.approx(9 + with_harness_kg, abs=0.03)


def test_it_is_loaded_as_it_was_saved_and_its_name_stays_text(sized, wren):
    again = netsail.load(wren.parent / "sized")
    assert (type(again), again.summary, again.scenario) == (type(sized), sized.summary, sized.scenario)
    assert len(again["runs"]) == 2
    assert "<b>wren" not in again.report() and "&lt;b&gt;wren" in again.report()


def test_a_key_grows_when_the_flights_need_more_than_the_budgets(wren):
    drained = {
        "faults": [{"mode": "battery.short"}],
        "requirements.min_charge": 0.5,
        SAIL: 3,
        "craft.sail.mass_kg": 0.4,
    }
    drained |= {
        "mission.phases": ["insertion", "detumble", "commissioning"],
        "phases.commissioning": {"days": 0.08, "checkout_orbits": 0.1},
        "craft.power.panel_scale": 1.5,
        "requirements.max_disposal_years": None,
    }
    found = size(wren, free=BATTERY, overrides=drained | {"craft.power.loads_w.computer": 0.5}, runs=1)
    (growth,) = found.summary["growths"]
    assert growth["after"] == found.keys[BATTERY] > growth["before"]
    assert found.requirements_met and found.summary["binding"] == ["min_charge"]


def test_a_key_whose_greater_value_is_the_less_capable_is_raised(wren):
    changes = {"mission.phases": ["insertion"], "requirements": {}, "craft.radio.store_mb": 8}
    found = size(wren, free="craft.radio.housekeeping_bit_s", overrides=changes, runs=1, margin=0)
    assert math.isclose(found.keys["craft.radio.housekeeping_bit_s"], 8 * 8e6 / 86_400, rel_tol=0.1)


def test_no_design_is_exit_status_1_with_the_budget_that_stands_in_the_way(cli, wren):
    status, printed, _ = cli("size", wren, "--free", BATTERY, "--json")
    found = json.loads(printed)
    assert (status, found["found"], found["binding"], found["keys"]) == (
        1,
        False,
        ["disposal"],
        {BATTERY: 90},
    )


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--free", "craft.power.batery_wh"], "Did you mean 'battery_wh'"),
        (["--free", "craft.name"], "not a number"),
        (["--free", "craft.size_m"], "craft.size_m.0"),
        (["--free", "craft.radio.antenna_gain_db"], "first guess"),
        (["--free", "requirements.max_disposal_years"], "no part of the design"),
        (["--margin", "-1"], "--margin"),
        (["--runs", "0"], "--runs"),
    ],
)
def test_bad_input_is_exit_status_2(cli, wren, words, message):
    status, _, errors = cli("size", wren, *words)
    assert status == 2 and message in errors
