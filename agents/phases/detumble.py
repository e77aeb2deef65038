"""Damping the tumble that the deployer leaves."""

import math

from agents.craft import Craft, Steps
from agents.executive.phase import phase
from agents.procedures.pointing import facing_sun
from agents.procedures.routines import acquire_sun, damp_rates
from subsystems.interface.tags import Tag
from twin.astro.constants import HOUR_S
from twin.core.settings import Positive, Settings


class DetumbleSettings(Settings):
    rate_deg_s: Positive = 1.0
    timeout_h: Positive = 24.0
    face_sun: bool = True


@phase(
    DetumbleSettings,
    tags=[Tag.STARTUP],
    devices=["gyro", "magnetometer", "torquer"],
    leaves=lambda settings: {"calm": True} | ({"pointing": facing_sun} if settings.face_sun else {}),
)
def detumble(craft: Craft, settings: DetumbleSettings) -> Steps:
    """Damp the tip-off rate with the torquers, then turn the panels to the Sun on the wheels."""
    yield from damp_rates(craft, math.radians(settings.rate_deg_s), settings.timeout_h * HOUR_S)
    craft.log("detumbled", f"The rate is below {settings.rate_deg_s:g} °/s")
    if settings.face_sun:
        yield from acquire_sun(craft)
        craft.log("sun_acquired", "The panels face the Sun")
