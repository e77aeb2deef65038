"""The plots by subsystem. They go to the page as data, and `history.js` draws them on one time axis."""

import json
import re
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from netsail.flights.timeline import Chapter
from twin.astro.constants import DAY_S

_BINS = 3000
_LEAST_BINS_A_PHASE = 60
_MOST_MARKS = 40
_LOG = {"type": "log", "exponentformat": "SI", "nticks": 6}
_FROM_ZERO = {"rangemode": "tozero"}
_SHARE = {"tickformat": ".0%", "range": [0, 1.05]}


class Strip(NamedTuple):
    title: str
    columns: str
    """A pattern. Its group is the name in the legend."""
    axis: dict[str, Any]


_SUBSYSTEMS = {
    "Orbit": [
        Strip("Altitude (km)", "(apogee|perigee)_km", {}),
        Strip("Range to target (m)", "(range)_m", _LOG),
    ],
    "Power": [Strip("Charge", "(charge)", _SHARE), Strip("Power (W)", "(generation|load)_w", _FROM_ZERO)],
    "Propulsion": [
        Strip("Propellant (kg)", "(propellant)_kg", _FROM_ZERO),
        Strip("ΔV (m/s)", "(delta_v)_m_s", _FROM_ZERO),
    ],
    "Attitude": [
        Strip("Body rate (°/s)", "(rate)_deg_s", _FROM_ZERO),
        Strip("Error (°)", "(pointing|knowledge)_error_deg", _LOG),
        Strip("Wheels (N m s)", "(wheel_momentum)_n_m_s", _FROM_ZERO),
    ],
    "Thermal": [Strip("Temperature (°C)", "(.+?)(?:_temperature)?_c", {})],
    "Data": [Strip("In store (MB)", "(data_stored)_mb", _FROM_ZERO)],
}


def history(telemetry: pd.DataFrame, events: pd.DataFrame, story: list[Chapter]) -> dict[str, Any]:
    """Every phase gets as many points, so that a capture of seconds shows as well as a decay of years."""
    edges_s = np.array([*(chapter.start_s for chapter in story), story[-1].end_s])
    place = np.interp(telemetry["time_s"], edges_s, np.arange(len(edges_s)))
    bins = (place * max(_LEAST_BINS_A_PHASE, _BINS // len(story))).astype(int)
    days = telemetry["time_s"].to_numpy() / DAY_S

    def series(name: str, values: np.ndarray) -> dict[str, Any]:
        kept = extremes(bins, values)
        return {"name": name.replace("_", " "), "days": days[kept], "values": values[kept].astype(np.float32)}

    def strip(wanted: Strip) -> dict[str, Any]:
        found = filter(None, map(re.compile(wanted.columns).fullmatch, telemetry.columns))
        lines = [
            series(match[1], telemetry[match[0]].to_numpy(float))
            for match in found
            if telemetry[match[0]].fillna(0).any()
        ]
        return {"title": wanted.title, "axis": wanted.axis, "lines": lines}

    panels = {
        name: [each for each in map(strip, strips) if each["lines"]] for name, strips in _SUBSYSTEMS.items()
    }
    faults = events[events["kind"] == "fault"][:_MOST_MARKS]
    return {
        "phases": [chapter.phase for chapter in story],
        "edges": (edges_s / DAY_S).tolist(),
        "shadow": series("shadow", 1 - telemetry["sunlight"].to_numpy(float)),
        "faults": [
            {"day": row.time_s / DAY_S, "name": json.loads(row.details)["mode"]}
            for row in faults.itertuples()
        ],
        "panels": {name: strips for name, strips in panels.items() if strips},
    }


def extremes(bins: np.ndarray, values: np.ndarray) -> np.ndarray:
    """The rows to draw: the lowest and highest in each bin, so that thinning hides no peak."""
    order = np.lexsort((values, bins))
    ends = np.flatnonzero(np.diff(bins[order], append=-1))
    return np.unique(order[np.concatenate([ends, np.roll(ends + 1, 1) % max(1, len(order))])])
