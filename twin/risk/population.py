"""How many people live under an orbit. The table is built from GeoNames (CC BY 4.0)."""

import math
from functools import cache
from pathlib import Path

import numpy as np

from twin.astro.constants import EARTH_RADIUS_M
from twin.core.arrays import Floats

TABLE = Path(__file__).parent / "data" / "population.npy"
EDGES_DEG = np.arange(-90.0, 91.0)
_YEARS, _PEOPLE = (2000, 2025, 2050, 2080), (6.2e9, 8.2e9, 9.7e9, 10.3e9)
"""After the United Nations' medium projection. It is unverified."""


@cache
def _shares() -> Floats:
    """Of all people, in each degree of latitude."""
    return np.load(TABLE).astype(float)


def people_m2(inclination_rad: float, year: float) -> float:
    """The mean under the track of an object that falls at a random time."""
    sines = np.sin(np.radians(EDGES_DEG))
    times = np.diff(np.arcsin((sines / max(math.sin(inclination_rad), 1e-3)).clip(-1, 1))) / math.pi
    areas_m2 = math.tau * EARTH_RADIUS_M**2 * np.diff(sines)
    return float(times @ (_shares() / areas_m2) * np.interp(year, _YEARS, _PEOPLE))
