"""The result of a sync."""

from __future__ import annotations

import os
import warnings
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from netsail.io.folders import write_whole
from netsail.io.interop import When
from netsail.output.content import Overview, Section
from netsail.output.exports.export import export, table_name
from netsail.output.exports.job import Written
from netsail.result import Result, Tables
from netsail.syncing.report.overview import draft_names, sync_overview
from twin.astro.constants import EARTH_RADIUS_M
from twin.astro.time import format_utc, from_datetime64, parse_utc
from twin.core.errors import InputError

_EXPORTS = (".oem", ".opm", ".czml", ".tle", ".omm", ".csv")
_UNTRACKED = ("eclipses", "a guess")
_WHOLE_SPAN = (".oem", ".czml")
"""The others are for what lies ahead, so they start at the last instant."""


class Sync(Result):
    """What `sync` found. Its `scenario` is the craft at the last instant, and `summary` has the rest."""

    main_tables = ("ephemeris",)

    def overview(self) -> Overview:
        return sync_overview(self.summary)

    def export(self, file: str | os.PathLike[str], *, start: When | None = None, **options: Any) -> Path:
        """Write the fitted span and the forecast for another tool. The options are those of `Run.export`."""
        for text in self.written(Path(file), None, start, options).warnings:
            warnings.warn(text, stacklevel=2)
        return Path(file)

    def written(self, file: Path, craft: str | None, start: When | None, options: dict[str, Any]) -> Written:
        if file.suffix.lower() == ".aem":
            raise InputError(
                str(file), "a sync has no history of the attitude", f"Write one of {', '.join(_EXPORTS)}."
            )
        if file.suffix.lower() == ".csv" and table_name(options.get("table"), file) == "burns":
            remedy = "The burns that it found are its table `manoeuvres`, which the report lists."
            raise InputError(str(file), "a sync has no record of thrust", remedy)
        orbit, found = self.summary["orbit"], self.summary["identity"]
        if start is None and file.suffix.lower() not in _WHOLE_SPAN:
            start = orbit["epoch"]
        if file.suffix.lower() in (".tle", ".omm") and found and options.get("number") is None:
            options = options | {"number": found["id"]}
        written = export(AsRun(self), file, craft, start, options)
        if orbit["source"] in _UNTRACKED:
            text = "No tracking gave this orbit, so it is far too rough for pointing. Sync with element sets or fixes."
            return written._replace(warnings=[text, *written.warnings])
        return written

    def write_into(self, folder: Path) -> None:
        for name, draft in zip(draft_names(self.summary), self.summary["drafts"], strict=True):
            write_whole(folder / name, draft["map"])
        super().write_into(folder)

    def _derived_tables(self) -> Tables:
        names = "manoeuvres", "parameters", "channels", "diagnoses", "rejected"
        return {name: partial(pd.DataFrame, self.summary[name]) for name in names}

    def _report_sections(self, overview: Overview) -> Sequence[Section]:
        from netsail.output.ground_track import ground_track
        from netsail.output.report import render
        from netsail.syncing.report.figures import figure_sections

        scenario = Section(
            "The scenario at the last instant",
            html=render("scenario.html", scenario=self.scenario),
            folded=True,
        )
        tracked = self.summary["orbit"]["source"] not in _UNTRACKED
        track = ground_track(AsRun(self), self.summary["orbit"]["epoch"]) if tracked else None
        return [
            *overview.sections,
            *filter(None, [track]),
            *figure_sections(self.summary, self.get),
            scenario,
        ]


class AsRun:
    """A sync's ephemeris, in the form in which the exports read a run."""

    def __init__(self, sync: Sync) -> None:
        ephemeris, summary = sync["ephemeris"], sync.summary
        instants_s = from_datetime64(ephemeris["time"].dt.tz_localize(None).to_numpy())
        start, stop = format_utc(instants_s[0]), format_utc(instants_s[-1])
        orbit = summary["orbit"]
        origin = f"Fitted by netsail {summary['version']} to {orbit['source']} up to {orbit['epoch']}"
        self.summary = summary | {
            "epoch": start,
            "phases": [{"craft": summary["craft"], "name": "sync", "start": start, "end": stop}],
            "reason": f"{origin}.",
            "origin": f"{origin}, and a forecast from there.",
        }
        self.scenario = sync.scenario
        radius_km = np.linalg.norm(ephemeris[[f"{axis}_gcrf_km" for axis in "xyz"]], axis=1)
        samples = ephemeris.assign(
            craft=summary["craft"],
            time_s=instants_s - parse_utc(start),
            gear="orbit",
            perigee_km=radius_km - EARTH_RADIUS_M / 1e3,
            mass_kg=np.nan,
            drag_area_m2=np.nan,
        )
        self._tables = {
            "telemetry": samples,
            "events": pd.DataFrame(columns=["kind", "time_s", "craft", "details"]),
        }

    def __getitem__(self, name: str) -> pd.DataFrame:
        return self._tables[name]
