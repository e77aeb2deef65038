"""The report's section on an approach to a tumbling body: figures 6 to 8 of Peters et al., from a run's own plan."""

import json
from typing import Any

import numpy as np
import pandas as pd

from netsail.output.content import Figure, Section
from netsail.output.report import PALETTE, figure_html, side_by_side
from netsail.result import Result
from twin.geometry.vectors import cross, perpendicular, vec

AXES = ("radial", "along track", "normal")
_FLOWN = ["radial_m", "along_track_m", "cross_track_m"]
_INK, _APPROACH, _ABORT, _POINT = "#1d2733", "#0aa5c2", "#c2389f", "#d9a400"


def details_of(run: Result, kind: str) -> list[dict[str, Any]]:
    """Of each event of a kind, with its time."""
    events = run["events"][run["events"]["kind"] == kind]
    return [
        {"time_s": row.time_s, "time": row.time, **json.loads(row.details)} for row in events.itertuples()
    ]


def drawn_approach(run: Result) -> dict[str, Any] | None:
    return next((each for each in details_of(run, "approach") if "plan" in each), None)


def optimal_approach(run: Result) -> Section | None:
    if not (approach := drawn_approach(run)):
        return None
    plan = approach["plan"]
    start_s = approach["time_s"]
    flown = run["telemetry"][run["telemetry"]["time_s"].between(start_s, start_s + approach["duration_s"])]
    body = figure_html(_paths(plan, flown)) + side_by_side(
        _thrust(plan), _propellant(plan, approach["propellant_kg"])
    )
    note = (
        f"The first approach, to object {approach['target']}, as planned at its start: {approach['duration_s']:.0f} s "
        f"and {approach['propellant_kg']:.3g} kg. The target is drawn as it lies at the arrival. An abort's propellant "
        "includes the approach up to it, and a hollow marker is an abort to the safe point ahead."
    )
    return Section("The approach and its aborts", html=body, note=note)


def _paths(plan: dict[str, Any], flown: pd.DataFrame) -> Figure:
    safe_points = [[0, side * plan["start_m"], 0] for side in (-1, 1)]
    data = [
        _cylinder(plan["target_axis_lvlh"], *plan["target_m"]),
        _line(plan["path_lvlh_m"], "approach", _APPROACH, 7),
        _line(flown[_FLOWN].to_numpy()[:: max(1, len(flown) // 200)], "as flown", _INK, 2),
        _line(plan["own_point_lvlh_m"], "chaser's docking point", _POINT, 4),
        _line(plan["grip_lvlh_m"], "target's docking point", PALETTE[1], 2),
        *(
            _line(abort, "aborts", _ABORT, 3) | {"legendgroup": "aborts", "showlegend": not number}
            for number, abort in enumerate(plan["aborts_lvlh_m"])
        ),
        _line(safe_points, "safe points", PALETTE[2], 1) | {"mode": "markers", "marker": {"size": 5}},
    ]
    scene = {
        f"{name}axis": {"title": {"text": f"{AXES[axis]} (m)"}}
        for name, axis in zip("xyz", (1, 2, 0), strict=True)
    }
    view = {"aspectmode": "data", "camera": {"eye": {"x": 0.8, "y": -1.8, "z": 0.8}}}
    return {
        "data": data,
        "layout": {"height": 540, "margin": {"l": 0, "r": 0, "b": 0}, "scene": scene | view},
    }


def _line(points_lvlh: Any, name: str, colour: str, width: float) -> dict[str, Any]:
    up, along, normal = np.array(points_lvlh, float).reshape(-1, 3).T
    style = {"mode": "lines", "line": {"color": colour, "width": width}}
    return {"type": "scatter3d", "x": along, "y": normal, "z": up, "name": name, **style}


def _cylinder(axis_lvlh: list[float], length_m: float, diameter_m: float) -> dict[str, Any]:
    axis = vec(axis_lvlh)
    angles = np.linspace(0, 2 * np.pi, 24, endpoint=False)
    first = perpendicular(axis)
    rim = (np.outer(np.cos(angles), first) + np.outer(np.sin(angles), cross(axis, first))) * diameter_m / 2
    up, along, normal = np.concatenate([rim + np.array(axis) * end * length_m / 2 for end in (-1, 1)]).T
    style = {"alphahull": 0, "color": "#98a2b3", "opacity": 0.6, "hoverinfo": "skip"}
    return {"type": "mesh3d", "x": along, "y": normal, "z": up, **style}


def _thrust(plan: dict[str, Any]) -> Figure:
    thrusts_n = np.array(plan["thrust_lvlh_n"])
    series = {**dict(zip(AXES, thrusts_n.T, strict=True)), "size": np.linalg.norm(thrusts_n, axis=1)}
    data = [
        {
            "x": plan["times_s"],
            "y": values,
            "name": name,
            "mode": "lines",
            "line": {"shape": "hv", "color": colour},
        }
        for (name, values), colour in zip(series.items(), (*PALETTE[:3], _INK), strict=True)
    ]
    titles = "Time (s)", f"Thrust (N), limited to {plan['thrust_limit_n']:.3g}"
    return {"data": data, "layout": _titled(*titles)}


def _propellant(plan: dict[str, Any], approach_kg: float) -> Figure:
    times_s = plan["abort_times_s"]
    data = [
        {
            "x": times_s,
            "y": np.array(priced["propellant_kg"], float) + plan["burnt_before_kg"],
            "name": f"C<sub>err</sub> = {priced['safety']:g}",
            "mode": "lines+markers",
            "marker": {
                "size": 8,
                "symbol": ["circle-open" if side > 0 else "circle" for side in priced["sides"]],
            },
        }
        for priced in plan["abort_prices"]
    ]
    whole = {
        "x": [0, times_s[-1]],
        "y": [approach_kg] * 2,
        "mode": "lines",
        "line": {"color": _INK, "dash": "dash"},
    }
    return {
        "data": [*data, whole | {"name": "no abort"}],
        "layout": _titled("Abort point (s)", "Propellant (kg)"),
    }


def _titled(x_title: str, y_title: str) -> dict[str, Any]:
    return {
        "xaxis": {"title": {"text": x_title}},
        "yaxis": {"title": {"text": y_title}, "rangemode": "tozero"},
    }
