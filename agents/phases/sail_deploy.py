"""Lowering the orbit, and opening the drag sail."""

import math

from agents.aborts import PhaseFailed
from agents.craft import Craft, Steps
from agents.executive.phase import phase
from agents.navigation.orbit import Orbit
from agents.procedures.burns import burn, burn_lead_s, largest_burn_m_s
from agents.procedures.pointing import idle
from agents.procedures.routines import coast, determine_orbit, wind_in
from subsystems.interface.segment import Above, Fidelity
from subsystems.interface.tags import Tag
from twin.astro.constants import DAY_S, EARTH_RADIUS_M, MU_EARTH_M3_S2
from twin.core.settings import NotNegative, Positive, Settings
from twin.geometry.vectors import unit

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
        at_s = orbit.next_pass_s(anomaly_rad, craft.now_s + burn_lead_s(craft))
        _, v_gcrf = orbit.at(at_s).state_gcrf(craft.almanac.epoch_s)
        craft.memory.planned_m_s += size_m_s
        yield from coast(craft, at_s - burn_lead_s(craft))
        yield from burn(craft, unit(v_gcrf) * -size_m_s, at_s, "lower the orbit")


def _next_lowering(orbit: Orbit, floor_m: float) -> tuple[float, float]:
    """Where to burn, as a mean anomaly, and how much: the perigee comes down to the floor, then the apogee."""
    at_apogee_m_s = _slowing_m_s(orbit.apogee_m, orbit.perigee_m, floor_m)
    if at_apogee_m_s >= 4 * _WORTH_BURNING_M_S:
        return math.pi, at_apogee_m_s
    return 0.0, _slowing_m_s(orbit.perigee_m, orbit.apogee_m, floor_m)


def _slowing_m_s(here_m: float, opposite_m: float, wanted_m: float) -> float:
    """The burn at one apsis that brings the other to a wanted altitude, by vis-viva."""

    def speed_m_s(other_m: float) -> float:
        here = here_m + EARTH_RADIUS_M
        other = other_m + EARTH_RADIUS_M
        return math.sqrt(2 * MU_EARTH_M3_S2 * other / (here * (here + other)))

    return speed_m_s(opposite_m) - speed_m_s(wanted_m)
