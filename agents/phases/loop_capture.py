"""Capture with the loop catcher."""

from agents.aborts import Abandon, PhaseFailed
from agents.craft import Craft, Steps
from agents.executive.phase import phase
from agents.procedures.cargo import note_catch, steady_stack
from agents.procedures.pointing import facing_sun
from agents.procedures.proximity.camera_tracking import relative, watch
from agents.procedures.proximity.hold_points import ApproachSettings, close_in, retreat
from agents.procedures.proximity.hops import nudge
from subsystems.interface.bus import Process
from subsystems.interface.segment import Fidelity
from subsystems.interface.tags import Tag
from twin.core.settings import Count, Positive, Settings

SLIPPED = "the loop found no hold on the target"


class LoopCaptureSettings(Settings):
    tries: Count = 12
    """In one approach, `every_s` apart."""
    every_s: Positive = 15.0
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
    for _ in range(settings.tries):
        yield from watch(craft, craft.now_s + settings.every_s)
        if relative(craft).unseen_s < settings.every_s and craft.bus.close_loop():
            return True
    return False
