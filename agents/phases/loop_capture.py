import math

from agents.aborts import Abandon
from agents.approach import ApproachSettings, close_in, retreat
from agents.craft import Craft, PhaseFailed, Steps
from agents.hopping import nudge
from agents.phase import phase
from agents.routines import acquire_sun, damp_rates, measure_inertia
from agents.settings import Count, Positive, Settings
from agents.sighting import relative, watch
from subsystems.bus import Process
from subsystems.segment import Gear
from twin.constants import HOUR_S

SLIPPED = "the loop found no hold on the target"


class LoopSettings(Settings):
    tries: Count = 12
    """In one approach, `every_s` apart."""
    every_s: Positive = 15.0
    approaches: Count = 3
    """When the tries are spent, the craft backs off a hold point and comes in again."""
    stack_rate_deg_s: Positive = 1.0
    detumble_timeout_h: Positive = 72.0


@phase(LoopSettings, needs="rendezvous")
def loop_capture(craft: Craft, settings: LoopSettings) -> Steps:
    """Try the loop as the target turns, until it holds, and bring the joined stack under control."""
    if not craft.has("loop"):
        raise PhaseFailed("there is no loop catcher")
    if craft.memory.cargo is None:
        yield from _catch(craft, settings, craft.memory.notes["approach"])
        note_catch(craft)
    yield from craft.fly(Gear.RIGID, 2.0)
    if craft.telemetry.rate_rad_s > (calm_rad_s := math.radians(settings.stack_rate_deg_s)):
        yield from damp_rates(craft, calm_rad_s, settings.detumble_timeout_h * HOUR_S)
    craft.bus.set_inertia((yield from measure_inertia(craft)))
    yield from acquire_sun(craft)


def _catch(craft: Craft, settings: LoopSettings, approach: ApproachSettings) -> Steps:
    for number in range(settings.approaches):
        if number:
            craft.log("loop_missed", "The loop found no hold. Backing off to come in again")
            yield from retreat(craft, approach, approach.hold_points_m[-2])
            yield from close_in(craft, approach)
        if (yield from _try(craft, settings)):
            return
    raise Abandon(SLIPPED)


def _try(craft: Craft, settings: LoopSettings) -> Process[bool]:
    """The stack inherits the turning of the line of sight, so stop that first."""
    yield from nudge(craft, relative(craft).estimate.rate_gcrf, craft.now_s, "stop the line of sight")
    for _ in range(settings.tries):
        yield from watch(craft, craft.now_s + settings.every_s)
        if relative(craft).unseen_s < settings.every_s and craft.bus.close_loop():
            return True
    return False


def note_catch(craft: Craft) -> None:
    memory = craft.memory
    if memory.target is not None:
        memory.cargo = craft.surveillance.latest(memory.target)
        memory.captured.append(memory.target)
    memory.relative = memory.target = None
    craft.bus.switch_payload(False)
    craft.surveillance.task([])
    craft.bus.set_dry_mass(craft.dry_mass_kg)
