"""The figures of a plan's report."""

from itertools import groupby
from operator import itemgetter
from typing import Any

from netsail.output.content import Figure
from netsail.output.report import PALETTE

_HISTORIES = {
    "Mean altitude": ("altitude_km", "km"),
    "Inclination": ("inclination_deg", "degrees"),
    "The target's node, from the craft's": ("node_gap_deg", "degrees"),
}


def plan_figures(summary: dict[str, Any]) -> list[Figure]:
    figures = {"ΔV against time": _trade(summary), "Tours against budget": _counts(summary)}
    figures |= {"HCW against Lambert": _lambert(summary), "Area collected": _areas(summary)}
    figures |= {title: _history(summary, *how) for title, how in _HISTORIES.items()}
    return [
        figure
        | {
            "layout": figure["layout"]
            | {"title": {"text": title, "x": 0, "xref": "paper", "y": 0.97}, "margin": {"t": 64}}
        }
        for title, figure in figures.items()
        if figure
    ]


def _figure(data: list[dict[str, Any]], x: str, y: str, **y_axis: str) -> Figure:
    return {
        "data": data,
        "layout": {"xaxis": {"title": {"text": x}}, "yaxis": {"title": {"text": y}, **y_axis}},
    }


def _points(tours: list[dict[str, Any]], x: str, y: str, **style: Any) -> dict[str, Any]:
    text = [" ".join(map(str, tour["targets"])) for tour in tours]
    return {"x": [t[x] for t in tours], "y": [t[y] for t in tours], "text": text, "mode": "markers", **style}


def _trade(summary: dict[str, Any]) -> Figure | None:
    if not summary["trade"]:
        return None
    step = {"mode": "lines+markers", "line": {"shape": "hv"}}
    front = _points(summary["trade"], "days", "delta_v_m_s", name="cheapest by then", **step)
    listed = _points(summary["tours"], "days", "delta_v_m_s", name="listed", marker={"symbol": "circle-open"})
    return _figure([front, listed], "days to the last capture", "transfers, m/s")


def _counts(summary: dict[str, Any]) -> Figure | None:
    """Hudnut's figure 3.1."""
    data = []
    for captures in sorted({row["captures"] for row in summary["counts"]}):
        rows = [row for row in summary["counts"] if row["captures"] == captures and row["tours"]]
        x = [row["budget_m_s"] for row in rows]
        y = [row["tours"] for row in rows]
        data.append(
            {"x": x, "y": y, "name": f"{captures} capture{'s' * (captures > 1)}", "mode": "lines+markers"}
        )
    return _figure(data, "budget, m/s", "tours", type="log") if data else None


def _lambert(summary: dict[str, Any]) -> Figure | None:
    hops = [
        leg | {"targets": t["targets"]}
        for t in summary["tours"]
        for leg in t["legs"]
        if leg.get("lambert_m_s")
    ]
    if not hops:
        return None
    ends = [0.0, max(hop["delta_v_m_s"] for hop in hops)]
    equal = {
        "x": ends,
        "y": ends,
        "name": "equal",
        "mode": "lines",
        "line": {"dash": "dot", "color": PALETTE[-1]},
    }
    return _figure(
        [_points(hops, "delta_v_m_s", "lambert_m_s", name="hops"), equal], "HCW, m/s", "Lambert, m/s"
    )


def _areas(summary: dict[str, Any]) -> Figure | None:
    if summary["method"] != "greedy-hcw" or not summary["tours"]:
        return None
    return _figure([_points(summary["tours"], "delta_v_m_s", "area_m2")], "ΔV, m/s", "m²", rangemode="tozero")


def _history(summary: dict[str, Any], key: str, unit: str) -> Figure | None:
    """Along the best tour, one line a leg."""
    lines = []
    for target, rows in groupby(summary["path"], itemgetter("target")):
        x, y = zip(*map(itemgetter("day", key), rows), strict=True)
        lines.append({"x": x, "y": y, "name": f"to {target}", "mode": "lines"})
    return _figure(lines, "days", unit) if lines else None
