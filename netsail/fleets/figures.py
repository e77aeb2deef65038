"""The figures of a fleet's report."""

from typing import Any

import numpy as np
import pandas as pd

from netsail.output.content import Figure
from netsail.output.report import PALETTE
from twin.astro.constants import DAY_S

_DAYS = {"title": {"text": "Day"}}
_ACTIVITIES = {
    "Getting ready": (("insertion", "detumble", "orbit_raising"), PALETTE[7]),
    "Chasing": (("chase",), PALETTE[0]),
    "Tracking and capture": (
        ("tracking", "rendezvous", "loop_capture", "net_capture", "port_approach", "docking"),
        PALETTE[3],
    ),
    "Towing": (("towing",), PALETTE[2]),
    "Idle": (("assignment",), PALETTE[1]),
}
_ROW_PX, _TALLEST_PX, _COLUMNS = 13, 1400, 1000


def removed_over_time(removed: pd.DataFrame, column: str, title: str) -> Figure:
    days = removed["time_s"].to_numpy() / DAY_S
    data = [
        {"x": days, "y": removed[key].to_numpy(float), "name": name, "mode": "lines", "line": {"shape": "hv"}}
        for key, name in ((column, "Removed"), (f"net_{column}", "Net of dead craft"))
    ]
    return {"data": data, "layout": {"height": 280, "xaxis": _DAYS, "yaxis": {"title": {"text": title}}}}


def timelines(timeline: pd.DataFrame, craft: pd.DataFrame) -> Figure:
    """A row a craft, up to its fate. It is one image, since thousands of bars would be slow to draw."""
    colours = {name: colour for name, (_, colour) in _ACTIVITIES.items()} | {"Other": PALETTE[4]}
    days = (np.arange(_COLUMNS) + 0.5) * timeline["end_s"].max() / DAY_S / _COLUMNS
    phases = dict(list(timeline.groupby("craft")))
    rows = [_activities(phases[row.craft], days, row.fate_day) for row in craft.itertuples()]
    scale = [
        [(n + edge) / len(colours), colour] for n, colour in enumerate(colours.values()) for edge in (0, 1)
    ]
    image = {"type": "heatmap", "x": days, "z": rows, "zmin": -0.5, "zmax": len(colours) - 0.5}
    image |= {"colorscale": scale, "showscale": False, "ygap": 2 * (len(craft) < 100), "hoverinfo": "skip"}
    shown = set().union(*rows)
    keys = [
        {
            "x": [None],
            "y": [None],
            "name": name,
            "mode": "markers",
            "marker": {"color": colour, "symbol": "square"},
        }
        for n, (name, colour) in enumerate(colours.items())
        if n in shown
    ]
    dead = craft[craft["fate"].isin(["dead", "collided"])]
    lost = {
        "x": dead["fate_day"].tolist(),
        "y": dead.index.tolist(),
        "text": dead["why"].tolist(),
        "name": "Lost",
    }
    lost |= {"mode": "markers", "marker": {"symbol": "x", "color": "#c0392b", "size": 9}}
    row_px = min(_ROW_PX, _TALLEST_PX / len(craft))
    named = craft["craft"][:: int(np.ceil(_ROW_PX / row_px))]
    axis = {"tickvals": named.index.tolist(), "ticktext": named.tolist(), "tickfont": {"size": 10}}
    axis |= {"range": [len(craft) - 0.3, -0.7], "showgrid": False, "zeroline": False}
    layout = {"height": 130 + row_px * len(craft), "xaxis": _DAYS, "yaxis": axis, "showlegend": True}
    return {"data": [image, *keys, lost], "layout": layout}


def _activities(phases: pd.DataFrame, days: np.ndarray, fate_day: float | None) -> list[int | None]:
    """The number of what a craft is doing on each day, or None before its launch and after its fate."""
    numbers = {phase: n for n, (names, _) in enumerate(_ACTIVITIES.values()) for phase in names}
    kinds = [numbers.get(phase, len(_ACTIVITIES)) for phase in phases["phase"]]
    begun = np.searchsorted(phases["start_s"] / DAY_S, days, side="right") - 1
    over = days > (fate_day or np.inf)
    return [None if row < 0 or done else kinds[row] for row, done in zip(begun, over, strict=True)]


def propellant_over_time(telemetry: pd.DataFrame) -> Figure:
    pieces = [
        np.vstack([rows[:: max(1, len(rows) // 150)], rows[-1], [np.nan, np.nan]])
        for rows in (group.to_numpy() for _, group in telemetry.groupby("craft")[["time_s", "propellant_kg"]])
    ]
    times_s, left_kg = np.concatenate(pieces).astype(np.float32).T
    trace = {"x": times_s / DAY_S, "y": left_kg.copy(), "mode": "lines", "line": {"width": 1}, "opacity": 0.6}
    axis = {"title": {"text": "Propellant (kg)"}, "rangemode": "tozero"}
    return {"data": [trace], "layout": {"height": 280, "xaxis": _DAYS, "yaxis": axis}}


def depot_fill(depots: pd.DataFrame) -> Figure:
    trace = {"type": "bar", "x": depots["depot"].tolist(), "y": depots["fill"].tolist()}
    axis = {"title": {"text": "Share of the store filled"}, "tickformat": ".0%", "range": [0, 1]}
    return {"data": [trace], "layout": {"height": 280, "yaxis": axis}}


def station_load(queues: pd.DataFrame, span_s: float) -> Figure:
    """In twenty-four equal periods."""
    served = queues[queues["kind"] == "station"].dropna()
    edges_s = np.linspace(0.0, span_s, 25)
    data: list[dict[str, Any]] = []
    for name, rows in served.groupby("facility", sort=False):
        used_s = np.histogram(
            rows["granted_s"], edges_s, weights=(rows["ended_s"] - rows["granted_s"]) / rows["capacity"]
        )[0]
        middles = (edges_s[1:] + edges_s[:-1]) / (2 * DAY_S)
        data.append(
            {"x": middles, "y": used_s / edges_s[1], "name": name, "mode": "lines", "showlegend": True}
        )
    axis = {"title": {"text": "Station load"}, "tickformat": ".1%", "rangemode": "tozero"}
    return {"data": data, "layout": {"height": 280, "xaxis": _DAYS, "yaxis": axis}}
