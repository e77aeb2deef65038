"""The size and tilt of the osculating orbits of many states at once."""

import numpy as np

from twin.astro.constants import EARTH_RADIUS_M, MU_EARTH_M3_S2
from twin.core.arrays import Floats


def apsides(states: Floats) -> tuple[Floats, Floats, Floats]:
    """The heights of perigee and apogee above the equator's radius, and the inclination. States end in an axis of 6."""
    r, v = states[..., :3], states[..., 3:]
    spins = np.cross(r, v)
    axes_m = 1 / (2 / np.linalg.norm(r, axis=-1) - (v * v).sum(axis=-1) / MU_EARTH_M3_S2).clip(1e-10)
    swings_m = np.sqrt((axes_m**2 - axes_m * (spins**2).sum(axis=-1) / MU_EARTH_M3_S2).clip(0.0))
    tilts_rad = np.arctan2(np.hypot(spins[..., 0], spins[..., 1]), spins[..., 2])
    return axes_m - swings_m - EARTH_RADIUS_M, axes_m + swings_m - EARTH_RADIUS_M, tilts_rad
