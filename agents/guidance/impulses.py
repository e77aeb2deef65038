"""The cheapest set of impulses that makes a given change in a linear system.

This is a linear program with a column for every time and direction. The simplex method solves it without
listing them: the best column to bring in is where the primer vector is longest (Lawden 1963). It ends on a
vertex, so there are never more impulses than constraints, where an interior-point solver would smear a burn
over every equally good revolution.
"""

import numpy as np

_UNMET_COST = 1e4
_TOLERANCE = 2e-3
_MOST_PIVOTS = 300


def cheapest_impulses(effect: np.ndarray, change: np.ndarray, price: np.ndarray) -> np.ndarray | None:
    """Minimise Σ price[k] |u[k]| subject to Σ effect[:, :, k] @ u[k] = change.

    `effect` has the shape (constraints, 3, times). Returns u as (times, 3), or None if nothing makes the change.
    """
    rows, _, count = effect.shape
    scale = 1 / np.abs(effect).max(axis=(1, 2))
    effect, change = effect * (scale[:, None, None] / price), change * scale
    flat = effect.reshape(rows, -1)

    inverse_basis, amounts = np.diag(np.where(change < 0, -1.0, 1.0)), np.abs(change)
    costs, times, directions = np.full(rows, _UNMET_COST), np.full(rows, -1), np.zeros((rows, 3))
    for _ in range(_MOST_PIVOTS):
        primer = (costs @ inverse_basis @ flat).reshape(3, count)
        squares = np.einsum("ij,ij->j", primer, primer)
        best = int(squares.argmax())
        if squares[best] <= (1 + _TOLERANCE) ** 2:
            break
        direction = primer[:, best] / np.sqrt(squares[best])
        column = inverse_basis @ (effect[:, :, best] @ direction)
        leaving = int(np.where(column > 1e-9, amounts / np.maximum(column, 1e-9), np.inf).argmin())
        pivot_row, step = inverse_basis[leaving] / column[leaving], amounts[leaving] / column[leaving]
        inverse_basis -= column[:, None] * pivot_row
        amounts = np.maximum(amounts - column * step, 0.0)
        inverse_basis[leaving], amounts[leaving] = pivot_row, step
        costs[leaving], times[leaving], directions[leaving] = 1.0, best, direction

    if (amounts[times < 0] > 1e-6).any():
        return None
    impulses = np.zeros((count, 3))
    np.add.at(impulses, times[times >= 0], (directions * amounts[:, None])[times >= 0])
    return impulses / price[:, None]
