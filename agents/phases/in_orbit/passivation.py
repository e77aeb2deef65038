"""Passivation: leaving no stored energy aboard that could break the craft up."""

from collections.abc import Iterator
from typing import Literal

from pydantic import Field

from agents.aborts import PhaseFailed
from agents.craft import Craft, Steps
from agents.executive.phase import PHASES, phase
from agents.fdir.safe_mode import leave_target
from agents.procedures.operating.checks import CheckedSettings, Objection
from agents.procedures.operating.orbit_changes import OrbitGoal, change_orbit
from agents.procedures.operating.payloads import go_quiet
from agents.procedures.pointing import idle, rate_damping
from agents.procedures.routines import determine_orbit, wind_in
from subsystems.interface.bus import Process
from subsystems.interface.segment import Above, Below, Fidelity
from subsystems.interface.tags import Tag
from subsystems.interface.telemetry import BLACKOUT
from twin.astro.constants import EARTH_RADIUS_M, HOUR_S, MU_EARTH_M3_S2
from twin.core.settings import Positive

_USABLE = 0.93
"""The share of the gauged ΔV that is planned for. The rest covers the gauge's error and the losses, and is vented."""
_STILL = 0.01
_RUN_DOWN_S = 1800.0
_LEAST_VENT_KG = 1e-3


class PassivationSettings(CheckedSettings):
    propellant: Literal["vent", "burn"] = "vent"
    """With "burn" it first lowers the orbit, if the craft can still point and thrust. What is left is vented."""
    lowest_km: float = Field(350.0, ge=200)
    """No burn takes the orbit below this."""
    vent_h: Positive = 1.0
    discharge_h: Positive = 6.0
    """How long the resistor alone would take to drain a full battery."""

    def objections(self, craft: Craft) -> Iterator[Objection]:
        names = list(craft.memory.settings)
        own = next(index for index, name in enumerate(names) if craft.memory.settings[name] is self)
        for name in names[own + 1 :]:
            if not PHASES[name].disposal:
                problem = f"a passivated craft cannot fly {name}"
                yield Objection("mission.phases", problem, f"List {name} before {names[own]}.")


@phase(
    PassivationSettings,
    tags=[Tag.THRUSTING, Tag.DISPOSAL],
    leaves={"target": None, "pointing": lambda _: idle()},
)
def passivation(craft: Craft, settings: PassivationSettings) -> Steps:
    """Empty the tanks, stop the wheels, silence the radio, and drain and isolate the battery."""
    yield from leave_target(craft)
    in_control = not (craft.memory.crippled or craft.telemetry.sail_out)
    if in_control:
        yield from wind_in(craft)
    if settings.propellant == "burn" and in_control and craft.can_transfer:
        try:
            yield from _burn_off(craft, settings)
        except PhaseFailed as why:
            craft.log("lowering_stopped", f"Stopped lowering the orbit: {why}")
    elif settings.propellant == "burn":
        craft.log("lowering_stopped", "The craft cannot thrust, so its propellant is vented")
    craft.fdir.enter(craft, None)
    craft.memory.crippled = True
    vented_kg = yield from _vent(craft, settings)
    if in_control:
        craft.point(rate_damping())
        yield from craft.fly(Fidelity.SIX_DOF, _RUN_DOWN_S, Below("wheel_load", _STILL, for_s=10.0))
    go_quiet(craft)
    craft.bus.passivate(craft.datasheet.battery_j / (settings.discharge_h * HOUR_S))
    yield from craft.fly(Fidelity.COWELL, 2 * settings.discharge_h * HOUR_S, Above("shed_level", BLACKOUT))
    text = f"Passivated: {vented_kg:.3g} kg vented, the wheels still, the radio silent and the battery flat"
    craft.log("passivated", text, vented_kg=vented_kg)


def _burn_off(craft: Craft, settings: PassivationSettings) -> Steps:
    """Lower the orbit evenly, by as much as the tank gives."""
    orbit = yield from determine_orbit(craft)
    speed_m_s = orbit.semi_major_axis_m * orbit.mean_motion_rad_s
    reachable_m = MU_EARTH_M3_S2 / (speed_m_s + _USABLE * craft.delta_v_left_m_s) ** 2
    floor_m = (EARTH_RADIUS_M + settings.lowest_km * 1e3) / (1 - abs(orbit.eccentricity))
    if max(reachable_m, floor_m) < orbit.semi_major_axis_m:
        goal = OrbitGoal(max(reachable_m, floor_m), within_m_s=0.5, purpose="lower the orbit")
        yield from change_orbit(craft, goal, "raise phases.passivation.lowest_km")


def _vent(craft: Craft, settings: PassivationSettings) -> Process[float]:
    own = craft.telemetry
    vent_s = settings.vent_h * HOUR_S
    fullest_kg = max(own.propellant_kg, own.ion_propellant_kg, _LEAST_VENT_KG)
    craft.bus.vent(fullest_kg / vent_s)
    yield from craft.fly(Fidelity.COWELL, 1.25 * vent_s)  # the gauge may read low
    return own.propellant_kg + own.ion_propellant_kg
