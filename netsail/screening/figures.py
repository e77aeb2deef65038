"""The encounter plane of the likeliest events."""

import html
import math
from typing import Any

import numpy as np

from netsail.output.content import Figure, Section
from netsail.output.report import PALETTE

_CIRCLE = np.array([np.cos(angles := np.linspace(0, math.tau, 121)), np.sin(angles)]).T
_NOTE = (
    "The plane is square to the relative velocity, and the primary is at its origin. The ellipses hold the secondary's "
    "place, with both objects' errors. The axes have scales of their own. Where the 2-D method does not hold, it is "
    "the plane of the likeliest moment."
)


def plane_sections(summary: dict[str, Any]) -> list[Section]:
    planes = dict(enumerate(summary["planes"], start=1))
    found = summary["avoidance"] or {}
    if found:
        planes = {found["event"]: found["plane"]} | planes
    figures = [
        _plane(
            place, summary["events"][place - 1], plane, found["burn"] if found.get("event") == place else None
        )
        for place, plane in planes.items()
    ]
    return [Section("The encounter plane", note=_NOTE, figures=figures)] * bool(figures)


def _plane(place: int, row: dict[str, Any], plane: dict[str, Any], burn: dict[str, Any] | None) -> Figure:
    def curve(centre_m: Any, sizes_m: Any, name: str, colour: str, **style: Any) -> dict[str, Any]:
        short_m, long_m = (centre_m + _CIRCLE * sizes_m).T
        return {"x": long_m, "y": short_m, "name": name, "mode": "lines", "line": {"color": colour, **style}}

    def point(at_m: Any, name: str, colour: str, symbol: str) -> dict[str, Any]:
        marker = {"color": colour, "size": 9, "symbol": symbol}
        return {"x": [at_m[1]], "y": [at_m[0]], "name": name, "mode": "markers", "marker": marker}

    miss_m, sigmas_m = np.array(plane["miss_m"]), np.array(plane["sigmas_m"])
    data = [
        curve(miss_m, 3 * sigmas_m, "3 σ", PALETTE[0], dash="dot", width=1.5),
        curve(miss_m, sigmas_m, "1 σ", PALETTE[0], width=1.5) | {"fill": "toself", "fillcolor": "#1f6fb222"},
        point(miss_m, "secondary", PALETTE[0], "circle"),
        curve(0.0, row["radius_m"], "", PALETTE[3]) | {"fill": "toself", "showlegend": False},
        point((0.0, 0.0), f"primary, {row['radius_m']:.3g} m", PALETTE[3], "x"),
    ]
    if burn:
        after_m = np.array(burn["plane_miss_m"])
        data += [
            curve(after_m, sigmas_m, "", PALETTE[2], dash="dash", width=1.5) | {"showlegend": False},
            point(after_m, "after the burn", PALETTE[2], "diamond"),
        ]
    event = html.escape(f"Event {place}: {str(row['primary'])[:12]} and {str(row['secondary'])[:12]}")
    layout = {
        "margin": {"t": 96},
        "height": 400,
        "xaxis": {"title": {"text": f"Along the long axis (m)<br><b>{event}</b>"}},
        "yaxis": {"title": {"text": "Along the short axis (m)"}},
    }
    return {"data": data, "layout": layout}
