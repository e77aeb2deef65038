"""The search for the worst case against random draws from the same space: runs until the first collision.

Both fly `meridius` with its fault handling off.
"""

from collections.abc import Iterator
from statistics import median
from typing import Self

import numpy as np

from netsail.studies.baseline import Baseline
from netsail.studies.conduct import Venue, conduct
from netsail.studies.design import Row
from netsail.studies.fmea.strikes import choose_faults
from netsail.studies.worst.design import WorstDesign
from netsail.studies.worst.findings import Worst
from netsail.studies.worst.trials import Attempt
from validation.check import IN_CI, Check

_SEEDS, _SEEDS_IN_CI = 5, 1
_RUNS = 500


class _Search(WorstDesign):
    def next_round(self, rows: list[Row]) -> Self | None:
        done = len(rows) > self.runs or any(row.get("outcome") == "collision" for row in rows)
        return None if done else super().next_round(rows)


class _RandomDraws(_Search):
    def proposed(self, draw: np.random.Generator, struck: list[Row]) -> list[Attempt]:
        return [self.space().drawn(draw) for _ in range(40)]


def first_collision(kind: type[WorstDesign], seed: int) -> int:
    """One more than the runs, if there was none."""
    baseline = Baseline.read("meridius", (), seed, {"fault_handling.enabled": False}, ())
    design = kind(baseline, *choose_faults(baseline, (), (), every_unit=True), _RUNS)
    found = conduct(Worst, design, Venue(None, None, None, force=False, progress=False)).summary
    return found["first_collision_run"] or _RUNS + 1


def checks() -> Iterator[Check]:
    seeds = range(_SEEDS_IN_CI if IN_CI else _SEEDS)
    searched = [first_collision(_Search, seed) for seed in seeds]
    yield Check(f"the search: {searched}, at worst", max(searched), "runs", at_most=_RUNS)
    if not IN_CI:
        drawn = [first_collision(_RandomDraws, seed) for seed in seeds]
        yield Check(f"random draws: {drawn}, the median", median(drawn), "runs")
        yield Check(
            "the search's median, as a share of that", median(searched) / median(drawn), "", at_most=1
        )
