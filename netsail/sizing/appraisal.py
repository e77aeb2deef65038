"""Judging drafts by their budgets, without flying them."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial

from netsail.budgets.budget import Budget
from netsail.budgets.statement import budgets_of
from netsail.budgets.subject import Budgeted
from netsail.budgets.tour import Route, cheapest_route
from netsail.sizing.drafts import Draft, Drafter
from netsail.sizing.keys import Freed
from scenarios.loading.notices import doubtful_parts
from twin.core.errors import InputError

Amounts = Mapping[str, float]
"""Of each freed key, as `Freed.value` takes it."""

_PROBE = 1.25
_ALIKE_ENGINES = 1.25
_STRONG_M_S = 4.0
"""An engine that gives this much an orbit flies the same tours as any stronger one."""


@dataclass(frozen=True)
class Appraisal:
    draft: Draft
    budgets: Mapping[str, Budget]
    doubts: frozenset[str]
    """The keys that are beyond what suppliers sell."""

    @property
    def short(self) -> set[str]:
        return {name for name, budget in self.budgets.items() if not budget.closes}


class Appraiser:
    """It remembers each draft's appraisal, and plans again only when the engine or the mission has changed."""

    def __init__(self, drafter: Drafter, keys: Sequence[Freed]) -> None:
        self._drafter = drafter
        self.keys = {each.key: each for each in keys}
        self._appraisals: dict[tuple[float, ...], Appraisal | None] = {}
        self._routes: dict[tuple[float, ...], Route] = {}
        self.start: Amounts = dict.fromkeys(self.keys, 1.0)
        drafter.draft(self.values(self.start))  # so that a scenario which cannot be drafted says why
        for key in self.keys:
            if self._is_reversed(key):
                self.keys[key] = self.keys[key].reversed()

    def values(self, amounts: Amounts) -> dict[str, float]:
        return {key: each.value(amounts[key]) for key, each in self.keys.items()}

    def __call__(self, amounts: Amounts) -> Appraisal | None:
        """None if no such craft can be."""
        values = self.values(amounts)
        if (known := tuple(values.values())) not in self._appraisals:
            self._appraisals[known] = self._appraise(values)
        return self._appraisals[known]

    def sure(self, amounts: Amounts) -> Appraisal:
        """Of amounts that are known to make a craft."""
        appraisal = self(amounts)
        assert appraisal is not None
        return appraisal

    def _appraise(self, values: Mapping[str, float]) -> Appraisal | None:
        try:
            draft = self._drafter.draft(values)
            subject = Budgeted(draft.setup)
        except InputError:
            return None
        budgets = budgets_of(subject, partial(self._route, values), priced=False)
        doubts = frozenset(each.key for each in doubtful_parts(draft.setup))
        return Appraisal(draft, {each.name: each for each in budgets}, doubts)

    def _route(self, values: Mapping[str, float], subject: Budgeted) -> Route:
        drive = subject.brief.ship.drive
        per_orbit_m_s = min(drive.per_orbit_m_s(subject.orbit), _STRONG_M_S) if drive else _STRONG_M_S
        engine = round(math.log(max(per_orbit_m_s, 1e-9), _ALIKE_ENGINES))
        known = engine, *(value for key, value in values.items() if not key.startswith("craft."))
        if known not in self._routes:
            self._routes[known] = cheapest_route(subject)
        return self._routes[known]

    def _is_reversed(self, key: str) -> bool:
        """Whether a greater value is the lighter craft or, where it weighs nothing, only harms the budgets."""
        here = self.sure(self.start)
        lesser, greater = (self({**self.start, key: each}) or here for each in (1 / _PROBE, _PROBE))
        if not math.isclose(lesser.draft.mass_kg, greater.draft.mass_kg, rel_tol=1e-9):
            return greater.draft.mass_kg < lesser.draft.mass_kg
        pairs = [
            (each.headroom, greater.budgets.get(name, each).headroom) for name, each in lesser.budgets.items()
        ]
        return any(after < before for before, after in pairs) and not any(
            after > before for before, after in pairs
        )
