"""Operating modes: their time, power and data, against hand calculations and against finer fidelities."""

import math

import numpy as np
import pytest
from astropy import units as u
from astropy.coordinates import EarthLocation
from astropy.time import Time
from astropy.utils import iers

import netsail
from tests.support.observer import MU_KM3_S2, RADIUS_KM, fly, off_axis_deg, scenario, states, vectors
from twin.catalog.synthetic import synthetic_catalog

ORBIT_KM = RADIUS_KM + 550
POLE = {"ground.stations": [{"name": "Pole", "latitude_deg": 90, "longitude_deg": 0, "mask_deg": 10}]}


def operate(days, modes, changes=None, **options):
    return fly(
        ["operations"], {"phases.operations": {"days": days, "modes": modes}} | (changes or {}), **options
    )


def by_name(run):
    return {row["name"]: row for row in run.summary["operations"]["modes"]}


def test_shares_of_the_time_give_their_energy_and_data():
    modes = [
        {"name": "a", "share": 0.15, "power_w": 6, "data_bit_s": 40e3},
        {"name": "b", "share": 0.3, "payload": True},
    ]
    run = operate(10, modes, {"phases.operations.cycle_h": 2, "craft.power.loads_w.transmitter": 0})
    rows = by_name(run)
    assert [rows[name]["hours"] for name in ("a", "b", "standby")] == pytest.approx([36, 72, 132], rel=1e-4)
    assert [rows[name]["load_w"] for name in ("a", "b", "standby")] == pytest.approx([11, 7.5, 5], rel=1e-4)
    work = run.summary["operations"]
    assert work["made_mb"] == pytest.approx((36 * 40e3 + 72 * 20e3 + 240 * 500) * 3600 / 8e6, rel=1e-4)
    assert run.summary["energy_wh"]["consumed"] == pytest.approx(36 * 11 + 72 * 7.5 + 132 * 5, rel=1e-3)
    assert (run.outcome, run.reason.startswith("Operated for 10 days")) == ("success", True)


def test_an_eclipse_takes_the_time_and_the_charge_that_its_geometry_gives():
    changes = {"craft.power.loads_w.transmitter": 0, "craft.power.initial_charge": 1.0}
    run = operate(2, [{"name": "night", "when": "eclipse", "power_w": 7}], changes)
    dark = math.asin(RADIUS_KM / ORBIT_KM) / math.pi
    dark_h = dark * math.tau * math.sqrt(ORBIT_KM**3 / MU_KM3_S2) / 3600
    assert by_name(run)["night"]["share"] == pytest.approx(dark, abs=0.005)
    assert 1 - run.summary["operations"]["lowest_charge"] == pytest.approx(12 * dark_h / 0.95 / 60, rel=0.02)


def test_a_station_at_the_pole_takes_what_its_passes_carry_and_the_rest_is_dropped():
    modes = [{"name": "send", "when": "station"}, {"name": "make", "data_bit_s": 100e3}]
    run = operate(20, modes, POLE | {"insertion.inclination_deg": 90, "craft.radio.store_mb": 50})
    mask = math.radians(10)
    seen = (math.acos(6356.75 / ORBIT_KM * math.cos(mask)) - mask) / math.pi
    work = run.summary["operations"]
    assert by_name(run)["send"]["share"] == pytest.approx(seen, rel=0.03)
    assert work["sent_mb"] == pytest.approx(seen * 20 * 86400 * 250e3 / 8e6, rel=0.03)
    assert 0 <= work["made_mb"] - work["sent_mb"] - work["dropped_mb"] <= 50.001
    assert (run.outcome, "craft.radio.rate_bit_s" in run.reason) == ("partial", True)


@pytest.mark.parametrize("seed", range(6))
def test_drawn_timetables_agree_with_the_cowell_fidelity(seed):
    draw = np.random.default_rng(seed)
    modes = [{"name": "send", "when": "station", "pointing": "station", "axis": [0, 0, -1]}] + [
        {
            "name": f"work {index}",
            "pointing": str(draw.choice(["nadir", "velocity", "sun"])),
            "when": str(draw.choice(["always", "sunlight", "eclipse"])),
            "share": draw.uniform(0.05, 0.4),
            "power_w": draw.uniform(0, 8),
            "data_bit_s": draw.uniform(0, 2e5),
        }
        for index in range(2)
    ]
    changes = {
        "insertion": {
            "altitude_km": draw.uniform(450, 900),
            "inclination_deg": draw.uniform(40, 100),
            "raan_deg": draw.uniform(0, 360),
            "eccentricity": draw.uniform(0, 0.01),
        },
        "craft.radio": {"antenna_axis": [0, 0, -1], "antenna_gain_db": 10, "store_mb": 100},
        "craft.thermal.heater_w": None,
    }
    coarse, fine = (
        operate(15, modes, changes | {"simulation.coarsest_fidelity": name})
        for name in ("averaged", "cowell")
    )
    assert set(coarse.telemetry["fidelity"]) == {"averaged"}
    ours, theirs = coarse.summary["operations"], fine.summary["operations"]
    for key in "made_mb", "sent_mb", "dropped_mb":
        assert ours[key] == pytest.approx(theirs[key], abs=0.015 * theirs["made_mb"])
    assert ours["lowest_charge"] == pytest.approx(theirs["lowest_charge"], abs=0.01)
    for key in "generated", "consumed":
        assert coarse.summary["energy_wh"][key] == pytest.approx(fine.summary["energy_wh"][key], rel=0.005)


def test_six_dof_flight_turns_to_each_mode_in_its_time():
    modes = [{"name": "down", "pointing": "nadir", "share": 0.5, "power_w": 3}]
    run = operate(0.1, modes, {"simulation.coarsest_fidelity": "six_dof", "phases.operations.cycle_h": 1.2})
    down = run.telemetry.query("mode == 'down'")
    assert by_name(run)["down"]["hours"] == pytest.approx(1.2, rel=1e-3)
    assert np.median(off_axis_deg(down, [1, 0, 0], -states(down)[0])) < 1


def _station_km(table):
    with iers.conf.set_temp("auto_download", False), iers.conf.set_temp("iers_degraded_accuracy", "ignore"):
        place = EarthLocation.from_geodetic(-73.7, 42.7).get_gcrs_posvel(Time(list(table["time"])))[0]
    return place.xyz.to_value(u.km).T


def _object_km(table):
    return synthetic_catalog()[900000570].states_gcrf(_EPOCH_S + table["time_s"].to_numpy())[0] / 1e3


_EPOCH_S = synthetic_catalog().median_epoch_s


@pytest.mark.parametrize(
    ("mode", "wanted"),
    [
        ({"pointing": "sun"}, lambda table: vectors(table, "sun_{}")),
        ({"pointing": "nadir"}, lambda table: -states(table)[0]),
        ({"pointing": "velocity"}, lambda table: states(table)[1]),
        ({"pointing": "inertial", "direction_gcrf": [1, 2, 2]}, lambda table: np.array([1, 2, 2])),
        ({"pointing": "station", "station": "Troy"}, lambda table: _station_km(table) - states(table)[0]),
        ({"pointing": "target", "target": 900000570}, lambda table: _object_km(table) - states(table)[0]),
    ],
)
def test_the_stated_axis_points_at_the_stated_thing(mode, wanted):
    changes = {"simulation.coarsest_fidelity": "cowell", "epoch": None}
    table = operate(0.2, [{"name": "only", "axis": [0, -1, 0], **mode}], changes).telemetry
    assert off_axis_deg(table, [0, -1, 0], wanted(table))[1:].max() < 1


def test_a_greedy_mode_is_shed_unless_it_gives_way():
    greedy = {"name": "radar", "power_w": 25}
    shed = operate(3, [greedy])
    polite = operate(3, [greedy | {"min_charge": 0.6}])
    assert (shed.outcome, "mode radar had no power" in shed.reason) == ("partial", True)
    assert (polite.outcome, polite.summary["load_sheds"]) == ("success", 0)
    assert 0.5 < polite.summary["operations"]["lowest_charge"] < 0.6


@pytest.mark.parametrize("handled", [True, False])
def test_a_reset_neither_ends_the_modes_nor_lengthens_the_phase(handled):
    modes = [{"name": "work", "payload": True}]
    run = operate(10, modes, {"fault_handling.enabled": handled}, faults="computer.reset@operations+86400")
    assert run.telemetry["time_s"].max() == pytest.approx(10 * 86400, abs=1)
    assert 9 < run.summary["operations"]["days"] < 10


@pytest.mark.parametrize(
    ("modes", "words"),
    [
        ([{"name": "a", "share": 0.7}, {"name": "b", "share": 0.6}], "add up to 1.3"),
        ([{"name": "a"}, {"name": "b", "share": 0.5}], "'b' would never run"),
        ([{"name": "a", "pointing": "inertial"}], "direction_gcrf"),
        ([{"name": "a", "when": "station", "station": "Kiruna"}], r"modes.0.station.*Svalbard"),
        ([{"name": "a", "devices": ["lidar"]}], r"modes.0.devices.*craft.devices.lidar"),
        ([{"name": "a", "pointing": "target"}], "no phase chooses a target"),
        ([{"name": "a", "pointing": "target", "target": 5}], "no object 5"),
    ],
)
def test_modes_that_cannot_be_run_are_refused(modes, words):
    with pytest.raises(netsail.InputError, match=words):
        netsail.check(scenario("operations"), overrides={"phases.operations.modes": modes})


def test_the_report_has_the_modes_and_their_names_stay_text():
    report = operate(1, [{"name": "<b>scan</b>", "share": 0.5}]).report()
    assert ("&lt;b&gt;scan&lt;/b&gt;" in report, "<b>scan" in report) == (True, False)
