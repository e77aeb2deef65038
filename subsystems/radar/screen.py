"""Sifting a whole catalog for the few objects that may come near a baseline.

There are three tests, each dearer and rarer than the last: the plane, the place in the plane, and the path.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from subsystems.radar.baseline import FASTEST_M_S, TaylorArc, along, arc_of, arc_through, gap
from subsystems.radar.tracks import CoarseTrack, Plane, plane_of, state_at, unpacked, value_at
from twin.astro.constants import DAY_S, EARTH_RADIUS_M
from twin.core.jit import compiled, kernel
from twin.geometry.vectors import Vec, angle_between, norm, unit

_BLUR_M = 5e3
"""A path this close to the screening distance is accepted, so that the steps towards it do not shrink for ever."""
_ROUNDING_RAD = 1e-5
_ROUGH_BEARING_RAD = 0.006
"""The errors of single precision, and of `_rough_atan2`."""


class BaselineSweep(NamedTuple):
    """A baseline, and the patch of sky that holds it throughout."""

    centre: Vec
    radius_rad: float
    days: float
    """The time of the arcs, from that of the tracks."""
    from_s: float
    to_s: float
    craft: TaylorArc
    source: TaylorArc


@kernel
def screen(
    tracks: NDArray[Any], tracks_s: float, baselines: NDArray[Any], corridor_m: float
) -> list[tuple[int, int]]:
    """The pairs of a catalog row and a baseline that may meet. The baselines span a few hours, in time order."""
    sweeps = [_sweep(baselines[0], tracks_s)] * len(baselines)
    caps = np.empty((6, len(baselines)), np.float32)
    for index in range(len(baselines)):
        sweeps[index] = sweep = _sweep(baselines[index], tracks_s)
        caps[0, index], caps[1, index], caps[2, index] = sweep.centre
        caps[3, index] = sweep.radius_rad
        caps[4, index] = sweep.days + (sweep.from_s + sweep.to_s) * (0.5 / DAY_S)
        caps[5, index] = (sweep.to_s - sweep.from_s) * (0.55 / DAY_S)
    days = 0.5 * (sweeps[0].days + sweeps[-1].days)
    half_days = 0.5 * (sweeps[-1].days - sweeps[0].days) + 1e-3
    abreast = np.zeros(-(-len(sweeps) // 8) * 8, np.uint8)
    eights = abreast.view(np.uint64)
    pairs = []
    for row in tracks:
        track = unpacked(row)
        reach_m = corridor_m + row["margin_m"]
        plane = plane_of(unit(value_at(track.normal, days)), track.origin)
        e = norm(value_at(track.eccentricity, days))
        slack_rad = reach_m / EARTH_RADIUS_M + 1.2 * half_days * norm(track.normal.y)
        _mark_abreast(track, plane, caps, slack_rad, slack_rad + 2.0 * e * (1.0 + e), abreast)
        for eight in range(len(eights)):
            if eights[eight]:
                for index in range(8 * eight, 8 * eight + 8):
                    if abreast[index] and _nears(track, sweeps[index], reach_m):
                        pairs.append((row["row"], index))
    return pairs


@compiled
def _sweep(line: Any, tracks_s: float) -> BaselineSweep:
    craft = arc_of(line["craft"])
    source = arc_of(line["source"])
    from_s = line["from_s"]
    to_s = line["to_s"]
    corners = along(craft, from_s)[0], along(craft, to_s)[0], along(source, from_s)[0], along(source, to_s)[0]
    centre = unit(corners[0] + corners[1] + corners[2] + corners[3])
    radius_rad = 0.0
    for corner in corners:
        radius_rad = max(radius_rad, angle_between(centre, corner))
    return BaselineSweep(centre, radius_rad, (line["time_s"] - tracks_s) / DAY_S, from_s, to_s, craft, source)


@compiled
def _mark_abreast(
    track: CoarseTrack,
    plane: Plane,
    caps: NDArray[np.float32],
    across_rad: float,
    along_rad: float,
    abreast: NDArray[np.uint8],
) -> None:
    """The sweeps that the plane cuts, and whose bearing in it the mean phase comes near, each within its slack.

    In single precision and without a branch or a call, the processor tests eight at once.
    """
    single = np.float32
    normal, first, second = _single(plane.normal), _single(plane.first), _single(plane.second)
    start, rate, gain = _single(Vec(track.size.x.y, track.size.y.y, track.size.z.y))
    across, along = single(across_rad + _ROUNDING_RAD), single(along_rad + _ROUGH_BEARING_RAD)
    for index in range(caps.shape[1]):
        x, y, z = caps[0, index], caps[1, index], caps[2, index]
        radius, days, half_days = caps[3, index], caps[4, index], caps[5, index]
        bearing = _rough_atan2(
            second[0] * x + second[1] * y + second[2] * z, first[0] * x + first[1] * y + first[2] * z
        )
        lead = start + (rate + gain * days) * days - bearing
        lead -= single(math.tau) * np.rint(lead * single(1 / math.tau))
        is_cut = abs(normal[0] * x + normal[1] * y + normal[2] * z) <= radius + across
        abreast[index] = is_cut & (abs(lead) <= single(1.05) * radius + rate * half_days + along)


@compiled
def _single(vector: Vec) -> tuple[np.float32, np.float32, np.float32]:
    return np.float32(vector.x), np.float32(vector.y), np.float32(vector.z)


@compiled
def _rough_atan2(y: np.float32, x: np.float32) -> np.float32:
    """A cubic in the tangent of the angle from the diagonal."""
    single = np.float32
    tangent = (abs(y) - abs(x)) / (abs(y) + abs(x) + single(1e-30))
    from_y = single(math.pi / 4) - tangent * (single(0.9724) - single(0.1919) * tangent * tangent)
    return np.copysign(single(math.pi / 2) - np.copysign(from_y, x), y)


@compiled
def _nears(track: CoarseTrack, sweep: BaselineSweep, reach_m: float) -> bool:
    r, v = state_at(track, sweep.days)
    target = arc_through(r, v)
    t = sweep.from_s
    while t <= sweep.to_s:
        spare_m = gap(sweep.craft, sweep.source, target, t)[0] - reach_m
        if spare_m <= _BLUR_M:
            return True
        t += spare_m / FASTEST_M_S
    return False
