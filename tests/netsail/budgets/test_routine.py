"""The budgets of operating modes and of burns, against hand calculations and against flights."""

import math

import numpy as np
import pytest

import netsail

EQUATORIAL = {
    "epoch": "2025-03-20T00:00:00Z",
    "insertion": {"altitude_km": 500, "inclination_deg": 0.0},
    "mission.phases": ["insertion", "detumble", "operations"],
    "phases.operations.days": 4,
    "craft.mass_kg": 12,
    "craft.size_m": [0.34, 0.2, 0.2],
    "craft.thermal.heater_w": 0,
    "craft.power.initial_charge": 1,
    "craft.power.battery_wh": 150,
    "craft.power.loads_w": {"computer": 2, "adcs": 3, "torquers": 0, "transmitter": 4},
    "craft.power.panels": [{"normal": [0, 0, 1], "peak_w": 60, "wing_area_m2": 0.2}],
    "craft.radio.housekeeping_bit_s": 0,
    "fault_handling.enabled": False,
    "ground.stations": [{"name": "Pole", "latitude_deg": 89, "longitude_deg": 0}],
}
"""It never sees its station, and its standing load is 5 W."""
DARK = math.asin(6378.137 / 6878.137) / math.pi


def checked(overrides):
    found = netsail.check(overrides=overrides)
    return ({row["name"]: row for row in found[table]} for table in ("power_modes", "budgets"))


def test_a_mode_gets_the_time_that_those_before_it_leave():
    modes = [
        {"name": "night", "when": "eclipse", "share": 0.5, "power_w": 10, "data_bit_s": 8000},
        {"name": "rest", "power_w": 2},
    ]
    rows, budgets = checked(EQUATORIAL | {"phases.operations.modes": modes})
    night = 0.5 * DARK
    assert rows["operations"]["load_w"] == pytest.approx(5 + 10 * night + 2 * (1 - night), rel=0.01)
    assert budgets["data"]["needed"] == pytest.approx(86.4 * night, rel=0.01)


@pytest.mark.parametrize("seed", range(4))
def test_drawn_modes_draw_and_make_what_their_budgets_say(seed):
    random = np.random.default_rng(seed)
    mode = {
        "name": "work",
        "when": ["sunlight", "always", "eclipse", "sunlight"][seed],
        "pointing": str(random.choice(["nadir", "velocity", "sun"])),
        "share": random.uniform(0.15, 0.3),
        "power_w": random.uniform(30, 70),
        "data_bit_s": random.uniform(1e3, 1e4),
    }
    overrides = EQUATORIAL | {"phases.operations.modes": [mode]}
    rows, budgets = checked(overrides)
    run = netsail.run(overrides=overrides)
    lowest = run.telemetry.query("phase == 'operations'")["charge"].min()
    deepest_wh = max(rows[name]["drawn_wh"] for name in ("operations", "operations.work"))
    assert deepest_wh == pytest.approx(150 * (1 - lowest), rel=0.15)
    assert budgets["data"]["needed"] == pytest.approx(run.summary["closure"]["data"]["made_mb"] / 4, rel=0.1)


def test_a_mode_that_outlasts_the_battery_does_not_close_though_its_mean_does():
    mode = {"name": "radar", "share": 0.1, "power_w": 120}
    overrides = EQUATORIAL | {"phases.operations.modes": [mode], "phases.operations.cycle_h": 24}
    _, budgets = checked(overrides)
    assert budgets["power_operations"]["closes"]
    assert not budgets["battery"]["closes"]
    assert not netsail.run(overrides=overrides).summary["closure"]["power"]["closes"]


def test_a_resistojets_burn_counts_against_the_battery():
    overrides = EQUATORIAL | {
        "mission.phases": ["insertion", "detumble", "sail_deploy"],
        "craft.propulsion.main": {"thrust_n": 0.005, "specific_impulse_s": 100},
        "craft.adcs.wheels.momentum_n_m_s": 0.2,
        "craft.power.loads_w.propulsion": 40,
    }
    del overrides["phases.operations.days"]
    rows, budgets = checked(overrides)
    sixth_h = math.tau * math.sqrt(6878.137**3 / 398_600.44) / 3600 / 6
    assert rows["burn"]["drawn_wh"] - rows["cruise"]["drawn_wh"] == pytest.approx(
        40 * sixth_h / 0.95, rel=0.01
    )
    assert budgets["battery"]["basis"].startswith("burn")
