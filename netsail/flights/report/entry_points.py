"""The report's section on where the bodies with de-orbit kits came down."""

from typing import Any

import numpy as np

from netsail.flights.report.berthing import details_of
from netsail.output.content import Figure, Section
from netsail.output.geography import land
from netsail.output.report import PALETTE, figure_html
from netsail.result import Result

_EMPTY_OCEAN = {"x": [-175, -85, -85, -175, -175], "y": [-60, -60, -29, -29, -60]}
_POINT_NEMO = {"x": [-123.4], "y": [-48.9], "text": ["Point Nemo"]}


def entry_points(run: Result) -> Section | None:
    if not (armed := details_of(run, "kit_armed")):
        return None
    entries, burns = (
        {each["target"]: each for each in details_of(run, kind)} for kind in ("kit_entry", "kit_burn")
    )
    rows = [_row(aim, burns.get(aim["target"]), entries.get(aim["target"])) for aim in armed]
    columns = ["Object", "Burn", "Predicted entry", "Entry", "UTC", "Slope"]
    note = "Where each body truly crossed 120 km, heading south. Its break-up and the fall from there are not modelled."
    return Section("Points of entry", columns, rows, note, html=figure_html(_map(list(entries.values()))))


def _row(aim: dict[str, Any], burn: dict[str, Any] | None, entry: dict[str, Any] | None) -> list[str]:
    row = [str(aim["target"]), f"{burn['delta_v_m_s']:.0f} m/s" if burn else "none", _place(aim)]
    if entry is None:
        return [*row, "The kit did not bring it down.", "", ""]
    return [*row, _place(entry), f"{entry['time']:%Y-%m-%d %H:%M}", f"{entry['slope_deg']:.1f}°"]


def _place(point: dict[str, Any]) -> str:
    north = point["latitude_deg"]
    east = point["longitude_deg"]
    return f"{abs(north):.1f}° {'NS'[north < 0]}, {abs(east):.1f}° {'EW'[east < 0]}"


def _map(entries: list[dict[str, Any]]) -> Figure:
    coast = np.concatenate([[*ring, np.nan, np.nan] for ring in land()]).astype(np.float32) / 10
    data = [
        {
            "x": coast[::2],
            "y": coast[1::2],
            "line": {"color": "#a3afbd", "width": 1},
            "showlegend": False,
            "hoverinfo": "skip",
        },
        _EMPTY_OCEAN
        | {
            "name": "South Pacific uninhabited area, roughly",
            "mode": "lines",
            "fill": "toself",
            "fillcolor": "#1f6fb214",
        },
        _POINT_NEMO
        | {
            "textposition": "top center",
            "showlegend": False,
            "mode": "markers+text",
            "marker": {"color": PALETTE[-1], "size": 5},
        },
        {
            "x": [each["longitude_deg"] for each in entries],
            "y": [each["latitude_deg"] for each in entries],
            "text": [f"object {each['target']}" for each in entries],
            "name": "entry at 120 km",
            "mode": "markers",
            "marker": {"color": PALETTE[1], "size": 10, "symbol": "triangle-down"},
        },
    ]
    axes = {
        "xaxis": {"title": {"text": "Longitude (° E)"}, "range": [-180, 180]},
        "yaxis": {"title": {"text": "Latitude (° N)"}, "range": [-90, 90]},
    }
    return {"data": data, "layout": {"height": 540, **axes}}
