"""Keeping the altitude, passivation, and the tumble that follows."""

import math

import pytest

import netsail
from tests.support.bench import AS_DESIGNED
from tests.support.observer import ION, MU_KM3_S2, RADIUS_KM, fly, mean_altitudes_km, scenario

LOW = {"insertion.altitude_km": 380}
NO_SAIL = {"craft.sail.area_m2": 0, "insertion.altitude_km": 430}


@pytest.mark.parametrize("engine", [{}, ION], ids=["chemical", "ion"])
def test_the_altitude_is_held_for_what_the_drag_takes(engine):
    steady = LOW | engine | {"environment.f107": 150, "environment.ap": 10}
    run = fly(["station_keeping"], steady | {"phases.station_keeping": {"days": 30, "band_km": 1}})
    altitudes_km = mean_altitudes_km(run.telemetry)
    assert altitudes_km == pytest.approx(380, abs=1.15)
    adrift = fly(["operations"], steady | {"phases.operations": {"days": 30, "modes": [{"name": "idle"}]}})
    lost_km = 380 - mean_altitudes_km(adrift.telemetry)[-1]
    m_s_per_km = 1e3 * math.sqrt(MU_KM3_S2 / (RADIUS_KM + 380) ** 3) / 2
    assert lost_km > 4
    assert run.delta_v.value == pytest.approx((lost_km + altitudes_km[-1] - 380) * m_s_per_km, rel=0.2)
    assert run.outcome == "success"


def test_an_altitude_beyond_the_tank_names_its_key():
    run = fly(["station_keeping"], {"phases.station_keeping.altitude_km": 1400})
    assert (run.outcome, "phases.station_keeping" in run.reason) == ("aborted", True)


@pytest.mark.parametrize("order", [["passivation", "sail_deploy"], ["sail_deploy", "passivation"]])
def test_a_passivated_craft_holds_no_energy_and_comes_down_in_silence(order):
    changes = {"requirements.min_charge": 0.5, "phases.sail_deploy.lower_orbit": False}
    faults = ["battery.short@passivation+6000,duration_s=100", "radio.dead@passivation+100,duration_s=9000"]
    run = fly([*order, "decay"], changes | ION | {"craft.propulsion.main.fitted": True}, faults=faults)
    after = run.telemetry.query("phase == 'decay'")
    stored = ["propellant_kg", "charge", "wheel_momentum_n_m_s", "contact", "generation_w", "load_w"]
    assert after[stored].abs().max().max() < 1e-9
    assert after["mass_kg"].to_numpy() == pytest.approx(8 - 0.388 - 0.588)
    assert after["sail_out"].min() == 1
    assert (run.outcome, run.requirements_met, run.summary["alarms"]) == ("success", True, [])
    assert run.summary["closure"]["power"]["closes"] and run.summary["closure"]["temperature"]["closes"]


def test_burning_the_propellant_off_lowers_the_orbit_by_what_it_gives():
    run = fly(["passivation"], {"phases.passivation.propellant": "burn"})
    speed_m_s = 1e3 * math.sqrt(MU_KM3_S2 / (RADIUS_KM + 550)) + run.delta_v.value
    assert mean_altitudes_km(run.telemetry)[-1] == pytest.approx(
        1e6 * MU_KM3_S2 / speed_m_s**2 - RADIUS_KM, abs=3
    )
    assert run.delta_v.value > 0.85 * netsail.check(scenario("passivation"))["delta_v_capacity_m_s"]
    assert run.summary["propellant_kg"]["left"] == 0


def test_only_disposal_may_follow_passivation():
    with pytest.raises(netsail.InputError, match="List operations before passivation"):
        netsail.check(scenario("passivation", "operations"))


@pytest.mark.parametrize(
    ("phases", "faults", "mass_kg"),
    [
        (["decay"], [], 8),
        (["operations"], ["computer.dead@+10"], 8),
        (["operations"], ["panel.lost:0@+10", "panel.lost:1@+10"], 8),
        (["passivation", "decay"], [], 8 - 0.388),
    ],
    ids=["in decay", "halted", "blacked out", "passivated"],
)
def test_a_craft_that_no_longer_works_tumbles_and_falls_as_lifetime_says(phases, faults, mass_kg):
    run = fly(phases, NO_SAIL | AS_DESIGNED, faults=faults)
    area_m2 = (0.34 * 0.2 + 0.2 * 0.1 + 0.1 * 0.34) / 2
    assert run.telemetry["drag_area_m2"].iloc[-20:].to_numpy() == pytest.approx(area_m2)
    body = {"mass_kg": mass_kg, "area_m2": area_m2, "epoch": run.summary["epoch"]}
    (expected,) = netsail.lifetime(altitude_km=430, inclination_deg=97.6, raan_deg=0, **body).summary[
        "objects"
    ]
    assert run.telemetry["time_s"].max() / 86400 / 365.25 == pytest.approx(
        expected["lifetime_years"], rel=0.03
    )


def test_a_radio_that_is_switched_off_stays_silent():
    command = {"name": "switch_off", "device": "radio", "after_s": 86400.0, "at_once": True}
    table = fly(["operations"], {"commands": [command], "phases.operations.days": 5}).telemetry
    assert table.query("time_s <= 86400")["contact"].max() > 0
    assert table.query("time_s > 86500")["contact"].max() == 0
    assert len(table) < 2000


def test_an_ion_thruster_spares_a_battery_that_takes_no_charge():
    frozen = {
        "craft.thermal.battery_range_c": [60, 70],
        "mission.max_years": 0.0004,
        "phases.operations.days": 0.01,
    }
    raising = ION | {"phases.orbit_raising.altitude_km": 600, "craft.ion_thruster.power_w": 40.0}
    run = fly(["operations", "orbit_raising"], raising | frozen | {"fault_handling.enabled": False})
    assert run.delta_v.value == 0
