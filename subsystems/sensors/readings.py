"""The latest output of each sensor: all that flight software ever learns of the world."""

from twin.quaternions import Quat
from twin.structs import Struct
from twin.vectors import Vec


class Reading(Struct):
    """A vector, with the tick at which it was asked for, and the tick at which it was taken."""

    answered: bool = True
    valid: bool
    tick: int = -1
    stamp: int = -1
    value: Vec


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


class Range(Struct):
    answered: bool = True
    valid: bool
    tick: int = -1
    stamp: int = -1
    range_m: float
    sigma_m: float


class Readings(Struct):
    gyro: Reading
    magnetometer: Reading
    sun_sensor: Reading
    coarse_sun_sensor: Reading
    nadir_sensor: Reading
    star_tracker: StarFix
    gnss: OrbitFix
    camera: Bearing
    range_finder: Range
