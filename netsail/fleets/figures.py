"""The figures of a fleet's report."""

from typing import Any

import numpy as np
import pandas as pd

from netsail.report.page import PALETTE, Figure
from twin.constants import DAY_S

_DAYS = {"title": {"text": "Day"}}
_ACTIVITIES = {
    "Getting ready": (("insertion", "detumble", "orbit_raising"), PALETTE[7]),
    "Chasing": (("chase",), PALETTE[0]),
    "Tracking and capture": (
        ("tracking", "rendezvous", "loop_capture", "net_capture", "docking"),
        PALETTE[3],
    ),
    "Towing": (("towing",), PALETTE[2]),
    "Idle": (("assignment",), PALETTE[1]),
}
_ROW_PX, _TALLEST_PX = 13, 1400


def removed_over_time(removed: pd.DataFrame, column: str, title: str) -> Figure:
    days = removed["time_s"].to_numpy() / DAY_S
    data = [
        {"x": days, "y": removed[key].to_numpy(float), "name": name, "mode": "lines", "line": {"shape": "hv"}}
        for key, name in ((column, "Removed"), (f"net_{column}", "Net of dead craft"))
    ]
    return {"data": data, "layout": {"height": 280, "xaxis": _DAYS, "yaxis": {"title": {"text": title}}}}


def timelines(timeline: pd.DataFrame, craft: pd.DataFrame) -> Figure:
    """A row a craft, up to its fate."""
    ends = timeline["craft"].map(craft.set_index("craft")["fate_day"].astype(float)).fillna(np.inf)
    spans = timeline.assign(
        start=timeline["start_s"] / DAY_S, end=np.minimum(timeline["end_s"] / DAY_S, ends)
    )
    spans = spans[spans["end"] > spans["start"]].assign(
        row=lambda t: pd.Index(craft["craft"]).get_indexer(t["craft"])
    )
    known = [phase for phases, _ in _ACTIVITIES.values() for phase in phases]
    groups = {
        name: (spans[spans["phase"].isin(phases)], colour) for name, (phases, colour) in _ACTIVITIES.items()
    }
    groups["Other"] = spans[~spans["phase"].isin(known)], PALETTE[4]
    row_px = min(_ROW_PX, _TALLEST_PX / len(craft))
    data = [
        {"x": _broken(rows["start"], rows["end"]), "y": _broken(rows["row"], rows["row"]), "name": name}
        | {"mode": "lines", "line": {"color": colour, "width": 0.75 * row_px}, "hoverinfo": "x+name"}
        for name, (rows, colour) in groups.items()
        if len(rows)
    ]
    dead = craft[craft["fate"].isin(["dead", "collided"])]
    data += [
        {
            "x": dead["fate_day"].tolist(),
            "y": dead.index.tolist(),
            "text": dead["why"].tolist(),
            "name": "Lost",
        }
        | {"mode": "markers", "marker": {"symbol": "x", "color": "#c0392b", "size": 9}}
    ]
    every = int(np.ceil(_ROW_PX / row_px))
    ticks = {"tickvals": craft.index[::every].tolist(), "ticktext": craft["craft"][::every].tolist()}
    rows_axis = {
        **ticks,
        "range": [len(craft) - 0.3, -0.7],
        "showgrid": False,
        "zeroline": False,
        "tickfont": {"size": 10},
    }
    return {"data": data, "layout": {"height": 130 + row_px * len(craft), "xaxis": _DAYS, "yaxis": rows_axis}}


def _broken(starts: pd.Series, ends: pd.Series) -> np.ndarray:
    """Many segments as one line."""
    return np.column_stack([starts, ends, np.full(len(starts), np.nan)]).ravel().astype(np.float32)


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
    served, edges_s = queues[queues["kind"] == "station"].dropna(), np.linspace(0.0, span_s, 25)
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
