"""The CubeSat agent: it flies the listed phases in turn, and skips to disposal when one fails."""

from collections.abc import Sequence

from agents.craft import Craft, PhaseFailed, PhaseRecord, Steps
from agents.phase import Phase
from agents.settings import Settings
from subsystems.bus import MissionOver

Procedure = Sequence[tuple[Phase, Settings]]


def fly_mission(craft: Craft, procedure: Procedure) -> Steps:
    try:
        for phase, settings in procedure:
            if phase.disposal or not any(record.failure for record in craft.memory.phases):
                yield from _fly_phase(craft, phase, settings)
    except MissionOver:
        pass


def _fly_phase(craft: Craft, phase: Phase, settings: Settings) -> Steps:
    record = PhaseRecord(phase.name, craft.now_s)
    craft.memory.phases.append(record)
    craft.log("phase", f"Phase {phase.name} begins", phase=phase.name)
    try:
        yield from phase.fly(craft, settings)
    except PhaseFailed as failure:
        record.failure = str(failure)
        craft.log("phase_failed", f"Phase {phase.name} failed: {failure}", phase=phase.name)
        craft.memory.relative = None
        craft.bus.switch_payload(False)
        craft.surveillance.task([])
    finally:
        record.end_s = craft.now_s
