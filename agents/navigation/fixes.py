"""A mean orbit from one state vector, about an oblate Earth or a round one."""

import cmath
from dataclasses import replace
from functools import lru_cache

from agents.navigation.orbit import Orbit
from twin.astro.constants import DAY_S
from twin.astro.elements import elements_from_state
from twin.astro.frames import teme_to_gcrf
from twin.astro.mean_elements import mean_elements
from twin.catalog.fix import Fix
from twin.geometry.vectors import Mat, transposed


def orbit_of(fix: Fix, epoch_s: float, oblate: bool) -> Orbit:
    to_teme = _to_teme(round((epoch_s + fix.time_s) / DAY_S))
    convert = mean_elements if oblate else elements_from_state
    a, e, inclination, node, perigee, anomaly = convert(to_teme @ fix.r_gcrf, to_teme @ fix.v_gcrf)
    return Orbit(
        fix.time_s, a, perigee + anomaly, cmath.rect(e, perigee), inclination, node, fix.decay_rate_m_s
    )


def predicted(orbit: Orbit, time_s: float, oblate: bool) -> Orbit:
    if oblate:
        return orbit.at(time_s)
    turned_rad = orbit.mean_motion_rad_s * (time_s - orbit.time_s)
    return replace(orbit, time_s=time_s, latitude_rad=orbit.latitude_rad + turned_rad)


@lru_cache(maxsize=256)
def _to_teme(day: int) -> Mat:
    """The rotation from GCRF to TEME. One a day is enough, as it shifts a position by only a few metres a day."""
    return transposed(teme_to_gcrf(day * DAY_S))
