"""The space surveillance network: it observes the objects that it is asked to, and reissues their sets."""

import math
from collections.abc import Callable, Generator
from dataclasses import dataclass

import simpy

from twin.catalog.beyond_sgp4 import issued_set
from twin.catalog.element_set import Decayed
from twin.catalog.report import Report
from twin.dynamics.body import Body
from twin.noise import generator
from twin.world import World

_SIZE_ERROR = 0.15
_MASS_ERROR = 0.3
"""One sigma of the logarithm. A radar return gives a size only roughly."""


@dataclass(frozen=True)
class _Observation:
    issue: int
    body: Body
    decay_rate_m_s: float


class Surveillance:
    """The `SurveillanceService` of a world. `reachable` says whether its sets can be sent up to the craft."""

    def __init__(self, world: World, interval_s: float, reachable: Callable[[], bool]) -> None:
        self.catalog, self.accuracy = world.catalog, world.accuracy
        self._world = world
        self._interval_s = interval_s
        self._reachable = reachable
        self._issues = 0
        self._delivered_s = 0.0
        self._unread: dict[int, _Observation | None] = {}
        self._reports: dict[int, Report] = {}

    def task(self, ids: list[int]) -> None:
        self._world.tracked = list(ids)

    def latest(self, id: int) -> Report:
        """Most sets are never read, so an observation is turned into one only here."""
        if id in self._unread:
            self._reports[id] = self._report(id, self._unread.pop(id))
        return self._reports.get(id) or Report(self.catalog[id])

    def next_issue_s(self) -> float:
        return (math.floor(self._world.clock.now / self._interval_s + 1e-9) + 1) * self._interval_s

    def missed_issues(self) -> int:
        return self._issues - round(self._delivered_s / self._interval_s)

    def run(self) -> Generator[simpy.Event, object, None]:
        world = self._world
        while True:
            due_s = (self._issues + 1) * self._interval_s
            yield world.clock.timeout(max(0.0, due_s - world.clock.now))
            self._issues += 1
            if world.surveillance_working and self._reachable():
                self._delivered_s = due_s
                for target in map(world.target, world.tracked):
                    body = target.body_at(due_s)
                    seen = (
                        None
                        if body is None
                        else _Observation(self._issues, body, target.decay_rate_m_s(due_s))
                    )
                    self._unread[target.id] = seen

    def _report(self, id: int, seen: _Observation | None) -> Report:
        world, published = self._world, self.catalog[id]
        if seen is None:
            return Report(published, decayed=True)
        draw = generator(world.seed, "surveillance", id, seen.issue)
        r_gcrf, v_gcrf = self.accuracy.blur(seen.body.r_gcrf, seen.body.v_gcrf, draw)
        rate_m_s = seen.decay_rate_m_s * (1.0 + self.accuracy.decay_rate * draw.standard_normal())
        instant_s = world.environment.epoch_s + seen.issue * self._interval_s
        try:
            element_set = issued_set(published, instant_s, r_gcrf, v_gcrf, rate_m_s)
        except Decayed:
            return Report(published, decayed=True)
        target, radar = world.target(id), generator(world.seed, "radar", id)
        size_m = target.size_m * radar.lognormal(0.0, _SIZE_ERROR)
        return Report(element_set, size_m, target.mass_kg * radar.lognormal(0.0, _MASS_ERROR))
