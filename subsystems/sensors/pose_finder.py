"""The camera at close range: fitting a model to the image gives the target's attitude, size and true centre."""

import math

from pydantic import Field

from subsystems.device import Blueprint, Device, Table
from subsystems.sensors.camera import CAMERA, Camera
from subsystems.sensors.common.readings import Bearing
from subsystems.sensors.common.sensor import is_live
from subsystems.sensors.common.view import Ambient
from twin.core.jit import compiled
from twin.core.settings import Positive, Settings
from twin.core.structs import Struct
from twin.geometry.quaternions import Quat, compose, conjugate, turned, unrotate
from twin.geometry.random_vectors import normal_vec
from twin.geometry.vectors import Vec, angle_between, norm, unit
from twin.world.nearby_target import NearbyTarget

_FULL_LIGHT = 0.9


class PoseFinderSettings(Settings):
    """What the camera's software makes of a target that is near enough to show its shape. Noise is one sigma."""

    attitude_noise_deg: Positive = 1.0
    position_noise: float = Field(0.003, gt=0, le=0.3)
    """As a share of the range."""
    least_pixels: Positive = 30.0
    """Across the target."""
    glare_deg: float = Field(15.0, ge=0, le=90)
    """With the Sun this nearly behind the camera, its reflection is too bright."""


class PoseFinder(Struct):
    switched_on: bool
    attitude_sigma_rad: float
    position_sigma: float
    """As a share of the range."""
    least_width_rad: float
    glare_rad: float
    """With the Sun this nearly behind the camera, its reflection washes the image out."""
    noise_key: int

    tick: int = -1
    """Of the latest fix."""
    attitude_body: Quat
    range_m: float
    length_m: float
    diameter_m: float


@compiled
def read_pose(
    finder: PoseFinder,
    camera: Camera,
    attitude: Quat,
    r_gcrf: Vec,
    seen: NearbyTarget,
    ambient: Ambient,
    tick: int,
    bearing: Bearing,
) -> None:
    """Measure the target's pose from a fresh camera image, and refine its bearing. Camera faults affect both."""
    sensor = camera.sensor
    fresh = bearing.valid and bearing.tick == tick and is_live(sensor) and not sensor.deceived
    if not (finder.switched_on and fresh and ambient.sunlight > _FULL_LIGHT):
        return
    offset = seen.body.r_gcrf - r_gcrf
    too_small = 2.0 * seen.radius_m < finder.least_width_rad * norm(offset)
    if too_small or angle_between(ambient.to_sun_gcrf, -offset) < finder.glare_rad:
        return
    turn = normal_vec(finder.noise_key, 3 * tick) * (finder.attitude_sigma_rad * sensor.noise_scale)
    shift = normal_vec(finder.noise_key, 3 * tick + 1) * (finder.position_sigma * sensor.noise_scale)
    stretch = normal_vec(finder.noise_key, 3 * tick + 2) * (finder.position_sigma * sensor.noise_scale)
    finder.tick = tick
    finder.attitude_body = compose(conjugate(attitude), turned(seen.rotation.attitude, turn + sensor.bias))
    finder.range_m = norm(offset) * (1.0 + stretch.x)
    finder.length_m = 2.0 * seen.hull.half_length_m * (1.0 + stretch.y)
    finder.diameter_m = 2.0 * seen.hull.radius_m * (1.0 + stretch.z)
    bearing.direction_body = unit(unrotate(attitude, unit(offset)) + shift + sensor.bias)
    bearing.sigma_rad = finder.position_sigma


def _build(table: PoseFinderSettings, blueprint: Blueprint) -> PoseFinder:
    return PoseFinder(
        attitude_sigma_rad=math.radians(table.attitude_noise_deg),
        position_sigma=table.position_noise,
        least_width_rad=table.least_pixels * blueprint.built(CAMERA).pixel_rad,
        glare_rad=math.radians(table.glare_deg),
        noise_key=blueprint.noise_key("pose"),
    )


POSE_FINDER = Device(
    name="pose_finder",
    subsystem="sensors",
    table=Table("craft.pose_finder", PoseFinderSettings),
    state="pose_finder",
    build=_build,
    datasheet=lambda table, _: {"berthing.glare_rad": math.radians(table.glare_deg)},
)
