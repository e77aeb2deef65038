"""The surrogate table: what close-range work took one type of craft, phase by phase, in closed-loop runs.

It is cached under a digest of the craft, its settings and all the code that flies it, so a change to any rebuilds it.
"""

import json
import math
import os
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from scenarios.fleets.surrogate_trials import SurrogateTrial, TrialSite, Work, fly_trial
from scenarios.loading.extensions import registry_digest
from twin.core.cache import cache_folder
from twin.core.sources import digest, package_digest

_DEPOT_SHARE = 0.25
_CODE = ("twin", "subsystems", "agents", "scenarios")
"""The packages that a trial runs."""
_INPUTS = {"craft", "phases", "fault_handling", "targets", "surveillance", "plan"}


@dataclass(frozen=True)
class SurrogateTable:
    name: str
    mass_kg: float
    trials: list[SurrogateTrial]

    def of(self, purpose: str) -> list[SurrogateTrial]:
        return [trial for trial in self.trials if trial.purpose == purpose]

    def mean(self, purpose: str, figure: str) -> float:
        return float(np.mean([trial.total(figure) for trial in self.of(purpose)]))


def table_name(place: TrialSite, runs: int) -> str:
    figures = {name: value for name, value in vars(place).items() if name != "setup"}
    code = package_digest(*_CODE), registry_digest("phase", "rule")
    inputs = place.setup.scenario.model_dump(include=_INPUTS), figures, runs, code
    return "close-work-" + digest(json.dumps(inputs, sort_keys=True).encode())[:12]


def surrogate_table(
    place: TrialSite, runs: int, on_build: Callable[[int], None] | None = None
) -> SurrogateTable:
    """From the cache, or else flown now. `on_build` is told how many runs that takes."""
    name = table_name(place, runs)
    mass_kg = place.setup.scenario.craft.mass_kg
    file = cache_folder() / "tables" / f"{name}.json"
    cases = list(_cases(place, runs))
    with suppress(OSError, ValueError, TypeError, KeyError, AttributeError):  # absent or spoilt
        if len(trials := list(map(_read, json.loads(file.read_text(encoding="utf-8"))))) == len(cases):
            return SurrogateTable(name, mass_kg, trials)
    if on_build:
        on_build(len(cases))
    trials = [fly_trial(place, number, *case) for number, case in enumerate(cases)]
    with suppress(OSError):
        file.parent.mkdir(exist_ok=True)
        draft = file.with_suffix(f".{os.getpid()}.partial")
        draft.write_text(json.dumps(list(map(asdict, trials))), encoding="utf-8")
        draft.replace(file)
    return SurrogateTable(name, mass_kg, trials)


def _read(row: dict[str, Any]) -> SurrogateTrial:
    phases = {name: Work(**work) for name, work in row.pop("phases").items()}
    return SurrogateTrial(**row, phases=phases)


def _cases(place: TrialSite, runs: int) -> Iterator[tuple[str, float]]:
    """The purpose and the target's size of each trial. Fragment sizes lean towards the small, as in a break-up."""
    at_depots = max(1, round(_DEPOT_SHARE * runs))
    smallest_m, largest_m = place.setup.scenario.targets.size_m
    shares = (np.arange(runs - at_depots) + 0.5) / (runs - at_depots)
    yield from (("fragment", smallest_m * (largest_m / smallest_m) ** share**2) for share in shares.tolist())
    yield from [("depot", place.depot_size_m)] * at_depots
    yield "slip", math.sqrt(smallest_m * largest_m)
