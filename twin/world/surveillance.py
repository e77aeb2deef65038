"""The space surveillance network: it observes the objects that it is asked to, and reissues their sets."""

import math
from collections.abc import Callable, Generator, Sequence
from dataclasses import dataclass

import simpy

from twin.catalog.conversion import issued_set
from twin.catalog.element_set import Decayed
from twin.catalog.fix import Fix
from twin.catalog.surveillance_report import Report
from twin.core.noise import generator
from twin.dynamics.body import Body
from twin.world.world import World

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

    def __init__(
        self, world: World, interval_s: float, reachable: Callable[[], bool], start_s: float = 0.0
    ) -> None:
        self.catalog = world.catalog
        self.accuracy = world.accuracy
        self._world = world
        self._interval_s = interval_s
        self._reachable = reachable
        self._issues = math.floor(start_s / interval_s)
        self._delivered_s = self._issues * interval_s
        self.on_task: Callable[[list[int]], None] | None = None
        self._seen: dict[int, _Observation | Fix | None] = {}
        self._unread: dict[int, _Observation | None] = {}
        self._reports: dict[int, Report] = {}

    def task(self, ids: list[int]) -> None:
        self._world.tracked = list(ids)
        self._seen = {id: self._seen[id] for id in ids if id in self._seen}
        if self.on_task:
            self.on_task(ids)

    def fix(self, id: int) -> Fix | None:
        """The last observation since the object was tasked, as a state. Raises `LookupError` if it is gone."""
        if id not in self._seen:
            return None
        if (seen := self._seen[id]) is None:
            raise LookupError(id)
        if isinstance(seen, _Observation):
            seen = self._seen[id] = _measured(self._world, id, seen, seen.issue * self._interval_s)
        return seen

    def latest(self, id: int) -> Report:
        """An object's newest report. Its element set is fitted only here, on demand, since most are never read."""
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
                self.issue_now()

    def issue_now(self) -> None:
        """Observe the tracked objects as at the present issue."""
        due_s = self._issues * self._interval_s
        for target in map(self._world.target, self._world.tracked):
            body = target.body_at(due_s)
            seen = None if body is None else _Observation(self._issues, body, target.decay_rate_m_s(due_s))
            self._unread[target.id] = self._seen[target.id] = seen

    def _report(self, id: int, seen: _Observation | None) -> Report:
        world = self._world
        published = self.catalog[id]
        if seen is None:
            return Report(published, decayed=True)
        time_s, r_gcrf, v_gcrf, rate_m_s = _measured(world, id, seen, seen.issue * self._interval_s)
        try:
            element_set = issued_set(published, world.environment.epoch_s + time_s, r_gcrf, v_gcrf, rate_m_s)
        except Decayed:
            return Report(published, decayed=True)
        target = world.target(id)
        radar = generator(world.seed, "radar", id)
        size_m = target.size_m * radar.lognormal(0.0, _SIZE_ERROR)
        return Report(element_set, size_m, target.mass_kg * radar.lognormal(0.0, _MASS_ERROR))


def survey(world: World, ids: Sequence[int]) -> dict[int, Fix | None]:
    """Measure many objects at once, for planners on the ground. One that is gone gives None."""
    now_s = world.clock.now
    found: dict[int, Fix | None] = {}
    for target in map(world.target, ids if world.surveillance_working else ()):
        body = target.body_at(now_s)
        seen = body and _Observation(-round(now_s), body, target.decay_rate_m_s(now_s))
        found[target.id] = _measured(world, target.id, seen, now_s) if seen else None
    return found


def _measured(world: World, id: int, seen: _Observation, time_s: float) -> Fix:
    draw = generator(world.seed, "surveillance", id, seen.issue)
    r_gcrf, v_gcrf = world.accuracy.blur(seen.body.r_gcrf, seen.body.v_gcrf, draw)
    rate_m_s = seen.decay_rate_m_s * (1.0 + world.accuracy.decay_rate * draw.standard_normal())
    return Fix(time_s, r_gcrf, v_gcrf, rate_m_s)
