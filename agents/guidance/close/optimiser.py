"""Sequential convex programming: solve, move the constraints to the new path, and solve again."""

from dataclasses import replace

import numpy as np

from agents.guidance.close.cone_program import Planes, solve_step
from agents.guidance.close.constraints import Constraint, place_constraints, torque_constraints
from agents.guidance.close.path import GuidedPath, PathRequest, Prices
from agents.guidance.close.settings import Blend

THRUST_LIMIT = "the thrust limit"
_MOST_STEPS = 12
_SETTLED = 0.02
"""A step that gains less than this share of the cost is the last."""
_NEAR_M = 1.0
"""A constraint is imposed at inner nodes where its margin is below this, and hull clearance at all of them."""
_BUFFER_M = 0.05
_LEAST_ENERGY_WEIGHT = 1e-3
"""Energy always has at least this weight, since a path that costs only time or propellant is not unique."""


def optimise(leg: PathRequest, guess: np.ndarray | None = None) -> GuidedPath:
    """The cheapest path found that keeps every limit. Failing that, the nearest miss, with `broken` set."""
    path = GuidedPath(leg, _detour(leg) if guess is None else guess, THRUST_LIMIT, np.inf)
    best = path
    constraints = place_constraints(path)
    watched: dict[int, np.ndarray] = {}
    for step in range(_MOST_STEPS):
        motion = solve_step(leg, _planes(path, constraints, watched))
        if motion is None:
            break
        before = path
        path = GuidedPath(leg, motion)
        constraints = place_constraints(path) + torque_constraints(path)
        path = _judged(path, constraints)
        best = min(best, path, key=lambda each: (each.shortfall, each.cost))
        settled = abs(path.cost - before.cost) < _SETTLED * path.cost
        stuck = step >= 3 and path.shortfall > 0.9 * before.shortfall
        if settled and (stuck or not path.broken):
            break
    return best


def free_paths(starts: np.ndarray, goals: np.ndarray, duration_s: float, count: int) -> np.ndarray:
    """Least-energy motion with no gravity and nothing in the way, a cubic, for each pair of states."""
    s = np.linspace(0, 1, count)[:, None]
    (r, v), (end_r, end_v) = (np.split(states[..., None, :], 2, axis=-1) for states in (starts, goals))
    v, end_v = v * duration_s, end_v * duration_s
    square = 3 * (end_r - r) - 2 * v - end_v
    cube = 2 * (r - end_r) + v + end_v
    rates = (v + s * (2 * square + 3 * cube * s)) / duration_s
    pushes = (2 * square + 6 * cube * s) / duration_s**2
    return np.concatenate([r + s * (v + s * (square + s * cube)), rates, pushes], axis=-1)


def prices(blend: Blend, start: np.ndarray, goal: np.ndarray, duration_s: float) -> Prices:
    pushes = np.linalg.norm(free_paths(start, goal, duration_s, 20)[:, 6:], axis=1) + 1e-4
    total = blend.energy + blend.propellant + blend.time
    return Prices(
        max(blend.energy / total, _LEAST_ENERGY_WEIGHT) / (float(np.mean(pushes**2)) * duration_s),
        blend.propellant / total / (float(np.mean(pushes)) * duration_s),
        blend.time / total / duration_s,
    )


def _detour(leg: PathRequest) -> np.ndarray:
    """The first guess: the free path, bent round the target on the side that it already favours."""
    times_s = leg.grid.times_s
    motion = free_paths(leg.start.state, leg.goal, times_s[-1] - times_s[0], len(times_s))
    ranges_m = np.linalg.norm(motion[:, :3], axis=1)
    nearest = int(ranges_m.argmin())
    lack_m = min(ranges_m[0], ranges_m[-1]) - ranges_m[nearest]
    if lack_m > 0:
        aside = motion[nearest, :3] + 1e-3 * leg.grid.flow.axes[nearest, 2]
        bump = np.sin(np.interp(times_s, times_s[[0, nearest, -1]], [0, np.pi / 2, np.pi])) ** 2
        shift = np.outer(bump, aside * lack_m / np.linalg.norm(aside))
        motion[:, :3] += shift
        motion[:, 3:6] += np.gradient(shift, times_s, axis=0)
    return motion


def _planes(path: GuidedPath, constraints: list[Constraint], watched: dict[int, np.ndarray]) -> Planes:
    """The linearised constraints of the next step: at nodes with little margin, at each interval's tightest sample
    if that is nearly violated, and at every sample chosen before."""
    grid = path.leg.grid
    parts = []
    for number, constraint in enumerate(constraints):
        chosen = watched.setdefault(number, np.zeros(len(constraint.room_m), bool))
        chosen[grid.cuts : -1 : grid.cuts] |= (constraint.room_m[grid.cuts : -1 : grid.cuts] < _NEAR_M) | (
            number == 0
        )
        tightest = (
            constraint.room_m[1:].reshape(-1, grid.cuts).argmin(axis=1)
            + grid.cuts * np.arange(grid.intervals)
            + 1
        )
        chosen[tightest] |= constraint.room_m[tightest] < _BUFFER_M / 2
        slopes = constraint.slopes[chosen]
        floors = np.sum(slopes * path.motion[chosen], axis=1) - constraint.room_m[chosen] + _BUFFER_M
        parts.append((np.flatnonzero(chosen), slopes, floors))
    return Planes(*map(np.concatenate, zip(*parts, strict=True)))


def _judged(path: GuidedPath, constraints: list[Constraint]) -> GuidedPath:
    scene = path.leg.scene
    rooms = [(float(constraint.room_m.min()), constraint.limit) for constraint in constraints]
    momentum_n_m_s = np.linalg.norm(path.turning.omegas_body @ scene.inertia_kg_m2, axis=1).max()
    room, limit = min([*rooms, (1 - momentum_n_m_s / scene.momentum_n_m_s, "the wheels' capacity")])
    return path if room >= 0 else replace(path, broken=limit, shortfall=-room)
