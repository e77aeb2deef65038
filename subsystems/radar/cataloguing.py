"""From a track to a catalog entry, on the ground.

A track has three numbers and an orbit six, so a track cannot start an orbit. It is matched to the object whose public
element set explains it best, and then corrects that set. One that none explains stays uncorrelated.
"""

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import scipy

from subsystems.radar.tracking import EchoTrack, excess_path, excess_slopes
from twin.catalog.accuracy import Accuracy
from twin.core.arrays import Floats
from twin.geometry.vectors import vec

SOURCE_SIGMA_M = 30.0
"""Of an illuminator's place, on each axis, from its operator's ephemeris. It is assumed."""
_GATE = 16.3
"""The 99.9 % point of χ² with three degrees of freedom."""


class Entry(NamedTuple):
    id: int
    state: Floats
    """The position and velocity in TEME, at the track's time."""
    misfit: float
    sigma_before_m: float
    sigma_m: float
    """These two are root sum squares of the position's errors."""


def correlate(track: EchoTrack, predicted: Mapping[int, Floats], accuracy: Accuracy) -> Entry | None:
    """`predicted` has the states that the public catalog gives for the objects near the baseline."""
    entries = [_corrected(track, id, state, accuracy) for id, state in predicted.items()]
    best = min(entries, key=lambda entry: entry.misfit, default=None)
    return best if best and best.misfit < _GATE else None


def _corrected(track: EchoTrack, id: int, state: Floats, accuracy: Accuracy) -> Entry:
    """Least squares over the set's errors and the illuminator's, each in its own sigmas."""
    basis = accuracy.error_basis(vec(state[0]), vec(state[1]))
    count = basis.shape[1]

    def moved(errors: Floats) -> Floats:
        return state + (basis @ errors[:count]).reshape(2, 3)

    def source(errors: Floats) -> Floats:
        return track.source + np.array([SOURCE_SIGMA_M * errors[count:], np.zeros(3)])

    def residuals(errors: Floats) -> Floats:
        modelled = excess_path(track.craft, source(errors), moved(errors))
        return np.append((modelled - track.measured) / track.sigmas, errors)

    def slopes(errors: Floats) -> Floats:
        by_source, by_target = excess_slopes(track.craft, source(errors), moved(errors))
        measured = np.hstack([by_target @ basis, SOURCE_SIGMA_M * by_source[:, :3]])
        return np.vstack([measured / track.sigmas[:, None], np.eye(len(errors))])

    fit = scipy.optimize.least_squares(residuals, np.zeros(count + 3), slopes, method="lm", max_nfev=400)
    covariance = np.linalg.inv(fit.jac.T @ fit.jac)[:count, :count]
    after_m2 = (basis[:3] @ covariance @ basis[:3].T).trace()
    return Entry(id, moved(fit.x), 2 * fit.cost, float(np.linalg.norm(basis[:3])), math.sqrt(after_m2))
