"""Damping the tumble that the deployer leaves."""

import math

from agents.craft import Craft, Steps
from agents.executive.phase import phase
from agents.procedures.agility import calm_rad_s
from agents.procedures.pointing import facing_sun
from agents.procedures.routines import acquire_sun, calm_down
from subsystems.interface.tags import Tag
from twin.astro.constants import DAY_S
from twin.core.settings import Positive, Settings


class DetumbleSettings(Settings):
    rate_deg_s: Positive | None = None
    """Unset, the rate from which the wheels can take over: 1 °/s at the most."""
    timeout_h: Positive | None = None
    """Unset, four times what the torquers should need, and a day at the least."""
    face_sun: bool = True


@phase(
    DetumbleSettings,
    tags=[Tag.STARTUP],
    devices=["gyro", "magnetometer", "torquer"],
    leaves=lambda settings: {"calm": True} | ({"pointing": facing_sun} if settings.face_sun else {}),
)
def detumble(craft: Craft, settings: DetumbleSettings) -> Steps:
    """Damp the tip-off rate with the torquers, then turn the panels to the Sun on the wheels."""
    yield from calm_down(craft, settings.rate_deg_s, settings.timeout_h, DAY_S)
    craft.log(
        "detumbled", f"The rate is below {settings.rate_deg_s or math.degrees(calm_rad_s(craft)):.2g} °/s"
    )
    if settings.face_sun:
        yield from acquire_sun(craft)
        craft.log("sun_acquired", "The panels face the Sun")
