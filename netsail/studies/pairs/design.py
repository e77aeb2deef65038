"""The cases of a study of pairs: the nominal run and each fault alone, and then the chosen pairs."""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, ClassVar, Self

from netsail.studies.baseline import Case
from netsail.studies.design import Row
from netsail.studies.fmea.strikes import FaultDesign, Strike
from netsail.studies.pairs.choice import ranked_pairs
from scenarios.loading.devices import unit_count
from subsystems.spacecraft.inventory import MODES


@dataclass(frozen=True)
class PairsDesign(FaultDesign):
    kind: ClassVar[str] = "fmea-pairs"
    most_pairs: int
    trials: Sequence[tuple[Strike, ...]] = ((),)
    candidates: int | None = None
    """How many pairs there were to choose from, once they have been chosen."""

    def __len__(self) -> int:
        return len(self.trials)

    @property
    def most_runs(self) -> int:
        return 1 + sum(mode.units for mode in self.modes) * len(self.phases) + self.most_pairs

    def case(self, number: int) -> Case:
        trial = self.trials[number]
        columns: Row = {"order": len(trial), "parts": " + ".join(strike.part for strike in trial)}
        for prefix, strike in itertools.zip_longest(("", "other_"), trial):
            columns |= {
                prefix + key: strike and getattr(strike, key) for key in ("mode", "unit", "phase", "after_s")
            }
        return Case(self.baseline.seed, faults=[strike.spec for strike in trial], columns=columns)

    def settings(self) -> dict[str, Any]:
        return self.chosen() | {"runs": self.most_pairs}

    def measure(self, case: Case) -> Row:
        return self.fault_row(case, self.fly(case, [case.columns["phase"], case.columns["other_phase"]]))

    def next_round(self, rows: list[Row]) -> Self | None:
        if rows[0]["error"] or self.candidates is not None:
            return None
        if len(rows) == 1:
            return replace(self, trials=[(), *((strike,) for strike in self._singles())])
        scenario = self.baseline.setup().scenario
        units = {
            MODES[mode.name].device: unit_count(scenario, MODES[mode.name].device) for mode in self.modes
        }
        ranked = ranked_pairs([row for row in rows[1:] if row.get("injected")], rows[0], units)
        pairs = ranked[: self.most_pairs]
        alone = [(strike,) for pair in pairs for strike in pair]  # a second unit has not been tried yet
        return replace(
            self, trials=list(dict.fromkeys([*self.trials, *alone, *pairs])), candidates=len(ranked)
        )

    def _singles(self) -> Iterator[Strike]:
        seed = self.baseline.seed
        for phase, mode in itertools.product(self.phases, self.modes):
            for unit in range(mode.units):
                share = self.drawn_share(seed, mode.name, unit, phase)
                yield Strike(mode.name, unit, phase, round(share * self.length_s(seed, phase), 3))
