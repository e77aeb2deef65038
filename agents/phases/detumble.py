import math

from agents.craft import Craft, Steps
from agents.phase import phase
from agents.routines import acquire_sun, damp_rates
from agents.settings import Positive, Settings
from twin.constants import HOUR_S


class DetumbleSettings(Settings):
    rate_deg_s: Positive = 1.0
    timeout_h: Positive = 24.0
    face_sun: bool = True


@phase(DetumbleSettings)
def detumble(craft: Craft, settings: DetumbleSettings) -> Steps:
    """Damp the tip-off rate with the torquers, then turn the panels to the Sun on the wheels."""
    yield from damp_rates(craft, math.radians(settings.rate_deg_s), settings.timeout_h * HOUR_S)
    craft.log("detumbled", f"The rate is below {settings.rate_deg_s:g} °/s")
    if settings.face_sun:
        yield from acquire_sun(craft)
        craft.log("sun_acquired", "The panels face the Sun")
