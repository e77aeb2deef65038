"""A star tracker with one or more heads. The Sun, the Earth's limb or a fast turn blinds a head."""

import math
from typing import Annotated

from subsystems.sensors.readings import StarFix
from subsystems.sensors.sensor import Sensor, declare_sensor, noise, poll
from subsystems.sensors.view import Ambient, height_above_limb_rad
from twin.dynamics.attitude import Rotation
from twin.jit import compiled
from twin.quaternions import rotate, turned
from twin.structs import Array, Struct
from twin.vectors import Vec, dot, norm

MOST_HEADS = 4

declare_sensor("star_tracker", math.radians(3), "3°", "It matches the wrong stars, and jumps about.")


class Head(Struct):
    boresight_body: Vec


class StarTracker(Struct):
    sensor: Sensor
    roll_factor: float
    """How many times noisier the angle about the boresight is."""
    cos_sun_exclusion: float
    earth_exclusion_rad: float
    fastest_rad_s: float
    count: int
    heads: Annotated[Array[Head], MOST_HEADS]


@compiled
def read_star_tracker(
    tracker: StarTracker, rotation: Rotation, r_gcrf: Vec, ambient: Ambient, tick: int, out: StarFix
) -> None:
    if not poll(tracker.sensor, tick, out) or norm(rotation.omega_body) > tracker.fastest_rad_s:
        return
    for index in range(tracker.count):
        axis = tracker.heads[index].boresight_body
        looking = rotate(rotation.attitude, axis)
        dazzled = ambient.sunlight > 0.0 and dot(looking, ambient.to_sun_gcrf) > tracker.cos_sun_exclusion
        if not dazzled and height_above_limb_rad(r_gcrf, looking) > tracker.earth_exclusion_rad:
            turn = noise(tracker.sensor, tick) * (1.0 if tracker.sensor.deceived else tracker.sensor.sigma)
            turn += axis * (dot(turn, axis) * (tracker.roll_factor - 1.0)) + tracker.sensor.bias
            out.valid, out.attitude, out.boresight_body = True, turned(rotation.attitude, turn), axis
            return
