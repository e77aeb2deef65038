"""A laser range finder beside the camera. It needs no sunlight, but its beam is narrow."""

import math

from subsystems.sensors.readings import Range
from subsystems.sensors.sensor import Sensor, declare_sensor, noise, poll
from subsystems.sensors.view import Ambient
from twin.jit import compiled
from twin.neighbour import Neighbour
from twin.quaternions import Quat, rotate
from twin.structs import Struct
from twin.vectors import Vec, angle_between, dot, norm

REFERENCE_ECHO_M2 = 0.01 * 0.1
"""The reach is stated for 0.01 m² of albedo 0.1. It goes as the fourth root of area times albedo."""

_OWN_WING_M = 0.3

declare_sensor("range_finder", 5.0, "5 m", "It ranges on a part of its own craft.")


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
    if not poll(finder.sensor, tick, out):
        return
    if finder.sensor.deceived:
        _report(finder, _OWN_WING_M, tick, out)
    if finder.sensor.deceived or not seen.present:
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
    _report(finder, range_m, tick, out)


@compiled
def _report(finder: RangeFinder, range_m: float, tick: int, out: Range) -> None:
    out.valid, out.sigma_m = True, math.hypot(finder.sensor.sigma, finder.noise_per_m * range_m)
    out.range_m = range_m + noise(finder.sensor, tick).x * out.sigma_m + norm(finder.sensor.bias)
