"""One convex step: a second-order cone program, solved by Clarabel (Goulart and Chen 2024).

Each interval has eleven unknowns: the state at its start, its push, the size of that push, and how far it
breaks its constraints. They are scaled to metres by the interval's length.
"""

from typing import NamedTuple

import clarabel
import numpy as np
import scipy

from agents.guidance.close.path import PathRequest

_PUSH, _SIZE, _BREACH, _WIDTH = 6, 9, 10, 11
_BREACH_PRICE = 100.0
"""The penalty for each metre by which a constraint is violated. The rest of the cost is about one."""
_ANSWERS = (clarabel.SolverStatus.Solved, clarabel.SolverStatus.AlmostSolved)
_THRUST_MARGIN = 1e-4
"""Keeps the solver's tolerance inside the limit."""


class Planes(NamedTuple):
    """At each of these samples, slopes · (position, velocity, push) must be at least the floor."""

    samples: np.ndarray
    slopes: np.ndarray
    floors: np.ndarray


class _Rows:
    """The constraints A x + s = b, gathered a block at a time."""

    def __init__(self) -> None:
        self.count = 0
        self.entries: list[tuple[np.ndarray, ...]] = []
        self.bounds: list[np.ndarray] = []

    def add(self, bounds: np.ndarray, *terms: tuple[np.ndarray, np.ndarray | float]) -> None:
        """Each term gives columns and values, with a row for each bound."""
        rows = self.count + np.arange(len(bounds))[:, None]
        for columns, values in terms:
            self.entries.append(
                tuple(map(np.ravel, np.broadcast_arrays(values, rows, columns.reshape(len(rows), -1))))
            )
        self.count += len(bounds)
        self.bounds.append(bounds)

    def matrix(self, width: int) -> "scipy.sparse.csc_matrix":
        values, rows, columns = map(np.concatenate, zip(*self.entries, strict=True))
        kept = values != 0
        return scipy.sparse.csc_matrix((values[kept], (rows[kept], columns[kept])), shape=(self.count, width))


def solve_step(leg: PathRequest, planes: Planes) -> np.ndarray | None:
    """The motion at every sample, or None if the thrust cannot join the two ends."""
    grid = leg.grid
    count = leg.grid.intervals
    dt = leg.grid.interval_s
    scale = np.repeat([1.0, 1 / dt, 1 / dt**2], 3)
    unknowns = np.arange((count + 1) * _WIDTH).reshape(-1, _WIDTH)
    own = unknowns[:-1]
    width = count * _WIDTH + _PUSH

    rows = _Rows()
    rows.add(leg.start.state / scale[:6], (unknowns[0, :6], 1.0))
    rows.add(leg.goal / scale[:6], (unknowns[-1, :6], 1.0))
    strides = (grid.strides * scale / scale[:6, None]).reshape(-1, 9)
    rows.add(np.zeros(6 * count), (np.repeat(own[:, :9], 6, axis=0), strides), (unknowns[1:, :6], -1.0))
    equalities = rows.count

    within = own[grid.interval_of[planes.samples]]
    slopes = np.einsum("ni,nij->nj", planes.slopes, grid.carry[planes.samples]) * scale
    rows.add(-planes.floors, (within[:, :9], -slopes), (within[:, _BREACH], -1.0))
    rows.add(np.zeros(count), (own[:, _BREACH], -1.0))
    strongest = (1 - _THRUST_MARGIN) * leg.scene.force_n / leg.scene.mass_kg * dt**2
    rows.add(np.full(count, strongest), (own[:, _SIZE], 1.0))
    cones = [clarabel.ZeroConeT(equalities), clarabel.NonnegativeConeT(rows.count - equalities)]
    rows.add(np.zeros(4 * count), (own[:, [_SIZE, _PUSH, _PUSH + 1, _PUSH + 2]], -1.0))
    cones += [clarabel.SecondOrderConeT(4)] * count

    squared = np.zeros(width)
    linear = np.zeros(width)
    squared[own[:, _PUSH:_SIZE]] = 2 * leg.prices.energy / dt**3
    linear[own[:, _SIZE]] = leg.prices.delta_v / dt
    linear[own[:, _BREACH]] = _BREACH_PRICE
    hessian = scipy.sparse.csc_matrix((squared, np.arange(width), np.arange(width + 1)))
    solver = clarabel.DefaultSolver(
        hessian, linear, rows.matrix(width), np.concatenate(rows.bounds), cones, _options()
    )
    answer = solver.solve()
    if answer.status not in _ANSWERS:
        return None
    nodes = np.array(answer.x)[own[:, :9]] * scale
    return np.einsum("nij,nj->ni", grid.carry, nodes[grid.interval_of])


def _options() -> clarabel.DefaultSettings:
    options = clarabel.DefaultSettings()
    options.verbose = False
    options.max_threads = 1
    options.iterative_refinement_enable = False
    options.tol_gap_abs = options.tol_gap_rel = 1e-4
    options.tol_feas = 1e-6
    return options
