"""The sail column of Table 3 in Sprague (2016): 5 kg behind 3 m², face-on, in a deep solar minimum.

As in the paper, heights are above a sphere of 6,371 km and the orbit's plane is random. It states no date, so
each figure is the mean of twelve flights, one from each month. The atmosphere is NRLMSISE-00 as published.
"""

import math
from collections.abc import Iterator
from statistics import fmean

from twin.astro.constants import HOUR_S, YEAR_S
from twin.astro.elements import Elements
from twin.astro.mean_elements import osculating_state
from twin.astro.time import parse_utc
from twin.core.noise import generator
from twin.dynamics.body import Body
from twin.dynamics.propagate import decay
from twin.environment.environment import Environment, Models
from validation.check import Check, percent_off
from validation.orbits import cowell_life_s

SAIL_HOURS = {200: 2.42, 250: 7.24, 300: 21.36, 350: 79.23, 400: 275.76, 450: 928.84, 500: 2968.56}
MEAN_RADIUS_M = 6371e3
SOLAR_MINIMUM = Models(f107=65, ap=4, thermosphere_cooling=False)


def life_h(altitude_km: float, area_m2: float, month: int) -> float:
    environment = Environment(parse_utc(f"2016-{month:02}-01"), SOLAR_MINIMUM)
    cos_inclination, raan = generator(month, "plane").uniform((-1, 0), (1, math.tau))
    orbit = Elements(MEAN_RADIUS_M + 1e3 * altitude_km, 0.0, math.acos(cos_inclination), raan, 0.0, 0.0)
    r, v = osculating_state(orbit)
    body = Body(r_gcrf=r, v_gcrf=v, mass_kg=5.0, drag_area_m2=2.2 * area_m2, radiation_area_m2=1.3 * area_m2)
    life_s = decay(environment, body, 0.0, 200 * YEAR_S).reentry_s or math.inf
    if life_s < 10 * HOUR_S:  # too few orbits to average over
        life_s = cowell_life_s(environment, body, YEAR_S)
    return life_s / HOUR_S


def checks() -> Iterator[Check]:
    for altitude_km, paper_h in SAIL_HOURS.items():
        sail_h, bare_h = (
            fmean(life_h(altitude_km, m2, month) for month in range(1, 13)) for m2 in (3.0, 0.01)
        )
        name = f"{altitude_km} km: {sail_h:,.1f} h against {paper_h:,.1f} (without the sail {bare_h:,.0f} h)"
        error = percent_off(sail_h, paper_h)
        yield Check.within(name, error, "%", 20) if altitude_km >= 300 else Check(name, error, "%")
