"""Manoeuvres that a user's phase asks for: a stated burn of any size, and a transfer to behind an object."""

from agents.aborts import PhaseFailed
from agents.craft import Craft, Steps
from agents.planning.drift import CLOSING_M_S, FAR_STAGE_M
from agents.procedures.burns import burn_lead_s, largest_burn_m_s
from agents.procedures.element_sets import await_element_sets
from agents.procedures.operating.orbit_changes import afford, burn_at
from agents.procedures.proximity.camera_tracking import relative, watch
from agents.procedures.proximity.hops import lead_s, nudge
from agents.procedures.routines import coast, determine_orbit
from agents.procedures.target_choice import NEAR, SEARCHING, TargetLost, itinerary_of
from agents.procedures.transfers import Move, transfer
from subsystems.interface.bus import Process
from twin.astro.frames import lvlh_axes
from twin.geometry.vectors import Vec, norm, transposed

_NEAR_ENOUGH = 0.01
"""The share of a burn that may be left unflown."""
_MOST_IDLE_TRIES = 5
_STAGE_M = 40e3
_STAGE_ORBITS = 10


def burn_in_parts(craft: Craft, delta_v: Vec, in_lvlh: bool, after_s: float) -> Process[float]:
    """Fly a burn at one place in the orbit, on as many passes as it takes. Returns the m/s counted."""
    size_m_s = norm(delta_v)
    if size_m_s == 0.0:
        return 0.0
    if not (craft.can_transfer or craft.has("translation_thruster")):
        raise PhaseFailed("no thruster is left", remedy="fit craft.propulsion.main")
    least_m_s = craft.datasheet.smallest_burn_m_s
    if size_m_s < least_m_s:
        raise PhaseFailed(
            f"a burn of {size_m_s:.2g} m/s is below the thrusters' least, {least_m_s:.2g} m/s: "
            "ask burn() for more, or lower their smallest_impulse_n_s",
            cause="a burn was too small to fly",
        )
    afford(craft, size_m_s, "ask burn() for less")
    if craft.memory.relative is not None and size_m_s <= largest_burn_m_s(craft):
        return (yield from _burn_near_target(craft, delta_v, in_lvlh, after_s))
    left = delta_v
    latitude_rad = None
    idle_tries = 0
    while norm(left) > max(least_m_s, _NEAR_ENOUGH * min(size_m_s, largest_burn_m_s(craft))):
        orbit = yield from determine_orbit(craft)
        if latitude_rad is None:
            first_s = max(after_s, craft.now_s + burn_lead_s(craft) + 1.0)
            latitude_rad = orbit.at(first_s).latitude_rad
            yield from coast(craft, first_s - burn_lead_s(craft) - orbit.period_s / 2)
        gained = yield from burn_at(craft, orbit, latitude_rad, left, "transfer", in_lvlh)
        left -= gained
        idle_tries = 0 if norm(gained) else idle_tries + 1
        if idle_tries > _MOST_IDLE_TRIES:
            raise PhaseFailed(
                f"the burn stalled {norm(left):.2g} m/s short: the thruster needs more of craft.power",
                cause="a burn stalled",
            )
    return norm(delta_v - left)


def _burn_near_target(craft: Craft, delta_v: Vec, in_lvlh: bool, after_s: float) -> Process[float]:
    """The camera stays on the target as far as it can."""
    yield from watch(craft, after_s - lead_s(craft))
    then = relative(craft).at(craft.now_s + lead_s(craft)).estimate
    delta_v_gcrf = transposed(lvlh_axes(then.r_gcrf, then.v_gcrf)) @ delta_v if in_lvlh else delta_v
    before = craft.telemetry.booked_delta_v_gcrf
    yield from nudge(craft, delta_v_gcrf, then.time_s, "commanded")
    return norm(craft.telemetry.booked_delta_v_gcrf - before)


def go_behind(craft: Craft, target: int, behind_m: float, span_s: float) -> Steps:
    """Transfer to far behind an object, and close in by stages, as each shrinks the errors of the last."""
    if not craft.can_transfer:
        raise PhaseFailed("no main thruster is left", remedy="fit craft.propulsion.main")
    craft.memory.target = target
    craft.surveillance.task([target])
    yield from await_element_sets(craft)
    try:
        far_m = max(behind_m, FAR_STAGE_M)
        yield from transfer(craft, Move("transfer", far_m, craft.now_s + span_s, 0.0), craft.delta_v_left_m_s)
        for stage_m in [_STAGE_M] * (behind_m < _STAGE_M) + [behind_m]:
            move = Move("phasing", stage_m, craft.now_s + _STAGE_ORBITS * craft.period_s, CLOSING_M_S)
            yield from transfer(craft, move, craft.delta_v_left_m_s)
    except TargetLost as why:
        craft.memory.target = None
        raise PhaseFailed(
            f"object {target} {why}: give transfer() more days, or another target",
            cause=f"the target {why.cause}",
        ) from None
    itinerary_of(craft).stage = SEARCHING if behind_m <= _STAGE_M else NEAR
    craft.log("arrived", f"On the orbit of object {target}, {behind_m / 1e3:g} km behind it", target=target)
