"""Attitude without the stars, from the Sun, the nadir and the field beside the on-board models of each."""

import math

from subsystems.adcs.estimator import (
    DAVENPORT,
    KALMAN,
    Estimator,
    age_covariance,
    align,
    attitude_sigma_rad,
    restart,
    weigh_direction,
)
from subsystems.adcs.wahba import davenport, observation, quest
from subsystems.sensors.readings import Readings
from twin.jit import compiled
from twin.quaternions import turned, unrotate
from twin.vectors import Vec, cross, diagonal, dot, norm, unit

_FIRST_FIX_SIGMA_RAD = 0.05
_FAR_WORSE = 3.0
_LEAST_SPREAD = 0.1
"""The sine of the angle within which two directions count as one."""

Sight = tuple[bool, Vec, Vec, float, float]
"""Whether it is valid, as seen in the body, as known in GCRF, its sigma, and its weight."""
Sights = tuple[Sight, Sight, Sight, Sight]


@compiled
def weigh_directions(own: Estimator, readings: Readings, sun_gcrf: Vec, r_gcrf: Vec, field_gcrf: Vec) -> None:
    sun, nadir, field = readings.sun_sensor, readings.nadir_sensor, readings.magnetometer
    coarse = readings.coarse_sun_sensor
    sights = (
        (sun.valid, sun.value, sun_gcrf, own.sun_sigma_rad, own.sun_weight),
        (nadir.valid, nadir.value, -r_gcrf, own.nadir_sigma_rad, own.nadir_weight),
        (field.valid, field.value, field_gcrf, own.field_sigma_rad, own.field_weight),
        (coarse.valid, coarse.value, sun_gcrf, own.coarse_sun_sigma_rad, own.coarse_sun_weight),
    )
    if own.method != KALMAN:
        _solve(own, sights)
    elif own.valid:
        age_covariance(own)
        for valid, seen, known, sigma_rad, _ in sights:
            if valid:
                weigh_direction(own, seen, known, sigma_rad)
    else:
        first, second = _best_pair(sights)
        if second >= 0:
            fix = align(sights[first][1], sights[second][1], sights[first][2], sights[second][2])
            restart(own, fix, max(_FIRST_FIX_SIGMA_RAD, sights[second][3]))


@compiled
def _best_pair(sights: Sights) -> tuple[int, int]:
    """The first valid direction, and the next that is not in line with it. −1 stands for none."""
    first = -1
    for index in range(len(sights)):
        if sights[index][0]:
            if first < 0:
                first = index
            elif norm(cross(unit(sights[first][2]), unit(sights[index][2]))) > _LEAST_SPREAD:
                return first, index
    return first, -1


@compiled
def _solve(own: Estimator, sights: Sights) -> None:
    """Take the attitude from this instant's directions alone, unless they are far worse than the gyro's memory.

    Then the best direction is matched, and the gyro keeps the turn about it.
    """
    first, second = _best_pair(sights)
    sigma_rad = math.hypot(sights[first][3], sights[second][3]) if second >= 0 else math.inf
    if sigma_rad < _FAR_WORSE * attitude_sigma_rad(own):
        profile, total = diagonal(0.0, 0.0, 0.0), 0.0
        for valid, seen, known, _, weight in sights:
            profile, total = profile + observation(seen, known, weight * valid), total + weight * valid
        fix = davenport(profile) if own.method == DAVENPORT else quest(profile, total)
        restart(own, fix, sigma_rad)
    elif own.valid:
        age_covariance(own)
        if first >= 0:
            seen, expected = unit(sights[first][1]), unrotate(own.attitude, unit(sights[first][2]))
            axis = cross(seen, expected)
            own.attitude = turned(own.attitude, unit(axis) * math.atan2(norm(axis), dot(seen, expected)))
