"""The approach: when to start, and the path that brings the two docking points together."""

import math

import numpy as np

from agents.guidance.close.optimiser import free_paths, optimise, prices
from agents.guidance.close.path import Grid, GuidedPath, PathRequest, Prices
from agents.guidance.close.scene import Motion, Scene
from twin.geometry.quaternions import Quat

_SHORTER = 0.93
"""Where time counts, each duration tried is this share of the last."""
_SHORTEST_S = 30.0
_MOST_MISSES = 3
_LAST_LOOK_S = np.array([0.0, 10.0, 20.0, 40.0])
"""Times before the arrival at which the Sun angle is checked. The camera then looks nearly along the docking axis."""
_GLARE_PRICE = 3.0
_DETOUR_PRICE = 6.0


def plan_approach(scene: Scene, start: Motion) -> GuidedPath:
    """The best approach from a starting state. If the cost includes time, ever shorter durations are tried."""
    settings = scene.settings
    goal = scene.berths(np.array([start.time_s + settings.duration_s]))[0][0]
    priced = prices(settings.blend, start.state, goal, settings.duration_s)
    best = optimise(_leg(scene, start, settings.duration_s, settings.intervals, priced))
    duration_s = settings.duration_s * _SHORTER
    misses = 0
    while priced.time and duration_s >= _SHORTEST_S and misses < _MOST_MISSES:
        if _least_sun_angles(scene, np.array([start.time_s + duration_s]))[0][0] > scene.sun_cone_rad:
            path = optimise(_leg(scene, start, duration_s, settings.intervals, priced))
            misses = misses + 1 if path.shortfall == math.inf else 0
            best = min(best, path, key=lambda each: (each.shortfall, each.cost))
        duration_s *= _SHORTER
    return best


def replan(scene: Scene, path: GuidedPath, start: Motion) -> GuidedPath:
    """The rest of an approach from one of its nodes, with the same arrival."""
    grid = path.leg.grid
    done = round((start.time_s - grid.times_s[0]) / grid.interval_s)
    start = start._replace(time_s=float(grid.times_s[done * grid.cuts]))
    leg = _leg(scene, start, path.end_s - start.time_s, grid.intervals - done, path.leg.prices)
    return optimise(leg, path.motion[done * grid.cuts :])


def rank_starts(scene: Scene, starts_s: np.ndarray, side: float) -> np.ndarray:
    """Those of these times at which an approach from a safe point could start, the likeliest to be cheap first."""
    duration_s = scene.settings.duration_s
    starts = scene.safe_points(starts_s, side)
    goals = scene.berths(starts_s + duration_s)[0]
    paths = free_paths(starts, goals, duration_s, 24)
    depth = 1 - np.linalg.norm(paths[..., :3], axis=-1).min(axis=1) / np.linalg.norm(scene.berth_target)
    from_sun_rad, from_glare_rad = _least_sun_angles(scene, starts_s + duration_s)
    costs = np.sum(paths[..., 6:] ** 2, axis=(1, 2)) * (1 + _DETOUR_PRICE * depth)
    costs *= np.where(from_glare_rad < scene.sheet.berthing.glare_rad, _GLARE_PRICE, 1.0)
    sees = np.minimum(from_sun_rad, _sun_angles(scene, starts)) > scene.sun_cone_rad + math.radians(2)
    return starts_s[sees][np.argsort(costs[sees])]


def _leg(scene: Scene, start: Motion, duration_s: float, intervals: int, priced: Prices) -> PathRequest:
    grid = Grid(scene, start.time_s, duration_s, intervals)
    states, attitudes, omegas = scene.berths(grid.times_s[-1:])
    mating = Quat(*attitudes.as_quat()[0].tolist()), float(omegas[0, 0])
    return PathRequest(
        scene, grid, start, states[0], priced, np.full(len(grid.times_s), scene.settings.clearance_m), mating
    )


def _sun_angles(scene: Scene, states: np.ndarray) -> np.ndarray:
    """Between the Sun and the line of sight."""
    return np.arccos(
        np.clip(-states[:, :3] @ scene.to_sun_gcrf / np.linalg.norm(states[:, :3], axis=1), -1, 1)
    )


def _least_sun_angles(scene: Scene, arrivals_s: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """How near the line of sight comes to the Sun, and to the opposite of the Sun, at the end of each flight."""
    angles = np.array(
        [_sun_angles(scene, scene.berths(arrivals_s - before_s)[0]) for before_s in _LAST_LOOK_S]
    )
    return angles.min(axis=0), math.pi - angles.max(axis=0)
