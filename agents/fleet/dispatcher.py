"""The fleet's agent on the ground. It keeps the orbits fresh, asks the policy, and sees that no two share a target."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import simpy

from agents.fleet.depot import Depot
from agents.fleet.policies import Policy
from agents.fleet.situation import Chaser, Fragments, Order, Situation, drifted
from agents.navigation.fixes import orbit_of
from agents.navigation.orbit import Orbit
from agents.planning.objects import Orbits
from twin.catalog.fix import Fix
from twin.core.errors import InputError
from twin.core.events import Note
from twin.risk.traffic import Traffic, built_in_traffic

Survey = Callable[[Sequence[int]], dict[int, Fix | None]]
"""Measures objects now. One that is gone gives None, and during an outage nothing comes back."""


@dataclass
class Dispatcher:
    clock: simpy.Environment
    note: Note
    policy: Policy
    fragments: Fragments
    band: np.ndarray
    depots: list[Depot]
    survey: Survey
    survey_every_s: float
    epoch_s: float
    oblate: bool
    traffic: Traffic = field(default_factory=built_in_traffic)
    claims: dict[int, str] = field(default_factory=dict)
    """Who has each fragment that is not to be assigned: it is chasing it, has caught it, or has missed it."""
    watchers: list[Callable[[int, str | None], None]] = field(default_factory=list)
    """Told of each claim and each release, for craft that choose their own targets."""

    def __post_init__(self) -> None:
        self._rows = {id: row for row, id in enumerate(self.fragments.id.tolist())}
        self._free = np.ones(len(self.fragments), bool)
        self._surveyed_s = dict.fromkeys([None, *range(self.bands)], 0.0)
        self._depot_orbits = _columns([depot.orbit for depot in self.depots])

    @property
    def bands(self) -> int:
        return int(self.band.max(initial=0)) + 1

    @property
    def has_work(self) -> bool:
        return bool(self._free.any()) and any(depot.has_room for depot in self.depots)

    def situation(self, chaser: Chaser) -> Situation:
        self._survey_depots()
        now_s = self.clock.now
        room = np.array([depot.has_room for depot in self.depots])
        depots = drifted(self._depot_orbits, now_s, self.oblate)
        return Situation(now_s, chaser, depots, room, self.bands, self._free_in, self.oblate, self.traffic)

    def assign(self, chaser: Chaser) -> tuple[Order, float] | None:
        """The policy's order, if it gives one, with the ΔV that the round trip is planned to cost."""
        if not self.has_work or (answer := self.policy(situation := self.situation(chaser))) is None:
            return None
        order = self._checked(answer)
        fragment = self.fragments[[self._rows[order.target]]]
        fragment = replace(fragment, orbits=drifted(fragment.orbits, self.clock.now, self.oblate))
        price_m_s = float(situation.round_trips(fragment, order.depot).delta_v_m_s[0])
        self.claim(order.target, chaser.name)
        self.depots[order.depot].expected.add(chaser.name)
        return order, price_m_s

    def claim(self, target: int, craft: str) -> None:
        if target not in self.claims:
            self._mark(target, craft)
            self.note(
                self.clock.now, "fleet", "claim", f"{craft} has object {target}", craft=craft, target=target
            )

    def release(self, target: int, craft: str) -> None:
        if self.claims.get(target) == craft:
            self._mark(target, None)
            text = f"Object {target} is free again"
            self.note(self.clock.now, "fleet", "claim_released", text, craft=craft, target=target)

    def known_orbit(self, target: int) -> Orbit:
        orbit = self.fragments.orbits.one(self._rows[target])
        return orbit if self.oblate else replace(orbit, decay_rate_m_s=0.0)

    def _mark(self, target: int, craft: str | None) -> None:
        if craft:
            self.claims[target] = craft
        else:
            del self.claims[target]
        if target in self._rows:
            self._free[self._rows[target]] = craft is None
        for watcher in self.watchers:
            watcher(target, craft)

    def _checked(self, order: object) -> Order:
        where = f"policy {self.policy.__name__}"
        remedy = "Return `trips.best(cost)`, or None to wait."
        if not isinstance(order, Order):
            raise InputError(where, f"it returned {order!r}, which is not an Order", remedy)
        if order.target not in self._rows or not self._free[self._rows[order.target]]:
            raise InputError(where, f"object {order.target} is not one of the free fragments", remedy)
        if order.depot not in range(len(self.depots)) or not self.depots[order.depot].has_room:
            raise InputError(where, f"there is no depot {order.depot} with room", remedy)
        return Order(int(order.target), int(order.depot))

    def _free_in(self, band: int) -> Fragments:
        """The unclaimed fragments of a band, with their present orbits. A survey that is due is made only here."""
        if self._is_due(band):
            for id, fix in self.survey(self.fragments.id[self._free & (self.band == band)].tolist()).items():
                self._update(self._rows[id], fix)
        free = self.fragments[self._free & (self.band == band)]
        return replace(free, orbits=drifted(free.orbits, self.clock.now, self.oblate))

    def _update(self, row: int, fix: Fix | None) -> None:
        if fix is None:
            self._free[row] = False
            return
        orbit = orbit_of(fix, self.epoch_s, self.oblate)
        for name, value in vars(
            replace(orbit, eccentricity=orbit.eccentricity - orbit.frozen_eccentricity)
        ).items():
            getattr(self.fragments.orbits, name)[row] = value

    def _survey_depots(self) -> None:
        if self._is_due(None):
            fixes = self.survey([depot.id for depot in self.depots])
            for depot in self.depots:
                if fix := fixes.get(depot.id):
                    depot.orbit = orbit_of(fix, self.epoch_s, self.oblate)
                depot.down |= depot.id in fixes and fix is None
            self._depot_orbits = _columns([depot.orbit for depot in self.depots])

    def _is_due(self, band: int | None) -> bool:
        last_s = math.floor(self.clock.now / self.survey_every_s) * self.survey_every_s
        due = last_s > self._surveyed_s.get(band, 0.0)
        self._surveyed_s[band] = last_s
        return due


def _columns(orbits: Sequence[Orbit]) -> Orbits:
    rows = [vars(Orbits.of(orbit)).values() for orbit in orbits]
    return Orbits(*map(np.concatenate, zip(*rows, strict=True))) if rows else Orbits(*np.empty((7, 0)))
