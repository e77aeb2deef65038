"""The budgets of ΔV and of disposal: the planner's tour, the captures, the reserve and the way down."""

import math
from collections.abc import Callable, Iterator

from agents.procedures.proximity.hold_points import ApproachSettings
from netsail.budgets.budget import Budget
from netsail.budgets.disposal import Disposal
from netsail.budgets.subject import Budgeted
from netsail.budgets.tour import Route
from subsystems.interface.tags import Tag
from subsystems.propulsion.ion_thruster import ION_THRUSTER
from subsystems.propulsion.settings import PROPULSION
from twin.astro.constants import EARTH_RADIUS_M, MU_EARTH_M3_S2

Router = Callable[[Budgeted], Route]

_CHEMICAL_KEY = f"{PROPULSION.key}.propellant_kg"


def delta_v_budgets(subject: Budgeted, router: Router, priced: bool = True) -> Iterator[Budget]:
    """Disposal has what the planner's preferred tour leaves, which is at least the reserve.

    Unless `priced`, the burn that disposal needs is not worked out, and only its own budget shows a shortfall.
    """
    craft = subject.craft
    route = _route(subject, router)
    captures_m_s = _approaches(subject) * subject.scenario.plan.capture_allowance_m_s
    reserve_m_s = _reserve_m_s(subject)
    spent_m_s = route.delta_v_m_s + captures_m_s
    preferred = route.preferred or route
    spare_m_s = subject.brief.tank_m_s - captures_m_s - reserve_m_s
    disposing = Disposal.is_flown(subject) and not route.obstacle
    flown = preferred if preferred.delta_v_m_s <= spare_m_s else route
    left_m_s = max(spare_m_s - preferred.delta_v_m_s, min(spare_m_s - route.delta_v_m_s, 0.0)) + reserve_m_s
    falling = Disposal(subject, flown, captures_m_s).budget(left_m_s) if disposing else None
    beyond_m_s = 0.0
    if falling and priced and not Disposal(subject, flown, captures_m_s).is_enough(reserve_m_s):
        lowering_m_s = Disposal(subject, preferred, captures_m_s).needed_m_s(reserve_m_s)
        beyond_m_s = lowering_m_s and lowering_m_s - reserve_m_s + preferred.delta_v_m_s - route.delta_v_m_s
        if falling.closes:  # the tank is then known to be enough, however coarse that search was
            beyond_m_s = min(beyond_m_s, max(spare_m_s - route.delta_v_m_s, 0.0))
    key = f"{ION_THRUSTER.table.key}.propellant_kg" if craft.has_ion_drive else _CHEMICAL_KEY
    needed_m_s = spent_m_s + reserve_m_s + beyond_m_s
    available_m_s = subject.brief.tank_m_s
    basis = (
        f"{route.delta_v_m_s:.0f} for the cheapest transfers, {captures_m_s:.0f} for close range, "
        f"{reserve_m_s:.0f} in reserve and {beyond_m_s:.0f} more for disposal"
    )
    if route.obstacle:
        basis, key = route.obstacle
    elif (cap_m_s := subject.scenario.plan.budget_m_s) and route.delta_v_m_s > cap_m_s:
        available_m_s = min(available_m_s, needed_m_s - route.delta_v_m_s + cap_m_s)
        key = "plan.budget_m_s"
    yield Budget("delta_v", needed_m_s, available_m_s, "m/s", key, basis)
    if craft.has_ion_drive and captures_m_s:
        basis = "the approaches, on the thrusters that are not electric"
        yield Budget(
            "delta_v_close_range", captures_m_s, craft.chemical_delta_v_m_s, "m/s", _CHEMICAL_KEY, basis
        )
    if falling:
        yield falling


def _route(subject: Budgeted, router: Router) -> Route:
    """A chaser that its fleet directs is charged the climb to its targets. Its depot provides for the rest."""
    if subject.flies(Tag.STANDBY):
        band_km = subject.choice.altitude_km
        here_m = subject.orbit.semi_major_axis_m
        there_m = EARTH_RADIUS_M + 1e3 * max(band_km) if band_km else here_m
        return Route(
            abs(math.sqrt(MU_EARTH_M3_S2 / here_m) - math.sqrt(MU_EARTH_M3_S2 / there_m)), subject.orbit
        )
    return router(subject) if subject.flies(Tag.SEARCH) else Route(0.0, subject.orbit)


def _approaches(subject: Budgeted) -> int:
    """Of a chaser that its fleet directs, those between two refills: to a target, and to the depot."""
    if subject.flies(Tag.STANDBY):
        return 2
    approaching = subject.flies(Tag.THRUSTING, Tag.PROXIMITY) or subject.flies(Tag.BERTHING)
    return subject.scenario.mission.captures * approaching


def _reserve_m_s(subject: Budgeted) -> float:
    """The most that the planner or a flight rule keeps back."""
    approach = subject.setup.procedure.settings_of(ApproachSettings)
    ruled_m_s = approach.limits.min_delta_v_m_s if approach and _approaches(subject) else 0.0
    return max(subject.choice.reserve_m_s * subject.flies(Tag.SEARCH), ruled_m_s)
