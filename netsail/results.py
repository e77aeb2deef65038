"""The result of a run."""

from __future__ import annotations

import json
import os
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from netsail.folders import publishing
from netsail.summary import summarise
from scenarios.builder import Mission

if TYPE_CHECKING:
    import pandas as pd


class Run:
    """A flown mission. Its tables are built on first use, since a study needs only the summary."""

    def __init__(self, mission: Mission) -> None:
        self._mission = mission
        self.summary: dict[str, Any] = summarise(mission)
        """The same document as `summary.json`."""

    def __repr__(self) -> str:
        return f"<Run of {self.summary['scenario']}: {self.outcome}. {self.reason}>"

    @property
    def outcome(self) -> str:
        """One of success, partial, aborted, lost and collision."""
        return self.summary["outcome"]

    @property
    def reason(self) -> str:
        return self.summary["reason"]

    @property
    def requirements_met(self) -> bool:
        return all(row["met"] for row in self.summary["requirements"])

    @cached_property
    def telemetry(self) -> pd.DataFrame:
        """The true state through the mission, a row a sample."""
        from netsail.tables import telemetry_table

        return telemetry_table(self._mission)

    @cached_property
    def events(self) -> pd.DataFrame:
        from netsail.tables import event_table

        return event_table(self._mission)

    @cached_property
    def phases(self) -> pd.DataFrame:
        from netsail.tables import dated_table

        return dated_table(
            self.summary["phases"], ["craft", "name", "start", "end", "failure"], ["start", "end"]
        )

    @cached_property
    def captures(self) -> pd.DataFrame:
        from netsail.tables import dated_table

        return dated_table(
            self.summary["captures"], ["craft", "target", "time", "size_m", "mass_kg"], ["time"]
        )

    def save(self, folder: str | os.PathLike[str], force: bool = False) -> Path:
        """Write the run folder. An earlier run there is replaced only with `force`."""
        from netsail.report.run_report import run_report

        with publishing(Path(folder), force) as draft:
            (draft / "scenario.toml").write_text(self._mission.setup.as_toml(), encoding="utf-8")
            (draft / "summary.json").write_text(json.dumps(self.summary, indent=2) + "\n", encoding="utf-8")
            self.events.to_csv(draft / "events.csv", index=False, date_format="%Y-%m-%dT%H:%M:%S.%fZ")
            self.telemetry.to_parquet(draft / "telemetry.parquet", index=False)
            page = run_report(self.summary, self.events, self.telemetry)
            (draft / "report.html").write_text(page, encoding="utf-8")
        return Path(folder)
