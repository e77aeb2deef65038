"""The rounds of the search for the worst case.

Each mode is probed once. Then the cases that came nearer to the target than the nominal run are varied, a batch at a
time, until the runs are spent. Last, each collision and loss is simplified for as long as it keeps its outcome.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, ClassVar, Self

import numpy as np

from netsail.flights.closest_range import closest_free_m
from netsail.studies.baseline import Case
from netsail.studies.design import Row
from netsail.studies.fmea.strikes import FaultDesign, Strike
from netsail.studies.worst.trials import Attempt, Space
from twin.core.errors import InputError
from twin.core.noise import generator

WORST_OUTCOMES = ("collision", "lost")
_BATCH = 16
_PROBES = 3
"""Of each batch, for what the first probes missed."""
_PATIENCE = 12.0
"""After so many tries, a mode's weight has halved."""
_PROMISING = 0.97
"""A case is worth varying if it came nearer than this share of the nominal run's closest range."""
_FAR_M = 1e6


@dataclass(frozen=True)
class WorstDesign(FaultDesign):
    kind: ClassVar[str] = "fmea-worst"
    runs: int
    """Of the search. The simplifying takes a few more."""
    attempts: Sequence[Attempt] = ()

    def __len__(self) -> int:
        return 1 + len(self.attempts)

    @property
    def most_runs(self) -> int:
        return max(1 + self.runs, len(self))

    def case(self, number: int) -> Case:
        if not number:
            return Case(self.baseline.seed, columns=dict.fromkeys(["stage", *Strike._fields, "as_built"]))
        attempt = self.attempts[number - 1]
        errors = {f"craft.as_built.sigmas.{name}": sigmas for name, sigmas in attempt.errors}
        stage = "search" if number <= self.runs else "shrink"
        return Case(self.baseline.seed, errors, [attempt.strike.spec], {"stage": stage, **attempt.columns()})

    def settings(self) -> dict[str, Any]:
        return self.chosen() | {"runs": self.runs}

    def measure(self, case: Case) -> Row:
        mission = self.fly(case, [case.columns["phase"]])
        closest_m = closest_free_m(mission.vehicle.archive.table(), mission.world.events)
        return self.fault_row(case, mission) | {"closest_m": closest_m}

    def next_round(self, rows: list[Row]) -> Self | None:
        if rows[0]["error"]:
            return None
        struck = [row for row in rows[1:] if row.get("injected")]
        if (left := self.runs - len(self.attempts)) > 0:
            more = self.proposed(generator(self.baseline.seed, "worst", len(rows)), struck)[:left]
        else:
            simpler = [each for row in simplest(struck) for each in Attempt.of(row).simpler()]
            more = [each for each in dict.fromkeys(simpler) if each not in self.attempts]
        return replace(self, attempts=[*self.attempts, *more]) if more else None

    def space(self) -> Space:
        seed = self.baseline.seed
        lengths_s = {phase: length_s for phase in self.phases if (length_s := self.length_s(seed, phase))}
        if not lengths_s:
            raise InputError("--phase", "the nominal run spends no time in these phases", "Choose others.")
        errors = [each["name"] for each in self.nominal(seed)[1]["as_built"]]
        return Space({mode.name: mode.units for mode in self.modes}, lengths_s, errors)

    def proposed(self, draw: np.random.Generator, struck: list[Row]) -> list[Attempt]:
        """The next batch. A mode that has collided is left alone, unless all have."""
        space = self.space()
        collided = {row["mode"] for row in struck if row["outcome"] == "collision"}
        modes = [mode for mode in space.units if mode not in collided] or list(space.units)
        mission = self.nominal(self.baseline.seed)[0].mission
        usual_m = closest_free_m(mission.vehicle.archive.table(), mission.world.events) or _FAR_M
        nearest = {
            row["mode"]: row
            for row in sorted(struck, key=lambda row: -_closest_m(row))
            if row["mode"] in modes and _closest_m(row) < _PROMISING * usual_m
        }
        if not nearest:
            return [space.probe(draw, modes[index]) for index in draw.permutation(len(modes))]
        parents = sorted(nearest.values(), key=_closest_m)
        tries = Counter(each.strike.mode for each in self.attempts)
        weights = np.array(
            [1 / (rank + 1) ** 1.5 / (1 + tries[row["mode"]] / _PATIENCE) for rank, row in enumerate(parents)]
        )
        chosen = draw.choice(len(parents), _BATCH - _PROBES, p=weights / weights.sum())
        batch = [space.varied(draw, Attempt.of(parents[index])) for index in chosen]
        batch += [space.probe(draw, modes[draw.integers(len(modes))]) for _ in range(_PROBES)]
        return [each for each in dict.fromkeys(batch) if each not in self.attempts] or batch[-1:]


def simplest(struck: Sequence[Row]) -> list[Row]:
    """For each mode that ended in a collision or a loss that the nominal run has not, its simplest case."""
    found: dict[tuple[str, str], Row] = {}
    for row in sorted(struck, key=lambda row: Attempt.of(row).complexity):
        if row["outcome"] in WORST_OUTCOMES and row["outcome"] != row["nominal_outcome"]:
            found.setdefault((row["outcome"], row["mode"]), row)
    return [found[key] for key in sorted(found)]


def _closest_m(row: Row) -> float:
    return _FAR_M if row["closest_m"] is None else row["closest_m"]
