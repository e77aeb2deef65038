"""The result of a study, and the files that it makes."""

import json
import os
from abc import ABC, abstractmethod
from functools import cached_property
from pathlib import Path
from typing import Any, ClassVar, Generic, Self, TypeVar

import pandas as pd

import netsail
from netsail.folders import publishing, write_whole
from netsail.report.page import figure_html, render, render_page
from netsail.studies.account import OUTCOME_COLOURS, Account, count_of, shown
from netsail.studies.design import Design, Row
from netsail.studies.journal import FORMAT, SUMMARY
from netsail.summary import describe_catalog
from netsail.verdict import OUTCOMES
from netsail.wording import notes
from twin.errors import InputError

D = TypeVar("D", bound=Design)

_LISTED_RUNS = 2000
_COUNTS = ("unit", "captures", "false_alarms")
"""Whole numbers, which a gap in the column must not turn into floats."""
_TAIL = ["error", "replay"]


class Study(ABC, Generic[D]):
    """A finished campaign, FMEA or sweep."""

    title: ClassVar[str]
    template: ClassVar[str] = "study.html"

    def __init__(self, design: D, rows: list[Row], folder: Path | None = None) -> None:
        self._design = design
        self.folder = folder
        """Where it was written, if anywhere."""
        self.table = _table(rows)
        """A row a run, as in `runs.parquet`. A run that raised has an `error`, and no outcome."""

    @classmethod
    def stored(cls, summary: dict[str, Any], scenario: str, table: pd.DataFrame, folder: Path) -> Self:
        """As read from a folder. Only the findings need the design, and the summary has them."""
        study = cls.__new__(cls)
        study.summary, study.scenario, study.table, study.folder = summary, scenario, table, folder
        return study

    def _repr_html_(self) -> str:
        return render("study_card.html", study=self, account=self.account)

    def __repr__(self) -> str:
        return f"<{self.title} of {self.summary['scenario']}: {self.account.headline}>"

    @cached_property
    def summary(self) -> dict[str, Any]:
        """The same document as `summary.json`."""
        head = {"format": FORMAT, "study": self._design.kind, "runs": len(self.table), "errors": self.errors}
        return head | self._findings() | self._inputs()

    @cached_property
    def scenario(self) -> str:
        """The resolved scenario that all runs start from, as TOML."""
        return self._design.baseline.setup().as_toml()

    @property
    def errors(self) -> int:
        """How many runs raised an exception."""
        return int(self.table["error"].notna().sum())

    @property
    def requirements_met(self) -> bool:
        """Whether no run missed a limit in the scenario's `[requirements]`."""
        return not any(self._flown.get("requirements_missed", ()))

    @cached_property
    def account(self) -> Account:
        if self.errors == len(self.table):
            return Account("No run gave a result.", "bad", [], ["run", "seed"])
        return self._account()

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

    def save(self, folder: str | os.PathLike[str], force: bool = False) -> Path:
        """Write the table, the summary and the report. An earlier result is replaced only with `force`."""
        with publishing(Path(folder), force) as draft:
            self.write_into(draft)
        return Path(folder)

    def write_into(self, folder: Path) -> None:
        """The summary goes last: it marks the folder as whole."""
        draft = folder / ".runs.parquet.partial"
        try:
            self.table.to_parquet(draft, index=False)
            draft.replace(folder / "runs.parquet")
        except OSError as error:
            raise InputError(str(folder), f"cannot write here ({error})", "Free some space.") from None
        for name, text in self._texts().items():
            write_whole(folder / name, text)
        write_whole(folder / SUMMARY, json.dumps(self.summary, indent=2, allow_nan=False) + "\n")

    @abstractmethod
    def _findings(self) -> dict[str, Any]: ...

    @abstractmethod
    def _account(self) -> Account: ...

    @cached_property
    def _flown(self) -> pd.DataFrame:
        return self.table[self.table["error"].isna()]

    def _texts(self) -> dict[str, str]:
        return {"scenario.toml": self.scenario, "report.html": self.report()}

    def _extras(self) -> dict[str, Any]:
        """What else its template needs."""
        return {}

    def report(self) -> str:
        """The page that `report.html` holds. A table too long to list whole is listed from its worst rows down."""
        severity = self.table["outcome"].map(OUTCOMES.index, na_action="ignore").fillna(len(OUTCOMES))
        listed = self.table.loc[sorted(severity.astype(int).nlargest(_LISTED_RUNS).index)]
        return render_page(
            f"{self.summary['scenario']}: {self.title}",
            self.template,
            study=self,
            account=self.account,
            notes=notes(self.summary),
            runs=records(listed),
            colours=OUTCOME_COLOURS,
            draw=figure_html,
            shown=shown,
            **self._extras(),
        )

    def _inputs(self) -> dict[str, Any]:
        baseline = self._design.baseline
        setup = baseline.setup()
        return {
            "scenario": setup.scenario.name,
            "seed": baseline.seed,
            "settings": self._design.settings(),
            "version": netsail.__version__,
            "catalog": describe_catalog(setup),
        }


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
