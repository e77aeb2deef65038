"""The result of a lifetime study."""

from collections.abc import Sequence
from dataclasses import asdict
from functools import cached_property, partial
from typing import Any

import numpy as np
import pandas as pd

from netsail.lifetimes.answer import DATES, Curve, Row
from netsail.lifetimes.figures import decay_sections
from netsail.lifetimes.overview import lifetime_overview
from netsail.lifetimes.prediction import CONFIDENCE
from netsail.lifetimes.request import Request
from netsail.output.content import Overview, Section
from netsail.output.weather import weather_notices, weather_used
from netsail.result import FORMAT, Result, Tables
from twin.astro.time import format_utc, from_datetime64, parse_utc, to_datetime64
from twin.core.notices import Notice
from twin.dynamics.drag_coefficients import drag_coefficient_doubt
from twin.environment.environment import Models
from twin.files.table import Skipped

_STATED = (
    *("mass_kg", "area_m2", "drag_coefficient", "sail_m2", "sail_attitude"),
    *("deadline_years", "horizon_years", "hindsight"),
)
_STATED_DATES = {"end_of_mission": "end_of_mission_s", "sail_date": "sail_s", "deadline": "deadline_s"}
_WEATHER = ("solar_activity", "seed", "f107", "ap", "thermosphere_cooling")


class Lifetimes(Result):
    """What `lifetime` found. `objects` and `decay` are pandas tables."""

    summary_file = "lifetime.json"
    main_tables = ("decay",)
    csv_names = {"objects": "lifetime"}
    csv_options = {"float_format": "%.6g", "date_format": "%Y-%m-%dT%H:%M:%SZ"}

    @staticmethod
    def of(
        request: Request,
        rows: Sequence[Row],
        curves: Sequence[dict[str, Curve]],
        skipped: Sequence[Skipped] = (),
        notices: Sequence[Notice] = (),
    ) -> "Lifetimes":
        models = request.models
        files = [file.name for file in models.space_weather]
        weather = weather_used(models, *_span_s(request, rows, curves))
        notices = [*notices, *weather_notices(models, weather)]
        if doubt := drag_coefficient_doubt(request.drag_coefficient):
            notices.append(Notice("--drag-coefficient", f"{doubt.capitalize()}."))
        summary = {
            "format": FORMAT,
            "confidence": CONFIDENCE,
            "settings": {
                **{name: getattr(request, name) for name in _STATED},
                **{name: getattr(models, name) for name in _WEATHER},
                "space_weather": files[0] if len(files) == 1 else files or None,
                **{key: _iso(getattr(request, field)) for key, field in _STATED_DATES.items()},
            },
            "objects": [asdict(row) | {name: _iso(getattr(row, name)) for name in DATES} for row in rows],
            "skipped": [record._asdict() for record in skipped],
            "space_weather": weather,
            "warnings": [notice._asdict() for notice in notices],
        }
        return Lifetimes(summary, tables={"decay": partial(_decay_table, rows, curves)})

    @cached_property
    def request(self) -> Request:
        stated = self.summary["settings"]
        return Request(
            **{name: stated[name] for name in _STATED},
            **{field: _instant_s(stated[key]) for key, field in _STATED_DATES.items()},
            models=Models(**{name: stated[name] for name in _WEATHER}),
        )

    @cached_property
    def rows(self) -> list[Row]:
        return [
            Row(**row | {name: _instant_s(row[name]) for name in DATES}) for row in self.summary["objects"]
        ]

    @property
    def skipped(self) -> list[Skipped]:
        return [Skipped(**row) for row in self.summary["skipped"]]

    @cached_property
    def objects(self) -> pd.DataFrame:
        """One row an object. Dates are UTC, and NaT where there is none."""
        table = pd.DataFrame([asdict(row) for row in self.rows]).astype({"id": "Int64"})
        numbers = [name for name in table if name.endswith(("_km", "_kg", "_m2", "_error", "lifetime_years"))]
        dates = {name: _utc(table[name].to_numpy(dtype=float)) for name in DATES}
        return table.astype(dict.fromkeys(numbers, float)).assign(**dates, notes=table["notes"].map(" ".join))

    @property
    def decay(self) -> pd.DataFrame:
        """Mean heights in time, by `id` and `case`: expected, earliest, latest, without sail or observed."""
        return self["decay"]

    @cached_property
    def curves(self) -> list[dict[str, Curve]]:
        """Of each object, by case."""
        instants_s = from_datetime64(self.decay["time"].dt.tz_localize(None).to_numpy())
        points = np.column_stack([instants_s, self.decay[["perigee_km", "apogee_km"]] * 1e3])
        curves: dict[int, dict[str, Curve]] = {row.id or 0: {} for row in self.rows}
        for (id, case), indices in self.decay.fillna({"id": 0}).groupby(["id", "case"]).indices.items():
            curves[id][case] = points[indices]
        return list(curves.values())

    def document(self) -> dict[str, Any]:
        """The same as `summary`."""
        return self.summary

    def overview(self) -> Overview:
        return lifetime_overview(self.rows, self.request, self.skipped, self.summary)

    def _derived_tables(self) -> Tables:
        return {"objects": lambda: self.objects}

    def _report_sections(self, overview: Overview) -> Sequence[Section]:
        return [*decay_sections(self.request, self.rows, self.curves), *overview.sections]


def _span_s(request: Request, rows: Sequence[Row], curves: Sequence[dict[str, Curve]]) -> tuple[float, float]:
    """The instants between which the record of space weather was consulted."""
    epochs_s = [row.epoch for row in rows]
    flown_s = [curve[end, 0] for cases in curves for curve in cases.values() for end in (0, -1)]
    return min(epochs_s + flown_s), max(epochs_s + flown_s * request.hindsight)


def _decay_table(rows: Sequence[Row], curves: Sequence[dict[str, Curve]]) -> pd.DataFrame:
    every = [curve for cases in curves for curve in cases.values()]
    labels = [(row.id, case) for row, cases in zip(rows, curves, strict=True) for case in cases]
    instants_s, perigee_m, apogee_m = np.concatenate([np.empty((0, 3)), *every]).T
    table = pd.DataFrame(labels, columns=["id", "case"]).astype({"id": "Int64"})
    table = table.loc[table.index.repeat([len(curve) for curve in every])].reset_index(drop=True)
    return table.assign(time=_utc(instants_s), perigee_km=perigee_m / 1e3, apogee_km=apogee_m / 1e3)


def _utc(instants_s: np.ndarray) -> pd.DatetimeIndex:
    return pd.DatetimeIndex(to_datetime64(instants_s), tz="UTC")


def _instant_s(text: str | None) -> Any:
    return None if text is None else parse_utc(text)


def _iso(instant_s: float | None) -> str | None:
    return None if instant_s is None else format_utc(instant_s)
