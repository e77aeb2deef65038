"""The pattern of a small antenna, from its peak gain alone."""

from typing import Any

import numpy as np

from twin.core.jit import compiled

_BACK_LOBE = 0.01


@compiled
def pattern(peak_gain: float, cos_off_axis: Any) -> Any:
    """The gain as a share of the peak, for a float or an array.

    It is the cardioid ((1 + cos θ) / 2)ⁿ, whose directivity is n + 1, with a floor 20 dB down.
    """
    return np.maximum(np.abs(0.5 + 0.5 * cos_off_axis) ** max(peak_gain - 1.0, 0.0), _BACK_LOBE)


def power_ratio(decibels: float) -> float:
    return 10 ** (decibels / 10)
