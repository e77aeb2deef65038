"""The report's map: the ground track through a few orbits of each phase, with the night and the stations."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import numpy as np

from netsail.output.content import Section
from netsail.output.exports.flown_path import FlownPath
from netsail.output.geography import land, map_station, places_deg, sun_gcrf_m
from netsail.output.report import render, script_json
from subsystems.comms.ground_stations import GroundSettings
from twin.astro.constants import EARTH_RADIUS_M, HOUR_S
from twin.astro.time import format_utc, parse_utc
from twin.core.errors import InputError
from twin.files.toml import parse_toml

if TYPE_CHECKING:  # the exports bring in much of SciPy
    from netsail.output.exports.export import FlownRun

_SPAN_S = 5 * HOUR_S
_STEP_S = 60.0
_MOST_SPANS = 16


def ground_track(run: FlownRun, around: str | None = None) -> Section | None:
    """Of the first craft. Given a date, it shows the hours on either side of that, and not the phases."""
    try:
        path = FlownPath.of(run["telemetry"], run.summary)
    except InputError:
        return None
    if around is None:
        spans = list(_phase_spans(path, run.summary))
    else:
        last_s = parse_utc(around) - path.epoch_s
        spans = [
            ("the forecast", last_s, last_s + _SPAN_S),
            ("the last of the data", last_s - _SPAN_S, last_s),
        ]
    tracks = [track for span in spans if (track := _track(path, *span))]
    if not tracks:
        return None
    sites = GroundSettings.model_validate(parse_toml(run.scenario).get("ground", {})).in_use
    data = {"land": land(), "stations": list(map(map_station, sites)), "tracks": tracks}
    note = "In a circle the station has the craft above its mask. The shade is the night. Coastlines: Natural Earth."
    return Section("Ground track", note=note, html=render("ground_track.html", data=script_json(data)))


def _phase_spans(path: FlownPath, summary: dict[str, Any]) -> Iterator[tuple[str, float, float]]:
    for phase in [each for each in summary["phases"] if each["craft"] == path.craft][: _MOST_SPANS - 1]:
        start_s = parse_utc(phase["start"]) - path.epoch_s
        yield f"from the start of {phase['name']}", start_s, start_s + _SPAN_S
    yield "to the re-entry" if summary["reentry"] else "to the end", path.stop_s - _SPAN_S, path.stop_s


def _track(path: FlownPath, name: str, start_s: float, stop_s: float) -> dict[str, Any] | None:
    start_s, stop_s = max(start_s, path.start_s), min(stop_s, path.stop_s)
    if stop_s - start_s < _STEP_S:
        return None
    times_s = np.linspace(start_s, stop_s, round((stop_s - start_s) / _STEP_S) + 1)
    r_gcrf, instants_s = path.states_at(times_s)[:, :3], path.epoch_s + times_s
    if not np.isfinite(r_gcrf).all():
        return None
    return {
        "name": name,
        "start": format_utc(instants_s[0]),
        "step_s": times_s[1] - times_s[0],
        "places": places_deg(r_gcrf, instants_s),
        "altitudes_km": ((np.linalg.norm(r_gcrf, axis=1) - EARTH_RADIUS_M) / 1e3)
        .round()
        .astype(int)
        .tolist(),
        "sun": places_deg(sun_gcrf_m(instants_s[:1]), instants_s[:1])[0],
    }
