"""The NASA standard breakup model, for a collision of spacecraft.

Johnson, Krisko, Liou and Anz-Meador 2001, "NASA's new breakup model of EVOLVE 4.0". A fragment's size is its
characteristic length: the mean of its extents along three axes.
"""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

_SIZE_EXPONENT = -1.71


def fragment_count(mass_kg: float, smallest_m: float) -> float:
    """How many fragments above a size a catastrophic collision of this much mass makes."""
    return 0.1 * mass_kg**0.75 * smallest_m**_SIZE_EXPONENT


def draw_sizes_m(draw: np.random.Generator, count: int, smallest_m: float, largest_m: float) -> Floats:
    """Sizes from the power law of `fragment_count`, cut off at both ends."""
    return draw.uniform(largest_m**_SIZE_EXPONENT, smallest_m**_SIZE_EXPONENT, count) ** (1 / _SIZE_EXPONENT)


def area_m2(size_m: Floats) -> Floats:
    """The mean cross-section of fragments from 1.67 mm up."""
    return 0.556945 * size_m**2.0047077


def draw_area_to_mass_m2_kg(draw: np.random.Generator, size_m: Floats) -> Floats:
    """One law holds below 8 cm and another above 11 cm. Between them, the odds pass from one to the other."""
    log_size = np.log10(size_m)
    is_large = draw.random(np.shape(size_m)) < np.interp(size_m, (0.08, 0.11), (0, 1))
    return 10 ** np.where(is_large, _draw_large(draw, log_size), _draw_small(draw, log_size))


def draw_ejection_speeds_m_s(draw: np.random.Generator, area_to_mass_m2_kg: Floats) -> Floats:
    """Speeds relative to the parent. Light fragments leave faster."""
    return 10 ** draw.normal(0.9 * np.log10(area_to_mass_m2_kg) + 2.9, 0.4)


def _draw_small(draw: np.random.Generator, log_size: Floats) -> Floats:
    """log10(A/M) is normal."""
    mean = np.interp(log_size, (-1.75, -1.25), (-0.3, -1.0))
    return draw.normal(mean, 0.2 + 0.1333 * np.maximum(log_size + 3.5, 0))


def _draw_large(draw: np.random.Generator, log_size: Floats) -> Floats:
    """log10(A/M) is a mixture of two normals: light fragments and dense ones."""
    light = draw.normal(
        np.interp(log_size, (-1.1, 0.0), (-0.6, -0.95)), np.interp(log_size, (-1.3, -0.3), (0.1, 0.3))
    )
    dense = draw.normal(
        np.interp(log_size, (-0.7, -0.1), (-1.2, -2.0)), np.interp(log_size, (-0.5, -0.3), (0.5, 0.3))
    )
    is_light = draw.random(np.shape(log_size)) < np.interp(log_size, (-1.95, 0.55), (0, 1))
    return np.where(is_light, light, dense)
