"""The result of a lifetime study: as tables, as a JSON document and as a folder."""

import json
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from netsail.folders import publishing
from netsail.lifetimes.answer import DATES, Curve, Row
from netsail.lifetimes.page import lifetime_page
from netsail.lifetimes.prediction import CONFIDENCE
from netsail.lifetimes.request import Request
from twin.catalog.catalog import Skipped
from twin.time import format_utc, to_datetime64

_STATED = ("mass_kg", "area_m2", "drag_coefficient", "sail_m2", "sail_attitude", "horizon_years", "hindsight")
_WEATHER = ("solar_activity", "seed", "f107", "ap", "thermosphere_cooling")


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
        request, mission_end_s = self.request, self.request.end_of_mission_s
        return {
            "format": 1,
            "confidence": CONFIDENCE,
            "settings": {
                **{name: getattr(request, name) for name in _STATED},
                **{name: getattr(request.models, name) for name in _WEATHER},
                "end_of_mission": _iso(mission_end_s),
            },
            "objects": [
                asdict(row) | {name: _iso(getattr(row, name)) for name in DATES} for row in self.rows
            ],
            "skipped": [record._asdict() for record in self.skipped],
        }

    def write(self, out: str | Path, force: bool = False) -> None:
        """Make a folder with lifetime.json, lifetime.csv, decay.csv and report.html."""
        with publishing(Path(out), force) as folder:
            (folder / "lifetime.json").write_text(json.dumps(self.document(), indent=2), encoding="utf-8")
            for name, table in ("lifetime.csv", self.objects), ("decay.csv", self.decay):
                table.to_csv(
                    folder / name, index=False, float_format="%.6g", date_format="%Y-%m-%dT%H:%M:%SZ"
                )
            page = lifetime_page(self.request, self.rows, self.curves, self.skipped)
            (folder / "report.html").write_text(page, encoding="utf-8")


def _utc(instants_s: np.ndarray) -> pd.DatetimeIndex:
    return pd.DatetimeIndex(to_datetime64(instants_s), tz="UTC")


def _iso(instant_s: float | None) -> str | None:
    return None if instant_s is None else format_utc(instant_s)
