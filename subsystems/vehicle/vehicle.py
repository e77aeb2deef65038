"""A craft's hardware in the simulation: it flies segments in the kernels, ahead of the SimPy clock.

A kernel runs to the end of a leg at once, and the process then sleeps until the clock catches up. Until it
does, the leg is provisional. Whoever changes the hardware meanwhile does so inside `changing`, which goes back
to the leg's start and replays it to the present. Steps lie on a fixed grid and noise is keyed by the tick, so
the replay gives the same history.
"""

import math
from bisect import bisect_right
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import numpy as np
import simpy

from subsystems.airframe import FLYING_ON
from subsystems.capture.loop_catcher import loop_holds
from subsystems.comms.radio import can_link
from subsystems.device import Payload
from subsystems.dynamics.every_step import TIME_SLACK_S, switches
from subsystems.dynamics.leg import fly_leg, may_listen
from subsystems.flight_software.limit_checks import NONE_MET, arm
from subsystems.interface.bus import MissionOver, Process
from subsystems.interface.pointing import IDLE
from subsystems.interface.segment import Condition, Fidelity, Flown, Segment
from subsystems.interface.steering import Steering
from subsystems.interface.telemetry import CLOSED, EMPTY, FLYING
from subsystems.spacecraft.recorder import Recorder, Sample
from subsystems.spacecraft.state import CraftState
from subsystems.vehicle.archive import Archive
from subsystems.vehicle.hardware_events import HardwareEvents, follow_parameters, take_aboard
from subsystems.vehicle.ion_autopilot import Autopilot
from subsystems.vehicle.proximity import update_nearby_target
from subsystems.vehicle.throws import Throws
from subsystems.vehicle.watchdog import dead_man_due_s, is_down, watchdog_due_s
from twin.astro.constants import DAY_S, HOUR_S, YEAR_S
from twin.core.structs import as_table
from twin.dynamics.body import Body
from twin.world.world import World

_LONGEST_LEG_S = {Fidelity.SIX_DOF: 6 * HOUR_S, Fidelity.COWELL: 2 * DAY_S, Fidelity.AVERAGED: YEAR_S}
_NO_SAMPLES = np.empty(0, np.dtype(Sample))
_TYPICAL_PASS_M = 1e6
_SETTLING_S = 6500.0
"""How long the 6-DOF fidelity is kept after a fault or a command: one orbit, so that every sensor gets used."""


@dataclass(frozen=True)
class _Leg:
    start: bytes
    switches: tuple[int, int, int]
    fidelity: Fidelity
    end_s: float
    autopilot: Autopilot | None
    """For a leg whose thrust is averaged."""
    cut_short: simpy.Event


class Vehicle:
    def __init__(
        self,
        name: str,
        state: CraftState,
        world: World,
        recorder: Recorder,
        throws: Throws,
        coarsest: Fidelity = Fidelity.AVERAGED,
    ) -> None:
        self.name = name
        self.state = state
        self.world = world
        self.coarsest = coarsest
        self.throws = throws
        self.archive = Archive()
        self.followers: list[Callable[[np.ndarray], None]] = []
        """Each is given the samples of every leg that has become history, before the archive thins them."""
        self.payloads: dict[str, Payload] = {}
        self.hardware_events = HardwareEvents(self.log, self.log_aboard)
        self.recorder = recorder
        """Scratch space, which craft may share."""
        self._recorded: tuple[np.ndarray, bytes]
        self._autopilot: Autopilot | None = None
        self._batch: list[bytes] = []
        self._leg: _Leg | None = None
        self._guards: Sequence[Condition] = ()
        self.tripwires: list[tuple[Condition, simpy.Event]] = []
        self._six_dof_until_s = self._cowell_until_s = 0.0
        self._gains = [(0.0, 0.0)]
        self.cycle_power: Callable[[str], None] | None = None
        """What the watchdog calls."""
        self.between_legs: Callable[[], Process[float]] | None = None
        """Gives the user's devices their turn, and returns when they need the next."""
        self.user_parameters: dict[str, Any] = {}
        """By the name of a user's device, what a failure mode can write in it."""

    @property
    def out_of_time(self) -> bool:
        return self.state.fate == FLYING_ON and self.state.time_s >= self.world.end_s - TIME_SLACK_S

    def delta_v_by(self, time_s: float) -> float:
        """The true velocity gained up to the end of the last leg before a time."""
        return self._gains[bisect_right(self._gains, (time_s + TIME_SLACK_S, math.inf)) - 1][1]

    @property
    def last_burn_s(self) -> float:
        """The end of the last leg in which it gained velocity."""
        return self._gains[-1][0]

    def is_reachable(self) -> bool:
        """Whether a file left with the ground network gets up on one of the day's passes."""
        return can_link(self.state.radio, _TYPICAL_PASS_M)

    def heard_s(self) -> float:
        return self.state.radio.last_contact_s

    def body_now(self) -> Body:
        """With the mean area over all attitudes, where the area is that of an instant."""
        state = self.state_now()
        if state.fidelity == Fidelity.SIX_DOF:
            state.body.drag_area_m2 = state.surfaces.drag_coefficient * state.surfaces.mean_area_m2
        return state.body.copy()

    def log(self, kind: str, text: str, **details: Any) -> None:
        self.world.events.add(self.state.time_s, self.name, kind, text, **details)

    def log_aboard(self, kind: str, text: str, **details: Any) -> None:
        """For what the craft's computer knows of."""
        self.world.events.add_aboard(self.state.time_s, self.name, kind, text, **details)

    def fly(self, segment: Segment) -> Process[Flown]:
        """Fly to the horizon or the first condition. While the computer is down, the agent sleeps on."""
        state = self.state
        self._batch = []
        arm(state.watch, segment.conditions)
        state.logging = segment.logging
        state.guards.met = NONE_MET
        while (
            max(state.watch.met, state.guards.met) == NONE_MET and state.time_s < segment.end_s - TIME_SLACK_S
        ):
            yield from self._fly_leg(segment.fidelity, segment.end_s)
        while is_down(state) and not state.shutdown.passivated:
            # A condition that was met as it went down would end every leg at once.
            state.watch.met = state.guards.met = NONE_MET
            long_down = state.time_s - state.timers.down_since_s > DAY_S
            yield from self._fly_leg(Fidelity.AVERAGED if long_down else Fidelity.COWELL, math.inf)
            if not is_down(state):  # one step, for the monitors to see what has happened
                yield from self._fly_leg(Fidelity.SIX_DOF, state.time_s + 1.0)
        return Flown(
            None if state.watch.met == NONE_MET else segment.conditions[state.watch.met],
            np.frombuffer(b"".join(self._batch), as_table(self.recorder.sightings).dtype),
            None if state.guards.met == NONE_MET else self._guards[state.guards.met],
        )

    def guard(self, conditions: Sequence[Condition]) -> None:
        self._guards = tuple(conditions)
        arm(self.state.guards, conditions)

    def steer(self, steering: Steering | None) -> None:
        """Thrust by this law in the segments to come, or stop."""
        if self._autopilot:
            self._autopilot.hand_back(self.state)
        self._autopilot = Autopilot(steering, self.state) if steering is not None else None

    def when(self, condition: Condition) -> simpy.Event:
        """An event for any process to wait on, which fires when the telemetry meets a condition."""
        self._catch_up()
        self.tripwires.append((condition, self.world.clock.event()))
        arm(self.state.tripwires, self._awaited())
        return self.tripwires[-1][1]

    def forget(self, events: Sequence[simpy.Event]) -> None:
        """Take down the tripwires that would fire these events."""
        if any(not event.triggered for event in events):
            self.tripwires[:] = [each for each in self.tripwires if each[1] not in events]
            arm(self.state.tripwires, self._awaited())

    def present(self) -> CraftState:
        """The true state at this instant. A leg in flight ends here."""
        self._catch_up()
        return self.state

    @contextmanager
    def changing(self) -> Iterator[CraftState]:
        """The true state at this instant, for any process to change."""
        with self.adjusting() as state:
            yield state
            follow_parameters(state, self.log)

    @contextmanager
    def adjusting(self) -> Iterator[CraftState]:
        """Like `changing`, for a change that no device must react to, such as to the craft's position or tanks."""
        self._catch_up()
        yield self.state
        self.state.fidelity = min(
            self.state.fidelity, Fidelity.COWELL
        )  # the mean elements may be out of date
        self.state.ambient.time_s = -math.inf

    def receive(self, command: int) -> None:
        """A numbered command arrives at this instant. Nothing else changes."""
        self._catch_up()
        self.state.radio.commands_received = command

    def resolve_finely(self) -> None:
        """Force the 6-DOF fidelity for one orbit, unless the craft idles for good. The agent is not told."""
        state = self.state
        if not (state.shutdown.passivated or (state.sail.opened and state.computer.pointing.mode == IDLE)):
            self._six_dof_until_s = self.state.time_s + _SETTLING_S

    def resolve_passes(self, until_s: float) -> None:
        """Keep out of averaged flight, which knows no single pass, until this time."""
        self._catch_up()
        self._cowell_until_s = until_s

    def start(self) -> None:
        """Disarm the tripwires. Processes restart at launch and in a fork, and set their own again."""
        arm(self.state.tripwires, ())

    def state_now(self) -> CraftState:
        """A copy of the state at this instant. Looking changes nothing."""
        state = self.state.copy()
        if self._leg:
            self._replay(self._leg, state)
        return state

    def rough_state_now(self) -> np.ndarray:
        """Position and velocity at the last sample before this instant. It costs no replay."""
        body = self.state.body
        if self._leg and len(samples := self._recorded[0]):
            sample = samples[max(int(np.searchsorted(samples["time_s"], self.world.clock.now)) - 1, 0)]
            return np.concatenate([sample["r_gcrf_m"], sample["v_gcrf_m_s"]])
        return np.array([*body.r_gcrf, *body.v_gcrf])

    def provisional_samples(self) -> np.ndarray:
        """Those of the leg in flight. The ones up to this instant will stand, and the later ones may not."""
        return self._recorded[0] if self._leg else _NO_SAMPLES

    def target_now(self) -> Body:
        return self.state_now().target.body.copy()

    def close_loop(self) -> bool:
        with self.changing() as state:
            holds = not state.cargo.present and loop_holds(
                state.loop, state.body, state.rotation, state.target
            )
            if holds:
                take_aboard(state, self.world, self.log)
            return holds

    def _fly_leg(self, fidelity: Fidelity, end_s: float) -> Process[None]:
        state = self.state
        clock = self.world.clock
        if state.fate != FLYING_ON or self.out_of_time:
            raise MissionOver
        if self.between_legs:
            end_s = min(end_s, (yield from self.between_legs()))
        update_nearby_target(state, self.world, fidelity, self.target_now)
        end_s = min(end_s, self.throws.follow(state, self.log))
        if autopilot := self._autopilot:
            autopilot.hand_back(state)
        fidelity = min(fidelity, self._coarsest_now())
        if autopilot and fidelity != Fidelity.AVERAGED and not (self._is_settling() or is_down(state)):
            end_s = min(end_s, autopilot.command_arc(state, self.world.environment))
        longest_s = _LONGEST_LEG_S[fidelity]
        end_s = min(
            end_s, self.world.end_s, (state.time_s // longest_s + 1) * longest_s, *self._deadlines_s()
        )
        averaged = autopilot if fidelity == Fidelity.AVERAGED else None
        self._leg = leg = _Leg(bytes(state), switches(state), fidelity, end_s, averaged, clock.event())
        self._run(leg, state, end_s)
        self._keep_records()
        yield clock.timeout(max(0.0, state.time_s - clock.now)) | leg.cut_short
        if self._leg is leg:
            self._accept(leg)
        if state.fate != FLYING_ON:
            raise MissionOver
        self.hardware_events.run_timers(state, self.world, self.cycle_power, self.changing)

    def _is_settling(self) -> bool:
        return self.state.time_s < self._six_dof_until_s - TIME_SLACK_S

    def _coarsest_now(self) -> Fidelity:
        state = self.state
        if self._is_settling() or state.computer.burn.active or state.net.stage in (FLYING, CLOSED, EMPTY):
            return Fidelity.SIX_DOF
        watched = may_listen(state) or state.time_s < self._cowell_until_s
        fine = watched or state.target.present or state.ion_thruster.switched_on
        return min(self.coarsest, Fidelity.COWELL if fine else Fidelity.AVERAGED)

    def _deadlines_s(self) -> list[float]:
        times_s = self._six_dof_until_s, watchdog_due_s(self.state), dead_man_due_s(self.state)
        return [time_s for time_s in times_s if time_s > self.state.time_s + TIME_SLACK_S]

    def _catch_up(self) -> None:
        if leg := self._leg:
            self._replay(leg, self.state)
            self._keep_records()
            self._accept(leg)
            leg.cut_short.succeed()

    def _replay(self, leg: _Leg, state: CraftState) -> None:
        state.restore(leg.start)
        self._run(leg, state, min(leg.end_s, self.world.clock.now))

    def _run(self, leg: _Leg, state: CraftState, end_s: float) -> None:
        if leg.autopilot:
            leg.autopilot.fly_averaged(state, self.recorder, self.world.environment, end_s)
        else:
            fly_leg(state, self.recorder, self.world.environment, leg.fidelity, end_s)

    def _keep_records(self) -> None:
        recorder = self.recorder
        samples = as_table(recorder.samples)[: recorder.sample_count]
        self._recorded = (
            np.frombuffer(samples.tobytes(), samples.dtype),
            as_table(recorder.sightings)[: recorder.sighting_count].tobytes(),
        )

    def _accept(self, leg: _Leg) -> None:
        """The clock has caught up, and the leg becomes history."""
        self._leg = None
        state = self.state
        samples, sightings = self._recorded
        for payload in self.payloads.values():
            payload.review(state, samples, self.name, self.world.events.add)
        self.archive.add(leg.fidelity, samples)
        for follower in self.followers:
            follower(samples)
        self._batch.append(sightings)
        if state.propulsion.delta_v_m_s > self._gains[-1][1]:
            self._gains.append((state.time_s, state.propulsion.delta_v_m_s))
        self.hardware_events.handle(state, self.world, leg.switches)
        if state.tripwires.met != NONE_MET:
            met = self._awaited()[state.tripwires.met]
            for event in [event for condition, event in self.tripwires if condition == met]:
                event.succeed()
            self.tripwires[:] = [each for each in self.tripwires if each[0] != met]
            arm(state.tripwires, self._awaited())

    def _awaited(self) -> list[Condition]:
        """Each once, so that all who wait for one pass get the same."""
        return list(dict.fromkeys(condition for condition, _ in self.tripwires))
