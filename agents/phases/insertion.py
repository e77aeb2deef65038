import math

from agents.attitudes import rate_damping
from agents.craft import Craft, Steps
from agents.phase import phase
from agents.settings import NotNegative, Settings
from subsystems.segment import Above, Gear


class InsertionSettings(Settings):
    quiet_s: NotNegative = 1800.0
    """The CubeSat Design Specification allows no deployment for 30 minutes."""
    open_wings: bool = True


@phase(InsertionSettings)
def insertion(craft: Craft, settings: InsertionSettings) -> Steps:
    """Drift clear of the deployer, open the wings, and wake the attitude sensors."""
    yield from craft.fly(Gear.RIGID, settings.quiet_s)
    while settings.open_wings:
        craft.bus.release_wings()
        opened = yield from craft.fly(Gear.RIGID, 300.0, Above("panels_out", 1))
        if opened or craft.fdir.report(craft, "wings") != "retry":
            break
    craft.point(rate_damping())
    yield from craft.fly(Gear.RIGID, 1.0)
    craft.log("tip_off", f"Tumbling at {math.degrees(craft.telemetry.rate_rad_s):.1f} °/s")
