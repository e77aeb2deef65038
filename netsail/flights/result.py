"""The result of a flight."""

from __future__ import annotations

import os
import warnings
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from netsail.flights.operations.sections import operations_sections
from netsail.flights.overview import flight_overview
from netsail.flights.summary import summarise_with_design
from netsail.output.content import Overview, Section
from netsail.result import Result, Tables
from scenarios.builders.mission import Mission
from scenarios.loading.quantities import in_unit_of

if TYPE_CHECKING:
    import pandas as pd
    from astropy.time import Time
    from astropy.units import Quantity
    from boinor.twobody import Orbit

    from netsail.io.interop import When


def flight_tables(mission: Mission) -> Tables:
    from netsail.flights.downlink import downlink_table
    from netsail.flights.tables import detection_table, event_table, track_table, truth_table
    from netsail.flights.throws import envelope_table, throw_table

    builders = {
        "telemetry": truth_table,
        "downlink": downlink_table,
        "events": event_table,
        "detections": detection_table,
        "tracks": track_table,
        "throw": throw_table,
        "envelope": envelope_table,
    }
    return {name: partial(build, mission) for name, build in builders.items()}


class Run(Result):
    """A flown mission."""

    main_tables = ("telemetry", "events")
    parquet_only = ("telemetry", "downlink", "throw")

    @staticmethod
    def of(mission: Mission) -> Run:
        return Run(summarise_with_design(mission), mission.setup.as_toml(), flight_tables(mission))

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

    def table(self, name: str) -> pd.DataFrame:
        """A table by name. One that this run does not have is empty."""
        return self.get(name)

    @property
    def telemetry(self) -> pd.DataFrame:
        """The truth: the simulated state through the mission, a row for each sample."""
        return self.table("telemetry")

    @property
    def downlink(self) -> pd.DataFrame:
        """What the ground knows: the craft's own measurements, a row for each frame that came down."""
        return self.table("downlink")

    @property
    def events(self) -> pd.DataFrame:
        return self.table("events")

    @property
    def phases(self) -> pd.DataFrame:
        columns = ["craft", "name", "start", "end", "failure", "closest_range_m"]
        return self._dated("phases", columns, ["start", "end"])

    @property
    def captures(self) -> pd.DataFrame:
        return self._dated("captures", ["craft", "target", "time", "size_m", "mass_kg"], ["time"])

    @property
    def epoch(self) -> Time:
        from netsail.io.interop import astropy_time

        return astropy_time(self.summary["epoch"])

    @property
    def reentry(self) -> Time | None:
        from netsail.io.interop import astropy_time

        return astropy_time(self.summary["reentry"]) if self.summary["reentry"] else None

    @property
    def delta_v(self) -> Quantity:
        """As flown."""
        from astropy.units import Quantity

        return Quantity(self.summary["delta_v_m_s"]["flown"], "m/s")

    def orbit(self, when: When, craft: str | None = None) -> Orbit:
        """The true osculating orbit at a date, or at a time since the epoch, as a boinor `Orbit`."""
        from netsail.io.interop import boinor_orbit, seconds_since
        from netsail.output.exports.flown_path import FlownPath

        path = FlownPath.of(self.telemetry, self.summary, craft)
        time_s = seconds_since(path.epoch_s, when)
        return boinor_orbit(*path.state_at(time_s), path.epoch_s + time_s)

    def export(
        self,
        file: str | os.PathLike[str],
        *,
        step_s: float | Quantity | None = None,
        start: When | None = None,
        stop: When | None = None,
        craft: str | None = None,
        oem_version: str | None = None,
        frame: str | None = None,
        table: str | None = None,
        number: int | None = None,
    ) -> Path:
        """Write the flight for another tool, by default the whole of it. Doubts about the file are warnings.

        Args:
            file: Its ending gives the format: .oem, .czml, .aem, .opm, .tle, .omm or .csv.
            step_s: The time between states, 60 s by default. An .aem has the run's own samples by default.
            start: Also the instant of an .opm, and the epoch of an element set.
            oem_version: "2.0", or "1.0" for GMAT.
            frame: "GCRF", "ICRF" or "EME2000".
            table: For a .csv that is not named after it: "passes", "eclipses" or "burns".
            number: The catalog number of an element set, 99999 by default.
        """
        from netsail.output.exports.export import export

        options = {"oem_version": oem_version, "frame": frame, "table": table, "number": number, "stop": stop}
        written = export(self, Path(file), craft, start, options | {"step_s": in_unit_of("step_s", step_s)})
        for text in written.warnings:
            warnings.warn(text, stacklevel=2)
        return Path(file)

    def overview(self) -> Overview:
        return flight_overview(self.summary)

    def _terminal_sections(self, overview: Overview) -> Sequence[Section]:
        from netsail.flights.timeline import chapters, timeline_rows

        story = chapters(self.events, float(self.telemetry["time_s"].max()))
        return [
            Section("Timeline", rows=list(timeline_rows(story)), most_printed=None),
            *operations_sections(self.summary),
        ]

    def _report_sections(self, overview: Overview) -> Sequence[Section]:
        from netsail.flights.report.sections import flight_sections

        return [*overview.sections, *flight_sections(self)]

    def _dated(self, key: str, columns: list[str], dates: list[str]) -> pd.DataFrame:
        from netsail.flights.tables import dated_table

        return dated_table(self.summary[key], columns, dates)
