"""The camera at close range: fitting a model to the image gives the target's attitude, size and true centre."""

import math

from subsystems.adcs.estimator import Estimator, attitude_sigma_rad
from subsystems.sensors.camera import Camera
from subsystems.sensors.readings import Bearing
from subsystems.sensors.sensor import is_live
from subsystems.sensors.view import Ambient
from subsystems.telemetry import Sighting
from twin.jit import compiled
from twin.neighbour import Neighbour
from twin.noise import normal_vec
from twin.quaternions import Quat, compose, conjugate, turned, unrotate
from twin.structs import Struct
from twin.vectors import Vec, angle_between, norm, unit

_FULL_LIGHT = 0.9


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
    seen: Neighbour,
    ambient: Ambient,
    tick: int,
    bearing: Bearing,
) -> None:
    """Work on the image that has just given a bearing, and sharpen that. The camera's faults carry over."""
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


@compiled
def log_pose(finder: PoseFinder, estimator: Estimator, tick: int, row: Sighting) -> None:
    """Add a fresh fix to a row of the navigation log. Its range stands in for a missing echo."""
    row.pose_sigma_rad = 0.0
    if finder.tick != tick or not estimator.valid:
        return
    row.target_attitude = compose(estimator.attitude, finder.attitude_body)
    row.pose_sigma_rad = math.hypot(finder.attitude_sigma_rad, attitude_sigma_rad(estimator))
    row.target_length_m, row.target_diameter_m = finder.length_m, finder.diameter_m
    if row.range_sigma_m == 0.0:
        row.range_m, row.range_sigma_m = finder.range_m, finder.position_sigma * finder.range_m
