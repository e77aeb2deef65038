"""The table of close-range work: what one type of craft took, phase by phase, in closed-loop runs of the twin.

It is kept in the cache under a digest of the craft, its settings and the code, so a change to any rebuilds it.
"""

import hashlib
import json
import math
import os
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from scenarios.fleets.trials import CLOSE_PHASES, Range, Trial, Work, fly_trial
from twin.cache import cache_folder
from twin.jit import source_hash

_DEPOT_SHARE = 0.25
_CODE = (
    __name__,
    *(f"scenarios.{name}" for name in ("fleets.trials", "builder", "assembly", "engines", "instruments")),
    *(f"agents.phases.{name}" for name in CLOSE_PHASES),
)
_INPUTS = {"craft", "phases", "fault_handling", "targets", "surveillance"}


@dataclass(frozen=True)
class CloseWork:
    name: str
    mass_kg: float
    trials: list[Trial]

    def of(self, purpose: str) -> list[Trial]:
        return [trial for trial in self.trials if trial.purpose == purpose]

    def mean(self, purpose: str, figure: str) -> float:
        return float(np.mean([trial.total(figure) for trial in self.of(purpose)]))


def table_name(place: Range, runs: int) -> str:
    figures = {name: value for name, value in vars(place).items() if name != "setup"}
    inputs = place.setup.scenario.model_dump(include=_INPUTS), figures, runs, list(map(source_hash, _CODE))
    return "close-work-" + hashlib.sha256(json.dumps(inputs, sort_keys=True).encode()).hexdigest()[:12]


def close_work(place: Range, runs: int, on_build: Callable[[int], None] | None = None) -> CloseWork:
    """From the cache, or else flown now. `on_build` is told how many runs that takes."""
    name, mass_kg = table_name(place, runs), place.setup.scenario.craft.mass_kg
    file, cases = cache_folder() / "tables" / f"{name}.json", list(_cases(place, runs))
    with suppress(OSError, ValueError, TypeError, KeyError, AttributeError):  # absent or spoilt
        if len(trials := list(map(_read, json.loads(file.read_text(encoding="utf-8"))))) == len(cases):
            return CloseWork(name, mass_kg, trials)
    if on_build:
        on_build(len(cases))
    trials = [fly_trial(place, number, *case) for number, case in enumerate(cases)]
    with suppress(OSError):
        file.parent.mkdir(exist_ok=True)
        draft = file.with_suffix(f".{os.getpid()}.partial")
        draft.write_text(json.dumps(list(map(asdict, trials))), encoding="utf-8")
        draft.replace(file)
    return CloseWork(name, mass_kg, trials)


def _read(row: dict[str, Any]) -> Trial:
    phases = {name: Work(**work) for name, work in row.pop("phases").items()}
    return Trial(**row, phases=phases)


def _cases(place: Range, runs: int) -> Iterator[tuple[str, float]]:
    """Most of the fragments are small, as in a breakup."""
    at_depots = max(1, round(_DEPOT_SHARE * runs))
    smallest_m, largest_m = place.setup.scenario.targets.size_m
    shares = (np.arange(runs - at_depots) + 0.5) / (runs - at_depots)
    yield from (("fragment", smallest_m * (largest_m / smallest_m) ** share**2) for share in shares.tolist())
    yield from [("depot", place.depot_size_m)] * at_depots
    yield "slip", math.sqrt(smallest_m * largest_m)
