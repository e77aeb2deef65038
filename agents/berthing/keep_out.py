"""How the rendezvous's keep-out sphere and last hold point bind the work that follows it."""

from agents.craft import Craft
from agents.guidance.close.settings import GuidanceSettings
from agents.procedures.proximity.hold_points import ApproachSettings

STAND_OFF = 1.15
"""The least distance of a station, in radii of the sphere. A craft may be a tenth off its station."""


def inspection_station(craft: Craft, guidance: GuidanceSettings, contact_follows: bool) -> GuidanceSettings:
    """The guidance with its safe points moved out to the last hold point, and clear of the sphere.

    A last hold point inside the sphere is the start of a capture, so the craft may stay there if one follows.
    """
    rendezvous = _rendezvous(craft)
    hold_m = rendezvous.hold_points_m[-1]
    if hold_m >= rendezvous.keep_out_m or not contact_follows:
        hold_m = max(hold_m, STAND_OFF * rendezvous.keep_out_m)
    return guidance.model_copy(update={"start_m": max(hold_m, guidance.start_m)})


def keep_out_m(craft: Craft, sweeps_m: float) -> float:
    """The radius that a craft which has left must stay outside: the sphere's, or the two bodies' if that is more."""
    return max(sweeps_m, _rendezvous(craft).keep_out_m)


def station_keep_out_m(craft: Craft, station: GuidanceSettings, sweeps_m: float) -> float:
    """The same for a craft that drifts at a station. Inside the sphere, only the two bodies bind it."""
    radius_m = keep_out_m(craft, sweeps_m)
    return radius_m if station.start_m > radius_m else sweeps_m


def _rendezvous(craft: Craft) -> ApproachSettings:
    return craft.memory.settings.get("rendezvous", ApproachSettings())
