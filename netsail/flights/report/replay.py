"""The data of the report's 3-D replay, which `replay.js` draws."""

import base64
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from netsail.output.content import Section
from netsail.output.report import render, script_json
from netsail.result import Result
from twin.core.errors import InputError

MOST_FRAMES = 1800
_MOST_SATELLITES = 100
_COLUMNS = (
    *("time_s", "altitude_km", "wings_out", "sail_out", "qx", "qy", "qz", "qw", "sun_x", "sun_y", "sun_z"),
    *("x_gcrf_km", "y_gcrf_km", "z_gcrf_km", "vx_gcrf_km_s", "vy_gcrf_km_s", "vz_gcrf_km_s"),
    *("radial_m", "along_track_m", "cross_track_m"),
)


def replay(run: Result) -> Section | None:
    """Of the first craft whose attitude is on record."""
    if "qw" not in run["telemetry"] or run["telemetry"]["qw"].isna().all():
        return None
    telemetry = run["telemetry"].dropna(subset="qw")
    frames = _frames(run.summary, telemetry[telemetry["craft"] == telemetry["craft"].iloc[0]])
    note = (
        "Drag to turn a view. The coloured axes are the body's, and the dashed ones the orbit frame's. "
        "A long phase shows its start and its end in full, and jumps through the rest."
    )
    return Section("Replay", html=render("replay.html", frames=script_json(frames)), note=note)


def _frames(summary: dict[str, Any], telemetry: pd.DataFrame) -> dict[str, Any]:
    rows = telemetry.iloc[choose_frames(telemetry["phase"].to_numpy())]
    columns = [*_COLUMNS, *(f"panel_{index}_deg" for index in range(len(summary["shape"]["hinged"])))]
    phases, which = np.unique(rows["phase"].to_numpy(str), return_inverse=True)
    return {
        "shape": summary["shape"],
        "columns": columns,
        "frames": packed(rows[columns].to_numpy(float), "<f4"),
        "dates": rows["time"].dt.strftime("%Y-%m-%d %H:%M:%S").tolist(),
        "phases": phases.tolist(),
        "phase": which.tolist(),
        "satellites_km": packed(_satellites_km(summary, rows["time_s"].to_numpy()), "<i2"),
    }


def choose_frames(phases: np.ndarray) -> np.ndarray:
    """An equal share for each phase. A long one shows its start and its end in full, and samples the rest."""
    edges = [0, *(np.flatnonzero(phases[1:] != phases[:-1]) + 1), len(phases)]
    share = max(1, MOST_FRAMES // (len(edges) - 1) // 3)
    chosen = []
    for start, end in pairwise(edges):
        rows = np.arange(start, end)
        chosen += [rows[:share], rows[:: -(-len(rows) // share)], rows[-share:]]
    frames = np.unique(np.concatenate(chosen))
    return frames[:: -(-len(frames) // MOST_FRAMES)]


def _satellites_km(summary: dict[str, Any], times_s: np.ndarray) -> np.ndarray:
    """In GCRF, with shape (frames, satellites, 3). There are none if their file has gone."""
    if not summary.get("illuminators"):
        return np.empty(0)
    from subsystems.comms.illuminators import IlluminatorSettings, make_illuminators
    from twin.astro.frames import teme_to_gcrf_many
    from twin.astro.time import parse_utc

    epoch_s = parse_utc(summary["epoch"])
    try:
        orbits = make_illuminators(IlluminatorSettings(**summary["illuminators"]), epoch_s).orbits
    except InputError:
        return np.empty(0)
    r_teme = np.nan_to_num(orbits.states(epoch_s + times_s)[0][:_MOST_SATELLITES])
    return np.einsum("tij,stj->tsi", teme_to_gcrf_many(epoch_s + times_s), r_teme) / 1e3


def packed(values: np.ndarray, kind: str) -> str:
    return base64.b64encode(values.astype(kind).tobytes()).decode()
