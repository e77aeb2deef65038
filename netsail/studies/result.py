"""The result of a study."""

from abc import abstractmethod
from collections.abc import Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any, ClassVar, Generic, Self, TypeVar

import pandas as pd

from netsail.flights.summary import describe_inputs
from netsail.output.content import Overview, Section, Toned
from netsail.output.formatting import count_of, input_notes, warning_lines
from netsail.output.report import render
from netsail.result import FORMAT, Result
from netsail.studies.design import Design, Row
from netsail.studies.shortfalls import graded, miss_counts, miss_lines
from netsail.studies.text import OUTCOME_COLOURS, Conclusion, shown

D = TypeVar("D", bound=Design)

_LISTED_RUNS = 2000
_COUNTS = ("unit", "other_unit", "captures", "false_alarms")
"""Whole numbers, which a gap in the column must not turn into floats."""
_TAIL = ["error", "replay"]


class Study(Result, Generic[D]):
    """A finished study of many runs."""

    title: ClassVar[str]
    colours: ClassVar[Mapping[str, str]] = OUTCOME_COLOURS
    """Of the outcomes that a run can have, from the best to the worst."""
    main_tables = parquet_only = ("runs",)

    @classmethod
    def of(cls, design: D, rows: list[Row], folder: Path | None = None) -> Self:
        setup = design.baseline.setup()
        table = _table(rows)
        study = cls({}, setup.as_toml(), {"runs": table}, folder)
        head = {"format": FORMAT, "study": design.kind, "runs": len(table), "errors": study.errors}
        inputs = describe_inputs(setup)
        inputs.pop("insertion", None)  # the runs may each have their own
        study.summary = head | study._findings(design) | inputs | {"settings": design.settings()}
        return study

    @property
    def table(self) -> pd.DataFrame:
        """A row for each run, as in `runs.parquet`. A run that raised has an `error`, and no outcome."""
        return self["runs"]

    @property
    def errors(self) -> int:
        """How many runs raised an exception."""
        return int(self.table["error"].notna().sum())

    @property
    def requirements_met(self) -> bool:
        """Whether no run missed a limit in the scenario's `[requirements]`."""
        return not any(self._flown.get("requirements_missed", ()))

    @property
    def error_line(self) -> str:
        """What a reader must know about the runs that raised. Empty if none did."""
        if not self.errors:
            return ""
        first = self.table[self.table["error"].notna()].iloc[0]
        return (
            f"{count_of(self.errors, 'run')} ended in an error, and no figure here counts them. "
            f"The first is run {first['run']}: {first['error']}"
        )

    @cached_property
    def _flown(self) -> pd.DataFrame:
        return self.table[self.table["error"].isna()]

    def overview(self) -> Overview:
        found = (
            self._worded() if self.errors < len(self.table) else Conclusion("No run gave a result.", "bad")
        )
        lines = [Toned(self.error_line, "bad")] if self.errors else []
        missed = miss_lines(self._flown, self.scenario)
        title = f"{self.summary['scenario']}: {self.title}"
        return Overview(
            title,
            found.headline,
            "mixed" if missed and found.tone == "good" else found.tone,
            found.facts,
            found.sections,
            lines + missed + warning_lines(self.summary),
            self._notes(),
        )

    @abstractmethod
    def _findings(self, design: D) -> dict[str, Any]:
        """Its own part of the summary."""

    @abstractmethod
    def _worded(self) -> Conclusion: ...

    @abstractmethod
    def _listed(self) -> list[str]:
        """The columns that the report shows for each run."""

    def _notes(self) -> list[str]:
        return input_notes(self.summary)

    def _report_sections(self, overview: Overview) -> Sequence[Section]:
        """A table too long to list whole is listed from its worst rows down."""
        outcomes = list(self.colours)
        runs = graded(self.table)
        severity = runs["outcome"].map(outcomes.index, na_action="ignore").fillna(len(outcomes))
        listed = runs.loc[sorted(severity.astype(int).nlargest(_LISTED_RUNS).index)]
        columns = self._listed() if self.errors < len(self.table) else ["run", "seed"]
        if miss_counts(runs):
            columns.insert(columns.index("outcome") + 1, "requirements_missed")
        html = render(
            "every_run.html",
            runs=records(listed),
            total=len(self.table),
            listed=columns,
            colours=self.colours,
            shown=shown,
        )
        return [*overview.sections, Section("Every run", html=html)]


def records(table: pd.DataFrame) -> list[Row]:
    """Rows of plain values, with None for what is missing."""
    return table.astype(object).where(table.notna(), None).to_dict("records")


def measures(table: pd.DataFrame) -> list[str]:
    """The margins: `mission_row` puts them between these two columns."""
    names = list(table.columns)
    return names[names.index("cause") + 1 : names.index("faults")] if "cause" in names else []


def _table(rows: list[Row]) -> pd.DataFrame:
    fullest = max(rows, key=len)
    names = dict.fromkeys([*fullest, *(name for row in rows for name in row), "outcome"])
    table = pd.DataFrame(rows, columns=[*(name for name in names if name not in _TAIL), *_TAIL])
    for name in table.select_dtypes(object, exclude="string"):
        if len({type(value) for value in table[name].dropna()}) > 1:  # as when an angle may be "random"
            table[name] = table[name].map(str, na_action="ignore")
    return table.astype({name: "Int64" for name in _COUNTS if name in table})
