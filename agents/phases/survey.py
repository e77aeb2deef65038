"""The phases of a craft that points at the zenith and listens."""

import math
from typing import Annotated

from pydantic import Field

from agents.aborts import PhaseFailed
from agents.craft import Craft, Steps
from agents.executive.phase import phase
from agents.procedures.pointing import facing_zenith
from agents.procedures.routines import settle
from subsystems.interface.bus import Process
from subsystems.interface.segment import Below, Fidelity
from subsystems.interface.tags import Tag
from twin.astro.constants import DAY_S
from twin.core.settings import NotNegative, Positive, Settings

HingeAngle = Annotated[float, Field(ge=0, le=180)]

_IN_PLACE_RAD = math.radians(1.0)
_TURNING_TIMEOUT_S = 300.0


class PanelDeploySettings(Settings):
    angle_deg: HingeAngle = 90.0


class CommissioningSettings(Settings):
    days: NotNegative = 7.0
    checkout_orbits: NotNegative = 4.0
    """Flown in 6-DOF flight, to try the attitude control by day and by night."""


class RadarSurveySettings(Settings):
    until_km: Positive = 230.0
    """It ends when the craft first dips below this height."""
    angle_deg: HingeAngle = 90.0
    sun_tracking_deg: float = Field(0.0, ge=0, le=90)
    """How far each panel may leave that angle to face the Sun."""


@phase(
    PanelDeploySettings,
    tags=[Tag.STARTUP],
    devices=["hinge"],
    leaves=lambda settings: {"hinge_deg": settings.angle_deg},
)
def panel_deploy(craft: Craft, settings: PanelDeploySettings) -> Steps:
    """Drive the hinged panels out."""
    yield from turn_panels(craft, settings.angle_deg)


@phase(CommissioningSettings, leaves={"pointing": facing_zenith})
def commissioning(craft: Craft, settings: CommissioningSettings) -> Steps:
    """Point at the zenith with the payload off, while the ground checks the craft out."""
    end_s = craft.now_s + settings.days * DAY_S
    yield from _face_zenith(craft)
    craft.log("zenith_acquired", "The craft points at the zenith")
    yield from craft.fly(
        Fidelity.SIX_DOF, min(settings.checkout_orbits * craft.period_s, end_s - craft.now_s)
    )
    yield from craft.fly(Fidelity.COWELL, end_s - craft.now_s)


@phase(
    RadarSurveySettings,
    devices=["radar"],
    leaves=lambda settings: {
        "pointing": facing_zenith,
        "hinge_deg": settings.angle_deg,
        "below_km": settings.until_km,
    },
)
def radar_survey(craft: Craft, settings: RadarSurveySettings) -> Steps:
    """Listen until the air has brought the craft down to the height at which it must stop."""
    yield from _face_zenith(craft)
    craft.bus.turn_panels(math.radians(settings.angle_deg), math.radians(settings.sun_tracking_deg))
    craft.bus.switch_payload(True)
    craft.log("radar_on", "The radar is on")
    try:
        yield from craft.fly(Fidelity.COWELL, math.inf, Below("height_m", settings.until_km * 1e3))
    finally:
        craft.bus.switch_payload(False)
    craft.log("radar_off", f"Down to {settings.until_km:g} km: the radar is off")


def turn_panels(craft: Craft, angle_deg: float) -> Process[None]:
    craft.bus.turn_panels(math.radians(angle_deg))
    if (
        yield from craft.fly(
            Fidelity.SIX_DOF, _TURNING_TIMEOUT_S, Below("hinge_lag_rad", _IN_PLACE_RAD, for_s=2.0)
        )
    ):
        craft.log("panels_turned", f"The panels are at {angle_deg:g}°", angle_deg=angle_deg)
    else:
        craft.fdir.report(craft, "hinge")


def _face_zenith(craft: Craft) -> Steps:
    craft.point(facing_zenith(craft.datasheet))
    if not (yield from settle(craft, 3 * craft.period_s)):
        raise PhaseFailed("cannot point at the zenith")
