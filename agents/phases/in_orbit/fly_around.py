"""Circling the target, to see it from all sides."""

import math
from collections.abc import Iterator

from agents.craft import Craft, Steps
from agents.executive.phase import phase
from agents.guidance.circling import FARTHEST, Circuit, best_entry
from agents.procedures.operating.checks import CheckedSettings, Objection
from agents.procedures.operating.formation import Formation, approach_of, nearest_allowed_m, outer_hold_m
from agents.procedures.proximity.camera_tracking import relative
from agents.procedures.proximity.hops import nudge
from subsystems.interface.bus import Process
from subsystems.interface.tags import Tag
from twin.core.settings import Positive
from twin.geometry.vectors import norm

_ENTRY_CORRECTIONS = (0.15, 0.45, 0.75)
"""When to aim again, as shares of the way to the ellipse."""
_USUAL_HOLD_M = 100.0
"""Where a run that starts after the phase finds the craft, unless `return_to_m` says."""


class FlyAroundSettings(CheckedSettings):
    radius_m: Positive | None = None
    """The nearest that the ellipse comes. Its ends are 2.24 times as far. Unset, half the range of the nearest hold
    point outside the keep-out sphere, but at least 1.5 times the least that the craft can fly."""
    laps: Positive = 2.0
    """Each takes an orbit. The craft then goes on until it is behind the target."""
    return_to_m: Positive | None = None
    """Unset, the nearest hold point outside the keep-out sphere."""

    def objections(self, craft: Craft) -> Iterator[Objection]:
        least_m = nearest_allowed_m(craft)
        for key in "radius_m", "return_to_m":
            if (range_m := getattr(self, key)) and range_m < least_m:
                yield Objection(
                    f"phases.fly_around.{key}",
                    f"{range_m:g} m leaves this craft no room outside the keep-out sphere",
                    f"Give at least {least_m:g}, or lower phases.rendezvous.keep_out_m.",
                )
        reach_m = craft.datasheet.camera_reach_m
        if self.radius_m and FARTHEST * self.radius_m > reach_m:
            problem = f"the ends of the ellipse lie beyond the camera's reach of {reach_m:g} m"
            yield Objection("phases.fly_around.radius_m", problem, f"Give at most {reach_m // FARTHEST:g}.")


@phase(
    FlyAroundSettings,
    needs="tracking",
    tags=[Tag.THRUSTING, Tag.PROXIMITY],
    devices=["camera", ("thruster", "translation_thruster")],
    leaves=lambda settings: {"range_m": settings.return_to_m or _USUAL_HOLD_M},
)
def fly_around(craft: Craft, settings: FlyAroundSettings) -> Steps:
    """Circle the target on a passively safe ellipse with the camera on it, then go back to a hold point."""
    radius_m = settings.radius_m or max(outer_hold_m(craft) / 2, 1.5 * nearest_allowed_m(craft))
    hold_m = settings.return_to_m or outer_hold_m(craft)
    formation = Formation(craft, "raise phases.fly_around.radius_m")
    yield from formation.move_to(max(2 * radius_m, min(relative(craft).range_m, 4 * radius_m)))
    circuit = yield from _join(formation, radius_m)
    yield from formation.follow(circuit, radius_m, craft.now_s + settings.laps * craft.period_s)
    text = f"Flew round the target {settings.laps:g} times, at {radius_m:.0f} to {FARTHEST * radius_m:.0f} m"
    craft.log("circled", text, target=craft.memory.target, laps=settings.laps, radius_m=radius_m)
    to_go = (math.pi - circuit.angle_rad(relative(craft).estimate)) % math.tau / math.tau
    yield from formation.follow(circuit, radius_m, craft.now_s + to_go * craft.period_s)
    formation.remedy = "raise phases.fly_around.return_to_m or radius_m"
    yield from formation.move_to(hold_m)
    yield from formation.watch(craft.now_s + approach_of(craft).hold_s, hold_m)
    craft.log("holding", f"Back at the {hold_m:g} m hold point", hold_m=hold_m)


def _join(formation: Formation, radius_m: float) -> Process[Circuit]:
    craft = formation.craft
    start = formation.soon(radius_m * math.tau / craft.period_s)
    start_s = start.estimate.time_s
    safe_for_s = approach_of(craft).safe_for_orbits * craft.period_s
    entry = best_entry(start, radius_m, craft.period_s, safe_for_s, formation.keep_out_m)
    if entry.arc_clearance_m < formation.keep_out_m:
        formation.give_up("no way on to the ellipse stays out of")
    craft.memory.planned_m_s += norm(entry.delta_v_gcrf)
    yield from nudge(craft, entry.delta_v_gcrf, start_s, "join the ellipse")
    for share in _ENTRY_CORRECTIONS:
        yield from formation.watch(start_s + share * (entry.arrival_s - start_s), radius_m)
        if entry.arrival_s - formation.soon().estimate.time_s > 0.15 * (entry.arrival_s - start_s):
            yield from formation.correct(entry.circuit, radius_m, entry.arrival_s)
    yield from formation.watch(entry.arrival_s - (formation.soon().estimate.time_s - craft.now_s), radius_m)
    craft.log("circling", f"On the ellipse, which comes within {radius_m:.0f} m", radius_m=radius_m)
    return entry.circuit
