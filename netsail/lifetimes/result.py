"""The result of a lifetime study: as tables, as a JSON document and as a folder."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from netsail.folders import publishing, write_csv, write_json
from netsail.lifetimes.answer import DATES, Curve, Row
from netsail.lifetimes.page import lifetime_page
from netsail.lifetimes.prediction import CONFIDENCE
from netsail.lifetimes.request import Request
from twin.catalog.catalog import Skipped
from twin.environment.environment import Models
from twin.time import format_utc, from_datetime64, parse_utc, to_datetime64

_STATED = (
    *("mass_kg", "area_m2", "drag_coefficient", "sail_m2", "sail_attitude"),
    *("deadline_years", "horizon_years", "hindsight"),
)
_STATED_DATES = {"end_of_mission": "end_of_mission_s", "sail_date": "sail_s", "deadline": "deadline_s"}
_WEATHER = ("solar_activity", "seed", "f107", "ap", "thermosphere_cooling", "space_weather")


@dataclass(frozen=True, repr=False)
class Lifetimes:
    """What `lifetime` found. `objects` and `decay` are pandas tables."""

    request: Request
    rows: Sequence[Row]
    curves: Sequence[dict[str, Curve]]
    skipped: Sequence[Skipped] = ()

    def __repr__(self) -> str:
        dated = sum(row.reentry is not None for row in self.rows)
        return f"<Lifetimes: a date for {dated:,} of {len(self.rows):,}; see .objects and .decay>"

    def _repr_html_(self) -> str:
        return self.objects.dropna(axis=1, how="all").to_html(index=False, max_rows=20)

    @staticmethod
    def stored(document: dict[str, Any], decay: pd.DataFrame) -> "Lifetimes":
        """The inverse of `document` and `decay`."""
        stated = document["settings"]
        request = Request(
            **{name: stated[name] for name in _STATED},
            **{field: _instant_s(stated[key]) for key, field in _STATED_DATES.items()},
            models=Models(**{name: stated[name] for name in _WEATHER}),
        )
        rows = [Row(**row | {name: _instant_s(row[name]) for name in DATES}) for row in document["objects"]]
        instants_s = from_datetime64(decay["time"].dt.tz_localize(None).to_numpy())
        points = np.column_stack([instants_s, decay[["perigee_km", "apogee_km"]] * 1e3])
        curves: dict[int, dict[str, Curve]] = {row.id or 0: {} for row in rows}
        for (id, case), indices in decay.fillna({"id": 0}).groupby(["id", "case"]).indices.items():
            curves[id][case] = points[indices]
        return Lifetimes(
            request, rows, list(curves.values()), [Skipped(**row) for row in document["skipped"]]
        )

    @cached_property
    def objects(self) -> pd.DataFrame:
        """One row an object. Dates are UTC, and NaT where there is none."""
        table = pd.DataFrame([asdict(row) for row in self.rows]).astype({"id": "Int64"})
        numbers = [name for name in table if name.endswith(("_km", "_kg", "_m2", "_error", "lifetime_years"))]
        dates = {name: _utc(table[name].to_numpy(dtype=float)) for name in DATES}
        return table.astype(dict.fromkeys(numbers, float)).assign(**dates, notes=table["notes"].map(" ".join))

    @cached_property
    def decay(self) -> pd.DataFrame:
        """Mean heights in time, by `id` and `case`: expected, earliest, latest, without sail or observed."""
        labels, points = [], [np.empty((0, 3))]
        for row, curves in zip(self.rows, self.curves, strict=True):
            for case, curve in curves.items():
                labels += [(row.id, case)] * len(curve)
                points.append(curve)
        instants_s, perigee_m, apogee_m = np.concatenate(points).T
        table = pd.DataFrame(labels, columns=["id", "case"]).astype({"id": "Int64"})
        return table.assign(time=_utc(instants_s), perigee_km=perigee_m / 1e3, apogee_km=apogee_m / 1e3)

    def document(self) -> dict[str, Any]:
        """What `--json` prints."""
        request = self.request
        return {
            "format": 1,
            "confidence": CONFIDENCE,
            "settings": {
                **{name: getattr(request, name) for name in _STATED},
                **{name: getattr(request.models, name) for name in _WEATHER},
                **{key: _iso(getattr(request, field)) for key, field in _STATED_DATES.items()},
            },
            "objects": [
                asdict(row) | {name: _iso(getattr(row, name)) for name in DATES} for row in self.rows
            ],
            "skipped": [record._asdict() for record in self.skipped],
        }

    def report(self) -> str:
        """The page that `report.html` holds."""
        return lifetime_page(self.request, self.rows, self.curves, self.skipped)

    def save(self, out: str | Path, force: bool = False) -> Path:
        """Make a folder with lifetime.json, lifetime.csv, the decay as CSV and Parquet, and report.html."""
        with publishing(Path(out), force) as folder:
            write_json(folder / "lifetime.json", self.document())
            for name, table in ("lifetime.csv", self.objects), ("decay.csv", self.decay):
                write_csv(folder / name, table, float_format="%.6g", date_format="%Y-%m-%dT%H:%M:%SZ")
            self.decay.to_parquet(folder / "decay.parquet", index=False)
            (folder / "report.html").write_text(self.report(), encoding="utf-8")
        return Path(out)


def _utc(instants_s: np.ndarray) -> pd.DatetimeIndex:
    return pd.DatetimeIndex(to_datetime64(instants_s), tz="UTC")


def _instant_s(text: str | None) -> Any:
    return None if text is None else parse_utc(text)


def _iso(instant_s: float | None) -> str | None:
    return None if instant_s is None else format_utc(instant_s)
