"""The plasma: its density by height, local time, latitude and solar activity, and the mass of its ions.

The densities are a table of the International Reference Ionosphere, which `scripts/build_ionosphere.py` makes.
"""

import math
from functools import cache
from pathlib import Path

import numpy as np

from twin.core.jit import compiled
from twin.environment.sky import Sky, altitude_m
from twin.geometry.vectors import Vec, dot, unit

FLUXES_SFU = np.array([65.0, 110.0, 155.0, 200.0])
LATITUDES_DEG = np.arange(0.0, 91.0, 15.0)
LOCAL_TIMES = 12
HEIGHTS_M = np.arange(100e3, 2001e3, 50e3)
FILE = Path(__file__).parent / "data" / "ionosphere.npy"

_DALTON_KG = 1.66053907e-27
_OXYGEN, _LIGHT_IONS = 16.0, 2.0
"""In daltons. The light ions are hydrogen and helium."""
_TRANSITION_M, _BY_DAY_M, _PER_SFU_M, _BLEND_M = 600e3, 300e3, 3e3, 100e3
"""The height at which half the ions are light ones: on a quiet night, and what day and flux add. It is assumed."""


@cache
def log_densities() -> np.ndarray:
    return np.load(FILE).astype(float)


@compiled
def electron_density_m3(table: np.ndarray, sky: Sky, r_gcrf: Vec) -> float:
    """Linear in the logarithm between the table's points, and constant beyond them."""
    up = unit(r_gcrf)
    hour = (math.atan2(dot(up, sky.dusk_gcrf), dot(up, sky.noon_gcrf)) / math.tau + 0.5) * LOCAL_TIMES
    places = (
        _place(FLUXES_SFU, sky.flux_sfu),
        _place(LATITUDES_DEG, math.degrees(math.asin(min(1.0, abs(dot(up, sky.gcrf_to_teme.z)))))),
        hour,
        _place(HEIGHTS_M, altitude_m(sky, r_gcrf)),
    )
    log_density = 0.0
    for corner in range(16):
        weight = 1.0
        at = 0
        for axis in range(4):
            index = int(places[axis]) + (corner >> axis & 1)
            weight *= 1.0 - abs(places[axis] - index)
            at = at * table.shape[axis] + index % table.shape[axis]
        log_density += weight * table.flat[at]
    return math.exp(log_density)


@compiled
def _place(points: np.ndarray, value: float) -> float:
    return min(max((value - points[0]) / (points[1] - points[0]), 0.0), len(points) - 1.0)


@compiled
def ion_mass_kg(sky: Sky, r_gcrf: Vec) -> float:
    """The mass of the one kind of ion that would carry the mixture's current."""
    day = 0.5 + 0.5 * dot(unit(r_gcrf), sky.noon_gcrf)
    transition_m = _TRANSITION_M + _BY_DAY_M * day + _PER_SFU_M * (sky.flux_sfu - FLUXES_SFU[0])
    light = 0.5 + 0.5 * math.tanh((altitude_m(sky, r_gcrf) - transition_m) / (2.0 * _BLEND_M))
    return _DALTON_KG / (light / math.sqrt(_LIGHT_IONS) + (1.0 - light) / math.sqrt(_OXYGEN)) ** 2
