"""The report's sections on the radar and the re-entry."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import pandas as pd
from markupsafe import Markup

from netsail.craft_wording import SAMPLE_NOTE, entry_lines, radar_lines
from netsail.report.page import PALETTE, Figure, figure_html, render
from netsail.report.section import Section

if TYPE_CHECKING:
    from netsail.results import Run

_ENTRY: tuple[tuple[str, dict[str, str], dict[str, Any]], ...] = (
    ("Height (km)", {"altitude_km": "height"}, {}),
    ("Knudsen number", {"knudsen": "Knudsen"}, {"type": "log", "dtick": 1}),
    ("Heat (kW/m²)", {"heat_flux_kw_m2": "heat flux"}, {"type": "log", "dtick": 1}),
    (
        "Temperature (°C)",
        {"wing_c": "panel", "hinge_c": "hinge", "wall_c": "wall", "electronics_c": "frame"},
        {},
    ),
    ("Angle of attack (°)", {"angle_of_attack_deg": "attack"}, {"rangemode": "tozero"}),
    ("Link margin (dB)", {"relay_margin_db": "margin"}, {}),
)
"""Strips: a title, the columns with their labels, and the axis."""
_LISTED = 15
_SHOWN_BELOW_KM = 130.0


def radar(run: Run) -> Section | None:
    if not run.summary["radar"]:
        return None
    found = run.table("detections")
    body = render(
        "radar.html",
        lines=radar_lines(run.summary["radar"], found.to_dict("records")),
        figure=len(found) and figure_html(_detections(found)),
        strongest=found.nlargest(_LISTED, "snr_db").to_dict("records") if len(found) else [],
    )
    return Section("Passive radar", body, SAMPLE_NOTE)


def reentry(run: Run) -> Section | None:
    if not (run.summary["entry"] and run.summary["entry"]["start"]):
        return None
    text, rows = " ".join(entry_lines(run.summary["entry"])), run.telemetry.dropna(subset="knudsen")
    note = (
        "Each temperature is that of the hottest part of its kind. The heights of failure rest on assumed "
        "materials and a lumped model, and are no basis for a casualty assessment."
    )
    return Section("Re-entry", Markup("<p>{}</p>{}").format(text, figure_html(_entry(rows))), note)


def _detections(found: pd.DataFrame) -> Figure:
    data = [
        {
            "x": part["size_m"].to_numpy(),
            "y": part["snr_db"].to_numpy(),
            "customdata": part["target"].tolist(),
            "name": kind,
            "mode": "markers",
            "marker": {"size": 5},
            "hovertemplate": "object %{customdata}: %{x:.2f} m, %{y:.1f} dB",
        }
        for kind, part in found.groupby("kind")
    ]
    axes = {"xaxis": {"title": {"text": "Size (m)"}}, "yaxis": {"title": {"text": "Signal to noise (dB)"}}}
    return {"data": data, "layout": {**axes, "showlegend": True}}


def _entry(rows: pd.DataFrame) -> Figure:
    rows = rows[rows["altitude_km"].cummin() <= max(_SHOWN_BELOW_KM, rows["altitude_km"].min())]
    minutes, count = (rows["time_s"].to_numpy() - rows["time_s"].iloc[0]) / 60, len(_ENTRY)
    x_axis = {"anchor": f"y{count}", "title": {"text": f"Minutes from {rows['altitude_km'].iloc[0]:.0f} km"}}
    data, layout = [], {"height": 150 * count + 80, "xaxis": x_axis}
    for row, (title, series, axis) in enumerate(_ENTRY):
        name, top = f"{row + 1}" if row else "", 1 - row / count
        layout[f"yaxis{name}"] = {"title": {"text": title}, "domain": [top - 0.88 / count, top], **axis}
        for shade, (column, label) in enumerate(series.items()):
            line = {"width": 1.3, "color": PALETTE[shade if len(series) > 1 else -1]}
            style = {
                "yaxis": f"y{name}",
                "name": label,
                "showlegend": len(series) > 1,
                "mode": "lines",
                "line": line,
            }
            data.append({"x": minutes, "y": rows[column].to_numpy(float), **style})
    return {"data": data, "layout": layout}
