"""Confirming a design by flying it, and growing what the flights show to be short."""

import math
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass
from functools import partial

from netsail.sizing.appraisal import Amounts
from netsail.sizing.search import LEAST_AMOUNT, Search
from netsail.sizing.trials import Trial, fly_trial
from netsail.workers.crew import Crew

SUCCESS_SHARE = 0.95

_STEP = 1.18
"""Less than a cut by a fifth, so that such a cut goes below a value that was seen to fail."""
_RUNGS = (1, 2, 3, 5, 8)
_EFFORT_A_RUN = 2.25
"""What all the flights together may take, for each one that is asked for."""
_CHANCE_SHARE = 0.15
"""Any change reshuffles a flight's luck, so an experiment on rarer failures would credit the first key tried."""
_LEAST_RUNS = 3
_MOST_GROWTHS = 12
_PROBING_SEEDS = 2
_MOST_HALVINGS = 6


@dataclass(frozen=True)
class Growth:
    key: str
    before: float
    after: float
    trial: Trial
    """The flight that called for it."""


class Confirmation:
    def __init__(
        self, search: Search, first_seed: int, runs: int, tell: Callable[[str], None], crew: Crew
    ) -> None:
        self._search = search
        self._appraise = search.appraise
        self._seeds = [(first_seed + number) % 2**63 for number in range(runs)]
        self._tell = tell
        self._crew = crew
        self._effort_left = _EFFORT_A_RUN * max(runs, 20)
        self._flown: dict[tuple[float, ...], Trial] = {}
        self._beyond_help: set[int] = set()
        self.growths: list[Growth] = []
        self.bounding: dict[str, Trial] = {}
        """For each key that a flight bounds and no budget does, a flight that failed with less of it."""

    @property
    def flights(self) -> int:
        return len(self._flown)

    def confirm(self, amounts: Amounts) -> tuple[Amounts, list[Trial]]:
        """The design as the flights leave it, and its own flights."""
        amounts = self._bounded_by_flights(amounts)
        while True:
            with closing(self._flights(amounts, list(self._seeds))) as flights:
                trials, cure = self._fly_until_cured(amounts, flights)
            if cure is None:
                return amounts, sorted(trials, key=lambda trial: trial.seed)
            amounts = self._search.trimmed(cure)

    def _flights(self, amounts: Amounts, seeds: Sequence[int]) -> Generator[Trial, None, None]:
        """One that the crew has flown ahead counts only once it is asked for, so any crew finds the same design."""
        draft = self._appraise.sure(amounts).draft
        keys = [(seed, *draft.values.values()) for seed in seeds]
        new = [seed for seed, key in zip(seeds, keys, strict=True) if key not in self._flown]
        with closing(self._crew.map(partial(fly_trial, draft), new)) as flown:
            for seed, key in zip(seeds, keys, strict=True):
                if seed in new:
                    self._tell(f"Flying {draft.mass_kg:.4g} kg with seed {seed}")
                    self._flown[key] = next(flown)
                    self._effort_left -= self._flown[key].effort
                yield self._flown[key]

    def _fly(self, amounts: Amounts, seed: int) -> Trial:
        [trial] = self._flights(amounts, [seed])
        return trial

    def _fly_until_cured(
        self, amounts: Amounts, flights: Iterator[Trial]
    ) -> tuple[list[Trial], Amounts | None]:
        """A failure with no sign of its cause is put down to chance, until there are too many for that."""
        trials: list[Trial] = []
        for seed in self._seeds:
            if self._effort_left <= 0 and len(trials) >= _LEAST_RUNS:
                break
            trials.append(trial := next(flights))
            if trial.passed or seed in self._beyond_help or len(self.growths) >= _MOST_GROWTHS:
                continue
            suspects = [key for key in trial.suspects if key in amounts]
            failures = [each for each in trials if not each.passed]
            if len(failures) > max(1, _CHANCE_SHARE * len(trials)):
                suspects = suspects or self._by_experiment(amounts, failures[-2:])
            if cure := self._cured(amounts, trial, suspects):
                self._seeds.sort(key=lambda each: each != seed)
                return trials, cure
            if suspects:
                self._beyond_help.add(seed)
        return trials, None

    def _by_experiment(self, amounts: Amounts, failures: Sequence[Trial]) -> list[str]:
        """The first key of which twice as much mends all these flights."""
        for key in amounts:
            doubled = self._more(amounts, key, 2.0) if self._effort_left > 0 else None
            if doubled and self._pass(doubled, (each.seed for each in failures)):
                return [key]
        return []

    def _cured(self, amounts: Amounts, trial: Trial, suspects: Sequence[str]) -> Amounts | None:
        """The lightest growth of one suspect with which the flight passes."""
        tried = ((key, self._more(amounts, key, _STEP**rung)) for key in suspects for rung in _RUNGS)
        options = [(key, more) for key, more in tried if more]
        for key, more in sorted(options, key=lambda option: self._appraise.sure(option[1]).draft.mass_kg):
            if self._effort_left > 0 and self._fly(more, trial.seed).passed:
                freed = self._appraise.keys[key]
                self.growths.append(Growth(key, freed.value(amounts[key]), freed.value(more[key]), trial))
                self.bounding |= dict.fromkeys(suspects, trial)
                self._search.floors |= {each: more[each] for each in suspects}
                return more
        return None

    def _more(self, amounts: Amounts, key: str, factor: float) -> Amounts | None:
        """With the other keys grown to carry it."""
        higher = self._search.raised(amounts, key, factor)
        closed = higher and self._search.grown(higher, 1.1)
        return closed if closed and self._search.closes(closed) else None

    def _pass(self, amounts: Amounts, seeds: Iterable[int]) -> bool:
        return all(self._fly(amounts, seed).passed for seed in seeds)

    def _bounded_by_flights(self, amounts: Amounts) -> Amounts:
        """A key that no budget bounds starts again from the scenario's value, and is cut until a flight fails."""
        search = self._search
        loose = [key for key in amounts if amounts[key] < 1 and not search.bounds(amounts, key)]
        search.floors |= dict.fromkeys(loose, 1.0)
        restored = {**amounts, **dict.fromkeys(loose, 1.0)}
        if not loose or self._appraise(restored) is None:
            return amounts
        amounts = search.grown(restored, 1.1)
        for key in loose:
            search.floors[key] = self._least_that_flies(amounts, key)
            amounts = {**amounts, key: search.floors[key]}
        return search.trimmed(amounts)

    def _least_that_flies(self, amounts: Amounts, key: str) -> float:
        enough = amounts[key]
        short = 0.0
        spent_by = self._effort_left / 2
        while enough > max(LEAST_AMOUNT, 0.5**_MOST_HALVINGS) and self._effort_left > spent_by:
            if short and enough / short < 1.2:
                break
            amount = math.sqrt(enough * short) if short else enough / 2
            lower = {**amounts, key: amount}
            if self._search.closes(lower) and self._flies(lower, key):
                enough = amount
            else:
                short = amount
        return enough

    def _flies(self, amounts: Amounts, key: str) -> bool:
        for seed in self._seeds[:_PROBING_SEEDS]:
            if not (trial := self._fly(amounts, seed)).passed:
                self.bounding[key] = trial
                return False
        return True
