"""The camera at close range: fitting a model to the image gives the target's attitude, size and true centre.

An image cannot tell a large, far body from a small, near one. The range finder's echo sets the scale.
"""

import math

from pydantic import Field

from subsystems.as_built import RelativeError, Tolerance
from subsystems.device import Blueprint, Device, Table
from subsystems.sensors.camera import CAMERA, Camera, is_in_view
from subsystems.sensors.common.readings import Readings, measured_range
from subsystems.sensors.common.sensor import is_live, mounting_turn
from subsystems.sensors.common.view import Ambient
from twin.core.jit import compiled
from twin.core.settings import Positive, Settings
from twin.core.structs import Struct
from twin.geometry.quaternions import Quat, compose, conjugate, turned, unrotate
from twin.geometry.random_vectors import normal_vec
from twin.geometry.vectors import ZERO, Vec, angle_between, norm, unit
from twin.world.nearby_target import NearbyTarget, depth_m

_FULL_LIGHT = 0.9
_SMEAR_ERROR = 0.2
_LARGEST_TURN_RAD = 1.0
"""Between two images. The fit loses a target that turns more."""
_SCALE_FIXES = 100
"""The scale is the mean of what this many echoes have shown."""


class PoseFinderSettings(Settings):
    """What the camera's software makes of a target that is near enough to show its shape. Noise is one sigma."""

    attitude_noise_deg: Positive = 1.0
    position_noise: float = Field(0.003, gt=0, le=0.3)
    """As a share of the range."""
    model_error: RelativeError = 0.15
    """As built: the error in the size of the model, until echoes have corrected it."""
    lookout_deg: float | None = Field(None, gt=0, le=360)
    """The cone about the camera's axis in which an obstacle is seen. Unset, the camera's own field of view."""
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
    half_lookout_rad: float
    glare_rad: float
    """With the Sun this nearly behind the camera, its reflection washes the image out."""
    fastest_rad_s: float
    noise_key: int

    tick: int = -1
    """Of the latest fix."""
    smear_rad_s: float
    """The target's spin, from the smear of its features in one exposure. It needs no fit of the model."""
    attitude_body: Quat
    scale: float = 1.0
    """The size of the model, as a share of the true size."""
    model_sigma: float
    echoes: int
    range_m: float
    range_sigma_m: float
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
    readings: Readings,
) -> None:
    """Measure the target's pose from a fresh camera image, and refine its bearing. Camera faults affect both."""
    sensor = camera.sensor
    bearing = readings.camera
    fresh = bearing.valid and bearing.tick == tick and is_live(sensor) and not sensor.deceived
    if not (finder.switched_on and fresh and ambient.sunlight > _FULL_LIGHT):
        return
    offset = seen.body.r_gcrf - r_gcrf
    too_small = 2.0 * seen.radius_m < finder.least_width_rad * norm(offset)
    if too_small or not is_in_view(camera, attitude, offset, 0.0):
        return
    spin_rad_s = norm(seen.rotation.omega_body)
    finder.smear_rad_s = spin_rad_s * math.exp(_SMEAR_ERROR * normal_vec(finder.noise_key + 1, tick).x)
    if spin_rad_s > finder.fastest_rad_s or angle_between(ambient.to_sun_gcrf, -offset) < finder.glare_rad:
        return
    turn = normal_vec(finder.noise_key, 3 * tick) * (finder.attitude_sigma_rad * sensor.noise_scale)
    shift = normal_vec(finder.noise_key, 3 * tick + 1) * (finder.position_sigma * sensor.noise_scale)
    stretch = normal_vec(finder.noise_key, 3 * tick + 2) * (finder.position_sigma * sensor.noise_scale)
    finder.tick = tick
    mounted = turned(attitude, mounting_turn(sensor, ZERO))
    finder.attitude_body = compose(conjugate(mounted), turned(seen.rotation.attitude, turn + sensor.bias))
    _find_range(finder, norm(offset) * (1.0 + stretch.x), depth_m(seen, offset), readings, tick)
    finder.length_m = 2.0 * seen.hull.half_length_m * (1.0 + stretch.y) * finder.scale
    finder.diameter_m = 2.0 * seen.hull.radius_m * (1.0 + stretch.z) * finder.scale
    bearing.direction_body = unit(unrotate(mounted, unit(offset)) + shift + sensor.bias)
    bearing.sigma_rad = finder.position_sigma


@compiled
def _find_range(finder: PoseFinder, range_m: float, depth_m: float, readings: Readings, tick: int) -> None:
    """The image gives the ratio of the range to the depth of the near side. An echo gives their difference."""
    echo_m, echo_sigma_m, echo_tick = measured_range(readings)
    if echo_tick == tick and range_m > depth_m:
        scale = echo_m / (range_m - depth_m)
        finder.echoes = min(finder.echoes + 1, _SCALE_FIXES)
        finder.scale += (scale - finder.scale) / finder.echoes
        finder.range_m = range_m * scale
        finder.range_sigma_m = math.hypot(
            echo_sigma_m * range_m / (range_m - depth_m), finder.position_sigma * range_m
        )
    else:
        finder.range_m = range_m * finder.scale
        finder.range_sigma_m = finder.range_m * (
            finder.position_sigma if finder.echoes else finder.model_sigma
        )


def _build(table: PoseFinderSettings, blueprint: Blueprint) -> PoseFinder:
    return PoseFinder(
        attitude_sigma_rad=math.radians(table.attitude_noise_deg),
        position_sigma=table.position_noise,
        least_width_rad=table.least_pixels * blueprint.built(CAMERA).pixel_rad,
        half_lookout_rad=math.radians(table.lookout_deg or blueprint[CAMERA.table].field_of_view_deg) / 2,
        glare_rad=math.radians(table.glare_deg),
        fastest_rad_s=_LARGEST_TURN_RAD * blueprint[CAMERA.table].rate_hz,
        scale=blueprint.factor("pose_model"),
        model_sigma=table.model_error,
        noise_key=blueprint.noise_key("pose"),
    )


POSE_FINDER = Device(
    name="pose_finder",
    subsystem="sensors",
    table=Table("craft.pose_finder", PoseFinderSettings),
    state="pose_finder",
    build=_build,
    tolerances={"pose_model": Tolerance("model_error", "The size of its model of the target")},
    datasheet=lambda table, _: {"berthing.glare_rad": math.radians(table.glare_deg)},
)
