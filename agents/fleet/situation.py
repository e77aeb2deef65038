"""What a policy is shown when a chaser is free, and what it answers."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from agents.planning.estimate import impulsive_m_s
from agents.planning.objects import Orbits
from twin.astro.constants import DAY_S, MU_EARTH_M3_S2
from twin.catalog.bodies.breakup import area_m2
from twin.risk.harm import harm_if_left
from twin.risk.traffic import Traffic, built_in_traffic

_LEG_DAYS = np.geomspace(0.5, 400.0, 16)
_END_GAME_S = 1.0 * DAY_S
"""Closing the last few m/s, at less than full thrust."""
_MARGIN = 1.3
"""Nine legs in ten are flown within this share of their price."""


class Order(NamedTuple):
    """A fragment by its catalog number, and the depot to take it to by its index."""

    target: int
    depot: int


@dataclass(frozen=True)
class Fragments:
    """Columns, with a row a fragment. Indexing picks rows."""

    id: np.ndarray
    size_m: np.ndarray
    mass_kg: np.ndarray
    """The best estimates that the catalog allows."""
    sector: np.ndarray
    """The index of the depot in whose sector it began."""
    orbits: Orbits

    def __len__(self) -> int:
        return len(self.id)

    def __getitem__(self, rows: Any) -> "Fragments":
        return Fragments(*(column[rows] for column in vars(self).values()))


@dataclass(frozen=True)
class Trips:
    """A row a fragment: out to it, and back to a depot."""

    target: np.ndarray
    depot: np.ndarray
    days: np.ndarray
    delta_v_m_s: np.ndarray
    possible: np.ndarray
    """Within the chaser's life and propellant, to a depot that has room."""

    def best(self, cost: Any) -> Order | None:
        """The possible trip of least finite cost, if there is one."""
        cost = np.where(self.possible & np.isfinite(cost), cost, np.inf)
        if not len(cost) or cost[row := int(cost.argmin())] == np.inf:
            return None
        return Order(int(self.target[row]), int(self.depot[row]))


@dataclass(frozen=True)
class Chaser:
    """What a chaser reports of itself."""

    name: str
    orbit: Orbits
    home: int
    mass_kg: float
    thrust_n: float
    duty: float
    delta_v_m_s: float
    days_left: float
    close_work_days: float
    """At the fragment and the depot together."""

    def spent_m_s(self, span_s: Any) -> Any:
        """The ΔV of spiralling for so long."""
        return span_s * self.duty * self.thrust_n / self.mass_kg


@dataclass(frozen=True)
class Situation:
    now_s: float
    chaser: Chaser
    depots: Orbits
    has_room: np.ndarray
    bands: int
    fragments: Callable[[int], Fragments]
    """Those of a band, 0 being the highest, that nobody has claimed."""
    oblate: bool
    traffic: Traffic = field(default_factory=built_in_traffic)

    @property
    def speed_m_s(self) -> float:
        return math.sqrt(MU_EARTH_M3_S2 / self.chaser.orbit.semi_major_axis_m[0])

    def turning_m_s2(self, cargo_kg: Any) -> Any:
        """The mean plane-change acceleration, with arcs at the two best points: (2 / π) sin(π duty / 2) of full."""
        chaser = self.chaser
        return (
            chaser.thrust_n / (chaser.mass_kg + cargo_kg) * math.sin(math.pi / 2 * chaser.duty) * 2 / math.pi
        )

    def degrees_away(self, fragments: Fragments) -> np.ndarray:
        """The angle from the chaser's plane to each fragment's."""
        return np.degrees(angles_rad(fragments.orbits, self.chaser.orbit)[:, 0])

    def fragments_averted(self, fragments: Fragments) -> np.ndarray:
        """By the removal of each, as the ledger counts them."""
        orbits = fragments.orbits
        shape = orbits.perigee_m, orbits.apogee_m, orbits.inclination_rad
        return harm_if_left(self.traffic, *shape, area_m2(fragments.size_m), fragments.mass_kg).fragments

    def later(self, orbits: Orbits, days: Any) -> Orbits:
        return drifted(orbits, self.now_s + days * DAY_S, self.oblate)

    def round_trips(self, fragments: Fragments, depot: int | None = None) -> Trips:
        """Priced by the drift method's costs. Unless a depot is named, the nearest with room is taken."""
        chaser = self.chaser
        now_s = np.full(len(fragments), self.now_s)
        out_s = self.leg_s(chaser.orbit, fragments.orbits, now_s, np.zeros(len(fragments)))
        caught_s = now_s + out_s + chaser.close_work_days * DAY_S / 2
        if depot is None:
            days = float(np.median(2 * out_s)) / DAY_S if len(fragments) else 0.0
            apart = angles_rad(self.later(fragments.orbits, days), self.later(self.depots, days))
            depots = np.where(self.has_room, apart, np.inf).argmin(axis=1)
        else:
            depots = np.full(len(fragments), depot)
        back_s = self.leg_s(fragments.orbits, self.depots[depots], caught_s, fragments.mass_kg)
        days = (out_s + back_s) / DAY_S + chaser.close_work_days
        delta_v_m_s = chaser.spent_m_s(out_s + back_s)
        within = (_MARGIN * days < chaser.days_left) & (_MARGIN * delta_v_m_s < chaser.delta_v_m_s)
        return Trips(fragments.id, depots, days, delta_v_m_s, within & self.has_room[depots])

    def leg_s(self, start: Orbits, end: Orbits, from_s: np.ndarray, cargo_kg: np.ndarray) -> np.ndarray:
        """The least time in which the thrust adds up to the cost of a leg that long."""
        rate_m_s2 = self.turning_m_s2(cargo_kg)
        spans_s = _LEG_DAYS * DAY_S
        start, end = (drifted(each[:, None], from_s[:, None] + spans_s, self.oblate) for each in (start, end))
        # A round Earth gives no drift to wait for, and in a few days there is next to none.
        drift_s = spans_s if self.oblate else np.minimum(spans_s, 4 * DAY_S)
        short = np.log(impulsive_m_s(start, end, drift_s) / (rate_m_s2[:, None] * spans_s))
        after = np.where((short <= 0).any(axis=1), (short <= 0).argmax(axis=1), len(spans_s) - 1).clip(min=1)
        rows = np.arange(len(short))
        before = short[rows, after - 1]
        then = short[rows, after]
        share = np.clip(before / np.maximum(before - then, 1e-9), 0.0, 1.0)
        return spans_s[after - 1] * (spans_s[1] / spans_s[0]) ** share + _END_GAME_S


def drifted(orbits: Orbits, time_s: Any, oblate: bool) -> Orbits:
    """The orbits at a time. About a spherical Earth they are left unchanged, as no cost depends on the phase."""
    return orbits.at(time_s if oblate else orbits.time_s + 0.0 * time_s)


def angles_rad(first: Orbits, second: Orbits) -> np.ndarray:
    """Between the planes: a row for each of the first, and a column for each of the second."""
    return np.arccos(np.clip(first.normal @ second.normal.T, -1.0, 1.0))
