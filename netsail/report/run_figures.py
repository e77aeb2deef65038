"""The plots of a run's report."""

from typing import Any

import numpy as np
import pandas as pd

from netsail.report.page import PALETTE, Figure
from netsail.timeline import Chapter
from twin.constants import DAY_S, HOUR_S

_POINTS_A_PHASE = 1200
_STRIPS: tuple[tuple[str, dict[str, str], dict[str, Any]], ...] = (
    ("Altitude (km)", {"apogee_km": "apogee", "perigee_km": "perigee"}, {}),
    ("Charge", {"charge": "charge"}, {"tickformat": ".0%", "range": [0, 1.05]}),
    ("Propellant (kg)", {"propellant_kg": "propellant"}, {"rangemode": "tozero"}),
    ("Body rate (°/s)", {"rate_deg_s": "rate"}, {"rangemode": "tozero"}),
    ("Range (m)", {"range_m": "range"}, {"type": "log", "dtick": 1, "exponentformat": "SI"}),
)


def history(telemetry: pd.DataFrame, story: list[Chapter]) -> Figure:
    """Strips on one time axis, on which every phase is equally wide: a capture shows as well as a decay."""
    edges_s = [*(chapter.start_s for chapter in story), story[-1].end_s]
    place = np.interp(telemetry["time_s"], edges_s, np.arange(len(edges_s)))
    days = telemetry["time_s"].to_numpy() / DAY_S
    data, layout = [], _phase_axis(story, len(_STRIPS))
    for row, (title, series, axis) in enumerate(_STRIPS):
        name, top = f"{row + 1}" if row else "", 1 - row / len(_STRIPS)
        layout[f"yaxis{name}"] = {
            "title": {"text": title},
            "domain": [top - 0.88 / len(_STRIPS), top],
            **axis,
        }
        for shade, (column, label) in enumerate(series.items()):
            values = telemetry[column].to_numpy(float)
            kept = _extremes(place, values)
            data.append(
                {
                    "x": place[kept],
                    "y": values[kept],
                    "customdata": days[kept],
                    "yaxis": f"y{name}",
                    "name": label,
                    "showlegend": len(series) > 1,
                    "mode": "lines",
                    "line": {"width": 1.3, "color": PALETTE[shade]},
                    "hovertemplate": "day %{customdata:.4f}: %{y:.4g}",
                }
            )
    return {"data": data, "layout": layout}


def approach(telemetry: pd.DataFrame, within_m: float, title: str) -> Figure | None:
    """The craft's path in the target's orbit plane, from the last time that it came this close."""
    near = telemetry[telemetry["range_m"].notna() & (telemetry["phase"] != "sail_deploy")]
    if not (near["range_m"] <= within_m).any():
        return None
    closest = near["range_m"].idxmin()
    outside = near.index[(near["range_m"] > within_m) & (near.index < closest)]
    near = near[near.index > (outside[-1] if len(outside) else -1)]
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


def _phase_axis(story: list[Chapter], strips: int) -> dict[str, Any]:
    days = [*(chapter.start_s for chapter in story), story[-1].end_s]
    band = {
        "type": "rect",
        "yref": "paper",
        "y0": 0,
        "y1": 1,
        "fillcolor": "#f4f6f9",
        "layer": "below",
        "line": {"width": 0},
    }
    label = {"y": 1, "yref": "paper", "yanchor": "bottom", "showarrow": False}
    return {
        "height": 165 * strips + 90,
        "margin": {"t": 56},
        "legend": {"y": 1.03},
        "xaxis": {
            "anchor": f"y{strips}",
            "range": [0, len(story)],
            "tickvals": list(range(len(days))),
            "ticktext": [f"{time_s / DAY_S:.2f}" for time_s in days],
            "title": {"text": "Mission day (each phase on its own scale)"},
        },
        "shapes": [{**band, "x0": index, "x1": index + 1} for index in range(1, len(story), 2)],
        "annotations": [
            {**label, "x": index + 0.5, "text": chapter.phase} for index, chapter in enumerate(story)
        ],
    }


def _extremes(place: np.ndarray, values: np.ndarray) -> np.ndarray:
    """The rows to draw: the lowest and highest in each narrow bin, so that thinning hides no peak."""
    bins = (place * (_POINTS_A_PHASE / 2)).astype(int)
    order = np.lexsort((values, bins))
    ends = np.flatnonzero(np.diff(bins[order], append=-1))
    return np.unique(order[np.concatenate([ends, np.roll(ends + 1, 1) % max(1, len(order))])])
