"""The data of the animated map of inclination against node."""

from typing import Any

import numpy as np
import pandas as pd

from netsail.output.report import PALETTE, TEMPLATE
from netsail.result import Result
from twin.astro.constants import DAY_S
from twin.astro.frames import teme_to_gcrf
from twin.astro.time import parse_utc

_FRAMES = 147


def plane_map(run: Result, span_s: float) -> dict[str, Any]:
    """Nodes are shown less the fragments' median drift, so that only the differences move."""
    fragments = run.get("fragments")
    depots = run.get("depots")
    days = np.linspace(0, span_s / DAY_S, _FRAMES)
    common_deg_day = float(fragments["raan_rate_deg_day"].median()) if len(fragments) else 0.0
    fates = run["craft"].set_index("craft")
    to_teme = np.array(teme_to_gcrf(parse_utc(run.summary["epoch"])))
    return {
        "days": days.round(1).tolist(),
        "drift": round(common_deg_day, 3),
        "fragments": _drifting(fragments, "target", common_deg_day)
        | {"caught": (fragments["caught_s"].astype(float) / DAY_S).fillna(1e9).round(1).tolist()},
        "depots": _drifting(depots, "depot", common_deg_day),
        "craft": [
            _track(rows, to_teme, days, common_deg_day) | {"name": name, "fate": fates.at[name, "fate"]}
            for name, rows in run["telemetry"].groupby("craft", sort=False)
            for rows in [rows[~(rows["time_s"] > DAY_S * (fates.at[name, "fate_day"] or np.inf) + 1.0)]]
        ],
        "colours": PALETTE,
        "template": TEMPLATE,
    }


def _drifting(table: pd.DataFrame, key: str, common_deg_day: float) -> dict[str, list[Any]]:
    if table.empty:
        return {"name": [], "inclination": [], "node": [], "rate": []}
    return {
        "name": table[key].astype(str).tolist(),
        "inclination": table["inclination_deg"].round(3).tolist(),
        "node": table["raan_deg"].round(2).tolist(),
        "rate": (table["raan_rate_deg_day"] - common_deg_day).round(5).tolist(),
    }


def _track(
    rows: pd.DataFrame, to_teme: np.ndarray, days: np.ndarray, common_deg_day: float
) -> dict[str, Any]:
    """Where a craft is in each frame from `first` on, for as long as it flies."""
    r, v = (
        rows[[f"{kind}{axis}_gcrf_km{per}" for axis in "xyz"]].to_numpy()
        for kind, per in (("", ""), ("v", "_s"))
    )
    x, y, z = (np.cross(r, v) @ to_teme).T
    flown = rows["time_s"].to_numpy() / DAY_S
    nodes_deg = np.unwrap(np.degrees(np.arctan2(x, -y)) - common_deg_day * flown, period=360)
    shown = np.flatnonzero(
        (days >= flown.min(initial=np.inf) - 0.01) & (days <= flown.max(initial=0.0) + days[1])
    )
    if not len(shown):
        return {"first": 0, "node": [], "inclination": []}
    return {
        "first": int(shown[0]),
        "node": (np.interp(days[shown], flown, nodes_deg) % 360).round(2).tolist(),
        "inclination": np.interp(days[shown], flown, np.degrees(np.arctan2(np.hypot(x, y), z)))
        .round(3)
        .tolist(),
    }
