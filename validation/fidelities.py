"""Averaged flight against Cowell flight, and strides against daily steps, with every force on."""

import math
from collections.abc import Iterator

import numpy as np

from twin.astro.constants import DAY_S, YEAR_S
from twin.astro.frames import lvlh_axes
from twin.astro.time import parse_utc
from twin.dynamics.propagate import Trajectory, decay
from twin.environment.environment import Environment
from twin.geometry.vectors import Z_AXIS, angle_between, cross
from validation.check import Check, percent_off
from validation.orbits import body_in, cowell_life_s

# The perigee's height in km, the eccentricity, the inclination in degrees, and m² a kilogram.
DECAYING = {
    "3U at 400 km": (400, 0.001, 51.6, 0.009),
    "sail at 700 km": (700, 0.001, 98.2, 0.375),
    "fragment, e = 0.03": (450, 0.03, 98.8, 0.2),
    "equatorial sail at 400 km": (400, 0.0, 0.0, 0.75),
    "transfer orbit, e = 0.7": (180, 0.7, 28.0, 0.2),
}
COASTING = {
    "3U at 550 km": (550, 0.001, 51.6, 0.009),
    "3U at 800 km": (800, 0.001, 98.6, 0.009),
    "fragment, e = 0.03": (700, 0.03, 98.8, 0.1),
}


def stride_error_percent(seed: int) -> float:
    """In the life of a drawn low orbit, of some years to some decades."""
    draw = np.random.default_rng(seed)
    body = body_in(*draw.uniform([520, 0.0, 10, 0.008], [620, 0.012, 110, 0.02]))
    environment = Environment(parse_utc(f"{draw.integers(1970, 2030)}-01-01"))
    daily, striding = (decay(environment, body, 0.0, 200 * YEAR_S, strides_from_s=s) for s in (math.inf, 0.0))
    return percent_off(striding.reentry_s or math.nan, daily.reentry_s or math.nan)


def checks() -> Iterator[Check]:
    environment = Environment(parse_utc("2013-03-01"))
    for name, orbit in DECAYING.items():
        mean_s = decay(environment, body_in(*orbit), 0.0, 5 * YEAR_S).reentry_s or math.nan
        true_s = cowell_life_s(environment, body_in(*orbit), 5 * YEAR_S)
        yield Check.within(
            f"lifetime, {name} ({true_s / DAY_S:.0f} days)", percent_off(mean_s, true_s), "%", 3
        )
    for name, orbit in COASTING.items():
        mean = Trajectory(environment, body_in(*orbit), 0.0, "averaged").body_at(30 * DAY_S)
        true = Trajectory(environment, body_in(*orbit), 0.0, "cowell").body_at(30 * DAY_S)
        nodes = (cross(Z_AXIS, cross(body.r_gcrf, body.v_gcrf)) for body in (mean, true))
        yield Check(f"node after 30 days, {name}", math.degrees(angle_between(*nodes)), "deg", at_most=0.05)
        offset_lvlh = lvlh_axes(true.r_gcrf, true.v_gcrf) @ (mean.r_gcrf - true.r_gcrf)
        yield Check(f"along the track after 30 days, {name}", offset_lvlh.y / 1e3, "km")
    errors = np.array([stride_error_percent(seed) for seed in range(100)])
    yield Check.within("strides against daily steps, 100 drawn lives: bias", errors.mean(), "%", 0.5)
    yield Check("strides: median error", np.median(np.abs(errors)), "%", at_most=1)
    yield Check("strides: worst error", np.abs(errors).max(), "%")
