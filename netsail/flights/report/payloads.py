"""The report's sections on the radar and the re-entry."""

from typing import Any

import pandas as pd

from netsail.flights.payload_text import SAMPLE_NOTE, entry_lines, radar_lines
from netsail.output.content import Figure, Section
from netsail.output.report import PALETTE, figure_html
from netsail.result import Result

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


def radar(run: Result) -> Section | None:
    if not run.summary["radar"]:
        return None
    found = run.get("detections").to_dict("records")
    lines = [" ".join(radar_lines(run.summary["radar"], found))]
    if not found:
        return Section("Passive radar", lines=lines, note=SAMPLE_NOTE)
    columns = ["UTC", "Object", "Kind", "Size (m)", "Range (km)", "Off the baseline (km)", "SNR (dB)"]
    rows = [
        [
            f"{row['time']:%Y-%m-%d %H:%M:%S}",
            f"{row['target']} {row['name']}",
            row["kind"],
            f"{'' if row['size_known'] else '~'}{row['size_m']:.2f}",
            f"{row['range_km']:.0f}",
            f"{row['miss_km']:.1f}",
            f"{row['snr_db']:.1f}",
        ]
        for row in sorted(found, key=lambda row: -row["snr_db"])[:_LISTED]
    ]
    note = (
        f"The strongest detections: detections.csv has them all, and tracks.csv their entries. {SAMPLE_NOTE}"
    )
    return Section(
        "Passive radar", columns, rows, note, lines=lines, html=figure_html(_detections(run["detections"]))
    )


def reentry(run: Result) -> Section | None:
    if not (run.summary["entry"] and run.summary["entry"]["start"]):
        return None
    text = " ".join(entry_lines(run.summary["entry"]))
    rows = run["telemetry"].dropna(subset="knudsen")
    note = (
        "Each temperature is that of the hottest part of its kind. The heights of failure rest on assumed "
        "materials and a lumped model, and are no basis for a casualty assessment."
    )
    return Section("Re-entry", lines=[text], html=figure_html(_entry(rows)), note=note)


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
    minutes = (rows["time_s"].to_numpy() - rows["time_s"].iloc[0]) / 60
    count = len(_ENTRY)
    x_axis = {"anchor": f"y{count}", "title": {"text": f"Minutes from {rows['altitude_km'].iloc[0]:.0f} km"}}
    data = []
    layout = {"height": 150 * count + 80, "xaxis": x_axis}
    for row, (title, series, axis) in enumerate(_ENTRY):
        name = f"{row + 1}" if row else ""
        top = 1 - row / count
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
