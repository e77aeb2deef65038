"""Cheap surrogates for SGP4, for screening a whole catalog.

An object's track is its osculating ellipse, as a parabola in time through three daily states from SGP4. It is
wrong by tens of kilometres, and carries a margin for that.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from subsystems.radar.baseline import row_vec
from twin.astro.constants import DAY_S, MU_EARTH_M3_S2
from twin.astro.ellipse import Ellipse, ellipse_through, state_on
from twin.core.jit import compiled, kernel
from twin.geometry.vectors import Mat, Vec, cross, dot, norm, unit

TRACK = np.dtype(
    [
        ("row", "i8"),
        ("margin_m", "f8"),
        ("origin", "f8", (1, 3)),  # the phase counts from this direction's shadow on the plane
        ("normal", "f8", (3, 3)),  # this and the rest are parabolas in days, constant term first
        ("eccentricity", "f8", (3, 3)),
        ("size", "f8", (3, 3)),  # the semi-major axis, the mean phase, and nothing
    ]
)
_MARGIN_M = 50e3
_MARGIN_PER_ECCENTRICITY_M = 500e3
_MARGIN_PER_SAG = 0.1


class Plane(NamedTuple):
    normal: Vec
    first: Vec
    second: Vec


class CoarseTrack(NamedTuple):
    """A row of `TRACK` as values, which a kernel keeps in registers."""

    origin: Vec
    normal: Mat
    eccentricity: Mat
    size: Mat


@kernel
def fit_tracks(
    r: NDArray[np.float64], v: NDArray[np.float64], rows: NDArray[np.intp], out: NDArray[Any]
) -> None:
    """From the states a day before, at, and a day after the tracks' own time."""
    for index in range(len(rows)):
        track = out[index]
        own_r = r[rows[index]]
        own_v = v[rows[index]]
        before = ellipse_through(row_vec(own_r, 0), row_vec(own_v, 0))
        now = ellipse_through(row_vec(own_r, 1), row_vec(own_v, 1))
        after = ellipse_through(row_vec(own_r, 2), row_vec(own_v, 2))
        _put(track["origin"], 0, now.mean_direction)
        _fit(track["normal"], before.normal, now.normal, after.normal)
        _fit(track["eccentricity"], before.eccentricity, now.eccentricity, after.eccentricity)
        _fit(track["size"], _size(before, now, -DAY_S), _size(now, now, 0.0), _size(after, now, DAY_S))
        sag_m = abs(track["size"][2, 1]) * now.semi_major_axis_m
        track["row"] = rows[index]
        track["margin_m"] = (
            _MARGIN_M + _MARGIN_PER_ECCENTRICITY_M * norm(now.eccentricity) + _MARGIN_PER_SAG * sag_m
        )


@compiled
def _size(then: Ellipse, now: Ellipse, since_s: float) -> Vec:
    """The semi-major axis and the mean phase of `then`. The mean motion gives the phase's whole turns."""
    plane = plane_of(then.normal, now.mean_direction)
    direction = then.mean_direction
    rough_rad = since_s * math.sqrt(
        MU_EARTH_M3_S2 / (0.5 * (then.semi_major_axis_m + now.semi_major_axis_m)) ** 3
    )
    phase_rad = math.atan2(dot(direction, plane.second), dot(direction, plane.first))
    return Vec(then.semi_major_axis_m, rough_rad + wrapped(phase_rad - rough_rad), 0.0)


@compiled
def wrapped(angle_rad: float) -> float:
    return angle_rad - 2.0 * math.pi * np.rint(angle_rad * (0.5 / math.pi))


@compiled
def plane_of(normal: Vec, origin: Vec) -> Plane:
    second = unit(cross(normal, origin))
    return Plane(normal, cross(second, normal), second)


@compiled
def _put(rows: NDArray[np.float64], index: int, value: Vec) -> None:
    rows[index, 0], rows[index, 1], rows[index, 2] = value


@compiled
def _fit(terms: NDArray[np.float64], before: Vec, now: Vec, after: Vec) -> None:
    _put(terms, 0, now)
    _put(terms, 1, (after - before) * 0.5)
    _put(terms, 2, (after + before) * 0.5 - now)


@compiled
def unpacked(track: Any) -> CoarseTrack:
    normal = track["normal"]
    e = track["eccentricity"]
    size = track["size"]
    return CoarseTrack(
        row_vec(track["origin"], 0),
        Mat(row_vec(normal, 0), row_vec(normal, 1), row_vec(normal, 2)),
        Mat(row_vec(e, 0), row_vec(e, 1), row_vec(e, 2)),
        Mat(row_vec(size, 0), row_vec(size, 1), row_vec(size, 2)),
    )


@compiled
def value_at(terms: Mat, days: float) -> Vec:
    return terms.x + (terms.y + terms.z * days) * days


@compiled
def state_at(track: CoarseTrack, days: float) -> tuple[Vec, Vec]:
    plane = plane_of(unit(value_at(track.normal, days)), track.origin)
    axis_m, phase_rad, _ = value_at(track.size, days)
    direction = plane.first * math.cos(phase_rad) + plane.second * math.sin(phase_rad)
    return state_on(Ellipse(axis_m, plane.normal, value_at(track.eccentricity, days), direction))
