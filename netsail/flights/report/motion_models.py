"""The report's section on the models of relative motion: figures 4 and 5 of Peters et al., on a run's own orbit."""

import math
from typing import Any

import numpy as np
from markupsafe import Markup

from agents.navigation.model_errors import compare_models
from agents.navigation.motion_models import MODELS
from netsail.flights.report.berthing import AXES, drawn_approach
from netsail.output.content import Figure, Section
from netsail.output.report import PALETTE, side_by_side
from netsail.result import Result
from twin.astro.constants import MU_EARTH_M3_S2
from twin.astro.elements import elements_from_state
from twin.geometry.vectors import vec

_ORBITS = np.linspace(0, 3, 241)
_CASES = {"At rest": 0.0, "With 0.01 m/s along each axis": 0.01}
_NAMES = {"yamanaka-ankersen": "Yamanaka-Ankersen", "hcw": "Clohessy-Wiltshire", "eidel": "Eidel"}


def motion_models(run: Result) -> Section | None:
    if not (approach := drawn_approach(run)):
        return None
    plan = approach["plan"]
    r, v = vec(plan["orbit"][:3]), vec(plan["orbit"][3:])
    orbit = elements_from_state(r, v)
    body = Markup()
    period_s = math.tau * math.sqrt(orbit.semi_major_axis_m**3 / MU_EARTH_M3_S2)
    for title, speed_m_s in _CASES.items():
        states = compare_models(r, v, np.array([0, plan["start_m"], 0, *[speed_m_s] * 3]), _ORBITS * period_s)
        body += Markup("<h3>{}</h3>").format(title)
        for first, quantity, unit in (0, "position", "m"), (3, "velocity", "m/s"):
            parts = {name: each[:, first : first + 3] for name, each in states.items()}
            exact = _exact(parts["exact"], f"Exact {quantity} ({unit})")
            body += side_by_side(exact, _errors(parts, f"Error in {quantity} ({unit})"))
    note = (
        f"Free motion from {plan['start_m']:g} m along the track, on the Kepler orbit of the first approach "
        f"(eccentricity {orbit.eccentricity:.4f}). The exact motion is integrated numerically."
    )
    return Section("Errors of the relative-motion models", html=body, note=note)


def _exact(states: np.ndarray, title: str) -> Figure:
    data = [
        {"x": _ORBITS, "y": states[:, axis], "name": name, "mode": "lines"} for axis, name in enumerate(AXES)
    ]
    return {"data": data, "layout": _layout({"title": {"text": title}})}


def _errors(states: dict[str, np.ndarray], title: str) -> Figure:
    data = [
        {
            "x": _ORBITS[1:],
            "y": np.linalg.norm((states[model] - states["exact"])[1:], axis=1),
            "name": _NAMES[model],
            "mode": "lines",
            "line": {"color": PALETTE[3 + number], "dash": "dot" if model == "eidel" else "solid"},
        }
        for number, model in enumerate(MODELS)
    ]
    axis = {"title": {"text": title}, "type": "log", "exponentformat": "power"}
    return {"data": data, "layout": _layout(axis)}


def _layout(y_axis: dict[str, Any]) -> dict[str, Any]:
    return {"height": 240, "xaxis": {"title": {"text": "Orbits"}}, "yaxis": y_axis}
