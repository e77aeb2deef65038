"""The first phase: drifting clear of the deployer."""

import math

from agents.craft import Craft, Steps
from agents.executive.phase import phase
from agents.procedures.pointing import rate_damping
from subsystems.interface.segment import Above, Fidelity
from subsystems.interface.tags import Tag
from twin.core.settings import NotNegative, Settings


class InsertionSettings(Settings):
    quiet_s: NotNegative = 1800.0
    """The CubeSat Design Specification allows no deployment for 30 minutes."""
    open_wings: bool = True


@phase(
    InsertionSettings,
    tags=[Tag.STARTUP, Tag.STOWED],
    leaves=lambda settings: {"wings_out": settings.open_wings, "pointing": lambda _: rate_damping()},
)
def insertion(craft: Craft, settings: InsertionSettings) -> Steps:
    """Drift clear of the deployer, open the wings, and wake the attitude sensors."""
    yield from craft.fly(Fidelity.SIX_DOF, settings.quiet_s)
    while settings.open_wings:
        craft.bus.release_wings()
        opened = yield from craft.fly(Fidelity.SIX_DOF, 300.0, Above("panels_out", 1))
        if opened or craft.fdir.report(craft, "wings") != "retry":
            break
    craft.point(rate_damping())
    yield from craft.fly(Fidelity.SIX_DOF, 1.0)
    craft.log("tip_off", f"Tumbling at {math.degrees(craft.telemetry.rate_rad_s):.1f} °/s")
