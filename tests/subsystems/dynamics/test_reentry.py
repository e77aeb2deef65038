"""Re-entry: the flow, the fall, the links and the demise."""

import math

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from subsystems.comms.antenna import pattern
from subsystems.interface.bus import MissionOver
from subsystems.interface.segment import Fidelity
from subsystems.spacecraft.shape import open_sail
from tests.support.bench import Bench
from tests.support.cube import NO_PAYLOADS, Cube, falling
from twin.astro.constants import DAY_S
from twin.dynamics.forces import main_gravity
from twin.dynamics.hypersonic import air_load, heat_flux_w_m2, knudsen_number, rarefaction
from twin.dynamics.surfaces import Surfaces, plate_faces, set_faces
from twin.environment.atmosphere import airspeed_gcrf, density_kg_m3
from twin.geometry.vectors import X_AXIS, ZERO, Vec, norm, vec


@pytest.fixture(scope="module")
def fallen():
    return falling()


@pytest.mark.parametrize(("range_km", "margin_db"), [(655, 21.467), (700, 20.890)])
def test_table_1s_margins(range_km, margin_db):
    uplink = Cube({"illuminators.noise_temperature_k": 10**1.3}).payloads["relay"].uplink
    assert uplink.margin_db(range_km * 1e3) == pytest.approx(margin_db, abs=0.01)
    assert Cube().payloads["relay"].uplink.margin_db(range_km * 1e3) == pytest.approx(
        margin_db - 11.6, abs=0.05
    )


@pytest.mark.parametrize("peak_gain", [1.0, 1.9, 4.0])
def test_an_antenna_radiates_what_it_is_fed(peak_gain):
    assert peak_gain * pattern(peak_gain, np.linspace(-1, 1, 2001)).mean() == pytest.approx(1, abs=0.01)


def test_the_ground_link_depends_on_where_the_antenna_points():
    contacts_s = []
    for axis in [1, 0, 0], [-1, 0, 0]:
        cube = Cube(NO_PAYLOADS | {"craft.radio.antenna_axis": axis, "craft.radio.power_w": 0.1}).settled()
        cube.fly(2 * DAY_S, fidelity=Fidelity.COWELL)
        contacts_s.append(cube.state.radio.contact_s)
    assert contacts_s[0] > 500
    assert contacts_s[1] == 0


def test_a_plate_goes_from_free_molecules_to_newtons_law():
    surfaces, slant = Surfaces(drag_coefficient=2.2), Vec(0.5, math.sqrt(0.75), 0.0)
    set_faces(surfaces, plate_faces(1.0, X_AXIS, ZERO), ZERO)
    assert air_load(surfaces, slant, rarefaction(100.0))[0] == pytest.approx(slant * (-2.2 * 0.5))
    assert air_load(surfaces, slant, rarefaction(1e-4))[0] == pytest.approx(X_AXIS * (-1.84 * 0.25))
    assert knudsen_number(1.225, 1.0) == pytest.approx(6.633e-8, rel=2e-3), (
        "the standard atmosphere's free path"
    )


def test_the_heating_meets_both_limits_and_exceeds_neither():
    assert heat_flux_w_m2(1e-9, 7500.0, 0.1) == pytest.approx(0.9 * 0.5 * 1e-9 * 7500**3, rel=1e-3)
    assert heat_flux_w_m2(1e-2, 7500.0, 0.1) == pytest.approx(1.7415e-4 * math.sqrt(0.1) * 7500**3, rel=1e-3)
    assert heat_flux_w_m2(1.5e-6, 7500.0, 0.1) < 0.75 * 0.9 * 0.5 * 1.5e-6 * 7500**3


def test_the_first_of_the_fall_is_that_of_a_point_mass_with_the_shuttlecocks_area(fallen):
    rows, sky = fallen.samples, fallen.mission.world.environment.sky_at(0.0)
    rows = rows[(rows["knudsen"] > 10) & (rows["time_s"] > 1)]
    ballistic_m2_kg = 2.2 * (0.01 + 4 * 0.0166 * math.sqrt(0.5)) / 2.41486

    def rates(time_s, y):
        r, v = vec(y[:3]), vec(y[3:])
        air = airspeed_gcrf(sky, r, v)
        return [
            *v,
            *(
                main_gravity(sky, r)
                - air * (0.5 * density_kg_m3(sky, time_s, r) * ballistic_m2_kg * norm(air))
            ),
        ]

    start = [*rows["r_gcrf_m"][0], *rows["v_gcrf_m_s"][0]]
    end = solve_ivp(rates, rows["time_s"][[0, -1]], start, rtol=1e-9, atol=1e-6).y[:, -1]
    assert rows["altitude_m"][0] - rows["altitude_m"][-1] > 5e3
    assert rows["v_gcrf_m_s"][-1] == pytest.approx(end[3:], abs=1.0)


def test_panels_go_first_then_the_frame_and_nothing_lands(fallen):
    panels, (frame,), (end,) = map(fallen.events, ("panel_lost", "break_up", "reentry"))
    heights_km = [event.details["altitude_km"] for event in (*panels, frame, end)]
    assert len(panels) == 4
    assert heights_km == sorted(heights_km, reverse=True)
    assert 115 > heights_km[0] > heights_km[-1] > 60
    assert end.details["surviving_kg"] == 0
    rows = fallen.samples
    assert rows["mass_kg"][rows["time_s"] < frame.time_s][-1] == pytest.approx(2.41486 - 4 * 0.07)


def test_the_pieces_took_the_heat_that_melting_them_needs(fallen):
    rows = fallen.samples[fallen.samples["wall_k"] == 0]
    area_m2 = 1.5 * 12 * (rows["mass_kg"] / 12 / (2.41486 / 0.00227)) ** (2 / 3)
    net_w = (rows["heat_flux_w_m2"] - 4 * 0.7 * 5.67e-8 * rows["core_k"] ** 4) * area_m2
    needed_j = rows["mass_kg"][0] * (960 * (750 - rows["core_k"][0]) + 380e3)
    assert np.trapezoid(net_w, rows["time_s"]) == pytest.approx(needed_j, rel=0.02)


def test_a_dense_lump_reaches_the_ground_at_its_terminal_speed():
    lump = {
        "craft.mass_kg": 50,
        "craft.inertia_kg_m2": None,
        "craft.reentry.pieces": 1,
        "craft.relay.fitted": False,
    }
    cube = falling(lump | {"insertion.altitude_km": 121})
    body, sky = cube.state.body, cube.mission.world.environment.sky_at(cube.state.time_s)
    assert cube.events("reentry")[0].details["surviving_kg"] == body.mass_kg > 1
    terminal_m_s = math.sqrt(2 * body.mass_kg * 9.8 / (1.2 * body.drag_area_m2))
    assert norm(airspeed_gcrf(sky, body.r_gcrf, body.v_gcrf)) == pytest.approx(terminal_m_s, rel=0.2)


def test_a_sail_melts_and_is_no_parachute():
    bench = Bench({"insertion.altitude_km": 140, "insertion.eccentricity": 0, "craft.reentry.followed": True})
    open_sail(bench.state)
    with pytest.raises(MissionOver):
        bench.fly(DAY_S)
    assert bench.events("sail_lost")[0].time_s < bench.events("break_up")[0].time_s
    assert bench.events("reentry")[0].details["surviving_kg"] == 0


def test_the_relay_sends_no_more_than_was_made_or_the_link_can_carry(fallen):
    relay = fallen.payloads["relay"]
    until_s, pictures = relay.returned()
    assert 0 < relay.sent_bit <= min(88e3 * relay.linked_s, relay.made[-1][1])
    assert relay.sent_bit == pytest.approx((until_s - relay.start_s) * (2e3 + 0.5 * 67_200), abs=40e3)
    assert pictures == pytest.approx((until_s - relay.start_s) * 0.5, abs=1)
    assert fallen.events("link_lost")[0].time_s < fallen.events("break_up")[0].time_s


def test_heat_or_plasma_ends_a_link_that_has_margin_to_spare():
    strong = {
        "craft.relay.losses_db": 0,
        "craft.relay.needed_eb_n0_db": -36,
        "illuminators.per_plane": 40,
        "illuminators.planes": 12,
    }
    hot, ionised = (
        falling(strong | more).payloads["relay"] for more in ({}, {"craft.relay.ionised_share": 0.05})
    )
    assert "temperature" in hot.ended_by
    assert "plasma" in ionised.ended_by
    assert ionised.last_link_m > hot.last_link_m + 5e3
