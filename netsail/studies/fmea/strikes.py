"""What the three studies of faults share: one fault at one moment, and runs that are forked from the nominal one."""

import uuid
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeVar

import pandas as pd

from agents.executive.phase import PHASES
from netsail.flights.summary import summarise
from netsail.studies.baseline import Baseline, Case
from netsail.studies.design import Design, Row, mission_row
from netsail.studies.fmea.effect import effect
from netsail.studies.result import Study, records
from scenarios.builders.forking import Nominal
from scenarios.builders.hazard import Mode, injectable_modes
from scenarios.builders.mission import Mission
from scenarios.builders.mission_builder import build
from subsystems.interface.tags import Tag
from twin.core.errors import InputError, suggest
from twin.core.noise import generator

_NOMINALS: dict[tuple[str, int], tuple[Nominal, dict[str, Any]]] = {}
"""The last few nominal runs of this process, by study and seed. Their forks cannot leave it."""
_NOMINALS_KEPT = 2
"""Cases come in order of seed, so a worker never goes far back."""


class Strike(NamedTuple):
    mode: str
    unit: int
    phase: str
    after_s: float
    severity: float = 1.0

    @property
    def part(self) -> str:
        """The mode, with its unit if that is not the first."""
        return self.mode + f":{self.unit}" * bool(self.unit)

    @property
    def spec(self) -> str:
        delay = f"+{self.after_s:.3f}".rstrip("0").rstrip(".") * (round(self.after_s, 3) > 0)
        return f"{self.part}@{self.phase}{delay}" + f",severity={self.severity:g}" * (self.severity != 1)


@dataclass(frozen=True)
class FaultDesign(Design):
    modes: Sequence[Mode]
    phases: Sequence[str]
    study_id: str = field(default_factory=lambda: uuid.uuid4().hex, kw_only=True)

    def nominal(self, seed: int) -> tuple[Nominal, dict[str, Any]]:
        """The run with no fault, and its summary."""
        if (self.study_id, seed) not in _NOMINALS:
            if len(_NOMINALS) >= _NOMINALS_KEPT:
                del _NOMINALS[next(iter(_NOMINALS))]
            nominal = Nominal(self.baseline.setup(Case(seed)))
            _NOMINALS[self.study_id, seed] = nominal, summarise(nominal.mission)
        return _NOMINALS[self.study_id, seed]

    def length_s(self, seed: int, phase: str) -> float:
        """In the nominal run, the first time that it is flown."""
        start_s, end_s = self.nominal(seed)[0].phases.get(phase, (0.0, 0.0))
        return end_s - start_s

    def drawn_share(self, seed: int, mode: str, unit: int, phase: str) -> float:
        """A moment within a phase. It does not depend on what else the study tries."""
        return int(generator(seed, "fmea", mode, unit, phase).integers(10**4)) / 10**4

    def fly(self, case: Case, phases: Collection[str]) -> Mission:
        """Fly a case whose faults start in these phases: from the first of them, unless it changes the craft."""
        nominal = self.nominal(case.seed)[0]
        first = next((phase for phase in nominal.phases if phase in phases), None)
        if first is None and not case.overrides:
            return nominal.mission
        setup = self.baseline.setup(case)
        mission = nominal.fork(setup, first) if first and not case.overrides else build(setup)
        mission.fly()
        return mission

    def fault_row(self, case: Case, mission: Mission) -> Row:
        """How a flown case differs from the nominal run, and what the craft made of its faults."""
        nominal, expected = self.nominal(case.seed)
        if not case.faults:
            return mission_row(expected) | {"came_down": bool(expected["reentry"])}
        summary = expected if mission is nominal.mission else summarise(mission)
        faults = [] if summary is expected else summary["faults"][-len(case.faults) :]
        struck = bool(faults) and all(each["injected"] for each in faults)
        delays_s = [each["detected_after_s"] for each in faults if each["detected"]]
        return {
            "injected": struck,
            "effect": effect(expected, summary) if struck else "the run never got there",
            "detected_after_s": min(delays_s, default=None),
            "blamed": " ".join(dict.fromkeys(device for each in faults for device in each["blamed"])),
            "isolated": all(each["isolated"] for each in faults) if faults else None,
            "response": ", ".join(filter(None, (each["response"] for each in faults))) or None,
            "nominal_outcome": expected["outcome"],
            **mission_row(summary),
            "came_down": bool(summary["reentry"]),
        }

    def chosen(self) -> dict[str, Any]:
        """The settings that all three have."""
        units = {mode.name: mode.units for mode in self.modes}
        return {"modes": list(units), "units": units, "phases": self.phases}


D = TypeVar("D", bound=FaultDesign)


class FaultStudy(Study[D]):
    """Its table also holds the nominal runs, in rows with no `mode`."""

    @property
    def requirements_met(self) -> bool:
        """Whether no nominal run missed a limit in the scenario's `[requirements]`."""
        return not any(self._flown[self._flown["mode"].isna()].get("requirements_missed", ()))


def fault_records(rows: pd.DataFrame) -> list[Row]:
    """For a summary, which lists the blamed devices where a table has them as one text."""
    return [row | {"blamed": (row.get("blamed") or "").split()} for row in records(rows)]


def choose_faults(
    baseline: Baseline, modes: Sequence[str], phases: Sequence[str], every_unit: bool
) -> tuple[list[Mode], list[str]]:
    """A name in `modes` is a mode, a subsystem, or a device: the part of a mode's name before the dot."""
    setup = baseline.setup()
    fitted = injectable_modes(setup)
    listed = list(dict.fromkeys(setup.scenario.mission.phases))
    names = {mode.name: {mode.name, mode.name.partition(".")[0], mode.subsystem} for mode in fitted}
    _check_known("--mode", modes, set().union(*names.values()), "this craft has no such failure mode")
    _check_known("--phase", phases, listed, "this mission has no such phase")
    build(setup)
    chosen = [mode for mode in fitted if not modes or names[mode.name] & set(modes)]
    return (
        chosen if every_unit else [mode._replace(units=1) for mode in chosen],
        [phase for phase in listed if not phases or phase in phases],
    )


def is_close_work(phase: str) -> bool:
    """Whether a phase is flown near a target from its start."""
    return Tag.PROXIMITY in PHASES[phase].tags and Tag.SEARCH not in PHASES[phase].tags


def _check_known(option: str, asked: Sequence[str], known: Collection[str], problem: str) -> None:
    for name in asked:
        if name not in known:
            raise InputError(f"{option} {name}", problem, suggest(name, known))
