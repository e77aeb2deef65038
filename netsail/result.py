"""The one kind of result: a summary, named tables and the sections of a report."""

from __future__ import annotations

import json
import os
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar

from netsail.io.folders import csv_text, publishing, write_whole
from netsail.output.content import Overview, Section
from twin.core.errors import InputError, suggest
from twin.core.renames import formerly

if TYPE_CHECKING:
    import pandas as pd

FORMAT = 1
"""Of every result folder."""

Tables = Mapping[str, "pd.DataFrame | Callable[[], pd.DataFrame]"]
"""By name. A function builds its table on first use, since many users need only the summary."""

_MOST_CSV_ROWS = 1_000_000


class Result(ABC):
    """What a command found. It is shown from its summary and tables alone, so a stored one shows the same."""

    summary_file: ClassVar[str] = "summary.json"
    main_tables: ClassVar[Sequence[str]] = ()
    """Those that its folder has even when they are empty."""
    parquet_only: ClassVar[Sequence[str]] = ()
    csv_names: ClassVar[Mapping[str, str]] = {}
    """Of the tables whose CSV files are not named after them."""
    csv_options: ClassVar[Mapping[str, str]] = {}

    summary: dict[str, Any]
    """The document that `--json` prints."""
    scenario: str
    """The resolved scenario as TOML, which gives the same result again. Empty if there is none."""
    folder: Path | None
    """Where it was read from or written as it was made, if anywhere."""

    def __init__(
        self,
        summary: dict[str, Any],
        scenario: str = "",
        tables: Tables | None = None,
        folder: Path | None = None,
    ) -> None:
        self.summary = summary
        self.scenario = scenario
        self.folder = folder
        self._stored = list(tables or {})
        self._builders = {**(tables or {}), **self._derived_tables()}
        self._tables: dict[str, pd.DataFrame] = {}

    def __getitem__(self, name: str) -> pd.DataFrame:
        """A table by name."""
        if name not in self._builders:
            raise InputError(repr(name), "this result has no such table", suggest(str(name), self._builders))
        if name not in self._tables:
            table = self._builders[name]
            self._tables[name] = table() if callable(table) else table
        return self._tables[name]

    def __iter__(self) -> Iterator[str]:
        """The names of its tables, empty ones too."""
        return iter(self._builders)

    def __reduce__(self) -> tuple[type[Result], tuple[Any, ...]]:
        """A pickle holds what its folder would, and not the simulation that the tables are built from."""
        tables = {name: self[name] for name in self._stored}
        return type(self), (self.summary, self.scenario, tables, self.folder)

    def get(self, name: str) -> pd.DataFrame:
        """A table by name. One that this result does not have is empty."""
        import pandas as pd

        return self[name] if name in self._builders else pd.DataFrame()

    def __repr__(self) -> str:
        overview = self.overview()
        return f"<{overview.title}: {'. '.join(filter(None, [overview.outcome, overview.headline]))}>"

    def _repr_html_(self) -> str:
        from netsail.output.report import render_card

        return render_card(self.overview())

    @property
    def tables(self) -> list[str]:
        """The names of the tables that have rows."""
        return [name for name in self._builders if len(self[name])]

    @property
    def requirements_met(self) -> bool:
        return True

    @abstractmethod
    def overview(self) -> Overview: ...

    def show(self, folder: Path | None = None) -> None:
        """Print it as its command does."""
        from netsail.output.terminal import print_overview

        overview = self.overview()
        print_overview(overview, self._terminal_sections(overview), folder or self.folder)

    def report(self) -> str:
        """The page that `report.html` holds."""
        from netsail.output.report import render_report

        overview = self.overview()
        return render_report(overview, self._report_sections(overview))

    @formerly(out="folder")
    def save(self, folder: str | os.PathLike[str], force: bool = False) -> Path:
        """Write the result folder, whole or not at all. An earlier result there is replaced only with `force`."""
        path = Path(folder)
        with publishing(path, force) as draft:
            self.write_into(draft)
        return path

    def write_into(self, folder: Path) -> None:
        """File by file. The summary goes last, since it marks the folder as whole."""
        for name in dict.fromkeys([*self.main_tables, *self.tables]):
            table = self[name]
            if name in self._stored:
                write_whole(folder / f"{name}.parquet", table.to_parquet(index=False))
            if name not in self.parquet_only and len(table) <= _MOST_CSV_ROWS:
                write_whole(
                    folder / f"{self.csv_names.get(name, name)}.csv", csv_text(table, **self.csv_options)
                )
        if self.scenario:
            write_whole(folder / "scenario.toml", self.scenario)
        write_whole(folder / "report.html", self.report())
        write_whole(folder / self.summary_file, json.dumps(self.summary, indent=2) + "\n")

    def _derived_tables(self) -> Tables:
        """Those that follow from the summary or the stored tables. They are written as CSV, and never read back."""
        return {}

    def _terminal_sections(self, overview: Overview) -> Sequence[Section]:
        return overview.sections

    def _report_sections(self, overview: Overview) -> Sequence[Section]:
        return overview.sections
