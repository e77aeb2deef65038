"""The craft of a run, or a synced satellite, as the primary of a screening."""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from netsail.flights.result import Run
from netsail.output.exports.flown_path import FlownPath
from netsail.result import Result
from netsail.screening.primaries import Named, Primary
from netsail.syncing.result import AsRun, Sync
from netsail.syncing.summary import AXES
from twin.astro.time import from_datetime64, parse_utc
from twin.catalog.accuracy import Accuracy
from twin.core.arrays import Floats
from twin.core.errors import InputError
from twin.files.toml import parse_toml
from twin.geometry.vectors import vec


def _fresh_errors(accuracy: Accuracy, state: Floats, instant_s: float) -> Floats:
    return accuracy.error_basis(vec(state[:3]), vec(state[3:]))


def primary_of(result: Result, craft: str | None, accuracy: Accuracy) -> Primary:
    """A run's craft is taken to be tracked as well as a new element set gives. A sync has its forecast's own errors."""
    summary, tables = result.summary, parse_toml(result.scenario) if result.scenario else {}
    size_m = tables.get("craft", {}).get("size_m", [0.1, 0.1, 0.34])
    body_m = math.hypot(*size_m) / 2
    if isinstance(result, Sync):
        return _of_sync(result, body_m, accuracy)
    if not isinstance(result, Run):
        raise InputError(
            str(result.folder), "this result has no path to screen", "Give the folder of a run or a sync."
        )
    flown = FlownPath.of(result.telemetry, summary, craft)
    sail_m = math.sqrt(tables["craft"].get("sail", {}).get("area_m2", 0.0) / 2)
    opened = (
        flown.samples["sail_out"].to_numpy() if "sail_out" in flown.samples else np.zeros(len(flown.samples))
    )
    instants_s = flown.epoch_s + flown.samples["time_s"].to_numpy()
    chased = result.events.loc[result.events["source"] == flown.craft, "details"].str.extractall(
        r'"target": (\d+)'
    )
    return Primary(
        Named(flown.craft, ""),
        lambda instants_s: flown.states_at(instants_s - flown.epoch_s),
        partial(_fresh_errors, accuracy),
        lambda instant_s: max(body_m, sail_m * float(np.interp(instant_s, instants_s, opened))),
        frozenset(map(int, chased[0])),
        flown.epoch_s + flown.start_s,
        flown.epoch_s + flown.stop_s,
    )


def _of_sync(sync: Sync, radius_m: float, accuracy: Accuracy) -> Primary:
    summary = sync.summary
    if summary["orbit"]["source"] in ("eclipses", "a guess"):
        remedy = "Sync with element sets or fixes."
        raise InputError(
            str(sync.folder), "no tracking gave this orbit, so it is too rough to screen", remedy
        )
    view = AsRun(sync)
    flown = FlownPath.of(view["telemetry"], view.summary)
    ahead = sync["ephemeris"].dropna()
    instants_s = from_datetime64(ahead["time"].dt.tz_localize(None).to_numpy())

    def errors(state: Floats, instant_s: float) -> Floats:
        if "sigma_radial_m" not in ahead:
            return _fresh_errors(accuracy, state, instant_s)
        sigmas_m = {
            f"{axis}_m": float(np.interp(instant_s, instants_s, ahead[f"sigma_{axis}_m"])) for axis in AXES
        }
        return _fresh_errors(replace(accuracy, semi_major_axis_m=0.0, **sigmas_m), state, instant_s)

    number = (summary["identity"] or {}).get("id") or summary.get("object")
    return Primary(
        Named(number or summary["craft"], summary["craft"] if number else ""),
        lambda instants_s: flown.states_at(instants_s - flown.epoch_s),
        errors,
        lambda instant_s: radius_m,
        frozenset([number] if number else []),
        parse_utc(summary["orbit"]["epoch"]),
        flown.epoch_s + flown.stop_s,
    )
