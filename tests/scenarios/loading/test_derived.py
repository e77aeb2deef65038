"""Keys that a scenario leaves out follow from its craft, and those that it states are kept."""

import math
import tomllib
from pathlib import Path

import numpy as np
import pytest

from agents.procedures.proximity.hold_points import ApproachSettings
from scenarios.fleets.types import varied
from scenarios.loading.document import Document
from scenarios.loading.loader import load
from scenarios.loading.notices import idle_settings
from validation.drawn_craft import drawn_chaser


def loaded(tables, **overrides):
    return load(Document("own", Path(), tables), overrides=overrides)


@pytest.mark.parametrize("number", range(16))
def test_the_derived_settings_suit_a_drawn_craft(number):
    setup = loaded(drawn_chaser(5, number))
    craft = setup.scenario.craft
    approach = setup.procedure.settings_of(ApproachSettings)

    if craft.propulsion.main.fitted:
        assert (np.abs(craft.propulsion.main.positions_m) <= np.array(craft.size_m) / 2 + 1e-9).all()
    assert math.hypot(*craft.size_m) < approach.hold_points_m[-1] < 0.8 * craft.net.line_m
    assert approach.hold_points_m[-2] >= 2 * approach.keep_out_m
    assert setup.scenario.fault_handling.disposal_reserve_m_s <= approach.limits.min_delta_v_m_s
    assert not idle_settings(setup)


def test_the_resolved_scenario_states_them_all():
    setup = loaded(drawn_chaser(5, 1))
    again = loaded(tomllib.loads(setup.as_toml()))
    assert setup.derived
    assert not again.derived
    assert again.as_toml() == setup.as_toml()


def test_a_stated_key_is_kept_even_at_its_default():
    tables = drawn_chaser(5, 0) | {"phases": {"tracking": {"reserve_m_s": 60.0}}}
    assert "phases.tracking.reserve_m_s" in loaded(drawn_chaser(5, 0)).derived
    assert "phases.tracking.reserve_m_s" not in loaded(tables).derived


def test_a_monitor_of_a_noisy_sensor_is_widened_beyond_its_noise():
    setup = loaded(drawn_chaser(5, 0), **{"craft.sensors.sun_sensor.noise_deg": 5.0})
    assert setup.scenario.fault_handling.monitors["sun_sensor_error"].above > 3 * math.radians(5)


def test_a_varied_craft_gets_settings_of_its_own():
    setup = loaded(drawn_chaser(5, 0))
    heavier = varied(setup, {"craft.mass_kg": 1.5 * setup.scenario.craft.mass_kg})
    key = "phases.tracking.reserve_m_s"
    assert heavier.derived[key] < setup.derived[key]
