"""The scene that the sensors look at."""

import math
from typing import NamedTuple

from subsystems.power.hinges import Hinges
from twin.astro.constants import EARTH_RADIUS_M
from twin.core.jit import compiled
from twin.core.structs import Struct
from twin.dynamics.attitude import Rotation
from twin.dynamics.body import Body
from twin.geometry.quaternions import Quat, unrotate
from twin.geometry.vectors import Vec, angle_between, norm
from twin.world.nearby_target import NearbyTarget


class Ambient(Struct):
    """The true surroundings of a craft. They change slowly, so 6-DOF flight refreshes them each second."""

    time_s: float = -math.inf
    sun_gcrf: Vec
    to_sun_gcrf: Vec
    sunlight: float
    flux_w_m2: float
    """Sunlight that reaches the craft."""
    field_gcrf: Vec
    field_rate_gcrf: Vec
    torque_body: Vec
    """Gravity gradient, air and light together."""


class View(NamedTuple):
    """The truth that a sensor may look at, at one tick."""

    time_s: float
    tick: int
    body: Body
    rotation: Rotation
    ambient: Ambient
    hinges: Hinges
    target: NearbyTarget


@compiled
def height_above_limb_rad(r_gcrf: Vec, direction_gcrf: Vec) -> float:
    """How far a line of sight clears the edge of the Earth; negative when the Earth is behind it."""
    return angle_between(direction_gcrf, -r_gcrf) - math.asin(min(1.0, EARTH_RADIUS_M / norm(r_gcrf)))


@compiled
def field_body(ambient: Ambient, attitude: Quat, time_s: float) -> Vec:
    return unrotate(attitude, ambient.field_gcrf + ambient.field_rate_gcrf * (time_s - ambient.time_s))
