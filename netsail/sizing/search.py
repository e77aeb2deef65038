"""Finding the lightest draft whose budgets close.

The margin is added to each key of the draft that just closes. A margin on a budget would mean little where the
budget is a step, as a lifetime is from one solar cycle to the next.
"""

import math
from collections.abc import Iterator
from itertools import permutations

from netsail.sizing.appraisal import Amounts, Appraisal, Appraiser

LEAST_AMOUNT = 1e-3

_ROOM = frozenset({"volume", "launch_mass"})
"""The budgets that are met by a smaller craft, and so are judged only at the end."""
_GROWTH = 1.5
_MOST_GROWTHS = 40
_TOLERANCE = 1.02
_TRADES = (1.3, 1.1)
_TRIMMING_SLACK = 1.07
"""Keys that serve one budget add their margins together. This much of the sum is let stand."""
_WORTHWHILE = 0.9985
"""The share of its mass that a trade must bring the craft below."""
_MOST_TRADES = 8
_MOST_PASSES = 6


class Search:
    def __init__(self, appraise: Appraiser, margin: float) -> None:
        self.appraise = appraise
        self.factor = 1 + margin
        self.floors = dict.fromkeys(appraise.keys, LEAST_AMOUNT)
        """No key goes below these. Flights raise them."""
        nudged = appraise(dict.fromkeys(appraise.keys, 1.005)) or appraise.sure(appraise.start)
        self._first_doubts = appraise.sure(appraise.start).doubts | nudged.doubts

    def closes(self, amounts: Amounts) -> bool:
        appraisal = self.appraise(amounts)
        return appraisal is not None and appraisal.short <= _ROOM

    def lightest(self) -> Amounts:
        """If the budgets cannot be closed, the draft that came nearest."""
        amounts = self.grown(self.appraise.start)
        if not self.closes(amounts):
            return amounts
        amounts = self._traded(self._shrunk(amounts, 1.0))
        for key in amounts:
            amounts = self.raised(amounts, key, self.factor) or amounts
        return self.trimmed(self.grown(amounts, _TOLERANCE))

    def trimmed(self, amounts: Amounts) -> Amounts:
        """With no key much more than the margin above its least."""
        return self._shrunk(amounts, self.factor * _TRIMMING_SLACK) if self.closes(amounts) else amounts

    def grown(self, amounts: Amounts, step: float = _GROWTH) -> Amounts:
        """Raise the keys that help, until the budgets close or nothing helps."""
        for _ in range(_MOST_GROWTHS):
            appraisal = self.appraise.sure(amounts)
            helped = (
                self._helped(amounts, appraisal, name, step) for name in sorted(appraisal.short - _ROOM)
            )
            if (better := next(filter(None, helped), None)) is None:
                break
            amounts = better
        return amounts if self.closes(amounts) or step != _GROWTH else self.appraise.start

    def raised(self, amounts: Amounts, key: str, factor: float) -> Amounts | None:
        """By this factor, or as near to it as physics and the suppliers allow. None if they allow nothing."""
        for share in 1.0, 0.5, 0.25:
            higher = {**amounts, key: amounts[key] * factor**share}
            appraisal = self.appraise(higher)
            if appraisal and appraisal.doubts <= self._first_doubts | self.appraise.sure(amounts).doubts:
                return higher
        return None

    def bounds(self, amounts: Amounts, key: str, share: float = 0.8) -> list[str]:
        """The budgets that no longer close when a key is cut to this share."""
        cut = self.appraise({**amounts, key: amounts[key] * share})
        return sorted(cut.short - self.appraise.sure(amounts).short - _ROOM) if cut else []

    def _helped(self, amounts: Amounts, appraisal: Appraisal, name: str, step: float) -> Amounts | None:
        """A budget's own key is tried first, and is trusted while the need has no bound."""
        budget = appraisal.budgets[name]
        for key in sorted(amounts, key=lambda key: key != budget.key):
            if higher := self.raised(amounts, key, step):
                after = self.appraise.sure(higher).budgets.get(name, budget)
                blind = math.isinf(budget.needed) and (key == budget.key or budget.key not in amounts)
                if after.headroom > budget.headroom * step**0.02 or (
                    blind and self._could_help(amounts, key, name)
                ):
                    return higher
        return None

    def _could_help(self, amounts: Amounts, key: str, name: str) -> bool:
        """Whether much more of a key would give a budget's need a bound."""
        tried = (self.appraise({**amounts, key: amounts[key] * factor}) for factor in (3, 10, 30, 300))
        return any(
            each and name in each.budgets and math.isfinite(each.budgets[name].needed) for each in tried
        )

    def _shrunk(self, amounts: Amounts, factor: float) -> Amounts:
        """Each key in turn goes down to its least times a factor. A lighter craft needs less, so it is repeated."""
        for _ in range(_MOST_PASSES):
            before = amounts
            for key in amounts:
                amounts = self._lowered(amounts, key, factor)
            if amounts == before:
                break
        return amounts

    def _lowered(self, amounts: Amounts, key: str, factor: float, heeded: set[str] | None = None) -> Amounts:
        """`heeded` are the budgets that must stay closed, if not all."""

        def holds(amount: float) -> bool:
            appraisal = self.appraise({**amounts, key: amount})
            if appraisal is None:
                return False
            return appraisal.short <= _ROOM if heeded is None else appraisal.short.isdisjoint(heeded)

        floor = self.floors[key] / factor
        enough = amounts[key] / (factor * _TOLERANCE**2)
        if enough < floor or not holds(enough):
            return amounts
        short = 0.0
        for trial in _steps_down(enough, floor):
            if not holds(trial):
                short = trial
                break
            enough = trial
        while short and enough / short > _TOLERANCE:
            middle = math.sqrt(enough * short)
            if holds(middle):
                enough = middle
            else:
                short = middle
        return {**amounts, key: enough * factor} if holds(enough * factor) else amounts

    def _traded(self, amounts: Amounts) -> Amounts:
        """More of one key for less of another, such as sail for propellant, for as long as that is lighter."""
        for step in _TRADES:
            for _ in range(_MOST_TRADES):
                before = amounts
                for more, less in permutations(amounts, 2):
                    amounts = self._trade(amounts, more, less, step) or amounts
                if amounts == before:
                    break
                amounts = self._shrunk(amounts, 1.0)
        return amounts

    def _trade(self, amounts: Amounts, more: str, less: str, step: float) -> Amounts | None:
        if set(self.bounds(amounts, more)).isdisjoint(self.bounds(amounts, less)):
            return None
        if (higher := self.raised(amounts, more, step)) is None:
            return None
        trade = self._lowered(higher, less, 1.0, set(self.bounds(amounts, less, 0.3)))
        goal_kg = _WORTHWHILE * self._mass_kg(amounts)
        if self._mass_kg(trade) >= goal_kg:
            return None
        trade = self.grown(trade, _TOLERANCE)
        return trade if self.closes(trade) and self._mass_kg(trade) < goal_kg else None

    def _mass_kg(self, amounts: Amounts) -> float:
        return self.appraise.sure(amounts).draft.mass_kg


def _steps_down(amount: float, floor: float) -> Iterator[float]:
    """Ever longer ones, ending on the floor."""
    step = 1.1
    while amount > floor:
        amount = max(amount / step, floor)
        step *= step
        yield amount
