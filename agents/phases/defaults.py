"""The settings of the search and the approach that suit a craft, for keys that its scenario leaves out."""

import math
from collections.abc import Mapping
from typing import Any

from agents.procedures.proximity.hold_points import ApproachSettings
from subsystems.interface.datasheet import Datasheet

_TARGET_SHARE = 0.5
"""Of its own mass, a craft takes a target of up to this share."""
_MOUTH_SHARE = 0.5
_SEARCH_SHARE = 0.6
"""Of the camera's reach."""
_NEAREST_SEARCH_KM = 4.0
"""The errors of an element set leave no room to start nearer."""
_FAR_HOLDS_M = (2000.0, 500.0, 100.0)
_OPEN_MARGIN, _LINE_SHARE, _HULL_MARGIN = 1.43, 0.6, 3.0
_TURNING_MARGIN = 2.2
"""A craft that turns for each burn drifts meanwhile, and holds farther out."""
_KEEP_OUT_RATIO = 1.875
_HOLD_RATIO = 5.0
"""The last hop is at least this many times as long as the range at which it ends."""
_DRIFT_M_PER_M_S = 2e4
"""How far an error of speed along the track carries the craft in one orbit."""


def tracking_defaults(sheet: Datasheet, phases: Mapping[str, Any]) -> dict[str, Any]:
    own = phases["tracking"]
    search_km = min(
        own.search_from_km,
        max(_NEAREST_SEARCH_KM, float(f"{_SEARCH_SHARE * sheet.reach.camera_m / 1e3:.2g}")),
    )
    search_km = own.search_from_km if "search_from_km" in own.model_fields_set else search_km
    return {
        "max_mass_kg": max(own.max_mass_kg, round(_TARGET_SHARE * sheet.berthing.launch_mass_kg)),
        "max_size_m": _MOUTH_SHARE * sheet.reach.net_diameter_m
        if "net_capture" in phases
        else own.max_size_m,
        "search_from_km": search_km,
        "search_down_to_km": min(own.search_down_to_km, search_km / 2),
    }


def approach_defaults(sheet: Datasheet, phases: Mapping[str, Any]) -> dict[str, Any]:
    own = phases["rendezvous"]
    stated = own.model_fields_set
    holds_m = own.hold_points_m if "hold_points_m" in stated else _hold_points_m(sheet, own, phases)
    keep_out_m = max(own.keep_out_m, round(_KEEP_OUT_RATIO * _clear_m(sheet)))
    return {"hold_points_m": holds_m, "keep_out_m": min(keep_out_m, holds_m[-2] / 2)}


def _hold_points_m(sheet: Datasheet, own: ApproachSettings, phases: Mapping[str, Any]) -> list[float]:
    """The last suits the net. Those before it leave room outside the keep-out sphere."""
    last_m = own.hold_points_m[-1]
    if "net_capture" in phases:
        margin = _OPEN_MARGIN if sheet.translation_thrust_n else _TURNING_MARGIN
        last_m = min(margin * sheet.reach.net_open_m, _LINE_SHARE * sheet.reach.net_line_m)
    last_m = float(round(max(last_m, _clear_m(sheet))))
    drift_m = _DRIFT_M_PER_M_S * sheet.smallest_burn_m_s
    inner_m = float(round(max(_HOLD_RATIO * last_m, 2 * own.keep_out_m, own.keep_out_m + drift_m)))
    inner_m = max(inner_m, _FAR_HOLDS_M[-1])
    holds_m = [*(each for each in _FAR_HOLDS_M if each >= 2 * inner_m), inner_m]
    return [*sorted({*holds_m, *own.ground_go_at_m}, reverse=True), last_m]


def _clear_m(sheet: Datasheet) -> float:
    """The nearest that a craft of this size should hold."""
    return _HULL_MARGIN * math.hypot(sheet.berthing.half_length_m, sheet.berthing.radius_m)
