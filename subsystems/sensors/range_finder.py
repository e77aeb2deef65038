"""A laser range finder beside the camera. It needs no sunlight, but its beam is narrow."""

import math

from subsystems.sensors.readings import Range
from subsystems.sensors.sensor import Sensor, error
from subsystems.sensors.view import Ambient
from twin.jit import compiled
from twin.neighbour import Neighbour
from twin.quaternions import Quat, rotate
from twin.structs import Struct
from twin.vectors import Vec, angle_between, dot, norm

REFERENCE_ECHO_M2 = 0.01 * 0.1
"""The reach is stated for 0.01 m² of albedo 0.1. It goes as the fourth root of area times albedo."""


class RangeFinder(Struct):
    sensor: Sensor
    boresight_body: Vec
    half_view_rad: float
    cos_sun_exclusion: float
    reach_m: float
    noise_per_m: float


@compiled
def read_range_finder(
    finder: RangeFinder, attitude: Quat, r_gcrf: Vec, seen: Neighbour, ambient: Ambient, tick: int, out: Range
) -> None:
    out.tick, out.valid = tick, False
    if not (finder.sensor.working and seen.present):
        return
    offset = seen.body.r_gcrf - r_gcrf
    range_m = norm(offset)
    looking = rotate(attitude, finder.boresight_body)
    if (range_m / finder.reach_m) ** 4 > seen.area_m2 * seen.albedo / REFERENCE_ECHO_M2:
        return
    if angle_between(looking, offset) > finder.half_view_rad + seen.radius_m / range_m:
        return
    if ambient.sunlight > 0.0 and dot(looking, ambient.to_sun_gcrf) > finder.cos_sun_exclusion:
        return
    out.valid = True
    out.sigma_m = math.hypot(finder.sensor.sigma, finder.noise_per_m * range_m)
    out.range_m = range_m + error(finder.sensor, tick).x * (out.sigma_m / finder.sensor.sigma)
