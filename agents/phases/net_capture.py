import math

from agents.approach import ApproachSettings, close_in, retreat
from agents.attitudes import thrusting_along
from agents.choosing import latest_report
from agents.craft import Craft, PhaseFailed, Steps
from agents.hopping import nudge
from agents.phase import phase
from agents.routines import acquire_sun, damp_rates, measure_inertia
from agents.settings import Positive, Settings
from agents.sighting import look, relative
from subsystems.bus import Process
from subsystems.segment import Above, Below, Gear
from subsystems.telemetry import CLOSED, HOLDING
from twin.constants import HOUR_S
from twin.vectors import norm

_AIMING_S = 60.0
_FLIGHT_S = 120.0


class CaptureSettings(Settings):
    aim_error_deg: Positive = 1.0
    """The pointing error below which the net may be fired."""
    reel_timeout_s: Positive = 3600.0
    stack_rate_deg_s: Positive = 1.0
    detumble_timeout_h: Positive = 72.0


@phase(CaptureSettings, needs="rendezvous")
def net_capture(craft: Craft, settings: CaptureSettings) -> Steps:
    """Aim, fire, reel in, and bring the joined stack under control."""
    approach: ApproachSettings = craft.memory.notes["approach"]
    for tries_left in range(approach.retries, -1, -1):
        if (yield from _aim(craft, settings)):
            break
        craft.log("no_go", "No-go for the shot: the target is not steady in the camera")
        yield from retreat(craft, approach, approach.hold_points_m[-2 if tries_left else 0])
        if not tries_left:
            raise PhaseFailed("could not aim the net")
        yield from close_in(craft, approach)

    craft.bus.fire_net()
    yield from craft.fly(Gear.RIGID, _FLIGHT_S, Above("net_stage", CLOSED))
    hit = craft.telemetry.net_stage == CLOSED
    yield from craft.fly(Gear.RIGID, 20.0)  # the brake stops the bag
    craft.bus.start_reel()
    if not hit:
        yield from retreat(craft, approach, approach.hold_points_m[0])
        raise PhaseFailed(f"the net missed object {craft.memory.target}")
    yield from _reel_in(craft, settings)
    yield from _steady_stack(craft, settings)


def _aim(craft: Craft, settings: CaptureSettings) -> Process[bool]:
    """Stop the line of sight turning, since the stack inherits that angular momentum, and settle on it."""
    drift = relative(craft).estimate.rate_gcrf
    craft.memory.planned_m_s += norm(drift)
    yield from nudge(craft, drift, craft.now_s, "stop the line of sight")
    look(craft, _AIMING_S)
    steady = Below("pointing_error_rad", math.radians(settings.aim_error_deg), for_s=10.0)
    return bool((yield from craft.fly(Gear.RIGID, _AIMING_S, steady))) and bool(craft.telemetry.target_seen)


def _reel_in(craft: Craft, settings: CaptureSettings) -> Steps:
    craft.point(thrusting_along(craft.datasheet, relative(craft).estimate.offset_gcrf))
    report, craft.memory.relative = latest_report(craft), None
    craft.bus.switch_payload(False)
    craft.surveillance.task([])
    yield from craft.fly(Gear.RIGID, settings.reel_timeout_s, Above("net_stage", HOLDING))
    if craft.telemetry.net_stage != HOLDING:
        raise PhaseFailed(f"the reel stalled with {craft.telemetry.line_out_m:.1f} m of line out")
    craft.memory.cargo = report
    craft.bus.set_dry_mass(craft.dry_mass_kg)


def _steady_stack(craft: Craft, settings: CaptureSettings) -> Steps:
    craft.log("stack", f"The stack turns at {math.degrees(craft.telemetry.rate_rad_s):.1f} °/s")
    yield from damp_rates(
        craft, math.radians(settings.stack_rate_deg_s), settings.detumble_timeout_h * HOUR_S
    )
    craft.bus.set_inertia((yield from measure_inertia(craft)))
    yield from acquire_sun(craft)
    craft.log("detumbled", "The stack is steady, with its panels to the Sun")
