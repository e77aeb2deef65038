"""Flying to a point behind the target on element sets and GNSS alone."""

from collections.abc import Sequence

from agents.burning import burn, largest_burn_m_s
from agents.choosing import TargetLost, latest_report
from agents.craft import Craft, Steps
from agents.guidance.transfer import Burn, Transfer, plan_transfer
from agents.navigation.orbit import Orbit, published_orbit
from agents.routines import SLEW_LEAD_S, coast, determine_orbit
from subsystems.bus import Process
from twin.constants import DAY_S
from twin.frames import lvlh_axes
from twin.vectors import limited, transposed

_SMALLEST_M_S = 0.02
_END_GAME_ORBITS = 1.5
"""Burns this close to the arrival are flown as planned: there is no room left to plan again."""
_LONGEST_COAST_S = 2 * DAY_S
_MOST_PLANS = 80


def transfer(
    craft: Craft, behind_m: float, arrivals_s: Sequence[float], budget_m_s: float, purpose: str
) -> Steps:
    """Plan, fly the first burn, and plan again, until the craft is on the target's orbit."""
    orbit, plan = yield from _plan(craft, behind_m, arrivals_s)
    if plan.delta_v_m_s > budget_m_s:
        raise TargetLost(f"needs {plan.delta_v_m_s:.0f} m/s, and {max(budget_m_s, 0):.0f} m/s can be spent")
    craft.memory.planned_m_s += plan.delta_v_m_s
    days = (plan.arrival_s - craft.now_s) / DAY_S
    text = f"Planned the {purpose} to {behind_m / 1e3:.0f} km behind: {plan.delta_v_m_s:.1f} m/s in {days:.1f} days"
    craft.log("plan", text, delta_v_m_s=plan.delta_v_m_s, purpose=purpose)

    for _ in range(_MOST_PLANS):
        burns = [each for each in plan.burns if each.size_m_s >= _SMALLEST_M_S]
        next_s, left_m_s = burns[0].time_s if burns else plan.arrival_s, plan.delta_v_m_s
        end_game_s = plan.arrival_s - _END_GAME_ORBITS * orbit.period_s
        if next_s - craft.now_s > 4 * orbit.period_s:  # look again shortly before the burn
            yield from coast(craft, min(next_s - 3 * orbit.period_s, craft.now_s + _LONGEST_COAST_S))
        elif next_s >= end_game_s and all(each.size_m_s <= largest_burn_m_s(craft) for each in burns):
            for each in burns:
                yield from _fly_burn(craft, orbit, each, purpose)
            yield from coast(craft, plan.arrival_s)
            return
        else:
            yield from _fly_burn(craft, orbit, burns[0], purpose)
            left_m_s -= min(burns[0].size_m_s, largest_burn_m_s(craft))
        orbit, plan = yield from _replan(craft, behind_m, plan.arrival_s, left_m_s)
    raise TargetLost("could not be reached: the transfer did not settle")


def _plan(craft: Craft, behind_m: float, arrivals_s: Sequence[float]) -> Process[tuple[Orbit, Transfer]]:
    orbit = yield from determine_orbit(craft)
    return orbit, _best(craft, orbit, behind_m, arrivals_s)


def _replan(
    craft: Craft, behind_m: float, arrival_s: float, left_m_s: float
) -> Process[tuple[Orbit, Transfer]]:
    """Keep the arrival time, unless errors have made it much dearer than it was."""
    arrival_s = max(arrival_s, craft.now_s + 1.2 * craft.period_s)
    orbit, plan = yield from _plan(craft, behind_m, [arrival_s])
    if plan.delta_v_m_s > 1.03 * left_m_s + 0.5:
        plan = _best(craft, orbit, behind_m, [arrival_s + extra * DAY_S for extra in (0.0, 0.25, 1.0, 3.0)])
    return orbit, plan


def _best(craft: Craft, orbit: Orbit, behind_m: float, arrivals_s: Sequence[float]) -> Transfer:
    target = published_orbit(latest_report(craft).element_set, craft.almanac.epoch_s, craft.now_s)
    plan = plan_transfer(orbit, target, behind_m, craft.now_s + SLEW_LEAD_S, arrivals_s)
    if plan is None:
        raise TargetLost("could not be reached: no transfer was found")
    return plan


def _fly_burn(craft: Craft, orbit: Orbit, planned: Burn, purpose: str) -> Steps:
    to_gcrf = transposed(lvlh_axes(*orbit.at(planned.time_s).state_gcrf(craft.almanac.epoch_s)))
    yield from coast(craft, planned.time_s - SLEW_LEAD_S)
    yield from burn(
        craft, to_gcrf @ limited(planned.delta_v_lvlh, largest_burn_m_s(craft)), planned.time_s, purpose
    )
