"""Bodies and flights that several checks share."""

import math

from twin.astro.constants import EARTH_RADIUS_M
from twin.astro.elements import Elements, state_from_elements
from twin.dynamics.body import Body
from twin.dynamics.mean_orbit import MeanOrbit, to_mean
from twin.dynamics.propagate import Reentered, Trajectory
from twin.environment.environment import Environment


def body_in(perigee_km: float, eccentricity: float, inclination_deg: float, area_m2_kg: float = 0.0) -> Body:
    """A kilogram on an osculating orbit whose other angles are nothing special."""
    axis_m = (EARTH_RADIUS_M + 1e3 * perigee_km) / (1 - eccentricity)
    r, v = state_from_elements(Elements(axis_m, eccentricity, math.radians(inclination_deg), 1.0, 2.0, 3.0))
    return Body(
        r_gcrf=r, v_gcrf=v, mass_kg=1.0, drag_area_m2=2.2 * area_m2_kg, radiation_area_m2=1.3 * area_m2_kg
    )


def mean_of(body: Body, environment: Environment, time_s: float) -> MeanOrbit:
    mean = MeanOrbit()
    to_mean(mean, body, environment.sky_at(time_s), time_s)
    return mean


def cowell_life_s(environment: Environment, body: Body, at_most_s: float) -> float:
    """How long a body lasts in Cowell flight."""
    try:
        Trajectory(environment, body, 0.0, "cowell").body_at(at_most_s)
    except Reentered as down:
        return down.time_s
    return math.inf
