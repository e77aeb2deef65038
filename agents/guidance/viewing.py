"""When the camera can see the target, and where to look for it."""

import math

import numpy as np

from agents.navigation.relative import RelativeFilter
from twin.astro.constants import EARTH_RADIUS_M
from twin.astro.frames import lvlh_axes
from twin.geometry.vectors import Vec, vec

_SHADOW_MARGIN_M = 50e3
_STEP_S = 30.0
_TILE_OVERLAP = 0.8
_MOST_TILES = 40


def next_view(
    now: RelativeFilter, period_s: float, for_s: float, sun_margin_rad: float
) -> tuple[float, float] | None:
    """The start and end of the next span of at least `for_s` with the target lit and the Sun out of the way."""
    span_s = 1.1 * period_s + for_s
    path = now.forecast(span_s, 2 + int(span_s / _STEP_S))
    v = path["v_gcrf"]
    sun = np.array(now.estimate.to_sun_gcrf)
    lit = _is_lit(path["r_gcrf"], sun)
    glare = v @ sun > np.linalg.norm(v, axis=1) * math.cos(sun_margin_rad)  # the target is ahead
    edges = np.flatnonzero(np.diff(np.concatenate([[False], lit & ~glare, [False]])))
    for start_s, end_s in zip(path["time_s"][edges[::2]], path["time_s"][edges[1::2] - 1], strict=True):
        if end_s - start_s >= for_s:
            return float(start_s), float(end_s)
    return None


def lit_for_s(now: RelativeFilter, at_most_s: float) -> float:
    """How long the sunlight lasts from now."""
    path = now.forecast(at_most_s, 2 + int(at_most_s / _STEP_S))
    dark = np.flatnonzero(~_is_lit(path["r_gcrf"], np.array(now.estimate.to_sun_gcrf)))
    return float(path["time_s"][max(0, dark[0] - 1)] - path["time_s"][0]) if len(dark) else at_most_s


def _is_lit(r_gcrf: np.ndarray, to_sun_gcrf: np.ndarray) -> np.ndarray:
    sunward = r_gcrf @ to_sun_gcrf
    return (sunward > 0) | (np.sum(r_gcrf**2, axis=1) - sunward**2 > (EARTH_RADIUS_M + _SHADOW_MARGIN_M) ** 2)


def search_tiles(now: RelativeFilter, half_view_rad: float) -> list[Vec]:
    """Places to look, likeliest first, that cover the error ellipsoid to 3.5 σ.

    Each is a departure from the estimate, in the chaser's LVLH axes.
    """
    variances, axes = np.linalg.eigh(now.covariance[:3, :3])
    points = np.concatenate([sigmas * _sphere(40) for sigmas in (0.0, 1.5, 2.5, 3.5)])
    errors = (points * np.sqrt(np.maximum(variances, 0.0))) @ axes.T
    sights = np.array(now.estimate.offset_gcrf) + errors
    sights /= np.linalg.norm(sights, axis=1, keepdims=True)
    covers = sights @ sights.T >= math.cos(_TILE_OVERLAP * half_view_rad)
    unseen = np.exp(-0.5 * np.sum(points * points, axis=1))
    to_lvlh = lvlh_axes(now.estimate.r_gcrf, now.estimate.v_gcrf)
    tiles: list[Vec] = []
    while unseen.any() and len(tiles) < _MOST_TILES:
        best = int((covers @ unseen).argmax()) if tiles else 0
        tiles.append(to_lvlh @ vec(errors[best]))
        unseen[covers[best]] = 0.0
    return tiles


def _sphere(count: int) -> np.ndarray:
    """Evenly spread unit vectors, on a Fibonacci spiral."""
    z = np.linspace(-1, 1, count)
    longitude = np.arange(count) * math.pi * (3 - math.sqrt(5))
    return np.column_stack(
        [np.sqrt(1 - z * z) * np.cos(longitude), np.sqrt(1 - z * z) * np.sin(longitude), z]
    )
