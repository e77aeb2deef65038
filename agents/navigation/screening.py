"""Telling a bad element set from the others of the same object. Nothing marks it, but it agrees with none of them."""

import math
from collections.abc import Sequence
from functools import cache
from itertools import combinations

from agents.navigation.fixes import orbit_of, predicted
from agents.navigation.orbit import Orbit, plane_normal
from twin.catalog.accuracy import Accuracy
from twin.catalog.fix import Fix
from twin.geometry.vectors import norm

_MOST_CHI_SQUARE = 25.0
"""Of five elements."""
_MODEL_ERROR_M = 50.0
_MODEL_AXIS_ERROR_M = 15.0
"""What a mean orbit errs by over the days between two sets: in its shape and plane, and in its size."""


def trusted(fixes: Sequence[Fix], accuracy: Accuracy, epoch_s: float, oblate: bool = True) -> int:
    """Of fixes from the newest back, the place of the first that agrees with another. Failing that, the newest."""
    orbit = cache(lambda index: orbit_of(fixes[index], epoch_s, oblate))
    pairs = combinations(range(len(fixes)), 2)
    return next((new for new, old in pairs if _agree(orbit(new), orbit(old), accuracy, oblate)), 0)


def _agree(newer: Orbit, older: Orbit, accuracy: Accuracy, oblate: bool) -> bool:
    """The place along the track is left out, since its error grows too fast to tell anything."""
    expected = predicted(older, newer.time_s, oblate)
    a = newer.semi_major_axis_m
    sunk_m = older.decay_rate_m_s * (newer.time_s - older.time_s)
    tilt = plane_normal(newer.inclination_rad, newer.raan_rad) - plane_normal(
        expected.inclination_rad, expected.raan_rad
    )
    gaps = (
        (
            a * abs(newer.eccentricity - expected.eccentricity),
            accuracy.radial_m,
            math.hypot(_MODEL_ERROR_M, sunk_m),
        ),
        (a * norm(tilt), accuracy.cross_track_m, _MODEL_ERROR_M),
        (
            a - expected.semi_major_axis_m,
            accuracy.semi_major_axis_m,
            math.hypot(_MODEL_AXIS_ERROR_M, sunk_m / 2),
        ),
    )
    return sum(gap**2 / (2 * sigma**2 + model**2) for gap, sigma, model in gaps) < _MOST_CHI_SQUARE
