"""Getting safe: away from the target first, then calm, charged and waiting for the ground."""

import contextlib

from agents.aborts import Abort, PhaseFailed
from agents.craft import Craft, Steps
from agents.guidance.escape import escape_burn
from agents.procedures.proximity.camera_tracking import is_approaching, look, relative
from agents.procedures.proximity.hops import can_hop, largest_nudge_m_s, lead_s, nudge
from agents.procedures.routines import coast, land_net, recharge, regain_attitude, wind_in
from subsystems.interface.segment import Above, Below, Fidelity
from subsystems.interface.telemetry import CLOSED, HOLDING
from twin.astro.constants import DAY_S
from twin.geometry.vectors import norm

_KNOWN_ATTITUDE_RAD = 0.05
_RESUME_CHARGE = 0.6
_ESCAPE_TRIES = 3


def leave_target(craft: Craft) -> Steps:
    """Fly the collision-avoidance burn if a free target is near, and stop tracking."""
    for _ in range(_ESCAPE_TRIES if is_approaching(craft) else 0):
        with contextlib.suppress(Abort):  # after a further alarm, try the escape again
            yield from _escape(craft)
            break
    craft.bus.stop_burn()
    craft.bus.switch_payload(False)
    craft.memory.relative = None


def _escape(craft: Craft) -> Steps:
    yield from land_net(craft)
    if craft.telemetry.net_stage == CLOSED:  # a burn would snatch the line, and sling the catch at the craft
        yield from wind_in(craft)
    if craft.telemetry.net_stage == HOLDING:
        return
    if not can_hop(craft):
        craft.log("adrift", "No thruster for an avoidance burn: the craft drifts")
        return
    look(craft, 120.0)
    if not (yield from craft.fly(Fidelity.SIX_DOF, 120.0, Below("attitude_sigma_rad", _KNOWN_ATTITUDE_RAD))):
        craft.log("adrift", "No attitude for an avoidance burn: the craft drifts")
        return
    at_s = craft.now_s + lead_s(craft)
    delta_v, clearance_m = escape_burn(relative(craft).at(at_s), craft.period_s, largest_nudge_m_s(craft))
    if norm(delta_v) > craft.chemical_delta_v_m_s:
        craft.log("adrift", "No propellant for an avoidance burn: the craft drifts")
        return
    craft.log(
        "avoidance",
        f"Collision avoidance from {relative(craft).range_m:.0f} m, clearing by {clearance_m:.0f} m",
    )
    yield from nudge(craft, delta_v, at_s, "collision avoidance")


def safe_mode(craft: Craft, reason: Abort, patience_s: float) -> Steps:
    """Get safe and wait for the ground's command. Raises `PhaseFailed` if the craft cannot, or no command comes."""
    craft.log("safe_mode", f"Safe mode: {reason}")
    yield from leave_target(craft)
    yield from wind_in(craft)
    yield from regain_attitude(craft)
    give_up_s = craft.now_s + patience_s
    request = craft.ground.ask(f"leave safe mode after: {reason}")
    try:
        heard = yield from craft.fly(Fidelity.COWELL, patience_s, Above("commands_received", request))
    finally:
        craft.ground.cancel()
    while craft.surveillance.missed_issues() and craft.now_s < give_up_s:
        yield from coast(craft, craft.surveillance.next_issue_s() + 1.0)
    if not heard or craft.surveillance.missed_issues():
        unaided = f", and the ground did not help within {patience_s / DAY_S:g} days"
        raise PhaseFailed(f"{reason}{unaided}", cause=reason.cause + unaided)
    yield from recharge(craft, _RESUME_CHARGE, 3 * craft.period_s)
    craft.log("safe_mode_over", "Leaving safe mode on the ground's command")
