"""The approach through the hold points."""

from agents.craft import Craft, Steps
from agents.executive.phase import phase
from agents.phases.defaults import approach_defaults
from agents.procedures.proximity.hold_points import ApproachSettings, close_in
from subsystems.interface.tags import Tag


@phase(
    ApproachSettings,
    needs="tracking",
    tags=[Tag.THRUSTING, Tag.PROXIMITY],
    devices=["camera", ("thruster", "translation_thruster")],
    defaults=approach_defaults,
    leaves=lambda settings: {"range_m": settings.hold_points_m[-1]},
)
def rendezvous(craft: Craft, settings: ApproachSettings) -> Steps:
    """Hop through the hold points to within the net's reach."""
    yield from close_in(craft, settings)
