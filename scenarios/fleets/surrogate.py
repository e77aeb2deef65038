"""Close-range work drawn from the table, in place of flying it. The agent's other phases cannot tell.

The approach comes from a run on an object of like size. The loop is then tried on the true object, by the same
geometry as in flight. The table is of a healthy craft, so one with a fault flies in full until it has shown that it
can still capture.
"""

import math
from copy import copy
from dataclasses import replace
from functools import partial
from typing import Any

from agents.aborts import Abandon, PhaseFailed
from agents.craft import Craft, Steps
from agents.executive.phase import Phase
from agents.executive.sequencer import Procedure
from agents.phases.loop_capture import SLIPPED, LoopCaptureSettings
from agents.procedures.cargo import note_catch
from agents.procedures.routines import coast
from scenarios.builders.mission import Mission
from scenarios.fleets.surrogate_table import SurrogateTable
from scenarios.fleets.surrogate_trials import CLOSE_PHASES, SurrogateTrial, Work, leg_settings
from subsystems.airframe import COLLIDED
from subsystems.capture.loop_catcher import LoopCatcher, grips, tumble
from subsystems.dynamics.housekeeping import read_housekeeping
from subsystems.interface.bus import MissionOver
from subsystems.interface.segment import Fidelity
from subsystems.spacecraft.state import CraftState
from subsystems.vehicle.docking import place_behind
from subsystems.vehicle.hardware_events import take_aboard
from twin.core.noise import generator
from twin.geometry.quaternions import rotate
from twin.geometry.random_vectors import random_direction
from twin.geometry.vectors import X_AXIS, ZERO, Vec, cross, dot, norm, perpendicular, unit
from twin.world.nearby_target import NearbyTarget
from twin.world.targets import Target

_LIKE_SIZES = 4
_ARRIVAL_M = 3.0
_ASTRAY = 4.0
"""A craft is off course if it is this many times farther from the target than a low-thrust leg should end."""


class Surrogate:
    def __init__(self, mission: Mission, table: SurrogateTable, minds_faults: bool) -> None:
        self.drawn = 0
        """Approaches."""
        self._mission = mission
        self._vehicle = mission.vehicle
        self._table = table
        self._minds_faults = minds_faults
        self._behind_m = leg_settings(mission.setup).behind_km * 1e3
        self._trial: SurrogateTrial | None = None
        self._proven: set[int] = set()

    def procedure(self) -> Procedure:
        procedure = self._mission.setup.procedure
        steps = [
            (replace(phase, fly=partial(self._fly, phase)) if phase.name in CLOSE_PHASES else phase, settings)
            for phase, settings in procedure.steps
        ]
        return replace(procedure, steps=steps)

    def _fly(self, phase: Phase, craft: Craft, settings: Any) -> Steps:
        if phase.name == "tracking":
            self._trial = None if self._must_fly(craft) else self._draw(craft)
        if self._trial is None:
            faults = self._active_faults()
            yield from phase.fly(craft, settings)
            self._proven = faults if phase.name == "loop_capture" else self._proven
        elif phase.name == "loop_capture":
            yield from self._capture(craft, settings, self._trial)
        else:
            yield from self._spend(craft, self._trial.phases[phase.name])
            if craft.duty and self._trial.purpose == "depot" and phase.name == list(self._trial.phases)[-1]:
                with self._vehicle.adjusting() as state:
                    self._come_alongside(state, self._target(craft))
                craft.duty.dock.make_fast()

    def _active_faults(self) -> set[int]:
        faults = enumerate(self._mission.injector.faults)
        return {number for number, fault in faults if fault.active and fault.mode.subsystem != "ground"}

    def _must_fly(self, craft: Craft) -> bool:
        """Whether this approach must be flown closed-loop, and not drawn from the surrogate table.

        With `minds_faults`, it must if the craft has not yet captured with its active faults, if a fault waits for
        a close-range phase or a condition, or if the low-thrust leg truly ended far from the target.
        """
        state = self._vehicle.state
        body = self._target(craft).body_at(state.time_s)
        astray = body is not None and norm(body.r_gcrf - state.body.r_gcrf) > _ASTRAY * self._behind_m
        faults = self._mission.injector.faults
        waiting = any(f.injected_s is None and (f.phase in CLOSE_PHASES or f.condition) for f in faults)
        return self._minds_faults and (astray or waiting or not self._active_faults() <= self._proven)

    def _target(self, craft: Craft) -> Target:
        id = craft.memory.target
        world = self._mission.world
        if id is None or world.target(id).body_at(craft.now_s) is None:
            raise Abandon(f"object {id} is no longer there", cause="the object is no longer there")
        return world.target(id)

    def _draw(self, craft: Craft) -> SurrogateTrial:
        target = self._target(craft)
        trials = self._table.of("depot")
        if not (craft.duty and craft.duty.port):
            trials = sorted(
                self._table.of("fragment"), key=lambda each: abs(math.log(each.size_m / target.size_m))
            )
            trials = trials[:_LIKE_SIZES]
        self.drawn += 1
        draw = generator(self._mission.world.seed, craft.name, "close work", target.id, self.drawn)
        return trials[draw.integers(len(trials))]

    def _spend(self, craft: Craft, work: Work, share: float = 1.0) -> Steps:
        """Apply a share of a trial phase's time, ΔV and propellant (scaled by mass), and any failure or collision."""
        craft.memory.relative = None
        yield from coast(craft, craft.now_s + share * work.time_s, Fidelity.AVERAGED)
        state = self._vehicle.state
        scale = share * state.body.mass_kg / self._table.mass_kg
        used_kg = min(scale * work.propellant_kg, state.propulsion.propellant_kg)
        ion_kg = min(scale * work.ion_propellant_kg, state.ion_thruster.propellant_kg)
        state.propulsion.propellant_kg -= used_kg
        state.computer.burn.counted_kg += used_kg
        state.ion_thruster.propellant_kg -= ion_kg
        state.body.mass_kg -= used_kg + ion_kg
        state.propulsion.delta_v_m_s += share * work.delta_v_m_s
        read_housekeeping(state, True)
        state.telemetry.propellant_kg = state.computer.propellant_kg
        state.telemetry.ion_propellant_kg = state.computer.ion_propellant_kg
        craft.memory.planned_m_s += share * work.planned_m_s
        if used_kg < scale * work.propellant_kg:
            raise PhaseFailed("out of propellant at close range")
        if work.collided:
            state.fate = COLLIDED
            id = craft.memory.target
            self._vehicle.log("collision", f"Collided with object {id}, as in a run of the table", target=id)
            raise MissionOver
        if work.failure:
            raise Abandon(f"as in a run of the table, {work.failure}", cause=work.cause)

    def _capture(self, craft: Craft, settings: LoopCaptureSettings, trial: SurrogateTrial) -> Steps:
        """Play out a loop capture from the surrogate table.

        Each repeated approach costs a share of the trial in which the loop never held.
        """
        if not trial.reached:
            yield from self._spend(craft, trial.phases["loop_capture"])
        caught = [each for each in (trial, *self._table.of("fragment")) if each.captured]
        approaches = self._approaches_needed(self._target(craft), settings) if caught else None
        again = (approaches or settings.approaches) - 1
        slip = self._table.of("slip")[0].phases.get("loop_capture")
        if again and slip:
            yield from self._spend(craft, replace(slip, failure=None), again / (settings.approaches - 1))
        if approaches is None:
            raise Abandon(SLIPPED)
        yield from self._spend(craft, min(caught, key=lambda each: each.approaches).phases["loop_capture"])
        with self._vehicle.adjusting() as state:
            self._come_alongside(state, self._target(craft))
            take_aboard(state, self._vehicle.world, self._vehicle.log)
            state.rotation.omega_body = ZERO  # the table's time includes steadying the stack
        note_catch(craft)

    def _approaches_needed(self, target: Target, settings: LoopCaptureSettings) -> int | None:
        """How many approaches the loop needs to grip the target, or None if all fail.

        Each comes from a random direction, since the target has tumbled for an orbit or more in between.
        """
        state = self._vehicle.state
        nearby = copy(target).hand_over(state.time_s, self._vehicle.target_now)
        draw = generator(self._mission.world.seed, "loop", target.id, self.drawn)
        for number in range(1, settings.approaches + 1):
            boom_gcrf = random_direction(draw)
            for _ in range(settings.tries):
                tumble(nearby.rotation, float(settings.every_s))
                if not state.loop.jammed and _holds(state.loop, nearby, boom_gcrf, settings.match_spin):
                    return number
        return None

    def _come_alongside(self, state: CraftState, target: Target) -> None:
        if state.target.present:
            self._vehicle.world.target(state.target.id).take_back(state.target, state.time_s)
        state.target = target.hand_over(state.time_s, self._vehicle.target_now)
        place_behind(state, state.target.body, _ARRIVAL_M)


def _holds(loop: LoopCatcher, nearby: NearbyTarget, boom_gcrf: Vec, matched: bool) -> bool:
    """A craft that matches the spin has its second loop square to the long axis, and rolls with it."""
    rotation = nearby.rotation
    across, roll = perpendicular(boom_gcrf), ZERO
    if matched:
        across = unit(cross(cross(boom_gcrf, rotate(rotation.attitude, X_AXIS)), boom_gcrf))
        roll = boom_gcrf * dot(boom_gcrf, rotate(rotation.attitude, rotation.omega_body))
    return grips(loop, nearby, boom_gcrf) or (loop.loops > 1 and grips(loop, nearby, across, roll))
