"""Keeping the camera on the target, and finding it in the first place."""

import math
from typing import NamedTuple

import numpy as np

from agents.aborts import PhaseFailed
from agents.craft import Craft, Steps
from agents.guidance.viewing import next_view, search_tiles
from agents.navigation.relative import RelativeFilter
from agents.procedures.pointing import following
from agents.procedures.routines import coast
from subsystems.interface.bus import Process
from subsystems.interface.pointing import Aim
from subsystems.interface.segment import Above, Below, Condition, Fidelity
from subsystems.interface.telemetry import CLOSED, HOLDING
from twin.geometry.vectors import ZERO, Vec

CLOSE_RANGE_M = 300.0
"""Inside this the craft flies in 6-DOF flight, and never turns away from the target to burn."""
_NEAR_M = 3000.0
_REACH_SHARE = 0.6
"""Of a target's reported size: its radius, and the error of that."""
_KNOTS = 24
_SPARE_TRACK_S = 150.0
_DWELL_S = 60.0
_GLARE_MARGIN_RAD = math.radians(15.0)


class Push(NamedTuple):
    """A burn that is about to be flown, for the camera to allow for."""

    delta_v_gcrf: Vec
    start_s: float
    duration_s: float


def relative(craft: Craft) -> RelativeFilter:
    if craft.memory.relative is None:
        raise PhaseFailed("no target is being tracked")
    return craft.memory.relative


def is_approaching(craft: Craft) -> bool:
    """Whether a free target is near enough to be a danger."""
    now = craft.memory.relative
    return now is not None and now.range_m < _NEAR_M and craft.telemetry.net_stage not in (CLOSED, HOLDING)


def nearer_than(craft: Craft, range_m: float) -> Below:
    """A guard on the range finder for a range between the centres. It allows for the target's longest side."""
    return Below("range_m", max(range_m - _REACH_SHARE * craft.target_size_m, range_m / 4), for_s=2.0)


def look(
    craft: Craft, for_s: float, aside_lvlh: Vec = ZERO, push: Push | None = None, roll: Aim | None = None
) -> None:
    """Point the camera where the filter expects the target over the coming time, or beside that."""
    span_s = for_s + _SPARE_TRACK_S
    path = relative(craft).forecast(span_s, _KNOTS)
    offsets = path["offset_gcrf"]
    if push:
        pushing_s = np.clip(path["time_s"] - push.start_s, 0.0, push.duration_s)
        after_s = np.maximum(path["time_s"] - push.start_s - push.duration_s, 0.0)
        offsets = offsets - np.outer(pushing_s**2 / (2 * push.duration_s) + after_s, push.delta_v_gcrf)
    if aside_lvlh != ZERO:
        up, along = (
            path[name] / np.linalg.norm(path[name], axis=1, keepdims=True) for name in ("r_gcrf", "v_gcrf")
        )
        offsets = offsets + up * aside_lvlh.x + along * aside_lvlh.y + np.cross(up, along) * aside_lvlh.z
    craft.point(following(craft.datasheet, craft.now_s, span_s / (_KNOTS - 1), offsets, roll))


def watch(craft: Craft, until_s: float, *guards: Condition) -> Process[Condition | None]:
    """Track the target until a time, pointing anew as the estimate improves. Returns a guard that tripped."""
    while craft.now_s < until_s - 1e-3:
        close = relative(craft).range_m < CLOSE_RANGE_M
        span_s = min(until_s - craft.now_s, 150.0 if close else 600.0)
        look(craft, span_s)
        if flown := (yield from craft.fly(Fidelity.SIX_DOF if close else Fidelity.COWELL, span_s, *guards)):
            return flown.met
    return None


def next_good_view(craft: Craft, for_s: float, after_s: float = 0.0) -> tuple[float, float] | None:
    glare_rad = craft.datasheet.camera_sun_exclusion_rad + _GLARE_MARGIN_RAD
    return next_view(relative(craft).at(craft.now_s + after_s), craft.period_s, for_s, glare_rad)


def search(craft: Craft, give_up_s: float) -> Process[bool]:
    """Scan the error ellipsoid whenever the target should be lit, until the camera has it."""
    while craft.now_s < give_up_s and (view := next_good_view(craft, 2 * _DWELL_S)):
        yield from _rest(craft, view[0])
        craft.bus.switch_payload(True)
        while craft.now_s < view[1] - _DWELL_S:
            for tile in search_tiles(relative(craft), craft.datasheet.camera_half_view_rad):
                look(craft, _DWELL_S, tile)
                if (yield from craft.fly(Fidelity.COWELL, _DWELL_S, Above("target_seen", 1, for_s=20.0))):
                    return True
                if craft.now_s > view[1]:
                    break
    return False


def _rest(craft: Craft, until_s: float) -> Steps:
    if until_s > craft.now_s:
        craft.bus.switch_payload(False)
        yield from coast(craft, until_s)
