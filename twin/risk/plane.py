"""The 2-D probability of collision: a Gaussian's integral over a disc, in the plane across the relative velocity.

It takes the paths as straight, and the errors of position as constant and Gaussian (Foster and Estes 1992).
Every function takes one encounter or many.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from twin.core.arrays import Floats
from twin.core.jit import kernel
from twin.risk.encounter import unit_rows

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(64)
_REACH_SIGMAS = 9.0
_LEAST_SIGMA_M = 1e-6


class Plane(NamedTuple):
    """Along the axes of the error ellipse, the short one first."""

    miss_m: Floats
    """Of the secondary from the primary."""
    sigmas_m: Floats
    axes: Floats
    """Their inertial directions, as rows."""

    @staticmethod
    def of(relative: Floats, covariance_m2: Floats) -> "Plane":
        """From the relative state, and the covariance of its position."""
        ahead = unit_rows(relative[..., 3:] + 1e-30)
        first = unit_rows(np.cross(ahead, np.eye(3)[np.abs(ahead).argmin(axis=-1)]))
        across = np.stack([first, np.cross(ahead, first)], axis=-2)
        variances, turn = np.linalg.eigh(across @ covariance_m2 @ across.mT)
        axes = turn.mT @ across
        return Plane(
            np.einsum("...ij,...j", axes, relative[..., :3]), np.sqrt(variances.clip(_LEAST_SIGMA_M**2)), axes
        )

    def probability(self, radius_m: Any) -> Floats:
        """The long axis is integrated exactly, and the short one by Gauss's rule where the Gaussian is."""
        short_m, long_m = np.moveaxis(np.abs(self.miss_m), -1, 0)[..., None]
        short_sigma_m, long_sigma_m = np.moveaxis(self.sigmas_m, -1, 0)[..., None]
        radius_m = np.asarray(radius_m)[..., None]
        reach_m = _REACH_SIGMAS * short_sigma_m
        first = np.arcsin(np.maximum((np.minimum(short_m, radius_m) - reach_m) / radius_m, -1.0))
        last = np.arcsin(np.minimum((short_m + reach_m) / radius_m, 1.0))
        angles = first + (last - first) * (_NODES + 1) / 2
        chord_m = radius_m * np.cos(angles)
        inside = share_below((chord_m - long_m) / long_sigma_m)
        inside -= share_below((-chord_m - long_m) / long_sigma_m)
        density = np.exp(-0.5 * ((radius_m * np.sin(angles) - short_m) / short_sigma_m) ** 2) / short_sigma_m
        return np.minimum((inside * density * chord_m * (last - first)) @ _WEIGHTS / np.sqrt(8 * np.pi), 1.0)

    def scaled(self, factor: Any) -> "Plane":
        return self._replace(sigmas_m=self.sigmas_m * factor)


def share_below(sigmas: Floats) -> Floats:
    """Of a normal distribution. SciPy's `ndtr` takes longer to import than a mission spends on its conjunctions."""
    shares = np.array(sigmas, float, order="C")
    _to_shares(shares.reshape(-1))
    return shares


@kernel
def _to_shares(values: Floats) -> None:
    for place in range(len(values)):
        values[place] = math.erfc(-values[place] / math.sqrt(2.0)) / 2
