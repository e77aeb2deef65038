"""Flying to a point behind the target on element sets and GNSS alone."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from statistics import fmean

import numpy as np

from agents.craft import Craft, Steps
from agents.guidance.burn_effects import changed, effect_now
from agents.guidance.transfer import Burn, Goal, Transfer, plan_transfer
from agents.navigation.orbit import Orbit, published_orbit, wrapped
from agents.planning.craft_model import arc_efficiency
from agents.planning.drag_outlook import ballistic_m2_kg, foreseen, sinking_as
from agents.procedures.burns import burn, burn_lead_s, largest_burn_m_s
from agents.procedures.firing import firing_s, transfer_thrusters
from agents.procedures.routines import coast
from agents.procedures.target_choice import TargetLost, latest_report, own_orbit, present_brief
from subsystems.interface.bus import Process
from subsystems.interface.segment import Fidelity
from twin.astro.constants import DAY_S
from twin.astro.frames import lvlh_axes
from twin.geometry.vectors import limited, norm, transposed

_SMALLEST_M_S, _SMALLEST_EARLY_M_S = 0.02, 0.2
"""The smallest burn flown, near the arrival and long before it. A smaller one is left to a later plan."""
_END_GAME_ORBITS = 1.5
"""Burns this close to the arrival are flown as planned: there is no room left to plan again."""
_AVERAGING_FROM_S = 0.5 * DAY_S
_REVIEWS_S = (2 * DAY_S, 30 * DAY_S)
"""A coast is broken halfway to the arrival, but no sooner and no later than these."""
_DAY_PRICE_M_S = 0.3
_SLIPS_DAYS = (0.0, 0.25, 1.0, 3.0)
_SPARE_PLANS = 120
_UNSETTLED = "could not be reached: the transfer did not settle"
_NO_TRANSFER = "could not be reached: no transfer was found"
_SMALL_TANK = " (load more propellant_kg)"
_WEAK_ENGINE = " (raise the engine's thrust_n, or the peak_w of craft.power.panels)"
_MOST_ARCS, _ARCS_SHARE, _UNPLANNED_M_S = 24, 0.2, 3.0
"""A weak engine fires up to so many arcs between two plans, for this share of the time to go, and for so many m/s."""
_SLACK_ORBITS = 0.06
_LONGEST_REST_ORBITS = 8.0


@dataclass(frozen=True)
class Move:
    purpose: str
    behind_m: float
    arrival_s: float
    expected_m_s: float
    """If it proves much dearer than this, later arrivals are tried too."""


def transfer(craft: Craft, move: Move, budget_m_s: float) -> Steps:
    """Plan, fly the first burn, and plan again, until the craft is on the target's orbit."""
    plan = yield from _plan(craft, move, (), craft.now_s)
    if plan.delta_v_m_s > budget_m_s:
        raise TargetLost(
            f"needs {plan.delta_v_m_s:.0f} m/s, and {max(budget_m_s, 0):.0f} m/s can be spent" + _SMALL_TANK,
            cause="costs more than the tank can spare",
        )
    craft.memory.planned_m_s += plan.delta_v_m_s
    days = (plan.arrival_s - craft.now_s) / DAY_S
    text = f"Planned the {move.purpose} to {move.behind_m / 1e3:.0f} km behind: {plan.delta_v_m_s:.1f} m/s"
    craft.log("plan", f"{text} in {days:.1f} days", delta_v_m_s=plan.delta_v_m_s, purpose=move.purpose)

    keep_m_s = craft.delta_v_left_m_s - budget_m_s
    ready_s = craft.now_s
    for _ in range(_SPARE_PLANS + 4 * int(plan.delta_v_m_s / largest_burn_m_s(craft))):
        period_s = plan.path[0].period_s
        to_go_s = plan.arrival_s - craft.now_s
        left = plan.burns
        burns = _worth_flying(craft, plan)
        per_orbit_m_s = _per_orbit_m_s(craft, plan.path[0])
        next_s = min((_first_arc_s(each, per_orbit_m_s, period_s) for each in burns), default=plan.arrival_s)
        if next_s - craft.now_s > 4 * period_s:  # look again shortly before the burn
            span_s = min(next_s - 3 * period_s - craft.now_s, max(to_go_s / 2, _REVIEWS_S[0]), _REVIEWS_S[1])
            yield from coast(
                craft,
                craft.now_s + span_s,
                Fidelity.AVERAGED if span_s > _AVERAGING_FROM_S else Fidelity.COWELL,
            )
        elif next_s >= plan.arrival_s - _END_GAME_ORBITS * period_s and all(
            each.size_m_s <= largest_burn_m_s(craft) for each in burns
        ):
            for each in burns:
                yield from _fly_burn(craft, plan.path[plan.burns.index(each)], each, move.purpose)
            yield from coast(craft, plan.arrival_s)
            return
        else:
            rest, ready_s = yield from _fly_arcs(craft, plan, burns, move.purpose)
            left = [each for each in left if each not in burns] + rest
        move = replace(move, arrival_s=plan.arrival_s, expected_m_s=sum(each.size_m_s for each in left))
        plan = yield from _plan(craft, move, sorted(left, key=lambda each: each.time_s), ready_s)
        if plan.delta_v_m_s > craft.delta_v_left_m_s - keep_m_s / 2:
            raise TargetLost(
                f"still needs {plan.delta_v_m_s:.0f} m/s, which the tank cannot spare" + _SMALL_TANK,
                cause="costs more than the tank can spare",
            )
    raise TargetLost(_UNSETTLED + _WEAK_ENGINE, cause=_UNSETTLED)


def _worth_flying(craft: Craft, plan: Transfer) -> list[Burn]:
    early_m_s = min(_SMALLEST_EARLY_M_S, largest_burn_m_s(craft) / 8)
    late_m_s = min(_SMALLEST_M_S, largest_burn_m_s(craft) / 8)
    smallest_m_s = max(late_m_s, min(late_m_s * (plan.arrival_s - craft.now_s) / DAY_S, early_m_s))
    return [each for each in plan.burns if each.size_m_s >= smallest_m_s]


def _plan(craft: Craft, move: Move, guess: Sequence[Burn], ready_s: float) -> Process[Transfer]:
    """Keep the arrival time and mend the burns that are left, unless errors have made that much dearer."""
    orbit = yield from own_orbit(craft)
    target = published_orbit(latest_report(craft).element_set, craft.almanac.epoch_s, craft.now_s)
    start_s = max(craft.now_s + burn_lead_s(craft), ready_s)
    arrival_s = max(move.arrival_s, start_s + 1.2 * orbit.period_s)
    orbit = foreseen(orbit, craft.almanac, 0.0, craft.now_s, arrival_s)
    target = _foreseen_target(craft, target, arrival_s)
    goal = Goal(target, move.behind_m, start_s, arrival_s, present_brief(craft).allowance(craft.almanac))
    plan = plan_transfer(orbit, goal, guess)
    if plan and plan.delta_v_m_s + plan.miss_m_s <= 1.03 * move.expected_m_s + 0.5:
        return plan

    options = [plan] if plan else []
    stretch = max(1.0, (arrival_s - start_s) / (20 * DAY_S))
    for scale in stretch, 10 * stretch:  # a weak engine may need much longer
        later = (replace(goal, arrival_s=arrival_s + scale * days * DAY_S) for days in _SLIPS_DAYS)
        options += filter(None, (plan_transfer(orbit, each) for each in later))
        if options:
            return min(
                options, key=lambda o: o.delta_v_m_s + o.miss_m_s + _DAY_PRICE_M_S * o.arrival_s / DAY_S
            )
    raise TargetLost(_NO_TRANSFER + _WEAK_ENGINE, cause=_NO_TRANSFER)


def _foreseen_target(craft: Craft, target: Orbit, arrival_s: float) -> Orbit:
    """One set's rate of decay is noisy, and a long transfer would chase the noise. All those seen are averaged."""
    almanac = craft.almanac
    element_set = latest_report(craft).element_set
    seen = craft.memory.notes.setdefault("ballistic", {}).setdefault(element_set.id, {})
    measured_s = element_set.epoch_s - almanac.epoch_s
    if measured_s not in seen:
        seen[measured_s] = ballistic_m2_kg(target, almanac, measured_s, craft.now_s)
    return sinking_as(target, fmean(seen.values()), almanac, craft.now_s, arrival_s)


def _per_orbit_m_s(craft: Craft, orbit: Orbit) -> float:
    allowance = present_brief(craft).allowance(craft.almanac)
    return max(allowance(orbit), 1e-6) if allowance else math.inf


def _first_arc_s(planned: Burn, per_orbit_m_s: float, period_s: float) -> float:
    """A weak engine's burn is the middle of a run of arcs."""
    return planned.time_s - max(0.0, planned.size_m_s / per_orbit_m_s - 1) * period_s / 2


def _fly_arcs(
    craft: Craft, plan: Transfer, burns: list[Burn], purpose: str
) -> Process[tuple[list[Burn], float]]:
    """Fly the burn that is due, or a weak engine's next few arcs. Returns what is left, and when that can begin."""
    orbit = plan.path[0]
    period_s = orbit.period_s
    per_orbit_m_s = _per_orbit_m_s(craft, orbit)
    first_arc_s = partial(_first_arc_s, per_orbit_m_s=per_orbit_m_s, period_s=period_s)
    count = min(
        _MOST_ARCS, _ARCS_SHARE * (plan.arrival_s - craft.now_s) / period_s, _UNPLANNED_M_S / per_orbit_m_s
    )
    left = list(burns)
    ready_s = craft.now_s
    for number in range(max(1, int(count))):
        due = min(left, key=first_arc_s)
        earliest_s = max(ready_s, craft.now_s + burn_lead_s(craft)) - _SLACK_ORBITS * period_s
        time_s = _pass_s(orbit, due.latitude_rad, first_arc_s(due), earliest_s)
        if number and time_s > ready_s + 2 * period_s:
            break
        orbit = orbit.at(time_s)
        rest = yield from _fly_burn(craft, orbit, replace(due, time_s=time_s), purpose)
        flown = due.delta_v_lvlh - rest.delta_v_lvlh
        orbit = changed(orbit, effect_now(orbit) @ np.array(flown))
        ready_s = time_s + period_s * (min(norm(flown) / per_orbit_m_s, _LONGEST_REST_ORBITS) - 0.5)
        left.remove(due)
        if rest.size_m_s > 1e-9:
            left.append(
                replace(rest, time_s=due.time_s + min(norm(flown) / per_orbit_m_s, 1.0) * period_s / 2)
            )
        if not left:
            break
    return left, ready_s


def _pass_s(orbit: Orbit, latitude_rad: float, near_s: float, earliest_s: float) -> float:
    """The pass of a latitude that is nearest to a time, and not too early."""
    near_s = max(near_s, earliest_s + orbit.period_s / 2)
    return near_s + wrapped(latitude_rad - orbit.at(near_s).latitude_rad) / orbit.mean_motion_rad_s


def _fly_burn(craft: Craft, orbit: Orbit, planned: Burn, purpose: str) -> Process[Burn]:
    """Fly as much of a burn as one firing gives, and return the rest. An arc is lengthened for what it loses."""
    to_gcrf = transposed(lvlh_axes(*orbit.at(planned.time_s).state_gcrf(craft.almanac.epoch_s)))
    fired_m_s = min(planned.size_m_s, largest_burn_m_s(craft))
    efficiency = arc_efficiency(firing_s(craft, transfer_thrusters(craft), fired_m_s) / orbit.period_s)
    part = limited(planned.delta_v_lvlh, largest_burn_m_s(craft) * efficiency)
    yield from coast(craft, planned.time_s - burn_lead_s(craft))
    yield from burn(craft, to_gcrf @ part / efficiency, planned.time_s, purpose)
    return replace(planned, delta_v_lvlh=planned.delta_v_lvlh - part)
