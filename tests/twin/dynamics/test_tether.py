"""The electrodynamic tether against closed forms."""

import math
from datetime import datetime

import numpy as np
import ppigrf
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import brentq

from twin.astro.constants import DAY_S, EARTH_RADIUS_M, EARTH_RATE_RAD_S, MU_EARTH_M3_S2, YEAR_S
from twin.astro.elements import Elements, state_from_elements
from twin.astro.time import parse_utc
from twin.dynamics.appendages import Tape
from twin.dynamics.body import Body
from twin.dynamics.mean_orbit import MeanOrbit, to_mean
from twin.dynamics.propagate import decay
from twin.dynamics.tether import Plasma, Tether, brake, cuts_per_s, mean_current_a, tape_area_m2
from twin.environment.environment import Environment, Models
from twin.environment.igrf import HARMONICS
from twin.environment.ionosphere import electron_density_m3, log_densities

RADIUS_M, MASS_KG = EARTH_RADIUS_M + 800e3, 5.0
G10, G11, H11 = -29350.0, -1410.3, 4545.5
"""IGRF-14's dipole at 2025.0, in nT."""
RESISTIVE = {"length_m": 500.0, "width_m": 1e7, "resistance_ohm_m": 2.0, "max_current_a": 10.0}
"""So wide that the plasma is no limit."""


def body_at(inclination_deg):
    r, v = state_from_elements(Elements(RADIUS_M, 0.0, math.radians(inclination_deg), 0.0, 0.0, 0.0))
    return Body(r_gcrf=r, v_gcrf=v, mass_kg=MASS_KG)


def closed_form_m_s(inclination_deg):
    """In a tilted dipole, da/dt = −2 L² B² a k / (m R), where k = <cos² λ> − (ω/n) cos i (cos² δ + <cos² λ>) / 2.

    λ is the inclination to the magnetic equator, averaged over a day, and δ the dipole's tilt. The second term
    is the plasma's turning with the Earth, which adds 15 % at 98°.
    """
    strength_t = math.hypot(G10, G11, H11) * 1e-9 * (6371.2e3 / RADIUS_M) ** 3
    tilt, i = math.atan(math.hypot(G11, H11) / -G10), math.radians(inclination_deg)
    cos_squared = (math.cos(i) * math.cos(tilt)) ** 2 + (math.sin(i) * math.sin(tilt)) ** 2 / 2
    turning = EARTH_RATE_RAD_S / math.sqrt(MU_EARTH_M3_S2 / RADIUS_M**3) * math.cos(i)
    k = cos_squared - turning * (math.cos(tilt) ** 2 + cos_squared) / 2
    return -2 * 500.0**2 * strength_t**2 * RADIUS_M * k / (MASS_KG * 1000.0)


@pytest.mark.parametrize("inclination_deg", [0, 52, 98])
def test_decay_in_a_dipole_field_matches_the_closed_form(inclination_deg):
    sky = Environment(parse_utc("2025-01-01"), Models(zonal_degree=0)).sky_at(0.0)
    for index, (degree, _) in enumerate(HARMONICS):
        if degree > 1:
            sky.igrf_t[2 * index] = sky.igrf_t[2 * index + 1] = 0.0
    mean = MeanOrbit()
    to_mean(mean, body_at(inclination_deg), sky, 0.0)
    rate_m_s, _ = brake(mean, Tether(**RESISTIVE), MASS_KG, log_densities(), sky, 0.0)
    assert rate_m_s == pytest.approx(closed_form_m_s(inclination_deg), rel=0.01)


def test_in_the_real_field_it_is_far_weaker_near_the_poles():
    environment = Environment(parse_utc("2025-01-01"), Models(drag=False, radiation_pressure=False))
    rates = {}
    for inclination_deg in 0, 98:
        tape = Tape(Tether(**RESISTIVE))
        fall = decay(environment, body_at(inclination_deg), 0.0, DAY_S / 4, tape)
        lost_m = -np.diff((fall.perigee_m + fall.apogee_m)[[0, -1]])[0] / 2
        assert tape.braked_m == pytest.approx(lost_m, rel=0.02)
        rates[inclination_deg] = -lost_m / (DAY_S / 4)
    _, south_nt, _ = ppigrf.igrf_gc(RADIUS_M / 1e3, 90.0, np.arange(0.0, 360.0, 5.0), datetime(2025, 1, 1))
    slip = 1 - EARTH_RATE_RAD_S / math.sqrt(MU_EARTH_M3_S2 / RADIUS_M**3)
    equatorial_m_s = -2 * 500.0**2 * np.mean((south_nt * 1e-9) ** 2) * RADIUS_M * slip / (MASS_KG * 1000.0)
    assert rates[0] == pytest.approx(equatorial_m_s, rel=0.02)
    assert 0.02 < rates[98] / rates[0] < 0.08


def profile_a(field_v_m, plasma, anodic_m):
    """The current along a tape of 300 m by 1 cm, with the Sun 30° off it, from what each millimetre takes and gives."""
    bias_v = field_v_m * (anodic_m - np.linspace(0, 300, 300_001))
    masses_kg = np.where(bias_v > 0, 9.109e-31, plasma.ion_mass_kg)
    speeds_m_s = np.sqrt(plasma.speed_m_s**2 + 2 * 1.602e-19 * np.abs(bias_v) / masses_kg)
    densities_a_m2 = np.sign(bias_v) * 1.602e-19 * plasma.electrons_m3 * speeds_m_s - 0.5 * 4e-5 * (
        bias_v < 0
    )
    return np.cumsum(densities_a_m2 * 0.02 / math.pi) * 1e-3


@settings(max_examples=12)
@given(st.floats(0.05, 0.25), st.floats(1e10, 1e12), st.sampled_from([0.0, 1e-4, 1e-3]))
def test_the_current_is_the_integral_of_what_each_metre_collects(field_v_m, electrons_m3, emitter_a):
    tape = Tether(length_m=300.0, width_m=0.01, max_current_a=1.0, emitter_a=emitter_a)
    plasma = Plasma(electrons_m3, 16 * 1.66e-27, 7500.0)
    anodic_m = brentq(lambda at_m: profile_a(field_v_m, plasma, at_m)[-1] - emitter_a, 0.0, 300.0, xtol=1e-3)
    expected_a = profile_a(field_v_m, plasma, anodic_m).mean()
    assert mean_current_a(tape, field_v_m, plasma, 1.0, 0.5) == pytest.approx(expected_a, rel=0.005)


def test_an_emitter_needs_sunlight_and_its_voltage():
    plasma = Plasma(1e11, 16 * 1.66e-27, 7500.0)

    def current_a(sunlit, **emitter):
        return mean_current_a(
            Tether(length_m=300.0, width_m=0.01, max_current_a=1.0, **emitter), 0.15, plasma, sunlit, 0.0
        )

    passive_a = current_a(1.0)
    assert current_a(1.0, emitter_a=0.02) > 30 * passive_a
    assert current_a(0.0, emitter_a=0.02) == current_a(1.0, emitter_a=0.02, contactor_v=46.0) == passive_a


def test_the_plasma_follows_height_daylight_and_the_solar_cycle():
    def density_m3(f107, height_km, side):
        sky = Environment(parse_utc("2025-03-20"), Models(f107=f107)).sky_at(0.0)
        return electron_density_m3(
            log_densities(), sky, sky.noon_gcrf * (side * (EARTH_RADIUS_M + 1e3 * height_km))
        )

    peak_m3 = density_m3(150.0, 400, 1)
    assert 8.98 * math.sqrt(peak_m3) == pytest.approx(11e6, rel=0.25), (
        "the F2 layer's plasma frequency at noon"
    )
    assert peak_m3 > 1.5 * max(density_m3(150.0, 400, -1), density_m3(70.0, 400, 1))
    assert peak_m3 > 5 * max(density_m3(150.0, 900, 1), density_m3(150.0, 150, 1))


def test_the_rate_of_cuts_follows_the_flux_of_master(data):
    rows = np.genfromtxt(data / "models" / "master8-flux-sso-2026.csv", delimiter=",", names=True)
    for column, fatal_m in ("flux_gt_1mm", 1e-3), ("flux_gt_1cm", 1e-2):
        tape = Tether(length_m=100.0, width_m=3 * fatal_m)
        swept_m2 = 100 * fatal_m * (1 + 6 / math.pi)
        ours = [cuts_per_s(tape, 1e3 * km) * YEAR_S / swept_m2 for km in rows["alt_km"]]
        assert np.abs(np.log(ours / rows[column])).max() < math.log(1.7)


def test_a_cut_tape_comes_down_later():
    def fall(tape):
        body = body_at(52)
        body.drag_area_m2 = 2.2 * (0.05 + tape_area_m2(tape.tether))
        return decay(Environment(parse_utc("2024-01-01")), body, 0.0, 60 * DAY_S, tape).perigee_m[-1]

    tether = Tether(length_m=1000.0, width_m=0.01, max_current_a=1.0, emitter_a=0.005)
    whole, cut = Tape(tether), Tape(tether, fatal_dose=1e-3, left_share=0.1)
    assert fall(cut) > fall(whole) + 10e3
    assert cut.cut_s == pytest.approx(1e-3 / cuts_per_s(tether, 790e3), rel=0.3)
    assert (cut.tether.length_m, tether.length_m, whole.cut_s) == (100.0, 1000.0, None)
