"""The true world of one run: the clock, the environment, the objects and the event log."""

from collections.abc import Generator
from dataclasses import dataclass, field

import simpy

from twin.astro.constants import DAY_S
from twin.catalog.accuracy import Accuracy
from twin.catalog.catalog import Catalog
from twin.core.events import EventLog
from twin.core.noise import generator
from twin.dynamics.appendages import Tape
from twin.dynamics.body import DRAG_COEFFICIENT, REFLECTIVITY, Body
from twin.dynamics.mean_orbit import MeanOrbit, decay_rate_m_s, to_mean
from twin.dynamics.propagate import Decay, decay
from twin.dynamics.tether import Tether, tape_area_m2
from twin.environment.environment import Environment
from twin.environment.sky import sun_position
from twin.geometry.vectors import Vec, norm
from twin.world.targets import Population, Target

_FORECAST_EVERY_S = 10 * DAY_S
_DATES = 6


@dataclass
class World:
    environment: Environment
    catalog: Catalog
    seed: int
    population: Population
    accuracy: Accuracy
    end_s: float
    clock: simpy.Environment = field(default_factory=simpy.Environment)
    events: EventLog = field(default_factory=EventLog)
    surveillance_working: bool = True
    tracked: list[int] = field(default_factory=list)
    """The objects that surveillance follows. Only these are tested for proximity."""
    falls: dict[int, Decay] = field(default_factory=dict)
    """The histories of released objects."""
    tapes: dict[int, Tape] = field(default_factory=dict)
    """Of those that have a tether."""
    falling: list[simpy.Process] = field(default_factory=list)
    _targets: dict[int, Target] = field(default_factory=dict)

    def target(self, id: int) -> Target:
        if id not in self._targets:
            self._targets[id] = Target(
                id, self.catalog, self.environment, self.seed, self.population, self.accuracy
            )
        return self._targets[id]

    def nearest_tracked(self, r_gcrf: Vec, time_s: float, within_m: float) -> Target | None:
        nearest = None
        for target in map(self.target, self.tracked):
            body = target.body_at(time_s) if target.is_free else None
            if body is not None and (distance_m := norm(body.r_gcrf - r_gcrf)) < within_m:
                nearest = target
                within_m = distance_m
        return nearest

    def let_fall(self, id: int, body: Body, time_s: float, tether: Tether | None) -> None:
        """A released object decays by itself. A tether's tape catches air and light as well as current."""
        if tether is not None:
            body.drag_area_m2 += DRAG_COEFFICIENT * tape_area_m2(tether)
            body.radiation_area_m2 += REFLECTIVITY * tape_area_m2(tether)
            draw = generator(self.seed, "tether", id)
            self.tapes[id] = Tape(tether.copy(), draw.exponential(), draw.uniform())
        self.falls[id] = decay(self.environment, body, time_s, self.end_s, self.tapes.get(id))
        self.falling.append(self.clock.process(self._fall(id)))

    def start(self) -> None:
        """Start the processes of objects that are still on their way down."""
        down = {event.details["target"] for event in self.events.of_kind("debris_reentry")}
        self.falling = [self.clock.process(self._fall(id)) for id in self.falls if id not in down]

    def _fall(self, id: int) -> Generator[simpy.Event, object, None]:
        if id in self.tapes and (cut_s := self.tapes[id].cut_s) is not None and cut_s > self.clock.now:
            yield self.clock.timeout(cut_s - self.clock.now)
            left_m = self.tapes[id].tether.length_m
            text = f"Debris has cut the tether of object {id}, which keeps {left_m:,.0f} m of it"
            self.events.add(cut_s, f"object {id}", "tether_cut", text, target=id, left_m=left_m)
        if (reentry_s := self.falls[id].reentry_s) is not None:
            yield self.clock.timeout(max(0.0, reentry_s - self.clock.now))
            self.events.add(reentry_s, f"object {id}", "debris_reentry", f"Object {id} re-entered", target=id)


class Forecasts:
    """The `Almanac` of an environment."""

    def __init__(self, environment: Environment, tether: Tether | None = None) -> None:
        """`tether` is the craft's, as designed."""
        self._tether = tether
        self.epoch_s = environment.epoch_s
        self._environment = environment
        self._issue: tuple[float, Environment] | None = None

    def sun_gcrf(self, time_s: float) -> Vec:
        return sun_position(self._environment.sky_at(time_s), time_s)

    def comes_down_by(
        self, r_gcrf: Vec, v_gcrf: Vec, ballistic_m2_kg: float, time_s: float, deadline_s: float
    ) -> bool:
        body = Body(r_gcrf=r_gcrf, v_gcrf=v_gcrf, mass_kg=1.0, drag_area_m2=ballistic_m2_kg)
        return decay(self._environment.forecast(time_s), body, time_s, deadline_s).reentry_s is not None

    def tethered_fall_m(
        self, r_gcrf: Vec, v_gcrf: Vec, mass_kg: float, start_s: float, end_s: float
    ) -> float:
        if self._tether is None:
            return 0.0
        area_m2 = DRAG_COEFFICIENT * tape_area_m2(self._tether)
        body = Body(r_gcrf=r_gcrf, v_gcrf=v_gcrf, mass_kg=mass_kg, drag_area_m2=area_m2)
        fall = decay(self._environment, body, start_s, end_s, Tape(self._tether))
        heights_m = (fall.perigee_m + fall.apogee_m) / 2
        return float(heights_m[0] - heights_m[-1])

    def sink_rate_m_s(self, r_gcrf: Vec, v_gcrf: Vec, time_s: float, ahead_s: float = 0.0) -> float:
        body = Body(r_gcrf=r_gcrf, v_gcrf=v_gcrf, mass_kg=1.0, drag_area_m2=1.0)
        if ahead_s < DAY_S:
            return _sink_rate_m_s(self._environment, body, time_s)
        issue_s = time_s // _FORECAST_EVERY_S * _FORECAST_EVERY_S
        if self._issue is None or self._issue[0] != issue_s:
            self._issue = issue_s, self._environment.forecast(issue_s)
        times_s = [time_s + ahead_s * (each + 0.5) / _DATES for each in range(_DATES)]
        return sum(_sink_rate_m_s(self._issue[1], body, each) for each in times_s) / _DATES


def _sink_rate_m_s(environment: Environment, body: Body, time_s: float) -> float:
    mean = MeanOrbit()
    sky = environment.sky_at(time_s)
    to_mean(mean, body, sky, float(time_s))
    return -decay_rate_m_s(mean, body, sky, float(time_s))
