"""Burning, transferring, pointing and switching from a user's phase."""

import math

import numpy as np
import pytest
from astropy import units as u

import netsail
from scenarios.loading.extensions import restoring_registries
from tests.support.observer import ION, MU_KM3_S2, RADIUS_KM, fly, mean_altitudes_km, off_axis_deg, states

ROUND_EARTH = {
    "environment": {"zonal_degree": 2, "drag": False, "third_bodies": False, "radiation_pressure": False},
    "craft.propulsion.propellant_kg": 1.2,
    "craft.propulsion.thrust_error": 0,
}
SPEED_KM_S = math.sqrt(MU_KM3_S2 / (RADIUS_KM + 550))


def doing(call, changes=None):
    """Flies the call, and then an orbit."""
    with restoring_registries():

        @netsail.phase(tags=["thrusting"])
        def mine(craft, settings):
            yield from call(craft) or ()
            craft.log("done", "Done")
            yield from craft.fly(netsail.Fidelity.COWELL, craft.period_s)

        run = fly(["mine"], ROUND_EARTH | {"simulation.cowell_sample_s": 60} | (changes or {}))
    done_s = run.events.query("kind == 'done'")["time_s"].max()
    return run, run.telemetry.query(f"time_s > {done_s}") if run.outcome == "success" else None


def inclination_deg(table):
    normal = np.cross(*states(table))
    return np.degrees(np.arccos(normal[:, 2] / np.linalg.norm(normal, axis=1))).mean()


def test_a_large_burn_is_split_and_flown_at_one_place():
    run, after = doing(lambda craft: netsail.burn(craft, [0, 0.05, 0] * u.km / u.s))
    a_km = 1 / (2 / (RADIUS_KM + 550) - (SPEED_KM_S + 0.05) ** 2 / MU_KM3_S2)
    radii_km = np.linalg.norm(states(after)[0], axis=1)
    assert len(run.events.query("kind == 'burn'")) >= 3
    assert mean_altitudes_km(after).mean() == pytest.approx(a_km - RADIUS_KM, abs=2)
    assert np.ptp(radii_km) == pytest.approx(2 * (a_km - RADIUS_KM - 550), abs=6)


def test_a_burn_in_gcrf_adds_that_velocity_at_its_time():
    run, _ = doing(lambda craft: netsail.burn(craft, [1, -2, 2], "gcrf", in_s=3 * u.h))
    firing = run.telemetry[run.telemetry["delta_v_m_s"].diff() > 0]
    assert firing["time_s"].mean() == pytest.approx(10800, abs=30)
    assert np.median(off_axis_deg(firing, [1, 0, 0], np.array([1, -2, 2]))) < 2
    assert run.delta_v.value == pytest.approx(3, rel=0.02)


@pytest.mark.parametrize("seed", range(4))
def test_a_transfer_reaches_a_drawn_orbit_for_hohmanns_price(seed):
    draw = np.random.default_rng(seed)
    altitude_km = draw.uniform(470, 630)
    turn_deg = draw.uniform(-0.15, 0.15)
    before = inclination_deg(doing(lambda craft: None)[1])
    run, after = doing(
        lambda craft: netsail.transfer(craft, altitude_km=altitude_km, inclination_deg=before + turn_deg),
        {"epoch": "2000-03-20T12:00:00Z"},
    )
    price_km_s = abs(SPEED_KM_S - math.sqrt(MU_KM3_S2 / (RADIUS_KM + altitude_km)))
    assert mean_altitudes_km(after).mean() == pytest.approx(altitude_km, abs=0.5)
    assert inclination_deg(after) == pytest.approx(before + turn_deg, abs=0.01)
    assert np.ptp(np.linalg.norm(states(after)[0], axis=1)) < 5
    assert run.delta_v.value == pytest.approx(
        1e3 * (price_km_s + SPEED_KM_S * abs(math.radians(turn_deg))), rel=0.06
    )


@pytest.mark.parametrize("engine", [{}, ION], ids=["chemical", "ion"])
def test_a_transfer_to_an_ellipse(engine):
    _, after = doing(lambda craft: netsail.transfer(craft, perigee_km=520, apogee_km=620), engine)
    heights_km = np.linalg.norm(states(after)[0], axis=1) - RADIUS_KM
    assert mean_altitudes_km(after).mean() == pytest.approx(570, abs=1)
    assert np.ptp(heights_km) == pytest.approx(100, abs=5)


def test_a_transfer_to_behind_an_object():
    start = {"insertion": {"near_target": 900000570, "behind_km": 2000}, "epoch": None, "environment": {}}
    _, after = doing(lambda craft: netsail.transfer(craft, target=900000570, behind_km=20, days=3), start)
    assert after["along_track_m"].mean() == pytest.approx(-20e3, abs=4e3)


def test_pointing_and_the_payloads_switch():
    def look_down(craft):
        netsail.switch_payload(craft, True)
        yield from netsail.point(craft, "nadir", axis=(0, 1, 0))

    _, after = doing(look_down, {"craft.power.loads_w.transmitter": 0})
    assert off_axis_deg(after, [0, 1, 0], -states(after)[0]).max() < 1
    assert after["load_w"].median() == pytest.approx(1.5 + 3.5 + 2.5)


def test_a_burn_beyond_the_tank_fails_the_phase_unflown():
    run, _ = doing(lambda craft: netsail.burn(craft, [0, 900, 0]))
    assert (run.outcome, run.delta_v.value, "propellant_kg" in run.reason) == ("aborted", 0, True)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda craft: netsail.burn(craft, 2.0), "three parts"),
        (lambda craft: netsail.burn(craft, [0, math.nan, 0]), "delta_v_m_s"),
        (lambda craft: netsail.burn(craft, [0, 1, 0] * u.kg), "wrong kind"),
        (lambda craft: netsail.burn(craft, [0, 1, 0], "body"), "no frame 'body'"),
        (lambda craft: netsail.transfer(craft), "one place to go"),
        (lambda craft: netsail.transfer(craft, altitude_km=20), "at least 150"),
        (lambda craft: netsail.transfer(craft, perigee_km=500), "both perigee_km and apogee_km"),
        (lambda craft: netsail.transfer(craft, target=7), "no object 7"),
        (lambda craft: netsail.point(craft, "moon"), "'nadir'"),
        (lambda craft: netsail.point(craft, "station", station="Perth"), "Svalbard"),
        (lambda craft: netsail.switch_payload(craft, True, "lidar"), "no device 'lidar'"),
        (lambda craft: netsail.switch_payload(craft, "lidar", True), "not True or False"),
    ],
)
def test_bad_arguments_are_named(call, words):
    with pytest.raises(netsail.InputError, match=words):
        doing(call)
