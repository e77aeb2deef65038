"""Devices are declared once, and everything else follows from the declarations."""

import json
import re

import pytest

import netsail
from scenarios.loading.json_schema import scenario_schema
from scenarios.loading.loader import load
from subsystems.spacecraft.inventory import DEVICES, MODES, MONITORS
from subsystems.vehicle.fault_injector import parameter
from tests.support.bench import Bench
from twin.core.sources import PACKAGES, ROOT

SOURCES = {
    file.relative_to(ROOT).as_posix(): file.read_text(encoding="utf-8")
    for package in PACKAGES
    for file in (ROOT / package).rglob("*.py")
}


@pytest.fixture(scope="module")
def bench():
    return Bench()


def test_every_declaration_in_the_source_is_in_the_inventory():
    declaration = re.compile(r"^\w+ = (?:Device\(\s*name=|declare_sensor\(\s*)\"(\w+)\"", re.MULTILINE)
    declared = [name for text in SOURCES.values() for name in declaration.findall(text)]
    assert len(declared) == len(set(declared)) > 25
    assert set(declared) <= set(DEVICES)


def test_the_nadir_sensor_needs_its_own_file_and_one_field_of_the_state():
    naming = {path for path, text in SOURCES.items() if re.search("nadir.?sensor", text, re.IGNORECASE)}
    former_names = {"subsystems/vehicle/former_paths.py"}
    assert naming - former_names == {"subsystems/sensors/nadir_sensor.py", "subsystems/spacecraft/state.py"}
    assert '"nadir_sensor"' in json.dumps(scenario_schema())
    assert MODES["nadir_sensor.dead"].device == "nadir_sensor"
    assert any(monitor.device == "nadir_sensor" for monitor in MONITORS.values())


def test_asking_for_a_misspelt_device_is_an_error(bench):
    assert bench.craft.has("gyro") and not bench.craft.has("ion_thruster")
    with pytest.raises(netsail.InputError, match="Did you mean 'gyro'"):
        bench.craft.has("giro")


@pytest.mark.parametrize(("name", "options"), [("giro.loose", {}), ("gyro.loose", {"device": "giro"})])
def test_a_failure_mode_needs_a_device_that_exists(name, options):
    with pytest.raises(netsail.InputError, match="Did you mean 'gyro'"):
        netsail.failure_mode(name, "sensors", "It rattles.", {}, **options)
    assert name not in MODES


def test_a_monitor_needs_a_device_that_exists():
    with pytest.raises(netsail.InputError, match="Did you mean 'battery'"):
        load("meridius", overrides={"fault_handling.monitors.low_charge.device": "batery"})


def test_a_path_of_the_first_release_reaches_the_same_field(bench):
    vehicle = bench.mission.vehicle
    bench.state.target.albedo = 0.123
    assert getattr(*parameter(vehicle, "neighbour.albedo")) == 0.123
