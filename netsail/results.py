"""The result of a run: its summary and its tables, just flown or read back from a folder."""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping
from functools import cache, partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from netsail.folders import publishing, write_csv, write_json
from netsail.summary import summarise
from scenarios.builder import Mission

if TYPE_CHECKING:
    import pandas as pd
    from astropy.time import Time
    from astropy.units import Quantity
    from boinor.twobody import Orbit

    from netsail.interop import When

Tables = Mapping[str, Callable[[], "pd.DataFrame"]]
_MOST_CSV_ROWS = 1_000_000


class Run:
    """A flown mission. Its tables are built on first use, since many users need only the summary."""

    def __init__(self, summary: dict[str, Any], scenario: str, tables: Tables) -> None:
        self.summary = summary
        """The same document as `summary.json`."""
        self.scenario = scenario
        """The resolved scenario as TOML. Flown again, it gives the same run."""
        self._tables = {name: cache(build) for name, build in tables.items()}

    @staticmethod
    def of(mission: Mission) -> Run:
        from netsail.run_tables import TABLES

        tables = {name: partial(build, mission) for name, build in TABLES.items()}
        return Run(summarise(mission), mission.setup.as_toml(), tables)

    def __repr__(self) -> str:
        return f"<Run of {self.summary['scenario']}: {self.outcome}. {self.reason}>"

    def _repr_html_(self) -> str:
        from netsail.report.run_report import run_card

        return run_card(self.summary)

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

    @property
    def tables(self) -> list[str]:
        """The names of the tables that have rows."""
        return [name for name in self._tables if len(self.table(name))]

    def table(self, name: str) -> pd.DataFrame:
        """A table by name. One that this run does not have is empty."""
        import pandas as pd

        return self._tables.get(name, pd.DataFrame)()

    @property
    def telemetry(self) -> pd.DataFrame:
        """The true state through the mission, a row a sample."""
        return self.table("telemetry")

    @property
    def events(self) -> pd.DataFrame:
        return self.table("events")

    @property
    def phases(self) -> pd.DataFrame:
        return self._dated("phases", ["craft", "name", "start", "end", "failure"], ["start", "end"])

    @property
    def captures(self) -> pd.DataFrame:
        return self._dated("captures", ["craft", "target", "time", "size_m", "mass_kg"], ["time"])

    @property
    def epoch(self) -> Time:
        from netsail.interop import astropy_time

        return astropy_time(self.summary["epoch"])

    @property
    def reentry(self) -> Time | None:
        from netsail.interop import astropy_time

        return astropy_time(self.summary["reentry"]) if self.summary["reentry"] else None

    @property
    def delta_v(self) -> Quantity:
        """As flown."""
        from astropy.units import Quantity

        return Quantity(self.summary["delta_v_m_s"]["flown"], "m/s")

    def orbit(self, when: When, craft: str | None = None) -> Orbit:
        """The true osculating orbit at a date, or at a time since the epoch, as a boinor `Orbit`."""
        from netsail.ephemeris import Ephemeris
        from netsail.interop import boinor_orbit, seconds_since

        path = Ephemeris.of(self, craft)
        time_s = seconds_since(path.epoch_s, when)
        return boinor_orbit(*path.state_at(time_s), path.epoch_s + time_s)

    def export(
        self,
        file: str | os.PathLike[str],
        *,
        step_s: float = 60.0,
        start: When | None = None,
        stop: When | None = None,
        craft: str | None = None,
    ) -> Path:
        """Write the trajectory as CCSDS OEM (`.oem`) or as CZML (`.czml`). By default, the whole flight."""
        from netsail.exports import export

        return export(self, Path(file), step_s, start, stop, craft)

    def report(self) -> str:
        """The page that `report.html` holds."""
        from netsail.report.run_report import run_report

        return run_report(self)

    def save(self, folder: str | os.PathLike[str], force: bool = False) -> Path:
        """Write the run folder. An earlier run there is replaced only with `force`."""
        with publishing(Path(folder), force) as draft:
            (draft / "scenario.toml").write_text(self.scenario, encoding="utf-8")
            write_json(draft / "summary.json", self.summary)
            for name in self.tables:
                self.table(name).to_parquet(draft / f"{name}.parquet", index=False)
                if len(self.table(name)) <= _MOST_CSV_ROWS and name != "telemetry":
                    write_csv(draft / f"{name}.csv", self.table(name))
            (draft / "report.html").write_text(self.report(), encoding="utf-8")
        return Path(folder)

    def _dated(self, key: str, columns: list[str], dates: list[str]) -> pd.DataFrame:
        from netsail.tables import dated_table

        return dated_table(self.summary[key], columns, dates)
