"""The report's sections on the net: the last throw in 3-D, which `throw.js` draws, and the capture envelope."""

from typing import Any

import pandas as pd

from netsail.flights.report.replay import packed
from netsail.output.content import Figure, Section
from netsail.output.report import PALETTE, render, script_json
from netsail.result import Result
from subsystems.capture.throw.mesh import hexagon, rings_of

_TITLES = {"range_m": "Range (m)", "size_m": "Size (m)", "spin_deg_s": "Spin (°/s)"}
_HELD = {"range_m": "{:.3g} m away", "size_m": "{:.2g} m across", "spin_deg_s": "{:,.0f} °/s"}


def throw_replay(run: Result) -> Section | None:
    table = run.get("throw")
    if table.empty:
        return None
    times_s = table["time_s"].unique()
    knots = int((table["part"] == "net").sum()) // len(times_s)
    mesh = hexagon(rings_of(knots))
    frames = {
        "times_s": times_s.tolist(),
        "points": packed(table[["x_m", "y_m", "z_m", "torn"]].to_numpy(float), "<f4"),
        "knots": knots,
        "threads": mesh.threads.tolist(),
        "rim": len(mesh.rim),
        "weights": mesh.corners.tolist(),
    }
    rows = [
        [row["time"][:19].replace("T", " "), str(row["target"]), *_figures(row), row["ending"]]
        for row in _aimed(run)
    ]
    columns = ["UTC", "Object", "Range (m)", "Miss (m)", "Size (m)", "Spin (°/s)", "Mouth (m)", "Ending"]
    note = "The last throw, from the launch to its ending. Drag to turn the view, which follows the net."
    return Section("The throw", columns, rows, note, html=render("throw.html", frames=script_json(frames)))


def _aimed(run: Result) -> list[dict[str, Any]]:
    return [row for row in run.summary["throws"] if row["target"] is not None]


def _figures(row: dict[str, Any]) -> list[str]:
    keys = "range_m", "miss_m", "size_m", "spin_deg_s", "mouth_m"
    return ["" if row[key] is None else f"{row[key]:,.2f}" for key in keys]


def capture_envelope(run: Result) -> Section | None:
    table = run.get("envelope")
    if table.empty:
        return None
    note = (
        "Below the curve, this net caught a typical fragment. Each point is a bisection over four throws of a coarser "
        "mesh at drawn shapes and attitudes, so it is good to about a tenth of the net's radius."
    )
    figures = [_slice(table[table["varied"] == name], name, _aimed(run)) for name in _TITLES]
    return Section("Capture envelope", note=note, figures=figures)


def _slice(rows: pd.DataFrame, varied: str, throws: list[dict[str, Any]]) -> Figure:
    held = ", ".join(text.format(rows[name].iloc[0]) for name, text in _HELD.items() if name != varied)
    data = [
        {
            "x": rows[varied].to_numpy(),
            "y": rows["largest_miss_m"].to_numpy(),
            "name": f"caught: {held}",
            "fill": "tozeroy",
            "line": {"color": PALETTE[2]},
        },
        {
            "x": [row[varied] for row in throws],
            "y": [row["miss_m"] for row in throws],
            "name": "this run",
            "mode": "markers",
            "marker": {"color": PALETTE[3], "size": 9, "symbol": "x"},
        },
    ]
    axes = {
        "xaxis": {"title": {"text": _TITLES[varied]}},
        "yaxis": {"title": {"text": "Miss distance (m)"}, "rangemode": "tozero"},
    }
    return {"data": data, "layout": axes}
