"""One result across a sweep's grid."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from netsail.output.content import Figure
from netsail.output.report import PALETTE
from netsail.studies.result import records
from netsail.studies.text import label

_SHARES = ("success", "compliant")


def across_grid(runs: pd.DataFrame, keys: Sequence[str], measure: str) -> Figure:
    """Against the first key: a line for each setting of the others, or a heat map if there are too many."""
    first, *others = keys
    centre = "mean" if measure in _SHARES else "median"
    values = runs[measure].astype(float).groupby([runs[key] for key in keys], sort=False)
    points = values.agg(value=centre, least="min", most="max").reset_index()
    series: dict[str, list[dict[str, Any]]] = {}
    for point in records(points):
        series.setdefault(", ".join(str(point[key]) for key in others), []).append(point)

    layout: dict[str, Any] = {
        "xaxis": {"title": {"text": first}},
        "yaxis": {"title": {"text": label(measure)}},
    }
    if len(series) > len(PALETTE):
        layout["yaxis"] = {"title": {"text": ", ".join(others)}, "type": "category"}
        return {"data": [_heat_map(series, first, measure)], "layout": layout | {"height": 400}}
    if measure in _SHARES:
        layout["yaxis"] |= {"tickformat": ".0%", "range": [-0.05, 1.05]}
    ranged = measure not in _SHARES and len(points) < len(runs)
    lines = [_line(name, own, first, ranged) for name, own in series.items()]
    return {"data": lines, "layout": layout | {"legend": {"title": {"text": ", ".join(others)}}}}


def _line(name: str, points: list[dict[str, Any]], key: str, ranged: bool) -> dict[str, Any]:
    """Values with no order, such as the names of models, are not joined up."""
    ordered = not any(isinstance(point[key], bool | str) for point in points)
    points = sorted(points, key=lambda point: point[key]) if ordered else points
    line: dict[str, Any] = {
        "name": name,
        "mode": "lines+markers" if ordered else "markers",
        "x": [point[key] for point in points],
        "y": [point["value"] for point in points],
    }
    if ranged:
        above, below = (
            [0 if point["value"] is None else abs(point[end] - point["value"]) for point in points]
            for end in ("most", "least")
        )
        line["error_y"] = {"array": above, "arrayminus": below, "thickness": 1}
    return line


def _heat_map(series: dict[str, list[dict[str, Any]]], key: str, measure: str) -> dict[str, Any]:
    cells = [(point[key], name, point["value"]) for name, points in series.items() for point in points]
    x, y, z = map(list, zip(*cells, strict=True))
    bar = {"title": {"text": label(measure), "side": "right"}}
    return {"type": "heatmap", "x": x, "y": y, "z": z, "colorscale": "Viridis", "colorbar": bar}
