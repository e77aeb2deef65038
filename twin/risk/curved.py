"""An object's uncertain state as a Gaussian in equinoctial elements, where it stays one as it bends along the orbit.

The elements are those of Broucke and Cefola (1972), about the object's own plane, so no orbit is singular.
They move by Kepler's laws, which serves for the hour about an encounter.
"""

import math

import numpy as np

from twin.astro.constants import MU_EARTH_M3_S2
from twin.core.arrays import Floats
from twin.risk.encounter import orbit_axes

_NUDGES = np.array([1e-10, 1e-7, 1e-7, 1e-7, 1e-7, 1e-7])
_MOST_ECCENTRICITY = 0.999


class CurvedGaussian:
    def __init__(self, state: Floats, root: Floats) -> None:
        """The orbit must be bound. `root` is a square root of the state's covariance."""
        self._axes = np.kron(np.eye(2), orbit_axes(state))
        self._mean = _flat_elements(self._axes @ state)
        ahead, behind = (_states(self._mean + sign * np.diag(_NUDGES)) for sign in (1, -1))
        self._root = np.linalg.solve((ahead - behind).T / (2 * _NUDGES), self._axes @ root)

    @property
    def period_s(self) -> float:
        return math.tau / self._mean[0]

    @property
    def size(self) -> int:
        return self._root.shape[1]

    def states(self, sigmas: Floats, times_s: Floats) -> Floats:
        """Inertial states so long after the epoch, for errors of these many sigmas. The two broadcast."""
        elements = self._mean + sigmas @ self._root.T
        elements = np.broadcast_to(
            elements, (*np.broadcast_shapes(elements.shape[:-1], times_s.shape), 6)
        ).copy()
        elements[..., 5] += elements[..., 0] * times_s
        return _states(elements) @ self._axes


def _flat_elements(state: Floats) -> Floats:
    """Of a state on the x axis that moves in the xy plane: n, k, h, p, q and the mean longitude."""
    radius_m, radial_m_s, along_m_s = state[0], state[3], state[4]
    axis_m = 1 / (2 / radius_m - (radial_m_s**2 + along_m_s**2) / MU_EARTH_M3_S2)
    k = radius_m * along_m_s**2 / MU_EARTH_M3_S2 - 1
    h = -radius_m * along_m_s * radial_m_s / MU_EARTH_M3_S2
    root = math.sqrt(1 - k * k - h * h)
    share = radius_m / (axis_m * root * (1 + root))
    sine, cosine = h - h * k * share, k + (1 + root - k * k) * share
    longitude = math.atan2(sine, cosine) + h * cosine - k * sine
    return np.array([math.sqrt(MU_EARTH_M3_S2 / axis_m**3), k, h, 0.0, 0.0, longitude])


def _states(elements: Floats) -> Floats:
    n, k, h, p, q, longitude = np.moveaxis(elements, -1, 0)
    n = np.abs(n)
    shrink = _MOST_ECCENTRICITY / np.maximum(np.hypot(k, h), _MOST_ECCENTRICITY)
    k, h = k * shrink, h * shrink
    angle = longitude + 0.85 * np.hypot(k, h) * np.sign(k * np.sin(longitude) - h * np.cos(longitude))
    for _ in range(30):
        sine, cosine = np.sin(angle), np.cos(angle)
        nearness = 1 - h * sine - k * cosine
        angle = angle - (step := (angle + h * cosine - k * sine - longitude) / nearness)
        if np.abs(step).max() < 1e-14 * (1 + np.abs(angle).max()):
            break
    axis_m = np.cbrt(MU_EARTH_M3_S2 / n**2)
    b = 1 / (1 + np.sqrt(1 - h * h - k * k))
    x = axis_m * ((1 - h * h * b) * cosine + h * k * b * sine - k)
    y = axis_m * ((1 - k * k * b) * sine + h * k * b * cosine - h)
    speed = axis_m * n / nearness
    x_rate = speed * (h * k * b * cosine - (1 - h * h * b) * sine)
    y_rate = speed * ((1 - k * k * b) * cosine - h * k * b * sine)
    f = np.stack([1 - p * p + q * q, 2 * p * q, -2 * p]) / (1 + p * p + q * q)
    g = np.stack([2 * p * q, 1 + p * p - q * q, 2 * q]) / (1 + p * p + q * q)
    return np.moveaxis(np.concatenate([x * f + y * g, x_rate * f + y_rate * g]), 0, -1)
