"""The phases of a craft that records its own re-entry."""

import math

from agents.craft import Craft, Steps
from agents.executive.phase import phase
from agents.phases.survey import HingeAngle, turn_panels
from agents.procedures.pointing import idle, nose_first, rate_damping
from agents.procedures.routines import settle
from subsystems.interface.segment import Above, Below, Fidelity
from subsystems.interface.tags import Tag
from twin.astro.constants import DAY_S
from twin.core.settings import Positive, Settings

_SLEW_TIMEOUT_S = 600.0
_LONGEST_RESOLVED_S = 20 * DAY_S
"""Of 6-DOF flight. An eccentric orbit can skim the air for months."""
_HOT = Above("wall_c", 150.0)
"""A wall temperature that only re-entry heating gives. It ends each wait for a height if the GNSS has failed."""


class ShuttlecockSettings(Settings):
    angle_deg: HingeAngle = 135.0
    stable_below_km: Positive = 250.0
    """Above it the air is too thin to hold the craft, which waits."""
    until_km: Positive = 150.0


class ReentrySettings(Settings):
    broadcast_below_km: Positive = 122.5


@phase(
    ShuttlecockSettings,
    tags=[Tag.DISPOSAL],
    devices=["hinge"],
    leaves=lambda settings: {
        "pointing": lambda _: nose_first(),
        "hinge_deg": settings.angle_deg,
        "below_km": settings.until_km,
    },
)
def shuttlecock(craft: Craft, settings: ShuttlecockSettings) -> Steps:
    """Turn nose first, sweep the panels back, and let the air hold the craft while the torquers damp its swing."""
    low, done = (Below("height_m", km * 1e3) for km in (settings.stable_below_km, settings.until_km))
    if craft.telemetry.height_m > low.limit:
        craft.fdir.enter(craft, None)
        craft.point(idle())
        yield from craft.fly(Fidelity.AVERAGED, math.inf, low, _HOT)
    if not (craft.memory.crippled or craft.memory.failure):
        craft.point(nose_first())
        yield from settle(craft, _SLEW_TIMEOUT_S)
    craft.fdir.enter(craft, "shuttlecock", disposing=True)
    yield from turn_panels(craft, settings.angle_deg)
    craft.fdir.enter(craft, None)
    craft.point(rate_damping())
    if not (yield from craft.fly(Fidelity.SIX_DOF, _LONGEST_RESOLVED_S, done, _HOT)):
        yield from craft.fly(Fidelity.COWELL, math.inf, done, _HOT)


@phase(ReentrySettings, tags=[Tag.DISPOSAL])
def reentry(craft: Craft, settings: ReentrySettings) -> Steps:
    """Switch attitude control off, and broadcast for as long as anything works."""
    craft.fdir.enter(craft, None)
    craft.point(idle())
    yield from craft.fly(
        Fidelity.SIX_DOF, math.inf, Below("height_m", settings.broadcast_below_km * 1e3), _HOT
    )
    if craft.has("relay"):
        craft.bus.switch_relay(True)
        craft.log("broadcast", "The broadcast begins")
    yield from craft.fly(Fidelity.SIX_DOF, math.inf)
