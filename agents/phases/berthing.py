"""The two phases of an approach to a tumbling body."""

from agents.aborts import PhaseFailed
from agents.berthing.final_approach import berth, leaving_safely
from agents.berthing.inspection import InspectionSettings, await_go, inspect
from agents.berthing.keep_out import inspection_station
from agents.craft import Craft, Steps
from agents.executive.phase import PHASES, phase
from agents.guidance.close.settings import GuidanceSettings
from agents.procedures.proximity.camera_tracking import relative
from subsystems.interface.tags import Tag

_CLOSE_DEVICES = ("camera", "translation_thruster")
_CONTACT = {Tag.BERTHING, Tag.CAPTURE}


@phase(InspectionSettings, needs="rendezvous", tags=[Tag.PROXIMITY], devices=_CLOSE_DEVICES)
def inspection(craft: Craft, settings: InspectionSettings) -> Steps:
    """Hold at the last hold point until the tumble is known and, if an approach starts there, until that is due."""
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
    rules = craft.memory.settings["inspection"]
    if craft.memory.cargo is not None:
        return
    if relative(craft).spin is None:  # the run starts in this phase
        yield from inspection(craft, rules)
    yield from leaving_safely(craft, settings, _approach(craft, rules, settings))


def _inspect(craft: Craft, settings: InspectionSettings, guidance: GuidanceSettings) -> Steps:
    if lacking := [device for device in _CLOSE_DEVICES if not craft.has(device)]:
        raise PhaseFailed(f"the craft has no {lacking[0].replace('_', ' ')} for work this close")
    station = inspection_station(craft, guidance, _contact_follows(craft))
    yield from inspect(craft, settings, station)
    if "approach" in craft.memory.settings and station.start_m == guidance.start_m:
        craft.memory.notes["due_approach"] = yield from await_go(craft, settings, guidance)


def _approach(craft: Craft, rules: InspectionSettings, settings: GuidanceSettings) -> Steps:
    """After an inspection from farther out, the craft first closes to the start and waits there for a go."""
    path = craft.memory.notes.pop("due_approach", None) or (yield from await_go(craft, rules, settings))
    yield from berth(craft, path, rules, settings)


def _contact_follows(craft: Craft) -> bool:
    names = list(craft.memory.settings)
    return any(_CONTACT.intersection(PHASES[name].tags) for name in names[names.index("inspection") :])
