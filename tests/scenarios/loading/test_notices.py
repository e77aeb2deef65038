"""Devices that a phase needs, and settings that have no effect."""

import pytest

import netsail
from scenarios.loading.extensions import restoring_registries
from scenarios.loading.loader import load
from scenarios.loading.notices import idle_settings

BRIEF = {"mission.phases": ["insertion", "detumble"]}


@pytest.mark.parametrize("mission", ["meridius", "oscar", "adres-a", "strathcube", "constellation"])
def test_a_bundled_mission_has_no_idle_settings(mission):
    assert idle_settings(load(mission)) == []


@pytest.mark.parametrize(
    ("changes", "key", "words"),
    [
        ({"phases.orbit_raising.altitude_km": 900}, "phases.orbit_raising", "does not list orbit_raising"),
        ({"craft.sensors.nadir_sensor.noise_deg": 1}, "craft.sensors.nadir_sensor", "no effect: noise_deg"),
    ],
)
def test_an_idle_setting_gets_a_warning(cli, changes, key, words):
    (warning,) = netsail.check("meridius", overrides=changes)["warnings"]
    assert warning["key"] == key and words in warning["text"]
    ((name, value),) = changes.items()
    status, out, _ = cli("check", "--set", f"{name}={value}")
    assert status == 0 and f"Warning: {key}" in out


@pytest.mark.parametrize(
    ("mission", "changes", "words"),
    [
        ("meridius", {"craft.net.count": 0}, "net_capture needs the device net.*craft.net.count = 1"),
        ("meridius", {"craft.sail.area_m2": 0}, "sail_deploy needs the device sail"),
        ("strathcube", {"craft.radar.fitted": False}, "radar_survey needs the device radar"),
        ("meridius", {"craft.net.count": 0, "fleet.count": 2}, "net_capture needs the device net"),
    ],
)
def test_check_refuses_a_craft_that_lacks_a_device(mission, changes, words):
    with pytest.raises(netsail.InputError, match=words):
        netsail.check(mission, overrides=changes)


def test_a_run_without_its_sail_flies_with_a_warning():
    changes = {"mission.phases": ["insertion", "detumble", "sail_deploy"], "craft.sail.area_m2": 0}
    warnings = netsail.run("meridius", overrides=changes).summary["warnings"]
    assert any("needs the device sail" in warning["text"] for warning in warnings)


@pytest.mark.parametrize(
    ("device", "words"), [("radar", "which the craft lacks"), ("rader", "Did you mean 'radar'")]
)
def test_a_users_phase_states_its_devices(device, words):
    with restoring_registries():

        @netsail.phase(netsail.Settings, devices=[device])
        def listen(craft, settings):
            yield from netsail.coast(craft, craft.now_s + 60)

        with pytest.raises(netsail.InputError, match=words):
            netsail.check("meridius", overrides={"mission.phases": ["insertion", "listen"]})


def test_a_phase_that_cannot_go_on_without_its_device_fails_and_says_so():
    changes = {"craft.kits.count": 0, "start.phase": "fetch_kit", "mission.max_years": 0.01}
    assert "needs craft.kits" in netsail.run("adres-a", overrides=changes).summary["reason"]
