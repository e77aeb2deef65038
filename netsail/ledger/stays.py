"""A body's time in orbit, as far as the ledger needs it: the part that was flown, and the orbit that it was left on."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from twin.astro.apsides import apsides
from twin.core.arrays import Floats
from twin.dynamics.body import DRAG_COEFFICIENT, Body
from twin.dynamics.propagate import Decay
from twin.risk.harm import Harm, harm
from twin.risk.lives import lives
from twin.risk.traffic import HEIGHTS_M, Traffic, shell_shares

POINTS = 200
"""A flown path is taken at so many evenly spaced times."""


class Shape(NamedTuple):
    """Of an orbit. The first two are heights."""

    perigee_m: float
    apogee_m: float
    inclination_rad: float

    @staticmethod
    def of(body: Body) -> "Shape":
        return Shape(*map(float, apsides(np.array([*body.r_gcrf, *body.v_gcrf]))))


@dataclass(frozen=True)
class Stay:
    what: str
    """The ledger's line that it counts in."""
    mass_kg: float
    area_m2: float
    """The body's mean cross-section, without a sail or a tether."""
    inclination_rad: float
    flown_s: Floats = field(default_factory=lambda: np.zeros(len(HEIGHTS_M)))
    """In each shell."""
    left_on: Shape | None = None
    left_kg: float = 0.0
    """Of the mission's own hardware, what is still in orbit when the run ends."""
    sail_m2: float = 0.0
    tether_m: float = 0.0
    tape_width_m: float = 0.0

    @staticmethod
    def adrift(what: str, mass_kg: float, area_m2: float, orbit: Shape, left_kg: float = 0.0) -> "Stay":
        return Stay(what, mass_kg, area_m2, orbit.inclination_rad, left_on=orbit, left_kg=left_kg)

    @property
    def ballistic_m2_kg(self) -> float:
        film_m2 = self.sail_m2 / 2 + 2 / math.pi * self.tether_m * self.tape_width_m
        return DRAG_COEFFICIENT * (self.area_m2 + film_m2) / self.mass_kg


def dwell_s(perigees_m: Floats, apogees_m: Floats, each_s: float) -> Floats:
    return shell_shares(perigees_m, apogees_m, np.zeros(len(perigees_m), int), 1)[0] * each_s


def middles_s(start_s: float, stop_s: float) -> Floats:
    return start_s + (stop_s - start_s) * (np.arange(POINTS) + 0.5) / POINTS


def dwell_of_fall_s(fall: Decay) -> Floats:
    times_s = middles_s(fall.times_s[0], fall.times_s[-1])
    perigees_m, apogees_m = (
        np.interp(times_s, fall.times_s, each) for each in (fall.perigee_m, fall.apogee_m)
    )
    return dwell_s(perigees_m, apogees_m, float(np.ptp(fall.times_s)) / POINTS)


def settled(stays: Sequence[Stay], traffic: Traffic) -> tuple[Harm, Floats, Floats]:
    """The harm of each, its time in each shell, and how long it stays up from where it was left."""
    perigees_m, apogees_m, _ = np.reshape([each.left_on or (0.0, 0.0, 0.0) for each in stays], (-1, 3)).T
    later = lives(perigees_m, apogees_m, np.array([each.ballistic_m2_kg for each in stays]))
    dwells_s = later.dwells_s + np.reshape([each.flown_s for each in stays], later.dwells_s.shape)
    names = "inclination_rad", "area_m2", "mass_kg", "sail_m2", "tether_m", "tape_width_m"
    found = harm(
        traffic, dwells_s, *(np.array([getattr(each, name) for each in stays], float) for name in names)
    )
    return found, dwells_s, later.spans_s
