"""The cheapest set of impulses that makes a given change in a linear system.

This is a linear program with a column for every time and direction. The simplex method solves it without
listing them: the best column to bring in is where the primer vector is longest (Lawden 1963). It ends on a
vertex, so there are never more impulses than constraints, where an interior-point solver would smear a burn
over every equally good revolution.
"""

import math

import numpy as np

from twin.core.jit import allocating, compiled, kernel

_UNMET_COST = 1e4
_TOLERANCE = 3e-3
_PIVOTS_PER_ROW = 50
_UNMET, _SLACK = -1, -2
"""What a place in the basis holds when it is not the index of a time."""
_NO_GAIN = -3


def cheapest_impulses(
    effect: np.ndarray, change: np.ndarray, price: np.ndarray, capacity: np.ndarray | None = None
) -> np.ndarray | None:
    """Minimise Σ price[k] |u[k]| subject to Σ effect[:, :, k] @ u[k] = change.

    `effect` has the shape (constraints, 3, times). With `capacity`, the times fall into that many equal runs,
    and Σ |u[k]| over each run is limited. Returns u as (times, 3), or None if nothing makes the change.
    """
    goals, _, count = effect.shape
    scale = 1 / np.abs(effect).max(axis=(1, 2))
    effect = effect * (scale[:, None, None] / price)
    change = change * scale
    limits = np.empty(0) if capacity is None else capacity
    rows = goals + len(limits)
    run = goals + np.arange(count) * len(limits) // count

    # The tableau is the inverse of the basis, with the amounts as its last column.
    tableau = np.column_stack([np.eye(rows), np.concatenate([change, limits])])
    tableau[tableau[:, -1] < 0] *= -1
    held = np.where(np.arange(rows) < goals, _UNMET, _SLACK)
    directions = np.zeros((rows, 3))
    _simplex(np.ascontiguousarray(effect), np.array(price, float), run, tableau, held, directions)

    amounts = tableau[:, -1]
    if (amounts[held == _UNMET] > 1e-6).any():
        return None
    impulses = np.zeros((count, 3))
    np.add.at(impulses, held[held >= 0], (directions * amounts[:, None])[held >= 0])
    return impulses / price[:, None]


@kernel
def _simplex(
    effect: np.ndarray,
    price: np.ndarray,
    run: np.ndarray,
    tableau: np.ndarray,
    held: np.ndarray,
    directions: np.ndarray,
) -> None:
    """Pivot until no column pays. The last three arguments describe the basis, and are changed in place."""
    goals, rows = len(effect), len(tableau)
    duals, entering = np.zeros(rows), np.zeros(rows)
    for _ in range(_PIVOTS_PER_ROW * rows):
        idle = _SLACK
        for row in range(rows):
            duals[row] = entering[row] = 0.0
            for place in range(rows):
                cost = _UNMET_COST if held[place] == _UNMET else 0.0 if held[place] == _SLACK else 1.0
                duals[row] += cost * tableau[place, row]
            if row >= goals and duals[row] > (_TOLERANCE if idle == _SLACK else duals[idle]):
                idle = row
        best, x, y, z = (_SLACK, 0.0, 0.0, 0.0) if idle != _SLACK else _best_time(effect, price, run, duals)
        if idle != _SLACK:
            entering[idle] = 1.0
        elif best == _NO_GAIN:
            return
        else:
            for goal in range(goals):
                entering[goal] = (
                    effect[goal, 0, best] * x + effect[goal, 1, best] * y + effect[goal, 2, best] * z
                )
            if rows > goals:
                entering[run[best]] = 1 / price[best]
        leaving = _pivot(tableau, entering)
        held[leaving] = best
        directions[leaving, 0], directions[leaving, 1], directions[leaving, 2] = x, y, z


@compiled
def _best_time(
    effect: np.ndarray, price: np.ndarray, run: np.ndarray, duals: np.ndarray
) -> tuple[int, float, float, float]:
    """The time at which an impulse gains most, and the primer's direction there. `_NO_GAIN` if none does."""
    goals, _, count = effect.shape
    best, most = (_NO_GAIN, 0.0, 0.0, 0.0), 1 + _TOLERANCE
    for time in range(count):
        x = y = z = 0.0
        for goal in range(goals):
            x += duals[goal] * effect[goal, 0, time]
            y += duals[goal] * effect[goal, 1, time]
            z += duals[goal] * effect[goal, 2, time]
        length = math.sqrt(x * x + y * y + z * z)
        gain = length + duals[run[time]] / price[time] if len(duals) > goals else length * length
        if gain > most:
            best, most = (time, x / length, y / length, z / length), gain
    return best


@allocating
def _pivot(tableau: np.ndarray, entering: np.ndarray) -> int:
    """Bring a column into the basis in place of the first that it uses up, and return that one's row."""
    rows = len(tableau)
    rates = np.zeros(rows)
    leaving, least = 0, math.inf
    for row in range(rows):
        for place in range(rows):
            rates[row] += tableau[row, place] * entering[place]
        if rates[row] > 1e-9 and tableau[row, rows] < least * rates[row]:
            leaving, least = row, tableau[row, rows] / rates[row]
    for place in range(rows + 1):
        share = tableau[leaving, place] / rates[leaving]
        for row in range(rows):
            tableau[row, place] -= rates[row] * share
        tableau[leaving, place] = share
    return leaving
