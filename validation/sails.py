"""Drag sails that flew, from their mass and geometry alone, with the attitude that their torques give them."""

from collections.abc import Iterator
from statistics import median
from typing import NamedTuple

import numpy as np

from netsail.lifetimes.free_sail import free_sail
from twin.astro.constants import DAY_S, EARTH_RADIUS_M, YEAR_S
from twin.astro.elements import Elements
from twin.astro.frames import teme_to_gcrf
from twin.astro.mean_elements import osculating_state
from twin.astro.time import parse_utc
from twin.catalog.conversion import flyable_state
from twin.catalog.formats.reader import read_histories
from twin.dynamics.body import DRAG_COEFFICIENT, REFLECTIVITY, Body
from twin.dynamics.free_attitude import Swing
from twin.dynamics.propagate import Decay, decay
from twin.environment.environment import Environment
from twin.geometry.vectors import Vec
from validation.check import IN_CI, Check, data_folder, percent_off

# Mass in kg, sail in m², height in km, inclination and node in degrees, the day it opened, and the days it lasted.
# InflateSail's node is that of Cartosat 2E, from the same launch, and CanX-7's is from its own element sets.
FLOWN = {
    "InflateSail": (3.2, 10.0, 505.0, 97.44, 234.0, "2017-06-23", 72),
    "NanoSail-D2": (4.0, 10.0, 640.0, 72.0, 0.0, "2011-01-20", 240),
    "CanX-7": (3.5, 4.0, 681.0, 98.2, 187.0, "2017-05-04", 1813),
}
LIGHTSAIL_KG, LIGHTSAIL_M2 = 5.0, 32.0
"""The mass is unverified."""
TUMBLING_3U_M2 = 0.035
DRAWS = 25
"""Of the twist, the dipole and the first attitude, none of which is known."""


class Sailer(NamedTuple):
    epoch_s: float
    r_gcrf: Vec
    v_gcrf: Vec
    mass_kg: float
    sail_m2: float

    def tumbling(self, span_s: float) -> Decay:
        return decay(Environment(self.epoch_s), self._body(TUMBLING_3U_M2 + self.sail_m2 / 2), 0.0, span_s)

    def free(self, span_s: float, most_steps: int = Swing().most_steps) -> Iterator[Decay]:
        body = self._body(TUMBLING_3U_M2)
        environment = Environment(self.epoch_s)
        for number in range(DRAWS):
            sail = free_sail(body, DRAG_COEFFICIENT, self.sail_m2, 1.0, np.random.default_rng(number))
            sail.swing.most_steps = most_steps
            yield decay(environment, body, 0.0, span_s, sail)

    def _body(self, area_m2: float) -> Body:
        areas = {"drag_area_m2": DRAG_COEFFICIENT * area_m2, "radiation_area_m2": REFLECTIVITY * area_m2}
        return Body(r_gcrf=self.r_gcrf, v_gcrf=self.v_gcrf, mass_kg=self.mass_kg, **areas)


def checks() -> Iterator[Check]:
    for name, (*_, true_days) in FLOWN.items():
        sailer = _flown(name)
        days = list(map(_days, sailer.free(20 * YEAR_S)))
        low, middle, high = np.percentile(days, [10, 50, 90])
        text = f"{name}: {middle:,.0f} days ({low:,.0f} to {high:,.0f}) against {true_days:,}"
        yield Check.within(text, percent_off(middle, true_days), "%", 20)
        tumbling = _days(sailer.tumbling(20 * YEAR_S))
        yield Check(f"  taken as tumbling: {tumbling:,.0f} days", percent_off(tumbling, true_days), "%")
        if name == "InflateSail" and not IN_CI:
            whole = median(map(_days, sailer.free(YEAR_S, most_steps=10**9)))
            yield Check.within(
                f"  against following every swing: {whole:.0f} days", percent_off(middle, whole), "%", 10
            )
    yield from _lightsail()


def _flown(name: str) -> Sailer:
    mass_kg, sail_m2, altitude_km, inclination_deg, node_deg, opened, _ = FLOWN[name]
    epoch_s = parse_utc(opened)
    orbit = Elements(
        EARTH_RADIUS_M + 1e3 * altitude_km, 0.0, *np.radians([inclination_deg, node_deg]), 0.0, 0.0
    )
    return Sailer(
        epoch_s, *(teme_to_gcrf(epoch_s) @ part for part in osculating_state(orbit)), mass_kg, sail_m2
    )


def _lightsail() -> Iterator[Check]:
    """It was steered, to gain from sunlight, for much of this time. So its loss is shown, and is no test."""
    folder = data_folder() / "flight" / "lightsail2"
    (history,) = (
        read_histories([folder / "omm-2019-07-to-09.csv", folder / "element-sets.tle"]).histories().values()
    )
    first, *later = (each for each in history if each.epoch_s > parse_utc("2019-07-23"))
    sailer = Sailer(first.epoch_s, *flyable_state(first, first.epoch_s), LIGHTSAIL_KG, LIGHTSAIL_M2)
    for days in 40, 150, 300:
        seen = min(later, key=lambda each: abs(each.epoch_s - first.epoch_s - days * DAY_S))
        span_s = seen.epoch_s - first.epoch_s
        lost_m = first.semi_major_axis_m - seen.semi_major_axis_m
        free_m = median(map(_loss_m, sailer.free(span_s)))
        model = f"free {free_m:,.0f}, tumbling {_loss_m(sailer.tumbling(span_s)):,.0f}"
        text = f"LightSail 2, day {span_s / DAY_S:.0f}: {lost_m:,.0f} m lost; {model}"
        yield Check(text, percent_off(free_m, lost_m), "%")


def _days(fall: Decay) -> float:
    return (fall.reentry_s or np.inf) / DAY_S


def _loss_m(fall: Decay) -> float:
    heights_m = (fall.perigee_m + fall.apogee_m) / 2
    return float(heights_m[0] - heights_m[-1])
