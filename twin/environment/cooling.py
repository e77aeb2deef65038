"""The thinning of the thermosphere since NRLMSISE-00's data were taken.

Carbon dioxide cools the upper air, which shrinks. From the orbits of 5,000 objects over 1967 to 2007, Emmert,
Picone and Meier (2008) find that the density at 400 km falls by about 5 % a decade at solar minimum and 2 %
at solar maximum. The model has no such trend, and its data centre on about 1980.
"""

import numpy as np
from numpy.typing import NDArray

from twin.jit import compiled

_MODEL_YEAR = 1980.0
_LAST_YEAR = 2025.0  # the trend is not carried into the future
_F107 = (70.0, 200.0)  # solar minimum and maximum
_CHANGE_A_DECADE = (-0.05, -0.02)
_BASE_M, _FULL_M = 120e3, 400e3


def log_thinning(days: NDArray[np.int64], f107_mean: NDArray[np.float64]) -> NDArray[np.float64]:
    """The change in ln ρ at 400 km on each day since 2000-01-01."""
    decades = (np.minimum(2000.0 + days / 365.25, _LAST_YEAR) - _MODEL_YEAR) / 10
    return decades * np.log1p(np.interp(f107_mean, _F107, _CHANGE_A_DECADE))


@compiled
def thinning_share(altitude_m: float) -> float:
    """The effect builds up from the base of the thermosphere, and is taken as constant above 400 km."""
    return min(max((altitude_m - _BASE_M) * (1.0 / (_FULL_M - _BASE_M)), 0.0), 1.0)
