"""Flying one hop: the first burn, corrections as the estimate improves, and the stop."""

import math
from collections.abc import Sequence

import numpy as np

from agents.aborts import LOW_POWER, WEAK_THRUSTERS, NoGo
from agents.craft import Craft, Steps
from agents.guidance.hops import Hop, Targeting, aiming_burn, clearance_m, stopping_burn
from agents.guidance.slow_hops import Pace, SlowHop, cheapest_burns, in_gcrf
from agents.procedures.agility import slew_s
from agents.procedures.burns import burn, needs_turning, pulsed_thrusters
from agents.procedures.firing import dumpable_m_s2, firing_s, largest_firing_m_s
from agents.procedures.proximity.camera_tracking import CLOSE_RANGE_M, Push, look, relative, watch
from subsystems.interface.segment import Condition
from twin.geometry.vectors import ZERO, Vec, limited, norm

_CORRECTIONS = (0.1, 0.35, 0.6, 0.8, 0.92)
"""When to aim again, as shares of the hop."""
_WORTH_CORRECTING = 0.01
"""The miss, as a share of the hold point's range, below which a correction is left out."""
_LONGEST_BURN = 0.2
"""As a share of a hop of two impulses, with the turn before it."""
_DEAREST_HOP = 0.1
"""As a share of the ΔV that is left."""
_SLOW_SLEW_ORBITS = 1 / 12
_PACES_ORBITS = (1 / 8, 1 / 4, 3 / 8, 5 / 8, 7 / 8, 9 / 8, 13 / 8, 17 / 8)
"""Times between the burns of a slow hop. At whole half orbits the motion across the track could not be steered."""
_BUSIEST = 0.8
_LAST_BURNS = 3
_MOST_DELAYS = 12


def can_hop(craft: Craft) -> bool:
    return craft.has("thruster") or craft.has("translation_thruster")


def lead_s(craft: Craft) -> float:
    """How far ahead a brief burn must be planned."""
    return 0.0 if _translates(craft) or not can_hop(craft) else slew_s(craft)


def notice_s(craft: Craft, size_m_s: float, range_m: float | None = None) -> float:
    """How long before its middle a burn of this size must be begun, here or at another range."""
    turning = _turns(craft, size_m_s, range_m)
    return slew_s(craft) * turning + firing_s(craft, pulsed_thrusters(craft, turning), size_m_s) / 2


def soonest_s(craft: Craft, size_m_s: float) -> float:
    return craft.now_s + notice_s(craft, size_m_s)


def largest_nudge_m_s(craft: Craft) -> float:
    return largest_firing_m_s(craft, pulsed_thrusters(craft, turning=not _translates(craft)))


def nudge(craft: Craft, delta_v_gcrf: Vec, at_s: float, purpose: str, turning: bool | None = None) -> Steps:
    """A burn with a target in sight. Unless told, it turns the craft only for a large one far from the target."""
    size_m_s = norm(delta_v_gcrf)
    turning = _turns(craft, size_m_s) if turning is None else turning
    duration_s = firing_s(craft, pulsed_thrusters(craft, turning), size_m_s)
    if size_m_s >= craft.datasheet.smallest_burn_m_s and can_hop(craft):
        push = Push(delta_v_gcrf, max(craft.now_s, at_s - duration_s / 2), duration_s)
        look(craft, push.start_s + duration_s - craft.now_s, push=push)
    yield from burn(craft, delta_v_gcrf, at_s, purpose, turning)
    look(craft, 60.0)


def can_fly(craft: Craft, hold_m: float, hop: Hop, thrifty: bool = True) -> bool:
    """Whether a hop's two burns are brief enough to pass for impulses and, if `thrifty`, small beside the tank."""
    for size_m_s, range_m in (norm(hop.delta_v_gcrf), None), (hop.stop_m_s, hold_m):
        turning = _turns(craft, size_m_s, range_m)
        thrusters = pulsed_thrusters(craft, turning)
        busy_s = slew_s(craft) * turning + firing_s(craft, thrusters, size_m_s)
        if busy_s > _LONGEST_BURN * (hop.arrival_s - hop.start_s) or size_m_s > largest_firing_m_s(
            craft, thrusters
        ):
            return False
    return not thrifty or hop.total_m_s <= _DEAREST_HOP * craft.chemical_delta_v_m_s


def pace_of(craft: Craft) -> Pace:
    """Of a slow hop. It translates if it can, and otherwise turns for each burn and back to the target."""
    turning = not craft.has("translation_thruster")
    thrusters = pulsed_thrusters(craft, turning)
    turns_s = 2 * slew_s(craft) * turning
    paces_s = [orbits * craft.period_s for orbits in _PACES_ORBITS]
    every_s = next((each for each in paces_s if each >= 1.5 * turns_s), paces_s[-1])
    power = craft.datasheet.power
    spare_w = max(0.5 * power.sunlit_w - power.pointing_w - power.payload_w, 0.1 * power.sunlit_w)
    duty = min(_BUSIEST * max(1 - turns_s / every_s, 0.1), spare_w / max(thrusters.power_w, 1e-9))
    steady_m_s2 = min(duty * thrusters.force_n / craft.mass_kg, dumpable_m_s2(craft, thrusters))
    return Pace(every_s, min(steady_m_s2 * every_s, largest_firing_m_s(craft, thrusters)))


def slow_notice_s(craft: Craft, pace: Pace) -> float:
    turning = not craft.has("translation_thruster")
    return slew_s(craft) * turning + firing_s(craft, pulsed_thrusters(craft, turning), pace.largest_m_s) / 2


def fly_hop(
    craft: Craft, hop: Hop | SlowHop, hold_m: float, targeting: Targeting, guards: Sequence[Condition]
) -> Steps:
    """Raises `NoGo` if a guard trips on the way."""
    craft.memory.planned_m_s += hop.total_m_s
    if isinstance(hop, SlowHop):
        yield from _fly_slowly(craft, hop, hold_m, guards)
        return
    yield from watch_guarded(craft, hop.start_s - notice_s(craft, norm(hop.delta_v_gcrf)) - 10.0, guards)
    yield from nudge(craft, hop.delta_v_gcrf, hop.start_s, f"hop to {hold_m:g} m")
    stopping_s = notice_s(craft, hop.stop_m_s, hold_m)
    for share in _CORRECTIONS:
        at_s = hop.start_s + share * (hop.arrival_s - hop.start_s)
        yield from watch_guarded(craft, min(at_s - lead_s(craft), hop.arrival_s - stopping_s - 10.0), guards)
        yield from _correct(craft, hold_m, hop.arrival_s, stopping_s, targeting)
    yield from watch_guarded(craft, hop.arrival_s - stopping_s - 10.0, guards)
    at_s = max(hop.arrival_s, craft.now_s + stopping_s)
    stop = stopping_burn(relative(craft).at(at_s))
    yield from nudge(craft, stop, at_s, f"stop at {hold_m:g} m", _turns(craft, hop.stop_m_s, hold_m))


def _correct(craft: Craft, hold_m: float, arrival_s: float, stopping_s: float, targeting: Targeting) -> Steps:
    """Aim again, if the miss is worth it and the burn is over before the stop must begin."""
    delta_v = ZERO
    for _ in range(2):  # the burn's length moves its middle
        at_s = soonest_s(craft, norm(delta_v))
        if arrival_s - at_s < notice_s(craft, norm(delta_v)) + stopping_s + 30.0:
            return
        delta_v = aiming_burn(relative(craft).at(at_s), hold_m, arrival_s, targeting)
        delta_v = limited(delta_v, largest_nudge_m_s(craft))
        if norm(delta_v) * (arrival_s - at_s) <= max(
            _WORTH_CORRECTING * hold_m, 0.5 * relative(craft).sigma_m
        ):
            return
    yield from nudge(craft, delta_v, at_s, "correction")


def _fly_slowly(craft: Craft, hop: SlowHop, hold_m: float, guards: Sequence[Condition]) -> Steps:
    """Plan again before each time of the grid. Where the time left no longer serves, arrive later."""
    pace = hop.pace
    times_s = hop.times_s
    burns_lvlh = hop.burns_lvlh
    ahead_s = slow_notice_s(craft, pace)
    delays = 0
    while len(times_s):
        yield from watch_guarded(craft, float(times_s[0]) - ahead_s, guards)
        then = relative(craft).at(max(float(times_s[0]), craft.now_s))
        while True:
            mended = cheapest_burns(then, hold_m, times_s, pace.largest_m_s) if len(times_s) > 2 else None
            delta_v = in_gcrf(then, (burns_lvlh if mended is None else mended)[0])
            safe = clearance_m(then.after_burn(delta_v), hop.safety.for_s) >= hop.safety.keep_out_m
            if (safe or not norm(delta_v)) and (mended is not None or len(times_s) <= _LAST_BURNS):
                break
            if (delays := delays + 1) > _MOST_DELAYS:
                raise NoGo("the hop does not settle", remedy=WEAK_THRUSTERS)
            more = math.ceil(0.5 * craft.period_s / pace.every_s)
            times_s = times_s[0] + pace.every_s * np.arange(len(times_s) + more)
            burns_lvlh = np.zeros((len(times_s), 3))
        burns_lvlh = burns_lvlh if mended is None else mended
        yield from nudge(
            craft,
            delta_v,
            float(times_s[0]),
            f"hop to {hold_m:g} m",
            turning=not craft.has("translation_thruster"),
        )
        times_s = times_s[1:]
        burns_lvlh = burns_lvlh[1:]


def _translates(craft: Craft, range_m: float | None = None) -> bool:
    """Near the target, or if it turns slowly, the craft keeps its camera on the target for every burn."""
    if not craft.has("translation_thruster"):
        return False
    slow = slew_s(craft) > _SLOW_SLEW_ORBITS * craft.period_s
    return (range_m or relative(craft).range_m) < CLOSE_RANGE_M or slow or not craft.has("thruster")


def _turns(craft: Craft, size_m_s: float, range_m: float | None = None) -> bool:
    return not _translates(craft, range_m) and needs_turning(craft, size_m_s)


def watch_guarded(craft: Craft, until_s: float, guards: Sequence[Condition]) -> Steps:
    if tripped := (yield from watch(craft, until_s, *guards)):
        raise NoGo(
            f"{tripped.channel} passed its limit of {tripped.limit:g}",
            cause=f"{tripped.channel} passed its limit",
            remedy=LOW_POWER if tripped.channel == "shed_level" else "",
        )
