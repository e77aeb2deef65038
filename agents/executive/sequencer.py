"""The sequencer: it flies the listed phases, recovers from what it can, and otherwise skips to disposal."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import TypeVar

from agents.aborts import Abandon, Abort, Evade, PhaseFailed
from agents.craft import Craft, PhaseRecord, Steps
from agents.executive.phase import Phase
from agents.fdir.evasion import evade
from agents.fdir.safe_mode import leave_target, safe_mode
from agents.fdir.settings import FaultHandling
from agents.procedures.cargo import keep_catch
from subsystems.interface.bus import MissionOver, Process
from subsystems.interface.datasheet import Role
from subsystems.interface.tags import Tag
from subsystems.interface.telemetry import CLOSED, HOLDING
from twin.astro.constants import DAY_S
from twin.core.settings import Settings

S = TypeVar("S", bound=Settings)

_SPARE_ROUNDS = 3
"""How many targets may be abandoned beyond the number of captures wanted."""


@dataclass(frozen=True)
class Procedure:
    steps: Sequence[tuple[Phase, Settings]]
    repeated: range
    """The steps that are flown again for each capture."""
    fault_handling: FaultHandling

    def settings_of(self, kind: type[S]) -> S | None:
        """Those of the first phase whose settings are of this class."""
        return next((settings for _, settings in self.steps if isinstance(settings, kind)), None)


def fly_mission(
    craft: Craft, procedure: Procedure, at_boundary: Callable[[str], None] | None = None
) -> Steps:
    """Fly the phases in order. Progress is kept in the craft's memory, so a run can resume at any phase boundary."""
    memory = craft.memory
    try:
        while memory.step < len(procedure.steps):
            phase, settings = procedure.steps[memory.step]
            if memory.failure and not phase.disposal:
                memory.step += 1
                continue
            if at_boundary:
                at_boundary(phase.name)
            memory.step = yield from _fly_phase(craft, procedure, phase, settings)
    except MissionOver:
        pass


def _fly_phase(craft: Craft, procedure: Procedure, phase: Phase, settings: Settings) -> Process[int]:
    """Returns the step to fly next."""
    record = PhaseRecord(phase.name, craft.now_s)
    craft.memory.phases.append(record)
    craft.log("phase", f"Phase {phase.name} begins", phase=phase.name)
    craft.fdir.enter(craft, phase.name, disposing=craft.memory.crippled, tags=phase.tags)
    try:
        try:
            yield from _prepare(craft, phase)
            yield from phase.fly(craft, settings)
            return _next_step(craft, procedure)
        except Evade as broken_off:
            yield from evade(craft, broken_off.order, phase.tags)
            return _resumption(craft, procedure)
    except Abort as abort:
        record.failure = str(abort)
        record.cause = abort.cause
        return (yield from _recover(craft, procedure, phase, abort))
    finally:
        record.end_s = craft.now_s


def _prepare(craft: Craft, phase: Phase) -> Steps:
    """Leave a free target before disposing of the craft, and switch off a payload that the phase has no use for."""
    if phase.disposal and craft.memory.relative:
        yield from leave_target(craft)
    needed = any(craft.datasheet.has_role(device, Role.PAYLOAD) for device in chain(*phase.devices))
    if not (needed or craft.memory.relative):
        craft.bus.switch_payload(False)


def _next_step(craft: Craft, procedure: Procedure) -> int:
    step = craft.memory.step + 1
    named = craft.memory.next_phase
    craft.memory.next_phase = None
    if named:
        names = [phase.name for phase, _ in procedure.steps]
        if named not in names:
            raise PhaseFailed(f"{named} is to follow, and the mission does not list it")
        return names.index(named)
    if procedure.repeated and step == procedure.repeated.stop and craft.captures_to_go:
        if craft.can_capture:
            return procedure.repeated.start
        craft.memory.failure = (
            f"no net is left for the last {craft.captures_to_go} of the captures (raise craft.net.count)"
        )
        craft.memory.cause = "no net is left"
    return step


def _recover(craft: Craft, procedure: Procedure, phase: Phase, abort: Abort) -> Process[int]:
    memory = craft.memory
    handling = procedure.fault_handling
    craft.bus.stop_burn()
    memory.next_phase = None
    while not isinstance(abort, PhaseFailed):
        memory.safe_modes += 1
        try:
            if memory.safe_modes > handling.max_safe_modes:
                too_many = f", after {handling.max_safe_modes} safe modes"
                raise PhaseFailed(f"{abort}{too_many}", cause=abort.cause + too_many)
            yield from safe_mode(craft, abort, handling.patience_days * DAY_S)
            return _resumption(craft, procedure)
        except Abort as again:
            abort = again

    craft.log("phase_failed", f"Phase {phase.name} failed: {abort}", phase=phase.name)
    yield from keep_catch(craft)
    yield from leave_target(craft)
    craft.surveillance.task([])
    if craft.duty and memory.step in procedure.repeated and _is_a_miss(craft, phase, abort):
        memory.passed_over += filter(None, [memory.target])
        return procedure.repeated.start
    if isinstance(abort, Abandon) and memory.step in procedure.repeated and memory.target is not None:
        memory.passed_over.append(memory.target)
        memory.target = None
        if craft.can_capture and len(memory.passed_over) <= memory.wanted + _SPARE_ROUNDS:
            return procedure.repeated.start
    if phase.disposal and not memory.crippled:  # try once more, doing only what needs no attitude control
        memory.crippled = True
        return memory.step
    if not memory.failure:
        memory.failure = f"{phase.name} failed: {abort}"
        memory.cause = f"{phase.name} failed: {abort.cause}"
    return memory.step + 1


def _is_a_miss(craft: Craft, phase: Phase, abort: Abort) -> bool:
    """Whether it is the target that has failed, and not the craft. A search drops such a target."""
    return isinstance(abort, Abandon) or (Tag.SEARCH in phase.tags and craft.memory.target is None)


def _resumption(craft: Craft, procedure: Procedure) -> int:
    """The interrupted phase again. If that needed the target in sight, go back to where it was found."""
    if craft.duty and (craft.duty.berthed or craft.duty.failed):
        return procedure.repeated.start
    step = craft.memory.step
    names = [phase.name for phase, _ in procedure.steps]
    holding = craft.memory.cargo is not None or craft.telemetry.net_stage in (CLOSED, HOLDING)
    delivering = any(Tag.DELIVERY in phase.tags for phase, _ in procedure.steps[:step])
    if delivering or not holding:
        while needed := procedure.steps[step][0].needs:
            step = max(index for index in range(step) if names[index] == needed)
    return step
