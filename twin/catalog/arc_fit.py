"""The element set that follows an arc of states best, by least squares on its positions."""

import math

import numpy as np
import scipy

from twin.catalog.element_set import Decayed, ElementSet
from twin.catalog.fit import Equinoctial, fit_element_set
from twin.core.arrays import Floats
from twin.geometry.vectors import vec

LEAST_DRAG_ORBITS = 3
"""Over fewer, drag cannot be told from the period."""

_LOST_M = 1e7
_SCALES = np.array([1e-6] + [1e-5] * 6)
"""Of the six elements and B*: changes that each move the path by some tens of metres."""
_MOST_BSTAR = 9.0


def fit_to_arc(like: ElementSet, instants_s: Floats, states_gcrf: Floats) -> ElementSet:
    """A set with the name, the number and the epoch of `like`, which lies at the arc's start.

    Raises `Decayed` if SGP4 cannot follow the arc.
    """
    first = fit_element_set(like, like.epoch_s, vec(states_gcrf[0, :3]), vec(states_gcrf[0, 3:]), 0.0)
    sense = 1.0 if first.inclination_rad < math.pi / 2 else -1.0
    start = np.array([*Equinoctial.of(first, sense), 0.0])
    with_drag = np.ptp(instants_s) * first.mean_motion_rad_s >= LEAST_DRAG_ORBITS * math.tau

    def element_set(steps: Floats) -> ElementSet:
        *elements, bstar = (start + _SCALES * np.append(steps, 0.0)[:7]).tolist()
        classical = Equinoctial(*elements).classical(sense)
        bstar = min(max(bstar, -_MOST_BSTAR), _MOST_BSTAR)
        return ElementSet(like.id, like.name, like.designator, like.epoch_s, *classical, bstar)

    def residuals_m(steps: Floats) -> Floats:
        try:
            return (element_set(steps).states_gcrf(instants_s)[0] - states_gcrf[:, :3]).ravel()
        except Decayed:
            return np.full(3 * len(instants_s), _LOST_M)

    def slopes_m(steps: Floats) -> Floats:
        """By steps of a fixed size, since SGP4 solves Kepler's equation too coarsely for the usual tiny ones."""
        nudges = 0.1 * np.eye(len(steps))
        return np.transpose([residuals_m(steps + each) - residuals_m(steps - each) for each in nudges]) / 0.2

    best = scipy.optimize.least_squares(
        residuals_m, np.zeros(6 + with_drag), slopes_m, method="lm", max_nfev=60
    )
    return element_set(best.x)


def misses_m(element_set: ElementSet, instants_s: Floats, states_gcrf: Floats) -> Floats:
    return np.linalg.norm(element_set.states_gcrf(instants_s)[0] - states_gcrf[:, :3], axis=1)
