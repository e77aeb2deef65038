"""The budgets, against hand calculations and against flights."""

import json
import math
import re
import tomllib
from pathlib import Path

import numpy as np
import pytest

import netsail

ROOT = Path(__file__).parents[3]
IDLE = {"mission.phases": ["insertion", "detumble"]}
PLAIN = IDLE | {
    "insertion": {"altitude_km": 500, "inclination_deg": 0.0},
    "craft.thermal.heater_w": 0,
    "craft.power.loads_w": {"computer": 2, "adcs": 3, "torquers": 0, "transmitter": 4},
    "craft.power.panels": [{"normal": [0, 0, 1], "peak_w": 14}],
    "ground.stations": [{"name": "Pole", "latitude_deg": 89, "longitude_deg": 0}],
}
"""It never sees its station, so its load is a steady 5 W."""


def by_name(rows):
    return {row["name"]: row for row in rows}


def budgets(scenario="meridius", **options):
    return by_name(netsail.check(scenario, **options)["budgets"])


@pytest.fixture(scope="module")
def flown():
    return netsail.run(overrides={"craft.sail.area_m2": 1})


def test_power_through_the_eclipse_is_what_a_hand_calculation_gives():
    dark = math.asin(6378.137 / 6878.137) / math.pi
    period_h = math.tau * math.sqrt(6878.137**3 / 398_600.44) / 3600
    found = netsail.check(overrides=PLAIN)
    cruise = by_name(found["power_modes"])["cruise"]
    assert cruise["eclipse_min"] == pytest.approx(60 * dark * period_h, rel=0.005)
    assert cruise["drawn_wh"] == pytest.approx(5 * dark * period_h / 0.95, rel=0.005)
    budget = by_name(found["budgets"])["power_cruise"]
    assert budget["needed"] == pytest.approx(5 * (1 - dark) + 5 * dark / 0.95**2, rel=0.005)
    assert budget["available"] == pytest.approx(14 * (1 - dark) / 1.0167**2, rel=0.005)
    assert by_name(found["power_modes"])["detumble"]["sunlit_w"] == pytest.approx(14 / 4 / 1.0167**2)
    assert by_name(found["budgets"])["data"]["key"] == "ground.stations"


def test_a_flown_mode_draws_what_its_budget_says():
    at_zenith = PLAIN | {
        "mission.phases": ["insertion", "detumble", "commissioning"],
        "phases.commissioning": {"days": 0.6, "checkout_orbits": 0.1},
        "craft.power.panels": [{"normal": [0, 0, 1], "peak_w": 28, "wing_area_m2": 0.1}],
        "craft.as_built.scale": 0,
        "simulation.cowell_sample_s": 20,
        "epoch": "2025-03-20T00:00:00Z",
    }
    run = netsail.run(overrides=at_zenith)
    predicted = by_name(run.summary["design"]["power_modes"])["commissioning"]
    last = run.telemetry[run.telemetry["time_s"] > run.telemetry["time_s"].max() - 12e3]
    assert 40 * (1 - last["charge"].min()) == pytest.approx(predicted["drawn_wh"], rel=0.03)


def test_a_dawn_dusk_orbit_has_a_shorter_worst_eclipse_than_one_at_noon():
    def eclipse_min(raan_deg):
        orbit = {"altitude_km": 700, "inclination_deg": 98.19, "raan_deg": raan_deg}
        found = netsail.check(overrides=IDLE | {"epoch": "2025-03-20T09:00:00Z", "insertion": orbit})
        return found["power_modes"][0]["eclipse_min"]

    assert eclipse_min(0) == pytest.approx(35.3, abs=0.3)
    assert 15 < eclipse_min(90) < 21


def test_the_link_is_what_friis_gives():
    radius_km, earth_km, mask = 6878.137, 6356.76, math.radians(10)
    slant_km = math.sqrt(radius_km**2 - (earth_km * math.cos(mask)) ** 2) - earth_km * math.sin(mask)
    path_db = 32.45 + 20 * math.log10(slant_km * 2200)
    eb_n0_db = 0 + 12 - path_db - 3 + 228.6 - 10 * math.log10(250e3)
    assert budgets(overrides=PLAIN)["link"]["available"] == pytest.approx(eb_n0_db, abs=0.2)


def test_the_wheels_must_hold_a_slew_the_tip_off_or_the_catch():
    calm = PLAIN | {"insertion.altitude_km": 1500, "craft.adcs.stray_dipole_a_m2": 0}
    calm |= {"craft.inertia_kg_m2": [0.02, 0.02, 0.02]}
    slew = budgets(overrides=calm)["wheel_momentum"]["needed"]
    assert slew == pytest.approx(0.02 * math.radians(0.6) / 0.3, rel=0.01)
    undamped = calm | {"mission.phases": ["insertion"], "insertion.tip_off_deg_s": 20}
    assert budgets(overrides=undamped)["wheel_momentum"]["needed"] == pytest.approx(0.02 * 0.349, rel=0.01)
    heavy, light = (budgets(overrides={"phases.tracking.max_mass_kg": kg}) for kg in (20, 2))
    assert heavy["wheel_momentum"]["needed"] > 2 * light["wheel_momentum"]["needed"]


def test_the_disposal_budget_is_near_the_flight_and_not_below_it(flown):
    predicted = by_name(flown.summary["design"]["budgets"])["disposal"]["needed"]
    assert 1 <= predicted / flown.summary["margins"]["disposal_years"] < 6, "the sail weathercocks when low"


def test_the_run_and_its_report_show_the_budgets_that_check_gives(flown):
    checked = netsail.check(overrides={"craft.sail.area_m2": 1})
    assert flown.summary["design"]["budgets"] == checked["budgets"]
    assert all(title in flown.report() for title in ("Design budgets", "Power by mode", "reaction wheel"))


def test_delta_v_closes_just_when_the_planner_finds_a_tour():
    for propellant_kg, feasible in (0.16, False), (0.19, True):
        changes = {"craft.propulsion.propellant_kg": propellant_kg, "phases.tracking.reserve_m_s": 60}
        changes |= {"plan.capture_allowance_m_s": 12}
        budget = budgets(overrides=changes)["delta_v"]
        assert budget["available"] == pytest.approx(
            220 * 9.80665 * math.log(4 / (4 - propellant_kg)), rel=0.01
        )
        assert (
            budget["closes"] == bool(netsail.plan("meridius", overrides=changes).summary["tours"]) == feasible
        )


def test_a_small_sail_and_a_deadline_cost_delta_v():
    small = {"craft.sail.area_m2": 0.5}
    hurried = budgets(overrides=small | {"requirements.max_disposal_years": 1})["delta_v"]
    assert hurried["needed"] > budgets(overrides=small)["delta_v"]["needed"] + 20


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ("craft.power.battery_wh=8", "battery budget.*craft.power.battery_wh"),
        ("craft.power.panel_scale=0.2", "power_cruise budget.*craft.power.panel_scale"),
        ("craft.radio.rate_bit_s=2e7", "link budget.*craft.radio.power_w"),
        ("craft.mass_limit_kg=5", "launch_mass budget"),
        ("insertion.inclination_deg=30", "delta_v budget.*insertion"),
        ('phases.tracking.names=["NO SUCH"]', "no target is reachable.*phases.tracking"),
    ],
)
def test_check_is_not_green_over_a_budget_that_does_not_close(cli, change, words):
    status, printed, _ = cli("check", ROOT / "examples" / "tern.toml", "--set", change)
    assert (status, "ready to fly" in printed) == (0, False)
    assert re.search(words, printed)


def test_the_tutorial_builds_the_example_and_it_closes(cli):
    page = (ROOT / "docs" / "tutorial.md").read_text(encoding="utf-8")
    blocks = re.findall(r"^```toml\n(.*?)^```", page, re.MULTILINE | re.DOTALL)
    example = ROOT / "examples" / "tern.toml"
    assert tomllib.loads("\n".join(blocks)) == tomllib.loads(example.read_text(encoding="utf-8"))
    assert "ready to fly" in cli("check", example)[1]
    found = json.loads(cli("check", example, "--json")[1])
    assert f"weighs {found['mass_kg']:.1f} kg" in page and found["warnings"] == []


@pytest.mark.parametrize("mission", ["meridius", "strathcube"])
def test_a_bundled_scenario_says_truly_whether_it_closes(mission):
    found = netsail.check(mission)
    text = (ROOT / "scenarios" / "missions" / f"{mission}.toml").read_text(encoding="utf-8")
    stated_kg = float(re.search(r"parts come to ([\d.]+) kg", text)[1])
    assert stated_kg == pytest.approx(by_name(found["budgets"])["mass"]["needed"], abs=0.05)
    assert found["closes"] == ("does not close" not in text)


@pytest.mark.parametrize("seed", range(5))
def test_more_of_a_device_never_harms_its_own_budget(seed):
    draw = np.random.default_rng(seed)
    orbit = {"altitude_km": draw.uniform(400, 1200), "inclination_deg": draw.uniform(0, 110)}
    own = {"craft.power.battery_wh": 40, "craft.power.panel_scale": 1, "craft.radio.power_w": 1}
    less, more = (
        budgets(overrides=IDLE | {"insertion": orbit} | {key: value * scale for key, value in own.items()})
        for scale in sorted(draw.uniform(0.3, 1.8, 2))
    )
    for name in "power_cruise", "battery", "link":
        assert more[name]["margin"] > less[name]["margin"]
        assert more[name]["closes"] == (more[name]["margin"] >= 0)
