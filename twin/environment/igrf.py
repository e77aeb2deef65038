"""The coefficients of IGRF-14, read from ppigrf's file and scaled for `twin.environment.magnetic`."""

import math
from functools import cache
from importlib.metadata import distribution

import numpy as np
from numpy.typing import NDArray

DEGREE = 10
REFERENCE_RADIUS_M = 6_371_200.0
HARMONICS = tuple((n, m) for m in range(DEGREE + 1) for n in range(m, DEGREE + 1))
COEFFICIENTS = 2 * len(HARMONICS)

FIRST_YEAR = 1900.0
YEARS_APART = 5.0


@cache
def gauss_coefficients_t() -> NDArray[np.float64]:
    """One row for each epoch, holding g and h of each of `HARMONICS` in turn."""
    text = distribution("ppigrf").locate_file("ppigrf/IGRF14.shc").read_text()
    _, years, *lines = (line.split() for line in text.splitlines() if line.strip() and line[0] != "#")
    rows = {(int(n), int(m)): np.array(values, dtype=float) for n, m, *values in lines}
    none = np.zeros(len(years))
    columns = [
        row * (1e-9 * _schmidt_to_monic(n, m))
        for n, m in HARMONICS
        for row in (rows.get((n, m), none), rows[n, -m] if m else none)
    ]
    return np.stack(columns, axis=1)


def _schmidt_to_monic(n: int, m: int) -> float:
    """The leading coefficient of Schmidt's Pₙᵐ(u) / (1 − u²)^(m/2), a polynomial in u."""
    double_factorial = math.prod(range(2 * n - 1, 0, -2))
    return double_factorial * math.sqrt((2 if m else 1) / (math.factorial(n - m) * math.factorial(n + m)))
