"""Flying to a point behind the target on element sets and GNSS alone."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from agents.craft import Craft, Steps
from agents.guidance.transfer import Burn, Goal, Transfer, plan_transfer
from agents.navigation.orbit import Orbit, published_orbit
from agents.planning.craft_model import arc_efficiency
from agents.procedures.burns import burn, burn_lead_s, largest_burn_m_s
from agents.procedures.firing import firing_s, transfer_thrusters
from agents.procedures.routines import coast
from agents.procedures.target_choice import TargetLost, latest_report, own_orbit, present_brief
from subsystems.interface.bus import Process
from subsystems.interface.segment import Fidelity
from twin.astro.constants import DAY_S
from twin.astro.frames import lvlh_axes
from twin.geometry.vectors import limited, transposed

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
_MOST_ARCS, _ARCS_SHARE = 12, 0.25
"""A weak engine fires so many arcs between two plans, but for no more than this share of the time to go."""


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
            f"needs {plan.delta_v_m_s:.0f} m/s, and {max(budget_m_s, 0):.0f} m/s can be spent",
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
        next_s = min((_first_arc_s(craft, plan, each) for each in burns), default=plan.arrival_s)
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
            left = [each for each in left if each is not burns[0]] + [rest] * (rest.size_m_s > 0)
        move = replace(move, arrival_s=plan.arrival_s, expected_m_s=sum(each.size_m_s for each in left))
        plan = yield from _plan(craft, move, sorted(left, key=lambda each: each.time_s), ready_s)
        if plan.delta_v_m_s > craft.delta_v_left_m_s - keep_m_s / 2:
            raise TargetLost(
                f"still needs {plan.delta_v_m_s:.0f} m/s, which the tank cannot spare",
                cause="costs more than the tank can spare",
            )
    raise TargetLost("could not be reached: the transfer did not settle")


def _worth_flying(craft: Craft, plan: Transfer) -> list[Burn]:
    early_m_s = min(_SMALLEST_EARLY_M_S, largest_burn_m_s(craft) / 8)
    late_m_s = min(_SMALLEST_M_S, largest_burn_m_s(craft) / 8)
    smallest_m_s = max(late_m_s, min(late_m_s * (plan.arrival_s - craft.now_s) / DAY_S, early_m_s))
    return [each for each in plan.burns if each.size_m_s >= smallest_m_s]


def _recharged_s(craft: Craft, orbit: Orbit, burnt_s: float, burnt_m_s: float) -> float:
    """The start of the revolution in whose middle the battery has made up for an arc."""
    allowance = present_brief(craft).allowance(craft.almanac)
    if allowance is None:
        return burnt_s
    return burnt_s + orbit.period_s * (min(burnt_m_s / max(allowance(orbit), 1e-6), 3.0) - 0.5)


def _plan(craft: Craft, move: Move, guess: Sequence[Burn], ready_s: float) -> Process[Transfer]:
    """Keep the arrival time and mend the burns that are left, unless errors have made that much dearer."""
    orbit = yield from own_orbit(craft)
    target = published_orbit(latest_report(craft).element_set, craft.almanac.epoch_s, craft.now_s)
    start_s = max(craft.now_s + burn_lead_s(craft), ready_s)
    arrival_s = max(move.arrival_s, start_s + 1.2 * orbit.period_s)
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
    raise TargetLost("could not be reached: no transfer was found")


def _first_arc_s(craft: Craft, plan: Transfer, planned: Burn) -> float:
    """A weak engine's burn is the middle of a run of arcs."""
    orbit = plan.path[0]
    allowance = present_brief(craft).allowance(craft.almanac)
    orbits = planned.size_m_s / max(allowance(orbit), 1e-6) if allowance else 0.0
    return planned.time_s - max(0.0, orbits - 1) * orbit.period_s / 2


def _fly_arcs(
    craft: Craft, plan: Transfer, burns: Sequence[Burn], purpose: str
) -> Process[tuple[Burn, float]]:
    """Fly the burn that is due first, as far as some firings give. Returns the rest, and when it can go on."""
    planned = burns[0]
    orbit = plan.path[plan.burns.index(planned)]
    rest = yield from _fly_burn(craft, orbit, planned, purpose)
    return rest, _recharged_s(craft, orbit, planned.time_s, planned.size_m_s - rest.size_m_s)


def _fly_burn(craft: Craft, orbit: Orbit, planned: Burn, purpose: str) -> Process[Burn]:
    """Fly as much of a burn as one firing gives, and return the rest. An arc is lengthened for what it loses."""
    to_gcrf = transposed(lvlh_axes(*orbit.at(planned.time_s).state_gcrf(craft.almanac.epoch_s)))
    fired_m_s = min(planned.size_m_s, largest_burn_m_s(craft))
    efficiency = arc_efficiency(firing_s(craft, transfer_thrusters(craft), fired_m_s) / orbit.period_s)
    part = limited(planned.delta_v_lvlh, largest_burn_m_s(craft) * efficiency)
    yield from coast(craft, planned.time_s - burn_lead_s(craft))
    yield from burn(craft, to_gcrf @ part / efficiency, planned.time_s, purpose)
    return replace(planned, delta_v_lvlh=planned.delta_v_lvlh - part)
