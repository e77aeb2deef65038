"""The latest output of each sensor: all that flight software ever learns of the world."""

import math
from typing import Annotated, Protocol

from twin.core.jit import compiled
from twin.core.structs import Array, Struct
from twin.geometry.quaternions import Quat
from twin.geometry.vectors import Vec

MOST_DIRECTIONS = 8

TO_SUN, TO_NADIR, ALONG_FIELD = range(3)
"""The directions that the flight software has a model of, and so can find the attitude from."""


class Output(Protocol):
    """What every kind of reading has."""

    answered: bool
    valid: bool
    tick: int
    stamp: int


class Reading(Struct):
    """A vector, with the tick at which it was asked for, and the tick at which it was taken."""

    answered: bool = True
    valid: bool
    tick: int = -1
    stamp: int = -1
    value: Vec


class DirectionReading(Struct):
    """A `Reading` of one of those directions in body axes, with how far the attitude estimator trusts it."""

    answered: bool = True
    valid: bool
    tick: int = -1
    stamp: int = -1
    value: Vec
    reference: int
    sigma_rad: float
    weight: float


class StarFix(Struct):
    answered: bool = True
    valid: bool
    tick: int = -1
    stamp: int = -1
    attitude: Quat
    boresight_body: Vec


class OrbitFix(Struct):
    answered: bool = True
    valid: bool
    tick: int = -1
    stamp: int = -1
    r_gcrf: Vec
    v_gcrf: Vec


class Bearing(Struct):
    answered: bool = True
    valid: bool
    tick: int = -1
    stamp: int = -1
    direction_body: Vec
    sigma_rad: float
    range_m: float
    range_sigma_m: float
    """These two are from a stereo pair. The sigma is zero without a range."""
    has_stars: bool
    attitude: Quat
    """Of the camera, from the stars in the same image. It needs no target."""


class RangeReading(Struct):
    answered: bool = True
    valid: bool
    tick: int = -1
    stamp: int = -1
    range_m: float
    sigma_m: float


class Readings(Struct):
    gyro: Reading
    star_tracker: StarFix
    gnss: OrbitFix
    camera: Bearing
    range_finder: RangeReading
    direction_count: int
    directions: Annotated[Array[DirectionReading], MOST_DIRECTIONS]
    """One for each kind of direction sensor, the most trusted first."""
    sun_index: int
    field_index: int


@compiled
def measured_range(readings: Readings) -> tuple[float, float, int]:
    """The range finder's echo, or else the stereo pair's range: its value, its sigma and its tick. Infinite if none."""
    echo = readings.range_finder
    pair = readings.camera
    if echo.valid:
        return echo.range_m, echo.sigma_m, echo.tick
    if pair.valid and pair.range_sigma_m > 0.0:
        return pair.range_m, pair.range_sigma_m, pair.tick
    return math.inf, 0.0, -1


@compiled
def sun_reading(readings: Readings) -> DirectionReading:
    """Of the most trusted sensor of the Sun."""
    return readings.directions[readings.sun_index]


@compiled
def field_reading(readings: Readings) -> DirectionReading:
    return readings.directions[readings.field_index]
