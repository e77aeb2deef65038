"""Flying one burn on whichever thrusters suit it and still work."""

from agents.aborts import PhaseFailed
from agents.craft import Craft, Steps
from agents.procedures.pointing import thrusting_along
from agents.procedures.routines import SLEW_LEAD_S, regain_attitude, settle
from subsystems.interface.segment import Above, Below, Fidelity
from subsystems.interface.telemetry import ADCS_SHED, PAYLOAD_SHED
from twin.geometry.vectors import Vec, norm, unit

LARGEST_BURN_M_S = 20.0
"""The wheels hold the roll during a burn, and a longer one could fill them."""
LARGEST_TRANSLATION_M_S = 0.25
_LONGEST_ARC_ORBITS = 1 / 6
"""An ion arc of this length loses under 5 % against an impulse."""
_ARC_BATTERY_SHARE = 0.4
_ARC_FLOOR_CHARGE = 0.45


def largest_burn_m_s(craft: Craft) -> float:
    """The most that one burn, or one arc of the ion thruster, should be asked for."""
    sheet = craft.datasheet
    if not craft.has_ion_drive:
        return LARGEST_BURN_M_S * craft.memory.burn_share
    arc_s = min(
        _LONGEST_ARC_ORBITS * craft.period_s, _ARC_BATTERY_SHARE * sheet.battery_j / sheet.ion_power_w
    )
    return sheet.ion_thrust_n * arc_s / craft.mass_kg


def burn_lead_s(craft: Craft) -> float:
    """How long before its middle the largest burn must be begun."""
    arc_s = (
        largest_burn_m_s(craft) * craft.mass_kg / craft.datasheet.ion_thrust_n if craft.has_ion_drive else 0.0
    )
    return SLEW_LEAD_S + arc_s / 2


def burn(craft: Craft, delta_v_gcrf: Vec, at_s: float, purpose: str, turning: bool | None = None) -> Steps:
    """Gain a velocity around a time. A large burn turns the craft first; a small one keeps its attitude.

    The ion thruster serves only while no target is tracked: a hop needs its burns short.
    """
    size_m_s = norm(delta_v_gcrf)
    if size_m_s < craft.datasheet.smallest_burn_m_s:
        return
    counted = craft.telemetry.booked_delta_v_gcrf
    try:
        if craft.has_ion_drive and craft.memory.relative is None:
            yield from _ion_arc(craft, delta_v_gcrf, at_s)
        else:
            turning = size_m_s > LARGEST_TRANSLATION_M_S if turning is None else turning
            yield from _pulsed(craft, delta_v_gcrf, at_s, turning or not craft.has("translation_thruster"))
    finally:
        craft.bus.stop_burn()
        if gained_m_s := norm(craft.telemetry.booked_delta_v_gcrf - counted):
            craft.log(
                "burn", f"Burn of {gained_m_s:.3g} m/s: {purpose}", delta_v_m_s=gained_m_s, purpose=purpose
            )


def _pulsed(craft: Craft, delta_v_gcrf: Vec, at_s: float, turning: bool) -> Steps:
    sheet = craft.datasheet
    size_m_s = norm(delta_v_gcrf)
    on_main = turning and craft.has("thruster")
    if not (on_main or craft.has("translation_thruster")):
        raise PhaseFailed("no thruster is left")
    if size_m_s > craft.chemical_delta_v_m_s:
        raise PhaseFailed(f"out of propellant for a burn of {size_m_s:.2f} m/s", cause="out of propellant")
    duration_s = (
        size_m_s * craft.mass_kg / (0.8 * sheet.main_thrust_n if on_main else sheet.translation_thrust_n)
    )
    yield from _get_ready(craft, delta_v_gcrf if turning else None, at_s - duration_s / 2)
    craft.bus.start_burn(delta_v_gcrf, on_main)
    yield from craft.fly(
        Fidelity.SIX_DOF, 3 * duration_s + 30, Below("burning", 0), Above("shed_level", ADCS_SHED)
    )
    if on_main:
        craft.bus.stop_burn()
        yield from craft.fly(Fidelity.SIX_DOF, 10.0)  # the wheels take over


def _ion_arc(craft: Craft, delta_v_gcrf: Vec, at_s: float) -> Steps:
    """An arc is cut short, or left out, when the battery cannot carry it. Guidance makes up for that later."""
    sheet = craft.datasheet
    duration_s = norm(delta_v_gcrf) * craft.mass_kg / sheet.ion_thrust_n
    yield from craft.fly(Fidelity.COWELL, at_s - duration_s / 2 - SLEW_LEAD_S - craft.now_s)
    if craft.telemetry.charge > _ARC_FLOOR_CHARGE:
        yield from _get_ready(craft, delta_v_gcrf, at_s - duration_s / 2)
        craft.bus.start_ion_thruster()
        flat = Below("charge", _ARC_FLOOR_CHARGE), Above("shed_level", PAYLOAD_SHED)
        yield from craft.fly(Fidelity.COWELL, duration_s, *flat)


def _get_ready(craft: Craft, direction_gcrf: Vec | None, ignition_s: float) -> Steps:
    yield from craft.fly(Fidelity.COWELL, ignition_s - SLEW_LEAD_S - craft.now_s)
    if direction_gcrf is not None:
        if craft.is_tumbling:
            yield from regain_attitude(craft)
        craft.point(thrusting_along(craft.datasheet, unit(direction_gcrf)))
        if not (yield from settle(craft, SLEW_LEAD_S + craft.period_s)):
            raise PhaseFailed("cannot point the thrusters")
    yield from craft.fly(Fidelity.SIX_DOF, ignition_s - craft.now_s)
