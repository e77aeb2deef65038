"""Sifting a whole catalog for the few objects that may come near a baseline.

There are three tests, each dearer and rarer than the last: the plane, the place in the plane, and the path.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from subsystems.radar.baseline import FASTEST_M_S, TaylorArc, along, arc_of, arc_through, gap
from subsystems.radar.tracks import CoarseTrack, plane_of, state_at, unpacked, value_at, wrapped
from twin.astro.constants import DAY_S, EARTH_RADIUS_M
from twin.core.jit import compiled, kernel
from twin.geometry.vectors import Vec, angle_between, dot, norm, unit

_BLUR_M = 5e3
"""A path this close to the screening distance is accepted, so that the steps towards it do not shrink for ever."""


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
    caps = np.empty((4, len(baselines)))
    for index in range(len(baselines)):
        sweeps[index] = sweep = _sweep(baselines[index], tracks_s)
        caps[0, index], caps[1, index], caps[2, index] = sweep.centre
        caps[3, index] = sweep.radius_rad
    days = 0.5 * (sweeps[0].days + sweeps[-1].days)
    half_days = 0.5 * (sweeps[-1].days - sweeps[0].days) + 1e-3
    in_plane = np.empty(len(sweeps) + 1, np.intp)
    pairs = []
    for row in tracks:
        track = unpacked(row)
        reach_m = corridor_m + row["margin_m"]
        plane = plane_of(unit(value_at(track.normal, days)), track.origin)
        e = norm(value_at(track.eccentricity, days))
        slack_rad = reach_m / EARTH_RADIUS_M + 1.2 * half_days * norm(track.normal.y)
        count = 0
        x, y, z = plane.normal
        for index in range(len(sweeps)):  # with no branch, which would be guessed wrong too often
            in_plane[count] = index
            count += (
                abs(x * caps[0, index] + y * caps[1, index] + z * caps[2, index])
                <= caps[3, index] + slack_rad
            )
        for place in range(count):
            sweep = sweeps[in_plane[place]]
            bearing_rad = math.atan2(dot(sweep.centre, plane.second), dot(sweep.centre, plane.first))
            if _is_abreast(track, sweep, bearing_rad, slack_rad + 2.0 * e * (1.0 + e)) and _nears(
                track, sweep, reach_m
            ):
                pairs.append((row["row"], in_plane[place]))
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
def _is_abreast(track: CoarseTrack, sweep: BaselineSweep, bearing_rad: float, slack_rad: float) -> bool:
    """Whether the mean phase comes near the sweep's bearing in the plane. The slack covers the true phase."""
    phase_rad = value_at(track.size, sweep.days + (sweep.from_s + sweep.to_s) * (0.5 / DAY_S)).y
    travel_rad = track.size.y.y * (sweep.to_s - sweep.from_s) * (0.55 / DAY_S)
    return abs(wrapped(phase_rad - bearing_rad)) <= 1.05 * sweep.radius_rad + travel_rad + slack_rad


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
