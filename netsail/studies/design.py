"""What every kind of study provides, and the row that one flown mission makes."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any, ClassVar, Self

from netsail.fleets.result import fly_fleet
from netsail.flights.summary import summarise
from netsail.ledger.account import FIGURES
from netsail.studies.baseline import Baseline, Case
from scenarios.builders.mission import Mission
from scenarios.builders.mission_builder import build
from scenarios.fleets.builder import build_fleet
from scenarios.loading.setup import Setup
from twin.astro.constants import YEAR_S
from twin.astro.time import parse_utc
from twin.core.errors import InputError

MOST_RUNS = 1_000_000

LEDGER = "ledger."
"""Begins the names of a study's columns that hold it."""

Row = dict[str, Any]


@dataclass(frozen=True)
class Design(ABC):
    """Numbered cases. A row depends on the design and its number alone, never on who flies it or when."""

    kind: ClassVar[str]
    verb: ClassVar[str] = "run"
    """The command that does one case."""
    baseline: Baseline

    @abstractmethod
    def __len__(self) -> int: ...

    @abstractmethod
    def case(self, number: int) -> Case: ...

    @abstractmethod
    def settings(self) -> dict[str, Any]:
        """All that the cases depend on besides the baseline, as JSON."""

    def complete(self, case: Case) -> Case:
        """Add whatever inputs only a flight can tell."""
        return case

    def measure(self, case: Case) -> Row:
        return measured(self.baseline.setup(case))

    @property
    def most_runs(self) -> int:
        """Over all rounds, roughly."""
        return len(self)

    def next_round(self, rows: list[Row]) -> Self | None:
        """For a design that chooses cases from results: itself with more cases at the end, given the rows so far."""
        return None

    def replay(self, case: Case) -> str:
        """The command that repeats a case. Empty if an override, such as None, has no form on the command line."""
        try:
            return self.baseline.command(case, self.verb)
        except InputError:
            return ""

    def row(self, number: int, error: str | None = None) -> Row:
        """Fly a case. Given an `error`, record that instead."""
        case = self.case(number)
        results = {}
        try:
            if error is None:
                case = self.complete(case)
                results = self.measure(case)
        except Exception as raised:
            error = f"{type(raised).__name__}: {raised}"
        inputs = {"run": number, "seed": case.seed, **case.columns}
        return inputs | results | {"error": error, "replay": self.replay(case)}


def check_buildable(setup: Setup) -> None:
    """Raise now whatever `InputError` a run would."""
    (build_fleet if setup.scenario.fleet else build)(setup)


def measured(setup: Setup) -> Row:
    summary = fly_fleet(setup).summary if setup.scenario.fleet else flown(build(setup))
    return mission_row(summary) | chosen_node(setup, summary)


def flown(mission: Mission) -> dict[str, Any]:
    """Fly it, and give its summary."""
    mission.fly()
    return summarise(mission)


def mission_row(summary: dict[str, Any]) -> Row:
    missed = [row["name"] for row in summary["requirements"] if not row["met"]]
    return {
        "outcome": summary["outcome"],
        "reason": summary["reason"],
        "cause": first_cause(summary),
        **summary["margins"],
        "faults": " ".join(fault["mode"] for fault in summary["faults"] if fault["injected"]),
        "false_alarms": summary["false_alarms"],
        "requirements_missed": " ".join(missed),
        "years_in_orbit": summary["reentry"]
        and (parse_utc(summary["reentry"]) - parse_utc(summary["epoch"])) / YEAR_S,
        "controlled": summary.get("controlled_reentry", False),
        **{f"{LEDGER}{name}": summary["ledger"][name] for name in FIGURES},
    }


def chosen_node(setup: Setup, summary: dict[str, Any]) -> Row:
    """A column for the node, where the scenario leaves it to the planner."""
    plane = summary.get("insertion")
    return (
        {"best_raan_deg": plane["raan_deg"]} if plane and setup.scenario.insertion.raan_deg == "best" else {}
    )


def first_cause(summary: dict[str, Any]) -> str | None:
    return summary["setbacks"][0]["cause"] if summary["setbacks"] else None
