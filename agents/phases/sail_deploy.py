"""Lowering the orbit, and opening the drag sail."""

import math

from agents.aborts import PhaseFailed
from agents.craft import Craft, Steps
from agents.executive.phase import phase
from agents.navigation.orbit import Orbit
from agents.procedures.burns import burn_lead_s, largest_burn_m_s
from agents.procedures.lowering import slow_down, slowing_m_s
from agents.procedures.pointing import idle
from agents.procedures.routines import determine_orbit, wind_in
from subsystems.interface.segment import Above, Fidelity
from subsystems.interface.tags import Tag
from twin.astro.constants import DAY_S
from twin.core.settings import NotNegative, Positive, Settings

_WORTH_BURNING_M_S = 0.5


class SailDeploySettings(Settings):
    lower_orbit: bool = True
    lowest_perigee_km: Positive = 350.0
    """Lower down, the air would overpower the wheels before the last burn."""
    residual_m_s: NotNegative = 1.0
    max_days: Positive = 60.0
    """How long to go on lowering. Only low thrust comes near it."""


@phase(
    SailDeploySettings,
    tags=[Tag.THRUSTING, Tag.DISPOSAL],
    devices=["sail"],
    leaves={"target": None, "sail_out": True, "pointing": lambda _: idle()},
)
def sail_deploy(craft: Craft, settings: SailDeploySettings) -> Steps:
    """Spend the spare propellant on lowering the orbit, then open the sail."""
    able = craft.can_transfer and not (craft.memory.crippled or craft.telemetry.sail_out)
    if settings.lower_orbit and able:
        try:
            yield from wind_in(craft)
            yield from _lower_orbit(craft, settings)
        except PhaseFailed as why:
            craft.log("lowering_stopped", f"Stopped lowering the orbit: {why}")
    craft.point(idle())
    craft.memory.crippled = True  # from here on there is no attitude to recover
    while craft.telemetry.sail_out < 1:
        craft.bus.release_sail()
        opened = yield from craft.fly(Fidelity.SIX_DOF, 600.0, Above("sail_out", 1))
        if not opened and craft.fdir.report(craft, "sail_stuck") != "retry":
            break
    if not craft.telemetry.sail_out:
        craft.log("no_sail", "The sail did not open")


def _lower_orbit(craft: Craft, settings: SailDeploySettings) -> Steps:
    floor_m = settings.lowest_perigee_km * 1e3
    give_up_s = craft.now_s + settings.max_days * DAY_S
    while craft.now_s < give_up_s:
        spare_m_s = craft.delta_v_left_m_s - settings.residual_m_s
        if spare_m_s < _WORTH_BURNING_M_S:
            return
        orbit = yield from determine_orbit(craft)
        anomaly_rad, wanted_m_s = _next_lowering(orbit, floor_m)
        if wanted_m_s < _WORTH_BURNING_M_S:
            return
        size_m_s = min(wanted_m_s, spare_m_s, largest_burn_m_s(craft))
        yield from slow_down(
            craft, orbit, orbit.next_pass_s(anomaly_rad, craft.now_s + burn_lead_s(craft)), size_m_s
        )


def _next_lowering(orbit: Orbit, floor_m: float) -> tuple[float, float]:
    """Where to burn, as a mean anomaly, and how much: the perigee comes down to the floor, then the apogee."""
    at_apogee_m_s = slowing_m_s(orbit.apogee_m, orbit.perigee_m, floor_m)
    if at_apogee_m_s >= 4 * _WORTH_BURNING_M_S:
        return math.pi, at_apogee_m_s
    return 0.0, slowing_m_s(orbit.perigee_m, orbit.apogee_m, floor_m)
