"""The cheapest set of impulses that makes a given change in a linear system.

This is a linear program with a column for every time and direction. The simplex method solves it without
listing them: the best column to bring in is where the primer vector is longest (Lawden 1963). It ends on a
vertex, so there are never more impulses than constraints, where an interior-point solver would smear a burn
over every equally good revolution.
"""

import math

import numpy as np

_UNMET_COST = 1e4
_TOLERANCE = 3e-3
_PIVOTS_PER_ROW = 50
_UNMET, _SLACK = -1, -2
"""What a place in the basis holds when it is not the index of a time."""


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
    flat = effect.reshape(goals, -1)
    limits = np.empty(0) if capacity is None else capacity
    rows = goals + len(limits)
    run = goals + np.arange(count) * len(limits) // count

    # The tableau is the inverse of the basis, with the amounts as its last column.
    tableau = np.column_stack([np.eye(rows), np.concatenate([change, limits])])
    tableau[tableau[:, -1] < 0] *= -1
    held = np.where(np.arange(rows) < goals, _UNMET, _SLACK)
    costs = np.where(held == _UNMET, _UNMET_COST, 0.0)
    directions = np.zeros((rows, 3))
    for _ in range(_PIVOTS_PER_ROW * rows):
        duals = costs @ tableau
        primer = (duals[:goals] @ flat).reshape(3, count)
        gain = squares = np.einsum("ij,ij->j", primer, primer)
        if capacity is not None:
            gain = np.sqrt(squares) + duals[run] / price
        best = int(gain.argmax())
        if capacity is not None and duals[idle := goals + int(duals[goals:-1].argmax())] > _TOLERANCE:
            best = _SLACK
            direction = np.zeros(3)
            column = tableau[:, idle].copy()
        elif gain[best] > 1 + _TOLERANCE:
            direction = primer[:, best] / math.sqrt(squares[best])
            column = tableau[:, :goals] @ (effect[:, :, best] @ direction)
            if capacity is not None:
                column += tableau[:, run[best]] / price[best]
        else:
            break
        leaving = _pivot(tableau, column)
        costs[leaving] = best != _SLACK
        held[leaving] = best
        directions[leaving] = direction

    amounts = tableau[:, -1]
    if (amounts[held == _UNMET] > 1e-6).any():
        return None
    impulses = np.zeros((count, 3))
    np.add.at(impulses, held[held >= 0], (directions * amounts[:, None])[held >= 0])
    return impulses / price[:, None]


def _pivot(tableau: np.ndarray, column: np.ndarray) -> int:
    """Bring a column into the basis in place of the first that it uses up, and return that one's row."""
    leaving = 0
    least = math.inf
    for row, (amount, rate) in enumerate(zip(tableau[:, -1].tolist(), column.tolist(), strict=True)):
        if rate > 1e-9 and amount < least * rate:
            leaving = row
            least = amount / rate
    pivot_row = tableau[leaving] / column[leaving]
    tableau -= column[:, None] * pivot_row
    tableau[leaving] = pivot_row
    return leaving
