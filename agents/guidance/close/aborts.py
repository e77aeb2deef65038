"""Abort trajectories: from a point of the approach to the better of the two safe points."""

import math

import numpy as np

from agents.guidance.close.optimiser import free_paths, optimise, prices
from agents.guidance.close.path import Grid, GuidedPath, PathRequest
from agents.guidance.close.scene import Motion, Scene
from agents.guidance.close.settings import Blend

SIDES = (-1.0, 1.0)
_INTERVALS = 16
_SAFE_POINT_ROOM_M = 0.3
_LONGER = (1.0, 2.0, 4.0)
"""An abort that cannot keep its limits in the set time is given more."""


def abort_times_s(approach: GuidedPath) -> list[float]:
    """The nodes nearest to even steps from the start, and the arrival."""
    grid = approach.leg.grid
    every_s = approach.leg.scene.settings.abort_every_s
    steps_s = np.arange(0.0, grid.intervals * grid.interval_s, every_s)
    nodes = np.unique([*np.round(steps_s / grid.interval_s).astype(int), grid.intervals])
    return grid.times_s[nodes * grid.cuts].tolist()


def plan_abort(scene: Scene, start: Motion, safety: float | None = None) -> GuidedPath:
    """Of the paths that keep their limits, the one that needs the least energy. Failing any, the nearest miss."""
    tried: list[GuidedPath] = []
    for stretch in _LONGER:
        grid = Grid(scene, start.time_s, stretch * scene.settings.abort_s, _INTERVALS)
        legs = [
            _leg(scene, grid, start, side, scene.settings.safety if safety is None else safety)
            for side in SIDES
        ]
        for leg in sorted(legs, key=_free_energy):
            if not any(not path.broken and path.energy_m2_s3 < _free_energy(leg) for path in tried):
                tried.append(optimise(leg))
        if not all(path.broken for path in tried):
            break
    return min(tried, key=lambda path: (path.shortfall, path.energy_m2_s3))


def side_of(abort: GuidedPath) -> float:
    return math.copysign(1.0, abort.offsets_lvlh[-1, 1])


def _leg(scene: Scene, grid: Grid, start: Motion, side: float, safety: float) -> PathRequest:
    """The request for an abort to one side. Its clearance grows with the drift of a craft that has no sensors,
    up to the clearance at the safe point."""
    settings = scene.settings
    since_s = grid.times_s - start.time_s
    most_m = settings.start_m - scene.sweeps_m - _SAFE_POINT_ROOM_M
    least_m = settings.clearance_m / 2
    clearance_m = np.minimum(least_m + safety * settings.drift_m_s * since_s, max(most_m, least_m))
    goal = scene.safe_points(grid.times_s[-1:], side)[0]
    return PathRequest(
        scene, grid, start, goal, prices(Blend(energy=1.0), start.state, goal, since_s[-1]), clearance_m
    )


def _free_energy(leg: PathRequest) -> float:
    """The least control energy of a leg with no obstacles or gravity. No real path needs noticeably less."""
    duration_s = float(leg.grid.times_s[-1]) - leg.start.time_s
    return float(np.mean(free_paths(leg.start.state, leg.goal, duration_s, 200)[:, 6:] ** 2) * 3 * duration_s)
