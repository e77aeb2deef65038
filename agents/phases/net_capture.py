"""Capture with the net, and the release of the catch."""

import contextlib
import math

import numpy as np

from agents.aborts import Abandon, NoGo, PhaseFailed
from agents.craft import Craft, Steps
from agents.executive.phase import phase
from agents.fdir.safe_mode import leave_target
from agents.procedures.cargo import keep_cargo, let_cargo_go, note_catch, steady_stack
from agents.procedures.pointing import facing_sun, thrusting_along
from agents.procedures.proximity.camera_tracking import look, relative, search, watch
from agents.procedures.proximity.hold_points import ApproachSettings, close_in, retreat
from agents.procedures.proximity.hops import can_hop, lead_s, nudge
from agents.procedures.proximity.throwing import await_moment, take_up_range
from agents.procedures.proximity.tumble import fitting_poses
from agents.procedures.routines import RECOIL_M_S, coast, land_net, wind_in
from subsystems.interface.bus import Process
from subsystems.interface.segment import Below, Fidelity
from subsystems.interface.tags import Tag
from subsystems.interface.telemetry import CLOSED, HOLDING
from twin.core.settings import NotNegative, Positive, Settings
from twin.geometry.vectors import norm

_AIMING_S = 60.0
_AIM_ERROR_RAD, _AIM_SHARE = math.radians(1.0), 0.25


class CaptureSettings(Settings):
    aim_error_deg: Positive | None = None
    """The pointing error below which the net may be fired. Unset, 1°, or more for a target that fills the camera."""
    watch_s: NotNegative = 20.0
    """How long the camera measures the target's spin before the range and the moment are chosen."""
    fastest_rim_m_s: Positive | None = None
    """The net is not thrown at a target whose ends move faster, since they would wind the line in at that speed.
    Unset, it is `craft.net.gentle_m_s`."""
    reel_timeout_s: Positive = 3600.0
    stack_rate_deg_s: Positive | None = None
    detumble_timeout_h: Positive | None = None
    """Unset, these two follow from the stack's inertia, the wheels and the torquers."""


@phase(
    CaptureSettings,
    needs="rendezvous",
    tags=[Tag.PROXIMITY, Tag.CAPTURE],
    devices=["net", "camera"],
    leaves={"target": None, "cargo": "net", "pointing": facing_sun},
)
def net_capture(craft: Craft, settings: CaptureSettings) -> Steps:
    """Aim, fire, reel in, and bring the joined stack under control."""
    if craft.memory.cargo is None:
        if craft.telemetry.net_stage not in (CLOSED, HOLDING):
            yield from _shoot(craft, settings, craft.memory.settings["rendezvous"])
        yield from _reel_in(craft, settings)
    yield from _steady_stack(craft, settings)


def _shoot(craft: Craft, settings: CaptureSettings, approach: ApproachSettings) -> Steps:
    if can_hop(craft) and relative(craft).range_m > 2 * approach.hold_points_m[-1]:
        yield from close_in(craft, approach)  # an earlier phase has left it farther out
    for tries_left in range(approach.retries, -1, -1):
        try:
            yield from _fire(craft, settings)
            break
        except NoGo as broken:
            craft.log("no_go", f"No-go for the shot: {broken}")
            if not tries_left:
                raise Abandon.after("could not fire the net", broken) from None
            if can_hop(craft):
                yield from retreat(craft, approach, approach.hold_points_m[-2])
                yield from close_in(craft, approach)
            else:
                yield from search(craft, craft.now_s + craft.period_s)

    yield from land_net(craft, just_fired=True)
    if craft.telemetry.net_stage not in (CLOSED, HOLDING):
        craft.bus.start_reel()
        yield from leave_target(craft)
        yield from wind_in(craft, settings.reel_timeout_s)
        with contextlib.suppress(Abandon):
            craft.fdir.report(craft, "net_empty")
        raise Abandon(
            f"the net missed object {craft.memory.target}",
            cause="the net missed",
        )


def _fire(craft: Craft, settings: CaptureSettings) -> Steps:
    if not (nets := craft.telemetry.nets_left):
        raise PhaseFailed("there is no net to fire")
    with fitting_poses(craft):
        yield from watch(craft, craft.now_s + settings.watch_s)
        yield from take_up_range(craft, settings.fastest_rim_m_s)
        if not (yield from _aim(craft, settings)):
            raise NoGo("the target is not steady in the camera")
        yield from await_moment(craft)
    while True:
        craft.bus.fire_net()
        relative(craft).doubt_velocity(RECOIL_M_S)
        yield from craft.fly(Fidelity.SIX_DOF, 1.0)
        if craft.telemetry.nets_left < nets:
            return
        if craft.fdir.report(craft, "net_stuck") != "retry":
            raise PhaseFailed("the net did not leave")


def _aim(craft: Craft, settings: CaptureSettings) -> Process[bool]:
    """Stop the line of sight turning, since the stack inherits that angular momentum, and settle on it."""
    drift = relative(craft).estimate.rate_gcrf
    if can_hop(craft):
        craft.memory.planned_m_s += norm(drift)
        yield from nudge(craft, drift, craft.now_s, "stop the line of sight")
    aiming_s = _AIMING_S + lead_s(craft)
    look(craft, aiming_s)
    steady = Below("pointing_error_rad", _aim_error_rad(craft, settings), for_s=10.0)
    settled = yield from craft.fly(Fidelity.SIX_DOF, aiming_s, steady)
    ranged = craft.telemetry.range_m < math.inf and not can_hop(craft)  # it cannot wait for the light
    return bool(settled and (craft.telemetry.target_seen or ranged))


def _aim_error_rad(craft: Craft, settings: CaptureSettings) -> float:
    """The centre of light of a near target wanders by a share of its radius, and the craft's aim with it."""
    if settings.aim_error_deg:
        return math.radians(settings.aim_error_deg)
    size_m = craft.surveillance.latest(craft.memory.target).size_m if craft.memory.target else math.nan
    return float(np.fmax(_AIM_ERROR_RAD, _AIM_SHARE * size_m / 2 / relative(craft).range_m))


def _reel_in(craft: Craft, settings: CaptureSettings) -> Steps:
    memory = craft.memory
    if memory.relative:
        craft.point(thrusting_along(craft.datasheet, memory.relative.estimate.offset_gcrf))
    yield from wind_in(craft, settings.reel_timeout_s)
    if craft.telemetry.net_stage != HOLDING:
        raise Abandon(
            f"the reel did not bring object {memory.target} in, and the line was cut",
            cause="the reel did not bring the catch in",
            remedy="raise craft.net.reel_m_s, or phases.net_capture.reel_timeout_s",
        )
    note_catch(craft)


def _steady_stack(craft: Craft, settings: CaptureSettings) -> Steps:
    craft.log("stack", f"The stack turns at {math.degrees(craft.telemetry.rate_rad_s):.1f} °/s")
    yield from steady_stack(craft, settings.stack_rate_deg_s, settings.detumble_timeout_h)
    craft.log("detumbled", "The stack is steady, with its panels to the Sun")


@phase(leaves={"cargo": None, "stowing": True})
def stow(craft: Craft, settings: Settings) -> Steps:
    """Keep the catch aboard, to come down with the craft, and free the cradle for the next."""
    keep_cargo(craft)
    yield from craft.fly(Fidelity.SIX_DOF, 1.0)


@phase(leaves={"cargo": None})
def release(craft: Craft, settings: Settings) -> Steps:
    """Let the catch go, on its tether if the craft carries them, and drift clear."""
    let_cargo_go(craft)
    yield from coast(craft, craft.now_s + craft.period_s / 2)
