"""A run's trajectory for other tools: CCSDS OEM 2.0 in its text form, and Cesium's CZML."""

from __future__ import annotations

import html
import json
import math
import re
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import numpy as np

from netsail.io.folders import write_whole
from netsail.io.interop import When, seconds_since
from netsail.output.ephemeris import FlownPath
from twin.astro.time import format_utc
from twin.core.errors import InputError

MOST_STATES = 2_000_000
_DEGREE = 7


def export(
    path: FlownPath, summary: dict[str, Any], file: Path, step_s: float, start: When | None, stop: When | None
) -> Path:
    writers = {".oem": _oem, ".czml": _czml}
    if file.suffix.lower() not in writers:
        raise InputError(str(file), "the name does not tell the format", "End it with .oem or .czml.")
    start_s = 0.0 if start is None else seconds_since(path.epoch_s, start)
    stop_s = path.times_s[-1] if stop is None else seconds_since(path.epoch_s, stop)
    times_s = _grid_s(start_s, stop_s, step_s)
    path.state_at(stop_s)
    states = np.array([path.state_at(time_s) for time_s in times_s.tolist()]).reshape(-1, 6)
    write_whole(file, writers[file.suffix.lower()](summary, path, times_s, states))
    return file


def _grid_s(start_s: float, stop_s: float, step_s: float) -> np.ndarray:
    """To the millisecond, as the files state their times."""
    if not (1e-3 <= step_s < math.inf and stop_s - start_s >= _DEGREE * step_s):
        remedy = f"Give a positive step, and a span of {_DEGREE} steps or more."
        raise InputError(
            "--step-s", f"a step of {step_s:g} s does not fit a span of {stop_s - start_s:g} s", remedy
        )
    if (count := int((stop_s - start_s) / step_s) + 1) > MOST_STATES:
        remedy = "Export a part with --start and --stop, or lengthen --step-s."
        raise InputError("--step-s", f"that is {count:,} states, and the limit is {MOST_STATES:,}", remedy)
    return np.round(start_s + step_s * np.arange(count), 3)


def _oem(summary: dict[str, Any], path: FlownPath, times_s: np.ndarray, states: np.ndarray) -> str:
    dates = [format_utc(path.epoch_s + time_s).removesuffix("Z") for time_s in times_s.tolist()]
    name = re.sub(r"[^\w .-]", "_", path.craft, flags=re.ASCII).strip() or "UNKNOWN"
    head = f"""\
CCSDS_OEM_VERS = 2.0
COMMENT Simulated by netsail {summary["version"]} with seed {summary["seed"]}. This is not flight data.
CREATION_DATE = {datetime.now(UTC):%Y-%m-%dT%H:%M:%S}
ORIGINATOR = NETSAIL

META_START
OBJECT_NAME = {name}
OBJECT_ID = UNKNOWN
CENTER_NAME = EARTH
REF_FRAME = GCRF
TIME_SYSTEM = UTC
START_TIME = {dates[0]}
STOP_TIME = {dates[-1]}
INTERPOLATION = LAGRANGE
INTERPOLATION_DEGREE = {_DEGREE}
META_STOP

"""
    line = "{} {:.6f} {:.6f} {:.6f} {:.9f} {:.9f} {:.9f}\n"
    return head + "".join(
        line.format(date, *km) for date, km in zip(dates, (states / 1e3).tolist(), strict=True)
    )


def _czml(summary: dict[str, Any], path: FlownPath, times_s: np.ndarray, states: np.ndarray) -> str:
    """Cesium's inertial frame is the ICRF about the Earth's centre, whose axes are the GCRF's."""
    start, stop = (format_utc(path.epoch_s + time_s) for time_s in times_s[[0, -1]])
    labels = [
        {"interval": f"{phase['start']}/{phase['end'] or stop}", "string": f"{path.craft}: {phase['name']}"}
        for phase in summary["phases"]
        if phase["craft"] == path.craft
    ]
    document = {
        "id": "document",
        "version": "1.0",
        "name": summary["scenario"],
        "clock": {"interval": f"{start}/{stop}", "currentTime": start, "multiplier": 60},
    }
    craft = {
        "id": f"craft/{path.craft}",
        "name": path.craft,
        "description": html.escape(summary["reason"]),  # Cesium shows it as HTML
        "availability": f"{start}/{stop}",
        "label": {"text": labels, "font": "12pt sans-serif", "pixelOffset": {"cartesian2": [0, -18]}},
        "point": {"pixelSize": 7},
        "path": {"leadTime": 0, "trailTime": 6000, "resolution": 60},
        "position": {
            "referenceFrame": "INERTIAL",
            "interpolationAlgorithm": "LAGRANGE",
            "interpolationDegree": _DEGREE,
            "epoch": start,
            "cartesian": np.column_stack([times_s - times_s[0], states[:, :3]]).round(3).ravel().tolist(),
        },
    }
    return json.dumps([document, craft], separators=(",", ":"))
