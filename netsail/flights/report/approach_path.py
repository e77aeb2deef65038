"""The last approach of a run, in the target's orbit plane."""

from typing import Any

import pandas as pd

from netsail.output.content import Figure, Section
from netsail.output.report import PALETTE
from netsail.result import Result
from twin.astro.constants import HOUR_S


def approach_path(run: Result) -> Section | None:
    views = _view(run["telemetry"], 20e3, "from acquisition"), _view(run["telemetry"], 160.0, "close range")
    drawn = [view for view in views if view]
    return Section("The closest approach, in the target's LVLH frame", figures=drawn) if drawn else None


def _view(telemetry: pd.DataFrame, within_m: float, title: str) -> Figure | None:
    """The craft's path in the target's orbit plane, from the last time that it came this close."""
    near = telemetry[telemetry["range_m"].notna()]
    if not (near["range_m"] <= within_m).any():
        return None
    closest = near["range_m"].idxmin()
    outside = near.index[(near["range_m"] > within_m) & (near.index < closest)]
    near = near[(near.index > (outside[-1] if len(outside) else -1)) & (near.index <= closest)]
    near = near[near["range_m"] <= within_m].iloc[:: max(1, len(near) // 4000)]
    data: list[dict[str, Any]] = [
        {
            "x": part["along_track_m"].to_numpy(),
            "y": part["radial_m"].to_numpy(),
            "customdata": (part["time_s"].to_numpy() - telemetry["time_s"][closest]) / HOUR_S,
            "name": phase,
            "mode": "lines",
            "line": {"color": PALETTE[telemetry["phase"].unique().tolist().index(phase) % len(PALETTE)]},
            "hovertemplate": "%{x:.1f} m along, %{y:.1f} m up, %{customdata:.2f} h",
        }
        for phase, part in near.groupby("phase", sort=False)
    ]
    data.append(
        {"x": [0], "y": [0], "name": "target", "mode": "markers", "marker": {"color": "#1d2733", "size": 8}}
    )
    axes = {
        "xaxis": {"title": {"text": f"Along track (m), {title}"}},
        "yaxis": {"title": {"text": "Radial (m)"}},
    }
    return {"data": data, "layout": axes}
