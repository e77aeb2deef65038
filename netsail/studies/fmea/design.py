"""The cases of an FMEA. Each is forked from the nominal run of its seed, which a worker flies once."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import product
from numbers import Real
from typing import Any, ClassVar

from netsail.flights.summary import summarise
from netsail.studies.baseline import Baseline, Case
from netsail.studies.design import Design, Row, counted, flown, mission_row
from netsail.studies.fmea.effect import effect
from scenarios.builders.forking import Nominal
from scenarios.builders.hazard import Mode, injectable_modes
from scenarios.builders.mission_builder import build
from twin.core.errors import InputError, suggest

_NOMINALS_KEPT = 2
"""Cases come in order of seed, so a worker never goes far back."""


@dataclass(frozen=True)
class FmeaDesign(Design):
    """For each seed, the nominal run and then every mode at every point of every phase."""

    kind: ClassVar[str] = "fmea"
    modes: Sequence[Mode]
    phases: Sequence[str]
    at: Sequence[float]
    seeds: int
    _nominals: dict[int, tuple[Nominal, dict[str, Any]]] = field(default_factory=dict)

    def __len__(self) -> int:
        return self.seeds * len(self._columns)

    def __reduce__(self) -> tuple[Any, ...]:
        """Without the nominal runs, whose forks cannot leave their process."""
        return type(self), (self.baseline, self.modes, self.phases, self.at, self.seeds)

    def case(self, number: int) -> Case:
        repeat, place = divmod(number, len(self._columns))
        return Case(self.baseline.seed + repeat, columns=self._columns[place])

    def settings(self) -> dict[str, Any]:
        units = {mode.name: mode.units for mode in self.modes}
        return {
            "modes": list(units),
            "units": units,
            "phases": self.phases,
            "at": self.at,
            "seeds": self.seeds,
        }

    def complete(self, case: Case) -> Case:
        """When the fault strikes depends on how long the phase lasts in the nominal run."""
        name, unit, phase, share = (case.columns[key] for key in ("mode", "unit", "phase", "at"))
        if name is None:
            return case
        start_s, end_s = self._nominal(case.seed)[0].phases.get(phase, (0.0, 0.0))
        delay = f"{share * (end_s - start_s):.3f}".rstrip("0").rstrip(".")
        mode = next(mode for mode in self.modes if mode.name == name)
        return replace(case, faults=[mode.spec(unit, phase if delay == "0" else f"{phase}+{delay}")])

    def measure(self, case: Case) -> Row:
        nominal, expected = self._nominal(case.seed)
        mode = case.columns["mode"]
        phase = case.columns["phase"]
        if mode is None:
            return mission_row(expected)
        reached = phase in nominal.phases
        summary = flown(nominal.fork(self.baseline.setup(case), phase)) if reached else expected
        fault: Row = next((row for row in reversed(summary["faults"]) if reached and row["mode"] == mode), {})
        struck = bool(fault.get("injected"))
        return {
            "injected": struck,
            "effect": effect(expected, summary) if struck else "the run never got there",
            "detected_after_s": fault.get("detected_after_s"),
            "isolated": fault.get("isolated"),
            "response": fault.get("response"),
            "nominal_outcome": expected["outcome"],
            **mission_row(summary),
        }

    @cached_property
    def _columns(self) -> list[Row]:
        faults = [
            {"mode": mode.name, "subsystem": mode.subsystem, "unit": unit, "phase": phase, "at": share}
            for mode in self.modes
            for unit, phase, share in product(range(mode.units), self.phases, self.at)
        ]
        return [dict.fromkeys(faults[0]), *faults]

    def _nominal(self, seed: int) -> tuple[Nominal, dict[str, Any]]:
        if seed not in self._nominals:
            if len(self._nominals) >= _NOMINALS_KEPT:
                del self._nominals[next(iter(self._nominals))]
            nominal = Nominal(self.baseline.setup(Case(seed)))
            self._nominals[seed] = nominal, summarise(nominal.mission)
        return self._nominals[seed]


def design_fmea(
    baseline: Baseline,
    modes: Sequence[str],
    phases: Sequence[str],
    at: Sequence[float],
    seeds: int,
    every_unit: bool,
) -> FmeaDesign:
    """A name in `modes` is a mode, a subsystem, or a device: the part of a mode's name before the dot."""
    setup = baseline.setup()
    fitted = injectable_modes(setup)
    listed = list(dict.fromkeys(setup.scenario.mission.phases))
    names = {mode.name: {mode.name, mode.name.partition(".")[0], mode.subsystem} for mode in fitted}
    _check_known("--mode", modes, set().union(*names.values()), "this craft has no such failure mode")
    _check_known("--phase", phases, listed, "this mission has no such phase")
    if not at:
        raise InputError("--at", "this is empty", "Give at least one share of a phase: 0 is its start.")
    for share in at:
        if not (isinstance(share, Real) and 0 <= float(share) < 1):
            remedy = "Give shares from 0 up to, but not including, 1: 0.5 is half-way."
            raise InputError("--at", f"{share!r} is not a share of a phase", remedy)
    build(setup)
    chosen = [mode for mode in fitted if not modes or names[mode.name] & set(modes)]
    return FmeaDesign(
        baseline,
        chosen if every_unit else [mode._replace(units=1) for mode in chosen],
        [phase for phase in listed if not phases or phase in phases],
        sorted(set(map(float, at))),
        counted(seeds, "--seeds"),
    )


def _check_known(option: str, asked: Sequence[str], known: Collection[str], problem: str) -> None:
    for name in asked:
        if name not in known:
            raise InputError(f"{option} {name}", problem, suggest(name, known))
