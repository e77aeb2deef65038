"""Capture with the loop catcher."""

import math
from contextlib import nullcontext

import numpy as np

from agents.aborts import Abandon, PhaseFailed
from agents.craft import Craft, Steps
from agents.executive.phase import phase
from agents.guidance.spin_matching import best_closing
from agents.procedures.cargo import note_catch, steady_stack
from agents.procedures.pointing import facing_sun
from agents.procedures.proximity.camera_tracking import look, relative, watch
from agents.procedures.proximity.hold_points import ApproachSettings, close_in, retreat
from agents.procedures.proximity.hops import nudge
from agents.procedures.proximity.tumble import fitting_poses, long_axes_gcrf, sighted
from subsystems.interface.bus import Process
from subsystems.interface.pointing import TURNING, Aim
from subsystems.interface.segment import Fidelity
from subsystems.interface.tags import Tag
from twin.core.settings import Count, Positive, Settings
from twin.geometry.quaternions import from_rotation_vector, rotate
from twin.geometry.vectors import Y_AXIS, ZERO, dot, norm, unit

SLIPPED = "the loop found no hold on the target"

_STEP_S, _ROLLING_S, _CHOICE_S = 1.0, 45.0, 40.0
"""Of the forecast: its step, the time allowed for getting in step with the target, and the span of the choice."""
_ROLL_SHARE = 0.5
"""Of a wheel's capacity."""


class LoopCaptureSettings(Settings):
    tries: Count = 12
    """In one approach, `every_s` apart."""
    every_s: Positive = 15.0
    match_spin: bool = False
    """Measure the tumble, and close when the forecast is best. With a second loop, roll in step with the target."""
    approaches: Count = 3
    """When the tries are spent, the craft backs off a hold point and comes in again."""
    stack_rate_deg_s: Positive | None = None
    detumble_timeout_h: Positive | None = None
    """Unset, these two follow from the stack's inertia, the wheels and the torquers."""


@phase(
    LoopCaptureSettings,
    needs="rendezvous",
    tags=[Tag.PROXIMITY, Tag.CAPTURE],
    devices=["loop", "camera"],
    leaves={"target": None, "cargo": "loop", "pointing": facing_sun},
)
def loop_capture(craft: Craft, settings: LoopCaptureSettings) -> Steps:
    """Try the loop as the target turns, until it holds, and bring the joined stack under control."""
    if not craft.has("loop"):
        raise PhaseFailed("there is no loop catcher")
    if craft.memory.cargo is None:
        yield from _catch(craft, settings, craft.memory.settings["rendezvous"])
        note_catch(craft)
    yield from craft.fly(Fidelity.SIX_DOF, 2.0)
    yield from steady_stack(craft, settings.stack_rate_deg_s, settings.detumble_timeout_h)


def _catch(craft: Craft, settings: LoopCaptureSettings, approach: ApproachSettings) -> Steps:
    for number in range(settings.approaches):
        if number:
            craft.log("loop_missed", "The loop found no hold. Backing off to come in again")
            yield from retreat(craft, approach, approach.hold_points_m[-2])
            yield from close_in(craft, approach)
        if (yield from _try(craft, settings)):
            return
    raise Abandon(SLIPPED)


def _try(craft: Craft, settings: LoopCaptureSettings) -> Process[bool]:
    """The stack inherits the turning of the line of sight, so stop that first."""
    yield from nudge(craft, relative(craft).estimate.rate_gcrf, craft.now_s, "stop the line of sight")
    give_up_s = craft.now_s + settings.tries * settings.every_s
    with fitting_poses(craft) if settings.match_spin else nullcontext():
        while craft.now_s < give_up_s - 1e-3:
            yield from watch(craft, craft.now_s + settings.every_s)
            if settings.match_spin:
                yield from _match_spin(craft)
            if relative(craft).unseen_s < settings.every_s and craft.bus.close_loop():
                return True
    return False


def _match_spin(craft: Craft) -> Steps:
    """Fly to the best moment for a closing, rolling if that is the second loop's."""
    if not (spin := sighted(craft).filter):
        return
    sheet = craft.datasheet
    steps = math.ceil(sheet.reach.loop_closing_s / _STEP_S)
    times_s = math.ceil(craft.now_s + _ROLLING_S) + np.arange(0.0, _CHOICE_S + (steps + 1) * _STEP_S, _STEP_S)
    boom = np.array(unit(relative(craft).estimate.offset_gcrf))
    fastest_rad_s = _ROLL_SHARE * sheet.agility.wheel_capacity_n_m_s / sheet.inertia_kg_m2.x.x
    closing = best_closing(
        long_axes_gcrf(spin, times_s), _STEP_S, steps, boom, sheet.reach.loops, fastest_rad_s
    )
    at_s = float(times_s[closing.start])
    rate_deg_s = math.degrees(norm(closing.roll_gcrf))
    craft.log(
        "spin_matched",
        f"Closing in {at_s - craft.now_s:.0f} s, rolling at {rate_deg_s:.1f} °/s",
        roll_deg_s=rate_deg_s,
    )
    roll = None
    if closing.across_gcrf != ZERO:
        now = rotate(from_rotation_vector(closing.roll_gcrf * (craft.now_s - at_s)), closing.across_gcrf)
        side = math.copysign(1.0, dot(now, rotate(craft.telemetry.attitude, Y_AXIS)))  # either end will do
        roll = Aim(
            axis_body=Y_AXIS * side,
            at=TURNING,
            direction_gcrf=closing.across_gcrf,
            turning_gcrf=closing.roll_gcrf,
            place_s=at_s,
        )
    look(craft, at_s - craft.now_s, roll=roll)
    yield from craft.fly(Fidelity.SIX_DOF, at_s - craft.now_s)
