"""Close approaches among a catalog's objects, or between one path and them all. States are in TEME.

An approach is a minimum of the distance. An end of the span counts, if a pair is nearest there.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import scipy
from numpy.typing import NDArray

from twin.astro.apsides import apsides
from twin.astro.coasting import turned_states
from twin.astro.constants import MU_EARTH_M3_S2
from twin.astro.frames import teme_to_gcrf_many
from twin.catalog.batch_sgp4 import Propagators
from twin.catalog.catalog import Catalog
from twin.core.arrays import Floats
from twin.risk.encounter import Path
from twin.risk.sieve import Found, sift_all, sift_one

Mapper = Callable[[Callable[[Any], Any], Sequence[Any]], Iterable[Any]]
"""Does a job for each stretch of a span, as `map` does, and maybe in other processes."""
Rows = NDArray[np.intp]

OF_PATH = -1
"""Stands for the path among the catalog's rows."""
_ALL_STEP_S, _ONE_STEP_S = 300.0, 600.0
"""The longer step has more false candidates, which matters only where there are many."""
_ALL_STEPS, _ONE_STEPS = 12, 72
"""At once."""
_SWING_M = 40e3
"""How far a low orbit may stray beyond its osculating perigee and apogee."""


class Approaches(NamedTuple):
    """One row each, in order of time."""

    rows: Rows
    """Of shape (n, 2): the two objects' rows in the catalog."""
    instants_s: Floats
    states: Floats
    """Of shape (n, 2, 6)."""

    @property
    def misses_m(self) -> Floats:
        return np.linalg.norm(self.states[:, 1, :3] - self.states[:, 0, :3], axis=1)

    def pick(self, which: np.ndarray) -> "Approaches":
        return Approaches(*(each[which] for each in self))


def in_gcrf(states_teme: Floats, instants_s: Floats) -> Floats:
    return turned_states(teme_to_gcrf_many(instants_s), states_teme)


def in_teme(path: Path) -> Path:
    return lambda instants_s: turned_states(teme_to_gcrf_many(instants_s).mT, path(instants_s))


def path_of(catalog: Catalog, row: int) -> Path:
    own = Propagators(catalog.select(np.array([row])))
    return lambda instants_s: _states(own, instants_s)[0]


def screen_all(
    objects: Propagators, start_s: float, stop_s: float, within_m: float, each: Mapper = map
) -> Approaches:
    grids_s = _grids(start_s, stop_s, _ALL_STEP_S, _ALL_STEPS)
    parts = each(partial(_among_all, objects, start_s, stop_s, within_m), grids_s)
    found = Approaches(*map(np.concatenate, zip(*parts, strict=True)))
    return found.pick(found.instants_s.argsort(kind="stable"))


def _among_all(
    objects: Propagators, start_s: float, stop_s: float, within_m: float, grid_s: Floats
) -> Approaches:
    states = _states(objects, grid_s)
    pairs, times_s = _candidates(sift_all, states, grid_s, within_m)
    rows, instants_s = [pairs], [times_s]
    for end in _ends(grid_s, start_s, stop_s):
        aloft = np.flatnonzero(np.isfinite(states[:, end, 0]))
        rows.append(
            aloft[scipy.spatial.KDTree(states[aloft, end, :3]).query_pairs(within_m, output_type="ndarray")]
        )
        instants_s.append(np.full(len(rows[-1]), grid_s[end]))
    return _exact(
        objects, None, np.sort(np.concatenate(rows)), np.concatenate(instants_s), start_s, stop_s, within_m
    )


def screen_path(
    path: Path, objects: Propagators, start_s: float, stop_s: float, within_m: float, each: Mapper = map
) -> Approaches:
    """Only the objects whose heights overlap the path's are flown."""
    stretches = [(grid_s, path(grid_s)) for grid_s in _grids(start_s, stop_s, _ONE_STEP_S, _ONE_STEPS)]
    parts = each(partial(_near_path, objects, start_s, stop_s, within_m), stretches)
    others, instants_s = map(np.concatenate, zip(*parts, strict=True))
    pairs = np.column_stack([np.full(len(others), OF_PATH), others])
    return _exact(objects, path, pairs, instants_s, start_s, stop_s, within_m)


def _near_path(
    objects: Propagators, start_s: float, stop_s: float, within_m: float, stretch: tuple[Floats, Floats]
) -> tuple[Rows, Floats]:
    """The candidates along a stretch, which is a grid of times and the path's states on it."""
    grid_s, own = stretch
    ends = _states(objects, grid_s[[0, -1]])
    (lowest_m, highest_m), (floor_m, ceiling_m) = height_bands_m(ends), height_bands_m(own[None])
    near = np.flatnonzero((lowest_m < ceiling_m + within_m) & (highest_m > floor_m - within_m))
    states = np.concatenate([own[None], _states(objects.select(near), grid_s)])
    pairs, times_s = _candidates(sift_one, states, grid_s, within_m)
    rows, instants_s = [near[pairs[:, 1] - 1]], [times_s]
    for end in _ends(grid_s, start_s, stop_s):
        rows.append(np.flatnonzero(np.linalg.norm(ends[:, end, :3] - own[end, :3], axis=1) < within_m))
        instants_s.append(np.full(len(rows[-1]), grid_s[end]))
    return np.concatenate(rows), np.concatenate(instants_s)


def height_bands_m(states: Floats) -> tuple[Floats, Floats]:
    """The least and greatest height that each object can have between these states. One that falls has no floor."""
    perigees_m, apogees_m, _ = apsides(states)
    lowest_m = np.nan_to_num(perigees_m - 0.005 * (apogees_m - perigees_m)).min(axis=1)
    return lowest_m - _SWING_M, np.fmax.reduce(apogees_m + 0.05 * (apogees_m - perigees_m), axis=1) + _SWING_M


def _states(objects: Propagators, instants_s: Floats) -> Floats:
    return np.concatenate(objects.states(instants_s), axis=2)


def _grids(start_s: float, stop_s: float, step_s: float, steps: int) -> list[Floats]:
    instants_s = np.linspace(start_s, stop_s, max(math.ceil((stop_s - start_s) / step_s), 1) + 1)
    return [instants_s[first : first + steps + 1] for first in range(0, len(instants_s) - 1, steps)]


def _ends(grid_s: Floats, start_s: float, stop_s: float) -> list[int]:
    """Those of a grid that are also ends of the span."""
    return [end for end in (0, -1) if grid_s[end] == (start_s, stop_s)[end]]


def _candidates(
    sift: Callable[[Floats, float, float, Found], int], states: Floats, grid_s: Floats, within_m: float
) -> tuple[Rows, Floats]:
    step_s = (grid_s[-1] - grid_s[0]) / (len(grid_s) - 1)
    found = np.empty((100_000, 3))
    while (count := sift(states, step_s, float(within_m), found)) > len(found):
        found = np.empty((count, 3))
    return found[:count, :2].astype(np.intp), grid_s[0] + found[:count, 2] * step_s


def _exact(
    objects: Propagators,
    path: Path | None,
    rows: Rows,
    instants_s: Floats,
    start_s: float,
    stop_s: float,
    within_m: float,
) -> Approaches:
    """Newton's method on the true paths moves each candidate to its minimum. One at an end of the span stays."""
    at_end = (instants_s == start_s) | (instants_s == stop_s)
    states = np.empty((len(rows), 2, 6))
    ahead_s, moving = np.zeros(len(rows)), np.ones(len(rows), bool)
    for _ in range(6):
        if not moving.any():
            break
        instants_s = np.where(moving & ~at_end, (instants_s + ahead_s).clip(start_s, stop_s), instants_s)
        for side in 0, 1:
            own = rows[moving, side], instants_s[moving]
            states[moving, side] = path(own[1]) if path and side == 0 else np.hstack(objects.each_at(*own))
        r, v = np.split(states[:, 1] - states[:, 0], 2, axis=1)
        pull = np.diff(
            -MU_EARTH_M3_S2 * states[..., :3] / np.linalg.norm(states[..., :3], axis=2, keepdims=True) ** 3,
            axis=1,
        )
        ahead_s = (-(r * v).sum(axis=1) / np.abs((v * v + r * pull[:, 0]).sum(axis=1)).clip(1e-12)).clip(
            -30.0, 30.0
        )
        far = np.linalg.norm(r + v * ahead_s[:, None], axis=1) > 1.1 * within_m + 500.0
        moving = (np.abs(ahead_s) * np.linalg.norm(v, axis=1) > 0.05) & ~at_end & ~far
    found = Approaches(rows, instants_s, states)
    nearest = ~at_end | np.where(instants_s == start_s, ahead_s <= 0, ahead_s > 0)
    kept = np.flatnonzero((found.misses_m < within_m) & nearest)
    return found.pick(kept[instants_s[kept].argsort(kind="stable")])
