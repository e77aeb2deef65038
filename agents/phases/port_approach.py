"""Flying into a depot's docking port."""

from agents.aborts import Abandon
from agents.craft import Craft, Steps
from agents.executive.phase import phase
from agents.procedures.proximity.camera_tracking import relative, watch
from agents.procedures.proximity.creeping import creep_to
from agents.procedures.proximity.tumble import fitting_poses, sighted
from subsystems.interface.docking import PortSettings
from subsystems.interface.tags import Tag

_LOOK_S, _LOOKS = 20.0, 15
_GATE_M = 0.6
"""Behind the port. The craft lines up here."""
_LINED_UP, _IN_PORT = 0.7, 0.4
"""As shares of the port's capture range."""
_CRUISE_M_S, _LEG_S = 0.04, 400.0


@phase(
    PortSettings,
    needs="rendezvous",
    tags=[Tag.PROXIMITY, Tag.CAPTURE],
    devices=["camera", "translation_thruster"],
    leaves=lambda settings: {"range_m": settings.port_m + _GATE_M, "in_port": True},
)
def port_approach(craft: Craft, settings: PortSettings) -> Steps:
    """Line up behind the depot's port, and creep into it on the camera's poses."""
    contact_m = settings.port_m + craft.datasheet.berthing.half_length_m
    legs = (contact_m + _GATE_M, _CRUISE_M_S, _LINED_UP), (contact_m, settings.contact_m_s / 2, _IN_PORT)
    with fitting_poses(craft):
        for _ in range(_LOOKS):
            if not sighted(craft).filter:
                yield from watch(craft, craft.now_s + _LOOK_S)
        if not sighted(craft).filter:
            raise Abandon("the camera could not fit the depot's pose")
        for behind_m, speed_m_s, share in legs:
            within_m = share * settings.capture_m
            if not (yield from creep_to(craft, behind_m, speed_m_s, within_m, _LEG_S)):
                raise Abandon(
                    "the craft did not settle on the port's axis",
                    remedy="raise phases.port_approach.capture_m",
                )
    craft.log("at_port", f"At the port, {relative(craft).range_m:.2f} m from the depot's centre")
