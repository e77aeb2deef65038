"""A planning problem, and the tours that answer it."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from agents.guidance.transfer import Allowance, Transfer
from agents.navigation.orbit import Orbit
from agents.planning.craft_model import CraftModel, Drive
from agents.planning.objects import Objects, Orbits
from agents.planning.settings import ChoiceSettings, PlanSettings
from twin.astro.constants import DAY_S
from twin.catalog.catalog import Catalog
from twin.environment.almanac import Almanac

TransferCost = Callable[[Orbits, Orbits, Any], Any]
"""ΔV in m/s from the chaser's orbit to the target's, both as at the arrival with no burn made, in so many seconds.

All three are arrays that broadcast together. Infinity rules a leg out.
"""


class LaunchPlans(dict[tuple[str, int], list["Leg"]]):
    """The tours that were planned before the launch, by the limits on targets and the number of captures.

    Nothing in flight changes them, so the forks of a run share them.
    """

    def __deepcopy__(self, _: Any) -> "LaunchPlans":
        return self


@dataclass(frozen=True)
class Brief:
    """What the mission's planners know before the launch, and upload to the craft. It is plain data."""

    settings: PlanSettings
    ship: CraftModel
    release: Orbit
    tank_m_s: float
    fragments_m: tuple[float, float]
    """The range of sizes of a fragment that no table lists."""
    plans: LaunchPlans = field(default_factory=LaunchPlans, init=False, compare=False, repr=False)

    def horizon_s(self, choice: ChoiceSettings, captures: int) -> float:
        settings = self.settings
        least_days = settings.commissioning_days + captures * (
            settings.min_transfer_days + settings.capture_days
        )
        return (settings.max_days or choice.max_wait_days + least_days) * DAY_S

    def sinking(self, orbit: Orbit) -> Orbit:
        """An orbit with the craft's own decay."""
        rate_m_s = self.ship.decay_rate_m_s(orbit.semi_major_axis_m, orbit.eccentricity)
        return replace(orbit, decay_rate_m_s=float(rate_m_s))

    def driven_by(self, drive: Drive | None) -> "Brief":
        """With the engine as it now is."""
        return replace(self, ship=replace(self.ship, drive=drive))

    def allowance(self, almanac: Almanac) -> Allowance | None:
        drive = self.ship.drive
        return (lambda orbit: drive.per_orbit_m_s(orbit, almanac.sun_gcrf(orbit.time_s))) if drive else None


@dataclass(frozen=True)
class Problem:
    brief: Brief
    choice: ChoiceSettings
    catalog: Catalog
    almanac: Almanac
    objects: Objects
    start: Orbit
    depart_s: float
    deadline_s: float
    captures: int
    budget_m_s: float
    """For the transfers and the allowances together."""
    allowance_m_s: float = 0.0
    """What each capture takes of the budget."""
    value: "Valuation | None" = None
    cost: TransferCost | None = None

    @property
    def settings(self) -> PlanSettings:
        return self.brief.settings

    @property
    def steady(self) -> np.ndarray:
        """Which objects sank slowly enough, as the catalog had them, to be predicted."""
        return np.abs(self.objects.published_decay_m_s) * DAY_S <= self.choice.max_decay_m_day

    @property
    def soonest_arrival_s(self) -> float:
        return self.depart_s + self.settings.min_transfer_days * DAY_S

    @property
    def dates_s(self) -> np.ndarray:
        """The times at which a leg may arrive."""
        settings = self.settings
        first_s = self.soonest_arrival_s
        last_s = self.deadline_s - settings.capture_days * DAY_S
        return np.unique(np.linspace(first_s, last_s, settings.dates if last_s >= first_s else 0))

    def transfer_budget_m_s(self, captures: int) -> float:
        return min(self.budget_m_s - captures * self.allowance_m_s, self.settings.budget_m_s or math.inf)

    def worth(self, targets_value: Any, spent_m_s: Any, days: Any = 0.0) -> Any:
        """A tour's value: that of its targets, and that of the ΔV left, with its days priced as ΔV."""
        budget_m_s = max(self.settings.budget_m_s or self.budget_m_s, 1.0)
        priced_m_s = spent_m_s + self.settings.day_price_m_s * days
        return targets_value + self.settings.weights.delta_v * delta_v_value(budget_m_s, priced_m_s)


def first_problem(
    brief: Brief, choice: ChoiceSettings, catalog: Catalog, almanac: Almanac, objects: Objects, captures: int
) -> Problem:
    """The problem as it stands before the launch."""
    return Problem(
        brief,
        choice,
        catalog,
        almanac,
        objects,
        start=brief.sinking(brief.release),
        depart_s=brief.settings.commissioning_days * DAY_S,
        deadline_s=brief.horizon_s(choice, captures),
        captures=captures,
        budget_m_s=brief.tank_m_s - choice.reserve_m_s,
        allowance_m_s=brief.settings.capture_allowance_m_s,
    )


Valuation = Callable[[Objects, Problem], Any]
"""The value of capturing each of the objects, as an array."""


def delta_v_value(budget_m_s: float, spent_m_s: Any) -> Any:
    """Hudnut (2021), table 3.1. Euler's number, taken as m/s, keeps a free tour's value finite."""
    return np.log(budget_m_s / (spent_m_s + math.e))


@dataclass(frozen=True)
class Leg:
    target: int
    depart_s: float
    arrival_s: float
    delta_v_m_s: float
    transfer: Transfer | None = None
    details: dict[str, float | None] = field(default_factory=dict)


@dataclass(frozen=True)
class Tour:
    legs: Sequence[Leg]
    end_s: float
    targets_value: float
    value: float

    @property
    def targets(self) -> list[int]:
        return [leg.target for leg in self.legs]

    @property
    def delta_v_m_s(self) -> float:
        return sum(leg.delta_v_m_s for leg in self.legs)
