"""The electrodynamic tether against closed forms."""

import math
from datetime import datetime

import numpy as np
import ppigrf
import pytest

from twin.astro.constants import DAY_S, EARTH_RADIUS_M, EARTH_RATE_RAD_S, MU_EARTH_M3_S2
from twin.astro.elements import Elements, state_from_elements
from twin.astro.time import parse_utc
from twin.dynamics.body import Body
from twin.dynamics.mean_orbit import MeanOrbit, to_mean
from twin.dynamics.propagate import decay
from twin.dynamics.tether import Tether, brake, mean_current_a
from twin.environment.environment import Environment, Models
from twin.environment.igrf import HARMONICS

RADIUS_M, MASS_KG = EARTH_RADIUS_M + 800e3, 5.0
G10, G11, H11 = -29350.0, -1410.3, 4545.5
"""IGRF-14's dipole at 2025.0, in nT."""
RESISTIVE = {"length_m": 500.0, "width_m": 100.0, "resistance_ohm_m": 2.0, "max_current_a": 10.0}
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
    rate_m_s = brake(mean, Tether(**RESISTIVE), MASS_KG, sky, 0.0)
    assert rate_m_s == pytest.approx(closed_form_m_s(inclination_deg), rel=0.01)


def test_in_the_real_field_it_is_far_weaker_near_the_poles():
    environment = Environment(parse_utc("2025-01-01"), Models(drag=False, radiation_pressure=False))
    rates = {}
    for inclination_deg in 0, 98:
        fall = decay(environment, body_at(inclination_deg), 0.0, DAY_S / 4, Tether(**RESISTIVE))
        lost_m = -np.diff((fall.perigee_m + fall.apogee_m)[[0, -1]])[0] / 2
        assert fall.braked_m == pytest.approx(lost_m, rel=0.02)
        rates[inclination_deg] = -lost_m / (DAY_S / 4)
    _, south_nt, _ = ppigrf.igrf_gc(RADIUS_M / 1e3, 90.0, np.arange(0.0, 360.0, 5.0), datetime(2025, 1, 1))
    slip = 1 - EARTH_RATE_RAD_S / math.sqrt(MU_EARTH_M3_S2 / RADIUS_M**3)
    equatorial_m_s = -2 * 500.0**2 * np.mean((south_nt * 1e-9) ** 2) * RADIUS_M * slip / (MASS_KG * 1000.0)
    assert rates[0] == pytest.approx(equatorial_m_s, rel=0.02)
    assert 0.02 < rates[98] / rates[0] < 0.08


def test_a_thin_plasma_limits_the_current_to_the_integral_of_what_each_metre_collects():
    tape, field_v_m, electrons_m3 = Tether(length_m=300.0, width_m=0.01, max_current_a=1.0), 0.15, 5e10
    x = np.linspace(0, 300, 30_001)
    per_metre = (
        1.602e-19
        * electrons_m3
        * (0.02 / math.pi)
        * np.sqrt(2 * 1.602e-19 * field_v_m * (300 - x) / 9.109e-31)
    )
    assert mean_current_a(tape, field_v_m, electrons_m3) == pytest.approx(
        np.cumsum(per_metre).mean() * 0.01, rel=1e-3
    )
    tape.contactor_v = 46.0
    assert mean_current_a(tape, field_v_m, electrons_m3) == 0
