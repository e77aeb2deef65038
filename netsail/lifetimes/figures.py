"""The figures of a lifetime study's report."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from netsail.lifetimes.answer import Curve, Row
from netsail.lifetimes.overview import RANGE, facts, label
from netsail.lifetimes.prediction import RULES_YEARS
from netsail.lifetimes.request import Request
from netsail.output.content import Figure, Section
from netsail.output.report import PALETTE
from twin.astro.constants import YEAR_S
from twin.astro.time import to_datetime64

_MOST_IN_DETAIL = 6
_MOST_PLOTTED = 200
_BLUE = PALETTE[0]
_ORANGE = PALETTE[1]
_GREY = PALETTE[-1]

Trace = dict[str, Any]


def decay_sections(
    request: Request, rows: Sequence[Row], curves: Sequence[dict[str, Curve]]
) -> list[Section]:
    flown = [(row, cases) for row, cases in zip(rows, curves, strict=True) if cases]
    if len(rows) == 1:
        return [Section("Decay", figures=[_decay_figure(row, cases, request)]) for row, cases in flown]
    title = "Expected decay" + f" of the first {_MOST_PLOTTED} objects" * (len(flown) > _MOST_PLOTTED)
    sections = [Section(title, figures=[_overview_figure(flown[:_MOST_PLOTTED])])] if len(flown) > 1 else []
    for row, cases in flown if len(flown) <= _MOST_IN_DETAIL else []:
        figure = _decay_figure(row, cases, request)
        sections.append(Section(label(row), rows=facts(row, request), lines=row.notes, figures=[figure]))
    return sections


def _mean_height(curve: Curve, name: str, **style: Any) -> Trace:
    heights_km = (curve[:, 1] + curve[:, 2]) / 2e3
    return {"x": to_datetime64(curve[:, 0]), "y": heights_km, "name": name, "mode": "lines", **style}


def _decay_figure(row: Row, cases: dict[str, Curve], request: Request) -> Figure:
    expected = cases["expected"]
    outline = np.concatenate([cases["earliest"], cases["latest"][::-1]])
    traces = [
        _mean_height(outline, RANGE, fill="toself", fillcolor=f"{_BLUE}26", line={"width": 0}),
        _mean_height(expected, "expected", line={"color": _BLUE, "width": 2.5}),
    ]
    for column, name in (1, "perigee"), (2, "apogee"):
        thin = {"color": _BLUE, "width": 0.8, "dash": "dot"}
        traces.append(_mean_height(expected[:, [0, column, column]], name, line=thin, showlegend=False))
    if "without sail" in cases:
        traces.append(_mean_height(cases["without sail"], "without the sail", line={"color": _ORANGE}))
    if "observed" in cases:
        dots = {"color": "#1d2733", "size": 6 if len(cases["observed"]) < 30 else 3}
        traces.append(_mean_height(cases["observed"], "element sets", mode="markers", marker=dots))

    first_s = cases.get("observed", expected)[0, 0]
    last_s = cases["latest"][-1, 0]
    last_s = min(max(curve[-1, 0] for curve in cases.values()), last_s + 2 * (last_s - first_s))
    mission_end_s = request.mission_end_s(row.epoch)
    marks = {f"{years}-year rule": mission_end_s + years * YEAR_S for years in RULES_YEARS}
    others = {"sail opens": row.sail_date, "deadline": row.deadline, "forecast begins": row.forecast_from}
    marks |= {name: at_s for name, at_s in others.items() if at_s is not None and at_s not in marks.values()}
    margin_s = 0.02 * (last_s - first_s)
    return {
        "data": traces,
        "layout": {
            "height": 420,
            "xaxis": {"range": to_datetime64(np.array([first_s - margin_s, last_s + margin_s]))},
            "yaxis": {"title": {"text": "Mean height (km); dotted: perigee and apogee"}},
            "shapes": [_mark(name, at_s) for name, at_s in marks.items() if first_s < at_s < last_s],
        },
    }


def _mark(name: str, instant_s: float) -> dict[str, Any]:
    when = str(to_datetime64(np.array(instant_s)))
    return {
        **{"type": "line", "x0": when, "x1": when, "yref": "paper", "y0": 0, "y1": 1},
        "line": {"color": _GREY, "width": 1, "dash": "dash"},
        "label": {"text": name, "textposition": "start", "xanchor": "left", "yanchor": "top"},
    }


def _overview_figure(flown: Sequence[tuple[Row, dict[str, Curve]]]) -> Figure:
    return {
        "data": [_mean_height(cases["expected"], label(row), line={"width": 1}) for row, cases in flown],
        "layout": {
            "height": 420,
            "showlegend": len(flown) <= _MOST_IN_DETAIL,
            "hoverlabel": {"namelength": -1},
            "yaxis": {"title": {"text": "Mean height (km)"}},
        },
    }
