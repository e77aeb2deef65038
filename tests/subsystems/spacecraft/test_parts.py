"""The parts list, and the limits of what a craft can be."""

import math
import tomllib
from pathlib import Path

import numpy as np
import pytest

from netsail import InputError
from scenarios.loading.document import Document
from scenarios.loading.loader import load
from scenarios.loading.notices import doubtful_parts
from subsystems.device import Design
from subsystems.spacecraft.inventory import DEVICES
from subsystems.spacecraft.parts_list import parts_list, total

TWELVE_U = {"mass_kg": 20, "size_m": [0.34, 0.226, 0.226]}


def loaded(craft):
    tables = {"format": 1, "insertion": {"altitude_km": 700, "inclination_deg": 98}, "craft": craft}
    return load(Document("mine.toml", Path(), tables))


def parts(craft):
    return {item.part.name: item.whole for item in parts_list(Design(loaded(craft).scenario.craft))}


def doubts(craft):
    return [each.key for each in doubtful_parts(loaded(craft))]


def panel(peak_w, **more):
    return {"normal": [0, 0, 1], "peak_w": peak_w, **more}


def test_estimates_agree_with_the_datasheets_that_they_are_anchored_to():
    found = parts({"power": {"battery_wh": 75}, "propulsion": {"propellant_kg": 0.5}})
    assert found["reaction wheel"].mass_kg == pytest.approx(3 * 0.130)
    assert found["battery"] == pytest.approx((0.5, 0.25))
    assert found["propellant tank"].mass_kg == found["propellant"].mass_kg == 0.5


def test_a_suppliers_figures_are_for_one_unit_and_replace_the_estimate():
    found = parts({"sensors": {"gyro": {"spares": 2, "mass_kg": 0.07, "volume_l": 0.01}}})
    assert found["gyro"] == pytest.approx((0.21, 0.03))


def test_the_mass_of_the_parts_is_the_mass_that_is_flown():
    light, heavy = ({"mass_kg": "parts", "radio": {"mass_kg": each}} for each in (0.2, 1.2))
    light_kg, heavy_kg = (loaded(each).scenario.craft.mass_kg for each in (light, heavy))
    assert light_kg == pytest.approx(sum(each.mass_kg for each in parts(light).values()))
    assert heavy_kg - light_kg == pytest.approx(1.06)  # with its share of the harness


def test_every_device_with_parts_takes_a_suppliers_mass():
    everything = {name: {"fitted": True} for name in ("ion_thruster", "arm", "loop", "tether", "radar")}
    design = Design(loaded({"mass_kg": 60, **everything}).scenario.craft)
    for device in DEVICES.values():
        for part in device.parts(design[device.table], design) if device.parts and design.has(device) else ():
            assert part.used_up or "." in part.mass_key or part.mass_key in device.table.settings.model_fields


def test_the_panel_scale_multiplies_power_area_and_mass():
    wing = panel(10, wing_area_m2=0.04, wing_mass_kg=0.2)
    (scaled,) = loaded({"power": {"panels": [wing], "panel_scale": 1.5}}).scenario.craft.power.panels
    assert (scaled.peak_w, scaled.wing_area_m2, scaled.wing_mass_kg) == pytest.approx((15, 0.06, 0.3))


@pytest.mark.parametrize(
    ("craft", "words"),
    [
        ({"power": {"panels": [panel(106)]}}, "panels.0.peak_w.*105 W"),  # 0.34 × 0.226 × 1361
        ({"power": {"panels": [panel(60), panel(60)]}}, "panels.1.peak_w.*sunlight"),
        ({"power": {"panels": [panel(70, wing_area_m2=0.05)]}}, "peak_w.*sunlight"),
        ({"power": {"battery_wh": 30_000}}, "battery_wh.*chemistry"),
        ({"power": {"battery_wh": 300, "battery_mass_kg": 0.1}}, "battery_mass_kg.*chemistry"),
        ({"mass_kg": 40, "propulsion": {"propellant_kg": 32}}, "propellant_kg.*box holds 17.4 l"),
        ({"propulsion": {"propellant_kg": 4, "tank_volume_l": 1}}, "tank_volume_l.*denser"),
        ({"propulsion": {"main": {"specific_impulse_s": 2200}}}, "main.specific_impulse_s.*exhaust"),
        ({"ion_thruster": {"fitted": True, "thrust_n": 0.01, "power_w": 50}}, "thrust_n.*172 W"),
        ({"sail": {"area_m2": 100, "mass_kg": 0.01}}, "sail.mass_kg.*film"),
        ({"radio": {"power_w": 8}, "power": {"loads_w": {"transmitter": 6}}}, "radio.power_w.*draws"),
        ({"adcs": {"wheels": {"momentum_n_m_s": 5000}}}, "momentum_n_m_s.*bursts"),
        ({"inertia_kg_m2": [170, 280, 280]}, "inertia_kg_m2.*corners"),
        ({"inertia_kg_m2": [1.7e-4, 2.8e-4, 2.8e-4]}, "inertia_kg_m2.*osmium"),
        ({"mass_kg": 500}, "mass_kg.*osmium"),
        ({"mass_kg": "part"}, 'mass_kg.*"parts"'),
    ],
)
def test_what_physics_forbids_is_refused_by_its_key(craft, words):
    with pytest.raises(InputError, match=words):
        loaded(TWELVE_U | craft)


def test_every_offending_key_is_named_at_once():
    craft = {"power": {"battery_wh": 9e4, "panels": [panel(900)]}, "sail": {"area_m2": 400, "mass_kg": 0.002}}
    with pytest.raises(InputError) as refusal:
        loaded(TWELVE_U | craft)
    assert all(key in str(refusal.value) for key in ("battery_wh", "peak_w", "sail.mass_kg"))


@pytest.mark.parametrize(
    ("craft", "key"),
    [
        ({"power": {"panels": [panel(50)]}}, "craft.power.panels.0.peak_w"),
        ({"power": {"battery_wh": 100, "battery_mass_kg": 0.2}}, "craft.power.battery_mass_kg"),
        ({"power": {"battery_wh": 5000}}, "craft.power.battery_wh"),
        ({"sail": {"area_m2": 50, "mass_kg": 0.2}}, "craft.sail.mass_kg"),
        ({"sensors": {"star_tracker": {"noise_arcsec": 0.01}}}, "craft.sensors.star_tracker.noise_arcsec"),
        ({"radio": {"power_w": 8}}, "craft.radio.power_w"),
    ],
)
def test_what_no_supplier_sells_gets_a_warning(craft, key):
    assert doubts(TWELVE_U | craft) == [key]


def test_a_default_is_never_blamed():
    assert doubts({"mass_kg": 1.3, "size_m": [0.1, 0.1, 0.1]}) == []  # the default panel would need 154 %


@pytest.mark.parametrize("seed", range(25))
def test_an_ordinary_craft_loads_whichever_keys_it_leaves_out_and_so_does_its_resolved_scenario(seed):
    draw = np.random.default_rng(seed)
    mass_kg = math.exp(draw.uniform(math.log(3), math.log(200)))
    side_m = (mass_kg / draw.uniform(250, 1300)) ** (1 / 3)
    whole = {
        "size_m": [side_m] * 3,
        "inertia_kg_m2": [mass_kg * side_m**2 / 6] * 3,
        "power": {"battery_wh": 8 * mass_kg, "panels": [panel(0.25 * 1361 * side_m**2)]},
        "propulsion": {"propellant_kg": 0.15 * mass_kg},
        "adcs": {"wheels": {"momentum_n_m_s": 0.005 * mass_kg}},
        "radio": {"power_w": draw.uniform(0.5, 10)},
        "sail": {"area_m2": 0.4 * mass_kg},
    }
    setup = loaded({"mass_kg": mass_kg} | {key: value for key, value in whole.items() if draw.random() < 0.5})
    again = load(Document("again.toml", Path(), tomllib.loads(setup.as_toml())))
    assert doubtful_parts(again) == doubtful_parts(setup)
    first, second = (total(parts_list(Design(each.scenario.craft))) for each in (setup, again))
    assert first == second
