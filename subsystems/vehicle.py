"""A craft's hardware in the simulation: it flies segments in the kernels, ahead of the SimPy clock.

A kernel runs to the end of a leg at once, and the process then sleeps until the clock catches up. Until it
does, the leg is provisional. Whoever changes the hardware meanwhile does so inside `changing`, which goes back
to the leg's start and replays it to the present. Steps lie on a fixed grid and noise is keyed by the tick, so
the replay gives the same history.
"""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import numpy as np
import simpy

from subsystems.archive import Archive
from subsystems.bus import MissionOver, Process
from subsystems.gears.common import TIME_SLACK_S, switches
from subsystems.gears.shift import fly_leg
from subsystems.happenings import Happenings
from subsystems.monitors import NONE_MET, arm
from subsystems.proximity import update_neighbour
from subsystems.recorder import Recorder
from subsystems.segment import Flown, Gear, Segment
from subsystems.state import FLYING_ON, CraftState
from subsystems.telemetry import BLACKOUT, CLOSED, EMPTY, FLYING
from twin.constants import DAY_S, HOUR_S, YEAR_S
from twin.dynamics.body import Body
from twin.structs import as_table
from twin.world import World

_LONGEST_LEG_S = {Gear.RIGID: 6 * HOUR_S, Gear.ORBIT: 2 * DAY_S, Gear.MEAN: YEAR_S}


@dataclass(frozen=True)
class _Leg:
    start: bytes
    switches: tuple[int, int]
    gear: Gear
    end_s: float
    cut_short: simpy.Event


class Vehicle:
    def __init__(
        self, name: str, state: CraftState, world: World, recorder: Recorder, coarsest: Gear = Gear.MEAN
    ) -> None:
        self.name = name
        self.state = state
        self.world = world
        self.coarsest = coarsest
        self.archive = Archive()
        self.happenings = Happenings(self.log)
        self._recorder = recorder
        self._samples, self._sightings = as_table(recorder.samples), as_table(recorder.sightings)
        self._batch: list[bytes] = []
        self._leg: _Leg | None = None

    @property
    def out_of_time(self) -> bool:
        return self.state.fate == FLYING_ON and self.state.time_s >= self.world.end_s - TIME_SLACK_S

    def log(self, kind: str, text: str, **details: Any) -> None:
        self.world.events.add(self.state.time_s, self.name, kind, text, **details)

    def fly(self, segment: Segment) -> Process[Flown]:
        """Fly to the horizon or the first condition. In a blackout the agent sleeps on until power returns."""
        state, self._batch = self.state, []
        arm(state.watch, segment)
        while state.watch.met == NONE_MET and state.time_s < segment.end_s - TIME_SLACK_S:
            yield from self._fly_leg(segment.gear, segment.end_s)
        dark_since_s = state.time_s
        while state.power.level == BLACKOUT:
            yield from self._fly_leg(
                Gear.ORBIT if state.time_s - dark_since_s < DAY_S else Gear.MEAN, math.inf
            )
        met = None if state.watch.met == NONE_MET else segment.conditions[state.watch.met]
        return Flown(met, np.frombuffer(b"".join(self._batch), self._sightings.dtype))

    @contextmanager
    def changing(self) -> Iterator[CraftState]:
        """The true state at this instant, for any process to change."""
        if leg := self._leg:
            self._replay(leg, self.state)
            self._accept(leg)
            leg.cut_short.succeed()
        yield self.state
        self.state.gear = min(self.state.gear, Gear.ORBIT)  # the mean elements may be out of date
        self.state.ambient.time_s = -math.inf

    def neighbour_now(self) -> Body:
        """Where the neighbour is at this instant. Looking changes nothing."""
        if not self._leg:
            return self.state.neighbour.body.copy()
        state, kept = self.state.copy(), bytes(self._recorder)
        self._replay(self._leg, state)
        self._recorder.restore(kept)
        return state.neighbour.body.copy()

    def _fly_leg(self, gear: Gear, end_s: float) -> Process[None]:
        state, clock = self.state, self.world.clock
        if state.fate != FLYING_ON or self.out_of_time:
            raise MissionOver
        update_neighbour(state, self.world, gear, self.neighbour_now)
        gear = min(gear, self._coarsest_now())
        end_s = min(
            end_s, self.world.end_s, (state.time_s // _LONGEST_LEG_S[gear] + 1) * _LONGEST_LEG_S[gear]
        )
        self._leg = leg = _Leg(bytes(state), switches(state), gear, end_s, clock.event())
        fly_leg(state, self._recorder, self.world.environment, gear, end_s)
        yield clock.timeout(max(0.0, state.time_s - clock.now)) | leg.cut_short
        if self._leg is leg:
            self._accept(leg)
        if state.fate != FLYING_ON:
            raise MissionOver

    def _coarsest_now(self) -> Gear:
        state = self.state
        if state.computer.burn.active or state.net.stage in (FLYING, CLOSED, EMPTY):
            return Gear.RIGID
        return min(self.coarsest, Gear.ORBIT if state.neighbour.present else Gear.MEAN)

    def _replay(self, leg: _Leg, state: CraftState) -> None:
        state.restore(leg.start)
        fly_leg(state, self._recorder, self.world.environment, leg.gear, min(leg.end_s, self.world.clock.now))

    def _accept(self, leg: _Leg) -> None:
        """The clock has caught up, and the leg becomes history."""
        self._leg = None
        self.archive.add(leg.gear, self._samples[: self._recorder.sample_count])
        self._batch.append(self._sightings[: self._recorder.sighting_count].tobytes())
        self.happenings.handle(self.state, self.world, leg.switches)
