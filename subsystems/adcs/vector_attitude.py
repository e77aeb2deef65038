"""Attitude without the stars, from measured directions (Sun, nadir, magnetic field) and the on-board model of each."""

import math

from subsystems.adcs.estimator import (
    DAVENPORT,
    KALMAN,
    Estimator,
    age_covariance,
    attitude_sigma_rad,
    restart,
    weigh_direction,
)
from subsystems.adcs.wahba import davenport, observation, quest
from subsystems.sensors.common.readings import Readings
from twin.core.jit import compiled
from twin.geometry.quaternions import align, turned, unrotate
from twin.geometry.vectors import Vec, cross, diagonal, dot, norm, unit

_FIRST_FIX_SIGMA_RAD = 0.05
_FAR_WORSE = 3.0
_LEAST_SPREAD = 0.1
"""The sine of the angle within which two directions count as one."""


ModelledDirections = tuple[Vec, Vec, Vec]
"""The modelled directions in GCRF, indexed by a reading's `reference`."""


@compiled
def weigh_directions(
    estimator: Estimator, readings: Readings, sun_gcrf: Vec, r_gcrf: Vec, field_gcrf: Vec
) -> None:
    models = (sun_gcrf, -r_gcrf, field_gcrf)
    if estimator.method != KALMAN:
        _solve_wahba(estimator, readings, models)
    elif estimator.valid:
        age_covariance(estimator)
        for index in range(readings.direction_count):
            seen = readings.directions[index]
            if seen.valid:
                weigh_direction(estimator, seen.value, models[seen.reference], seen.sigma_rad)
    else:
        first, second = _best_pair(readings, models)
        if second >= 0:
            best = readings.directions[first]
            other = readings.directions[second]
            fix = align(best.value, other.value, models[best.reference], models[other.reference])
            restart(estimator, fix, max(_FIRST_FIX_SIGMA_RAD, other.sigma_rad))


@compiled
def _best_pair(readings: Readings, models: ModelledDirections) -> tuple[int, int]:
    """The first valid direction, and the next that is not in line with it. −1 stands for none."""
    first = -1
    for index in range(readings.direction_count):
        seen = readings.directions[index]
        if seen.valid and first < 0:
            first = index
        elif seen.valid:
            best_gcrf = models[readings.directions[first].reference]
            if norm(cross(unit(best_gcrf), unit(models[seen.reference]))) > _LEAST_SPREAD:
                return first, index
    return first, -1


@compiled
def _solve_wahba(estimator: Estimator, readings: Readings, models: ModelledDirections) -> None:
    """Take the attitude from this instant's directions alone, unless they are far worse than the present estimate.

    In that case the best direction is matched, and the turn about it is left to the gyro.
    """
    first, second = _best_pair(readings, models)
    sigma_rad = math.inf
    if second >= 0:
        sigma_rad = math.hypot(readings.directions[first].sigma_rad, readings.directions[second].sigma_rad)
    if sigma_rad < _FAR_WORSE * attitude_sigma_rad(estimator):
        profile = diagonal(0.0, 0.0, 0.0)
        total = 0.0
        for index in range(readings.direction_count):
            seen = readings.directions[index]
            if seen.valid:
                profile += observation(seen.value, models[seen.reference], seen.weight)
                total += seen.weight
        restart(
            estimator,
            davenport(profile) if estimator.method == DAVENPORT else quest(profile, total),
            sigma_rad,
        )
    elif estimator.valid:
        age_covariance(estimator)
        if first >= 0:
            best = readings.directions[first]
            measured = unit(best.value)
            expected = unrotate(estimator.attitude, unit(models[best.reference]))
            axis = cross(measured, expected)
            estimator.attitude = turned(
                estimator.attitude, unit(axis) * math.atan2(norm(axis), dot(measured, expected))
            )
