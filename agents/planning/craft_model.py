"""The craft as a planner has it: how fast it sinks, and how much its engine gives in an orbit."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from agents.navigation.orbit import Orbit, plane_normal
from twin.astro.constants import EARTH_RADIUS_M
from twin.environment.radiation import eclipse_fraction
from twin.geometry.vectors import Vec, dot, unit

_AROUND = np.cos((np.arange(6) + 0.5) * math.pi / 6)
_USABLE_SURPLUS = 0.8
"""The panels leave the Sun for each arc and its slews."""
_IMPULSIVE_M_S, _IMPULSIVE_ORBITS = 15.0, 0.02


@dataclass(frozen=True)
class Drive:
    """An engine that is too weak for impulses. It fires in one arc an orbit."""

    acceleration_m_s2: float
    power_w: float
    sunlit_w: float
    """What the panels give, facing the Sun."""
    loads_w: float
    longest_arc_s: float
    turnaround_s: float = 0.0
    """The least time between two arcs."""
    dumpable_m_s2: float = math.inf
    """The mean acceleration above which the wheels would fill."""

    def is_impulsive(self, period_s: float) -> bool:
        """Whether its largest burn is brief, and can be repeated each orbit."""
        largest_m_s = min(self.acceleration_m_s2 * self.longest_arc_s, self.dumpable_m_s2 * period_s)
        return largest_m_s >= _IMPULSIVE_M_S and self.longest_arc_s <= _IMPULSIVE_ORBITS * period_s

    def surplus_w(self, orbit: Orbit, sun: Vec | None = None) -> float:
        """The mean power that the panels can spare for it."""
        return _USABLE_SURPLUS * max(self.sunlit_w * (1 - dark_share(orbit, sun)) - self.loads_w, 0.0)

    def duty(self, orbit: Orbit, sun: Vec | None = None) -> float:
        """The share of the orbit that it can thrust for. With no Sun given, in the season of longest eclipses."""
        orbits_apart = math.ceil((self.longest_arc_s + self.turnaround_s) / orbit.period_s)
        return min(
            self.surplus_w(orbit, sun) / self.power_w if self.power_w else math.inf,
            self.longest_arc_s / (orbits_apart * orbit.period_s),
            self.dumpable_m_s2 / self.acceleration_m_s2,
        )

    def efficiency(self, period_s: float) -> float:
        """Of its longest arc."""
        return arc_efficiency(self.longest_arc_s / period_s)

    def per_orbit_m_s(self, orbit: Orbit, sun: Vec | None = None) -> float:
        """What one arc an orbit is worth as an impulse."""
        return (
            self.acceleration_m_s2 * orbit.period_s * self.duty(orbit, sun) * self.efficiency(orbit.period_s)
        )


def dark_share(orbit: Orbit, sun: Vec | None) -> float:
    """Of an orbit. With no Sun given, in the season of longest eclipses."""
    normal = plane_normal(orbit.inclination_rad, orbit.raan_rad)
    return eclipse_fraction(orbit.semi_major_axis_m, dot(normal, unit(sun)) if sun else 0.0)


def arc_efficiency(orbits: float) -> float:
    """An arc does less than an impulse at its middle, by the mean cosine of the angle from there."""
    return float(np.sinc(orbits))


@dataclass(frozen=True)
class CraftModel:
    altitudes_m: np.ndarray
    sink_rates_m_s: np.ndarray
    """On a circular orbit at each of those altitudes, in the space weather of the epoch."""
    drive: Drive | None = None
    """None for a craft whose burns are impulses."""

    def decay_rate_m_s(self, semi_major_axis_m: Any, eccentricity: Any) -> Any:
        """Averaged around the orbit, and negative."""
        radii_m = np.asarray(semi_major_axis_m)[..., None] * (1 - np.abs(eccentricity)[..., None] * _AROUND)
        logs = np.interp(radii_m - EARTH_RADIUS_M, self.altitudes_m, np.log(self.sink_rates_m_s))
        return -np.exp(logs).mean(axis=-1)
