"""The errors that a craft is built with: drawn as declared, and kept from its software."""

import math
from dataclasses import replace

import numpy as np
import pytest

import netsail
from scenarios.loading.loader import load
from subsystems.device import TOLERANCES
from subsystems.spacecraft.as_built_errors import as_built_errors
from subsystems.spacecraft.assembly import assemble

EVERYTHING = {
    f"craft.{name}.fitted": True
    for name in ("ion_thruster", "sensors.nadir_sensor", "sensors.coarse_sun_sensor")
}
EVERYTHING |= {"craft.mass_kg": 6.0, "craft.sensors.camera.stereo_baseline_m": 0.08}


@pytest.fixture(scope="module")
def setup():
    return load("meridius", overrides=EVERYTHING)


def blueprint(setup, seed=0, **as_built):
    craft = setup.scenario.craft
    craft = craft.model_copy(update={"as_built": craft.as_built.model_copy(update=as_built)})
    return replace(
        setup, scenario=setup.scenario.model_copy(update={"seed": seed, "craft": craft})
    ).blueprint()


def test_the_hardware_scatters_by_its_stated_sigmas(setup):
    states = [assemble(blueprint(setup, seed))[0] for seed in range(150)]
    sigmas = {
        0.005: [each.structure.centre_of_mass.y for each in states],
        0.05: [math.log(each.power.capacity_j) for each in states],
        0.02: [math.log(each.propulsion.main[2].thrust_n) for each in states],
        0.1: [math.degrees(each.camera.sensor.errors[1].turn.z) for each in states],
        10.0: [math.degrees(each.gyro.sensor.errors[0].offset.x) * 3600 for each in states],
    }
    for sigma, values in sigmas.items():
        assert np.std(values) == pytest.approx(sigma, rel=0.2)
    assert all(each.camera.sensor.errors[0].turn != each.camera.sensor.errors[1].turn for each in states)


@pytest.mark.parametrize("name", sorted(TOLERANCES))
def test_each_error_changes_the_hardware_and_nothing_that_the_craft_is_told(setup, name):
    designed, designed_sheet = assemble(blueprint(setup, scale=0.0))
    built, sheet = assemble(blueprint(setup, scale=0.0, sigmas={name: 3.0}))
    assert bytes(built) != bytes(designed)
    assert sheet == designed_sheet
    built.computer.loaded_kg = designed.computer.loaded_kg  # it is a reading of the gauge
    assert bytes(built.computer) == bytes(designed.computer)


def test_one_key_scales_all_and_a_stated_size_holds(setup):
    drawn, tenfold = (
        as_built_errors(blueprint(setup, 4, scale=scale, sigmas={"drag_area": -2.0})) for scale in (1.0, 10.0)
    )
    for one, ten in zip(drawn, tenfold, strict=True):
        assert ten.size == pytest.approx(-0.1 if one.name == "drag_area" else 10 * one.size)


def test_the_largest_errors_still_give_a_real_body(setup):
    for seed in range(20):
        structure = assemble(blueprint(setup, seed, scale=30.0))[0].structure
        moments = np.linalg.eigvalsh(np.array(structure.folded_inertia_kg_m2))
        assert 0 < moments[2] <= moments[0] + moments[1]
        assert (np.abs(np.array(structure.centre_of_mass)) <= np.array(structure.size_m) / 2).all()


def test_an_unknown_error_is_refused():
    with pytest.raises(netsail.InputError, match="Did you mean 'camera_alignment'"):
        netsail.check(overrides={"craft.as_built.sigmas.camera_alinment": 2})
