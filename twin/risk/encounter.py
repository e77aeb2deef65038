"""Two objects at their closest, each with the uncertainty of its state."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from twin.core.arrays import Floats

Path = Callable[[Floats], Floats]
"""States at instants, in the shape (n, 6). NaN where the object is down."""

_ROUNDING = 1e-9
"""A correlation matrix whose least eigenvalue is below minus this is no covariance."""


@dataclass(frozen=True)
class Encounter:
    """Arrays have the primary first. All is inertial, in metres and seconds."""

    instant_s: float
    states: Floats
    """Of shape (2, 6)."""
    roots: tuple[Floats, Floats]
    """Of each state: columns of independent one-sigma errors, so that `root @ root.T` is the covariance."""
    radius_m: float
    """The two touch when their centres are this close."""

    @property
    def relative(self) -> Floats:
        return self.states[1] - self.states[0]

    @property
    def covariance(self) -> Floats:
        """Of the relative state. The two objects' errors are taken as unrelated."""
        return self.roots[0] @ self.roots[0].T + self.roots[1] @ self.roots[1].T

    def with_primary(self, state: Floats) -> Self:
        """Its errors keep their directions along its own orbit."""
        turn = orbit_axes(state).T @ orbit_axes(self.states[0])
        root = np.kron(np.eye(2), turn) @ self.roots[0]
        return replace(self, states=np.array([state, self.states[1]]), roots=(root, self.roots[1]))


def orbit_axes(states: Floats) -> Floats:
    """Rows: radial, along the track and the orbit's normal. For one state or many."""
    radial = unit_rows(states[..., :3])
    normal = unit_rows(np.cross(states[..., :3], states[..., 3:]))
    return np.stack([radial, np.cross(normal, radial), normal], axis=-2)


def unit_rows(vectors: Floats) -> Floats:
    return vectors / (np.linalg.norm(vectors, axis=-1, keepdims=True) + 1e-300)


def root_of(covariance: Floats) -> tuple[Floats, bool]:
    """A square root, and whether the matrix had to be mended to have one.

    Negative eigenvalues are set to zero. That is done on the correlations, so that no unit outweighs another.
    """
    sigmas = np.sqrt(np.diag(covariance).clip(0.0))
    scale = np.where(sigmas > 0, sigmas, np.inf)
    values, vectors = np.linalg.eigh(covariance / np.outer(scale, scale))
    root = unit_rows(vectors * np.sqrt(values.clip(0.0))) * sigmas[:, None]
    return root, bool(values[0] < -_ROUNDING or (np.diag(covariance) < 0).any())
