"""The two phases of an approach to a tumbling body."""

from agents.aborts import PhaseFailed
from agents.berthing.final_approach import berth, leaving_safely
from agents.berthing.inspection import InspectionSettings, await_go, inspect
from agents.craft import Craft, Steps
from agents.executive.phase import phase
from agents.guidance.close.settings import GuidanceSettings
from subsystems.interface.tags import Tag

_CLOSE_DEVICES = ("camera", "translation_thruster")


@phase(InspectionSettings, needs="rendezvous", tags=[Tag.PROXIMITY], devices=_CLOSE_DEVICES)
def inspection(craft: Craft, settings: InspectionSettings) -> Steps:
    """Hold at the start until the tumble is known and, if an approach follows, until that is due."""
    guidance = craft.memory.settings.get("approach", GuidanceSettings())
    yield from leaving_safely(craft, guidance, _inspect(craft, settings, guidance))


@phase(
    GuidanceSettings,
    needs="inspection",
    tags=[Tag.PROXIMITY, Tag.BERTHING],
    devices=_CLOSE_DEVICES,
    leaves={"cargo": "arm"},
)
def approach(craft: Craft, settings: GuidanceSettings) -> Steps:
    """Bring the docking points together, and grab the target if the craft has an arm."""
    notes = craft.memory.notes
    rules = craft.memory.settings["inspection"]
    if craft.memory.cargo is not None:
        return
    if "due_approach" not in notes:  # the run starts in this phase
        yield from inspection(craft, rules)
    yield from leaving_safely(craft, settings, berth(craft, notes.pop("due_approach"), rules, settings))


def _inspect(craft: Craft, settings: InspectionSettings, guidance: GuidanceSettings) -> Steps:
    if lacking := [device for device in _CLOSE_DEVICES if not craft.has(device)]:
        raise PhaseFailed(f"the craft has no {lacking[0].replace('_', ' ')} for work this close")
    yield from inspect(craft, settings, guidance)
    if "approach" in craft.memory.settings:
        craft.memory.notes["due_approach"] = yield from await_go(craft, settings, guidance)
