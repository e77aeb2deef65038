"""Aiming a controlled re-entry: when one retrograde burn must be made to enter over a chosen place."""

import math
from typing import NamedTuple

import numpy as np
import scipy
from pydantic import Field

from agents.navigation.orbit import Orbit, wrapped
from twin.astro.constants import EARTH_RADIUS_M, EARTH_RATE_RAD_S, MU_EARTH_M3_S2
from twin.astro.frames import teme_to_gcrf
from twin.astro.ground_track import height_m, place_under
from twin.core.settings import Settings
from twin.dynamics.body import REENTRY_ALTITUDE_M
from twin.dynamics.forces import oblate_gravity
from twin.geometry.vectors import Z_AXIS, Vec, dot, norm, unit, vec

_ROUNDS = 4


class EntryPlace(Settings):
    entry_latitude_deg: float = Field(-35.0, ge=-90, le=90)
    entry_longitude_deg: float = Field(-130.0, ge=-180, le=180)
    """Where to reach 120 km, heading south. From here the fall ends in the empty South Pacific."""

    def aim(self, perigee_km: float) -> "EntryAim":
        return EntryAim(
            math.radians(self.entry_latitude_deg), math.radians(self.entry_longitude_deg), perigee_km * 1e3
        )


class EntryAim(NamedTuple):
    latitude_rad: float
    longitude_rad: float
    perigee_m: float


class EntryPlan(NamedTuple):
    burn_s: float
    """The middle of the burn."""
    delta_v_m_s: float
    latitude_rad: float
    longitude_rad: float
    past_node_rad: float
    """How far round the orbit it is from the ascending node."""


def aim_entry(orbit: Orbit, epoch_s: float, aim: EntryAim, earliest_s: float, latest_s: float) -> EntryPlan:
    """Each revolution crosses the aim's latitude southwards once. The one nearest to its longitude is taken."""
    first = _on_latitude(orbit, epoch_s, aim, earliest_s + orbit.period_s / 2)
    node_rate, _, latitude_rate = orbit.rates()
    waits_s = np.arange(0.0, max(latest_s - first.burn_s, 1.0), math.tau / latitude_rate)
    misses = first.longitude_rad + (node_rate - EARTH_RATE_RAD_S) * waits_s - aim.longitude_rad
    return _on_latitude(orbit, epoch_s, aim, first.burn_s + float(waits_s[np.cos(misses).argmax()]))


def aim_from_apogee(
    orbit: Orbit, epoch_s: float, aim: EntryAim, earliest_s: float, latest_s: float
) -> EntryPlan:
    """For an orbit whose perigee is already low, and so sets the latitude. The best apogee for the longitude."""
    first = _predict(orbit, epoch_s, aim.perigee_m, orbit.next_pass_s(math.pi, earliest_s))
    waits_s = np.arange(0.0, max(latest_s - first.burn_s, 1.0), orbit.period_s)
    misses = first.longitude_rad + (orbit.rates()[0] - EARTH_RATE_RAD_S) * waits_s - aim.longitude_rad
    about_s = first.burn_s + float(waits_s[np.cos(misses).argmax()])
    return _predict(orbit, epoch_s, aim.perigee_m, orbit.next_pass_s(math.pi, about_s - orbit.period_s / 2))


def _on_latitude(orbit: Orbit, epoch_s: float, aim: EntryAim, burn_s: float) -> EntryPlan:
    sine = math.sin(aim.latitude_rad) / max(math.sin(orbit.inclination_rad), 1e-9)
    wanted_rad = math.pi - math.asin(min(max(sine, -1.0), 1.0))
    for _ in range(_ROUNDS):
        entry = _predict(orbit, epoch_s, aim.perigee_m, burn_s)
        burn_s += wrapped(wanted_rad - entry.past_node_rad) / orbit.mean_motion_rad_s
    return entry


def _predict(orbit: Orbit, epoch_s: float, perigee_m: float, burn_s: float) -> EntryPlan:
    """An impulse that makes this place the apogee, and the fall under J2 to the top of the atmosphere."""
    r, v = orbit.at(burn_s).state_gcrf(epoch_s)
    pole = teme_to_gcrf(epoch_s + burn_s) @ Z_AXIS
    lowest_m = EARTH_RADIUS_M + perigee_m
    speed_m_s = math.sqrt(2 * MU_EARTH_M3_S2 * lowest_m / (norm(r) * (norm(r) + lowest_m)))

    def slopes(_: float, state: np.ndarray) -> list[float]:
        return [*state[3:], *oblate_gravity(pole, vec(state[:3]))]

    def above_entry_m(_: float, state: np.ndarray) -> float:
        return height_m(vec(state[:3]), pole) - REENTRY_ALTITUDE_M

    above_entry_m.terminal = True  # type: ignore[attr-defined]
    fall = scipy.integrate.solve_ivp(
        slopes,
        (0, orbit.period_s / 2),
        [*r, *(unit(v) * speed_m_s)],
        "DOP853",
        events=above_entry_m,
        rtol=1e-8,
    )
    there = vec(fall.y[:3, -1])
    heading = vec(fall.y[3:, -1])
    latitude_rad, longitude_rad = place_under(there, epoch_s + burn_s + fall.t[-1])
    return EntryPlan(
        burn_s, norm(v) - speed_m_s, latitude_rad, longitude_rad, _past_node_rad(there, heading, pole)
    )


def _past_node_rad(r: Vec, v: Vec, pole: Vec) -> float:
    level = unit(v - unit(r) * dot(v, unit(r)))
    return math.atan2(dot(unit(r), pole), dot(level, pole))
