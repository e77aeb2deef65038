"""The figures of a sync's report: data against model, and the residuals."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
import pandas as pd

from netsail.output.content import Figure, Section
from netsail.output.report import PALETTE
from netsail.syncing.summary import AXES

_MOST_POINTS = 2500
_BLUE, _ORANGE, _GREY = PALETTE[0], PALETTE[1], PALETTE[-1]
_GAP_STEPS = 8

Trace = dict[str, Any]


def figure_sections(summary: dict[str, Any], table: Callable[[str], pd.DataFrame]) -> Iterator[Section]:
    if len(heights := table("heights")):
        trace = _trace(heights, "mean_height_km", "element sets", _BLUE, "markers")
        yield Section(
            "Mean height",
            note="Dotted lines mark the burns.",
            figures=[_figure([trace], "km", _burn_marks(summary))],
        )
    if len(residuals := table("residuals")):
        fitted, held = (residuals[residuals["held_back"] == flag] for flag in (False, True))
        marks = [] if len(heights) else _burn_marks(summary)
        yield Section(
            "Residuals of the orbit",
            note="Tracking less the fitted orbit.",
            figures=[_misses(fitted, [], marks)],
        )
        if len(held):
            note = "Held-back tracking less the forecast. The band is the 2 σ expected along the track."
            yield Section(
                "Error of the forecast",
                note=note,
                figures=[_misses(held, [_band(table("ephemeris"), held)], [])],
            )
    if len(comparison := table("comparison")):
        units = {row["name"]: row["unit"] for row in summary["channels"]}
        for held_back, title in (
            (False, "Data against model"),
            (True, "Data that were held back, against the forecast"),
        ):
            own = comparison[comparison["held_back"] == held_back]
            marks = [] if held_back else [_mark(row["since"], PALETTE[3]) for row in summary["diagnoses"]]
            figures = [
                _compared(str(name), units.get(name, ""), rows, marks)
                for name, rows in own.groupby("channel", sort=False)
                if not str(name).endswith("_answers") or rows["measured"].min() < 1
            ]
            if figures:
                yield Section(
                    title, note="A dotted line marks the start of a fault." * bool(marks), figures=figures
                )


def _trace(rows: pd.DataFrame, column: str, name: str, colour: str, mode: str) -> Trace:
    """A line breaks at a gap."""
    rows = rows.iloc[:: len(rows) // _MOST_POINTS + 1]
    times, values = rows["time"].dt.tz_localize(None).to_numpy(), rows[column].to_numpy(float)
    if mode == "lines" and len(times) > 2:
        gaps = np.flatnonzero(np.diff(times) > _GAP_STEPS * np.median(np.diff(times)))
        times, values = np.insert(times, gaps + 1, times[gaps]), np.insert(values, gaps + 1, np.nan)
    style = {"marker": {"color": colour, "size": 3}, "line": {"color": colour, "width": 1.3}}
    return {"x": times, "y": values, "name": name, "mode": mode, **style}


def _figure(traces: list[Trace], title: str, marks: list[dict[str, Any]], height: int = 320) -> Figure:
    return {
        "data": traces,
        "layout": {
            "yaxis": {"title": {"text": title}},
            "shapes": marks,
            "height": height,
            "showlegend": True,
        },
    }


def _mark(time: str, colour: str) -> dict[str, Any]:
    at = time.removesuffix("Z")
    return {
        "type": "line",
        "x0": at,
        "x1": at,
        "yref": "paper",
        "y0": 0,
        "y1": 1,
        "line": {"color": colour, "dash": "dot", "width": 1},
    }


def _burn_marks(summary: dict[str, Any]) -> list[dict[str, Any]]:
    return [_mark(row["time"], _GREY) for row in summary["manoeuvres"]]


def _misses(rows: pd.DataFrame, below: list[Trace], marks: list[dict[str, Any]]) -> Figure:
    traces = [
        _trace(rows, f"{axis}_m", axis.replace("_", " "), colour, "markers")
        for axis, colour in zip(AXES, PALETTE, strict=False)
    ]
    return _figure([*below, *traces], "m", marks)


def _band(ephemeris: pd.DataFrame, held: pd.DataFrame) -> Trace:
    ahead = ephemeris[ephemeris["forecast"] & (ephemeris["time"] <= held["time"].max())]
    edge = _trace(ahead, "sigma_along_track_m", "expected, 2 σ", _ORANGE, "lines")
    outline = {
        "x": np.concatenate([edge["x"], edge["x"][::-1]]),
        "y": 2 * np.concatenate([edge["y"], -edge["y"][::-1]]),
    }
    return edge | outline | {"fill": "toself", "fillcolor": f"{_ORANGE}22", "line": {"width": 0}}


def _compared(name: str, unit: str, rows: pd.DataFrame, marks: list[dict[str, Any]]) -> Figure:
    rows = rows.assign(miss=rows["measured"] - rows["modelled"])
    traces = [
        _trace(rows, "measured", "measured", _BLUE, "markers"),
        _trace(rows, "modelled", "twin", _ORANGE, "lines"),
        _trace(rows, "miss", "residual", _GREY, "lines") | {"visible": "legendonly"},
    ]
    return _figure(traces, ", ".join(filter(None, [name, unit])), marks, 260)
