"""Flying one burn on whichever thrusters suit it and still work."""

from agents.aborts import PhaseFailed
from agents.craft import Craft, Steps
from agents.procedures.agility import slew_s
from agents.procedures.firing import (
    Thrusters,
    firing_s,
    largest_firing_m_s,
    main_thrusters,
    transfer_thrusters,
    translation_thrusters,
)
from agents.procedures.pointing import thrusting_along
from agents.procedures.routines import pointing_remedy, regain_attitude, settle
from subsystems.interface.segment import Above, Below, Fidelity
from subsystems.interface.telemetry import ADCS_SHED, PAYLOAD_SHED
from twin.geometry.vectors import Vec, norm, unit

_LARGEST_TRANSLATION_M_S = 0.25
"""For more, it pays to turn and use the main thrusters."""
ARC_FLOOR_CHARGE = 0.45
"""A long burn is cut short here."""
_LONG_BURN_S = 60.0
_LOADED_WHEELS, _FULL_WHEELS = 0.15, 0.85
_SETTLING_S = 150.0
"""Flown in full before a burn that needs no turn."""


def largest_burn_m_s(craft: Craft) -> float:
    """The most that one burn of a transfer should be asked for."""
    return largest_firing_m_s(craft, transfer_thrusters(craft))


def burn_lead_s(craft: Craft) -> float:
    """How long before its middle the largest burn must be begun."""
    return slew_s(craft) + firing_s(craft, transfer_thrusters(craft), largest_burn_m_s(craft)) / 2


def needs_turning(craft: Craft, size_m_s: float) -> bool:
    """Whether a burn is better made along the craft's axis than by translating."""
    if not craft.has("translation_thruster"):
        return True
    small = translation_thrusters(craft)
    return size_m_s > min(_LARGEST_TRANSLATION_M_S, largest_firing_m_s(craft, small))


def pulsed_thrusters(craft: Craft, turning: bool) -> Thrusters:
    return main_thrusters(craft) if turning and craft.has("thruster") else translation_thrusters(craft)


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
            turning = needs_turning(craft, size_m_s) if turning is None else turning
            yield from _pulsed(craft, delta_v_gcrf, at_s, turning or not craft.has("translation_thruster"))
    finally:
        craft.bus.stop_burn()
        if gained_m_s := norm(craft.telemetry.booked_delta_v_gcrf - counted):
            craft.log(
                "burn", f"Burn of {gained_m_s:.3g} m/s: {purpose}", delta_v_m_s=gained_m_s, purpose=purpose
            )


def _pulsed(craft: Craft, delta_v_gcrf: Vec, at_s: float, turning: bool) -> Steps:
    size_m_s = norm(delta_v_gcrf)
    on_main = turning and craft.has("thruster")
    if not (on_main or craft.has("translation_thruster")):
        raise PhaseFailed("no thruster is left")
    if size_m_s > craft.chemical_delta_v_m_s:
        raise PhaseFailed(
            f"out of propellant for a burn of {size_m_s:.2f} m/s",
            cause="out of propellant",
            remedy="raise craft.propulsion.propellant_kg",
        )
    duration_s = firing_s(craft, pulsed_thrusters(craft, turning), size_m_s)
    yield from _get_ready(craft, delta_v_gcrf if turning else None, at_s - duration_s / 2)
    craft.bus.start_burn(delta_v_gcrf, on_main)
    ends = [Below("burning", 0), Above("shed_level", ADCS_SHED)]
    filling = duration_s > _LONG_BURN_S or craft.telemetry.wheel_load > _LOADED_WHEELS
    if filling and craft.memory.relative is None:  # the next plan makes up for what is cut off
        ends += [Above("wheel_load", _FULL_WHEELS), Below("charge", ARC_FLOOR_CHARGE)]
    yield from craft.fly(Fidelity.SIX_DOF, 3 * duration_s + 30, *ends)
    if on_main:
        craft.bus.stop_burn()
        yield from craft.fly(Fidelity.SIX_DOF, 10.0)  # the wheels take over


def _ion_arc(craft: Craft, delta_v_gcrf: Vec, at_s: float) -> Steps:
    """An arc is cut short, or left out, when the battery cannot carry it. Guidance makes up for that later."""
    duration_s = firing_s(craft, transfer_thrusters(craft), norm(delta_v_gcrf))
    yield from craft.fly(Fidelity.COWELL, at_s - duration_s / 2 - slew_s(craft) - craft.now_s)
    if craft.telemetry.charge > ARC_FLOOR_CHARGE:
        yield from _get_ready(craft, delta_v_gcrf, at_s - duration_s / 2)
        craft.bus.start_ion_thruster()
        flat = Below("charge", ARC_FLOOR_CHARGE), Above("shed_level", PAYLOAD_SHED)
        yield from craft.fly(Fidelity.COWELL, duration_s, *flat)


def _get_ready(craft: Craft, direction_gcrf: Vec | None, ignition_s: float) -> Steps:
    lead_s = slew_s(craft) if direction_gcrf is not None else _SETTLING_S
    yield from craft.fly(Fidelity.COWELL, ignition_s - lead_s - craft.now_s)
    if direction_gcrf is not None:
        if craft.is_tumbling:
            yield from regain_attitude(craft)
        craft.point(thrusting_along(craft.datasheet, unit(direction_gcrf)))
        if not (yield from settle(craft, lead_s + craft.period_s)):
            raise PhaseFailed("cannot point the thrusters", remedy=pointing_remedy(craft))
    yield from craft.fly(Fidelity.SIX_DOF, ignition_s - craft.now_s)
