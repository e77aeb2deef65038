"""The space surveillance network: it observes the objects that it is asked to, and reissues their sets."""

import math
from collections import deque
from collections.abc import Callable, Generator, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np
import simpy

from twin.astro.constants import DAY_S
from twin.catalog.conversion import issued_set
from twin.catalog.element_set import Decayed
from twin.catalog.fix import Fix
from twin.catalog.surveillance_report import Report
from twin.core.noise import generator
from twin.dynamics.body import Body
from twin.dynamics.propagate import Reentered, Trajectory
from twin.world.world import World

_SIZE_ERROR = 0.15
_MASS_ERROR = 0.3
"""One sigma of the logarithm. A radar return gives a size only roughly."""


_DELAY_SPREAD = 1.0
"""One sigma of the logarithm of the time that a set takes to be published."""
_KEPT = 4
"""Observations of each object."""


class Tracked(Protocol):
    """The craft that the sets are for."""

    def heard_s(self) -> float:
        """The end of its last contact with the ground."""

    def body_now(self) -> Body: ...


@dataclass
class _Observation:
    issue: int
    body: Body | None
    """None if the object is gone."""
    decay_rate_m_s: float
    fix: Fix | None = None
    report: Report | None = None
    """These two are worked out on demand, since most are never read."""


class _Issue(NamedTuple):
    number: int
    published_s: float
    observations: dict[int, _Observation]


class Surveillance:
    """The `SurveillanceService` of one craft. An issue comes aboard on the first pass after its publication."""

    def __init__(
        self, world: World, interval_s: float, delay_s: float, craft: Tracked, start_s: float = 0.0
    ) -> None:
        self.catalog = world.catalog
        self.accuracy = world.accuracy
        self.on_task: Callable[[list[int]], None] | None = None
        self._world = world
        self._interval_s = interval_s
        self._delay_s = delay_s
        self._craft = craft
        self._issues = self._received = math.floor(start_s / interval_s)
        self._made = deque([self._issues])
        """The last issue that the craft has heard was made, and those made since."""
        self._under_way: list[_Issue] = []
        self._aboard: dict[int, deque[_Observation]] = {}
        self._tasked: dict[int, int] = {}
        """Each object, with the first issue that has had it."""

    def task(self, ids: list[int]) -> None:
        self._world.tracked = list(ids)
        self._tasked = {id: self._tasked.get(id, self._issues) for id in ids}
        if self.on_task:
            self.on_task(ids)

    def fixes(self, id: int) -> list[Fix]:
        self._receive()
        seen = [each for each in self._aboard.get(id, ()) if each.issue >= self._tasked.get(id, math.inf)]
        if seen and seen[0].body is None:
            raise LookupError(id)
        return [self._fix(id, each) for each in seen]

    def latest(self, id: int, back: int = 0) -> Report:
        self._receive()
        if id not in self._aboard:
            return Report(self.catalog[id])
        seen = self._aboard[id][back]
        seen.report = seen.report or self._report(id, seen)
        return seen.report

    def next_issue_s(self) -> float:
        return (math.floor(self._world.clock.now / self._interval_s + 1e-9) + 1) * self._interval_s

    def received_issue_s(self) -> float:
        self._receive()
        return self._received * self._interval_s

    def missed_issues(self) -> int:
        while len(self._made) > 1 and self._made[1] * self._interval_s <= self._craft.heard_s():
            self._made.popleft()
        return max(0, math.floor((self._world.clock.now - DAY_S) / self._interval_s) - self._made[0])

    def own_fix(self) -> Fix | None:
        world = self._world
        now_s = world.clock.now
        body = self._craft.body_now()
        body.radiation_area_m2 = 0.0  # the fit sets the light's push apart from the air's
        try:
            rate_m_s = Trajectory(world.environment, body.copy(), now_s).decay_rate_m_s(now_s)
        except Reentered:
            return None
        return (
            _measured(world, 0, -round(now_s), body, rate_m_s, now_s) if world.surveillance_working else None
        )

    def height_lost_m(self, id: int) -> float | None:
        world = self._world
        fall = world.falls.get(id)
        if fall is None or not world.surveillance_working or world.clock.now >= fall.times_s[-1]:
            return None
        heights_m = (fall.perigee_m + fall.apogee_m) / 2
        error_m = generator(world.seed, "fall", id).normal(0.0, world.accuracy.semi_major_axis_m)
        return float(heights_m[0] - np.interp(world.clock.now, fall.times_s, heights_m) + error_m)

    def run(self) -> Generator[simpy.Event, object, None]:
        world = self._world
        while True:
            due_s = (self._issues + 1) * self._interval_s
            yield world.clock.timeout(max(0.0, due_s - world.clock.now))
            self._issues += 1
            if not world.surveillance_working:
                continue
            self._made.append(self._issues)
            if world.tracked:
                spread = generator(world.seed, "publication", self._issues).lognormal(0.0, _DELAY_SPREAD)
                self._under_way.append(self._observe(due_s + self._delay_s * spread))
            else:  # there is nothing to wait for
                self._received = self._issues
                self._under_way = []

    def issue_now(self) -> None:
        """Put the present issue aboard, as if it had come on an earlier pass."""
        self._take_aboard(self._observe(-math.inf))

    def _observe(self, published_s: float) -> _Issue:
        due_s = self._issues * self._interval_s
        observations = {}
        for target in map(self._world.target, self._world.tracked):
            body = target.body_at(due_s)
            observations[target.id] = _Observation(
                self._issues, body, target.decay_rate_m_s(due_s, body) if body else 0.0
            )
        return _Issue(self._issues, published_s, observations)

    def _receive(self) -> None:
        """An issue that a later one has overtaken is dropped."""
        heard_s = self._craft.heard_s()
        for issue in self._under_way:
            if issue.published_s <= heard_s:
                self._take_aboard(issue)
        self._under_way = [issue for issue in self._under_way if issue.number > self._received]

    def _take_aboard(self, issue: _Issue) -> None:
        self._received = issue.number
        for id, seen in issue.observations.items():
            self._aboard.setdefault(id, deque(maxlen=_KEPT)).appendleft(seen)

    def _fix(self, id: int, seen: _Observation) -> Fix:
        assert seen.body is not None
        time_s = seen.issue * self._interval_s
        seen.fix = seen.fix or _measured(self._world, id, seen.issue, seen.body, seen.decay_rate_m_s, time_s)
        return seen.fix

    def _report(self, id: int, seen: _Observation) -> Report:
        world = self._world
        published = self.catalog[id]
        if seen.body is None:
            return Report(published, decayed=True)
        time_s, r_gcrf, v_gcrf, rate_m_s = self._fix(id, seen)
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
        found[target.id] = (
            None
            if body is None
            else _measured(world, target.id, -round(now_s), body, target.decay_rate_m_s(now_s, body), now_s)
        )
    return found


def _measured(world: World, id: int, issue: int, body: Body, decay_rate_m_s: float, time_s: float) -> Fix:
    draw = generator(world.seed, "surveillance", id, issue)
    r_gcrf, v_gcrf = world.accuracy.blur(body.r_gcrf, body.v_gcrf, draw)
    return Fix(
        time_s, r_gcrf, v_gcrf, decay_rate_m_s * (1.0 + world.accuracy.decay_rate * draw.standard_normal())
    )
