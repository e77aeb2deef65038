"""A navigation camera: the bearing of a sunlit object that is bright enough and in view, and the stars behind it."""

import math
from typing import Any

from pydantic import Field

from subsystems.as_built import Alignment, RelativeError, Tolerance
from subsystems.device import Blueprint
from subsystems.interface.datasheet import Role
from subsystems.interface.monitor import UPSETS_NAVIGATION, Monitor
from subsystems.parts import laws, limits
from subsystems.sensors.common.declaration import SignalKind, declare_sensor, stale_monitor
from subsystems.sensors.common.readings import Bearing
from subsystems.sensors.common.sensor import (
    ALIGNMENT,
    DELAY,
    SCALE,
    Sensor,
    SensorSettings,
    as_built,
    build_sensor,
    cos_deg,
    mounting_turn,
    noise,
    poll,
)
from subsystems.sensors.common.view import View, height_above_limb_rad
from twin.core.jit import compiled
from twin.core.settings import Cone, NotNegative, Positive
from twin.core.structs import Struct
from twin.environment.radiation import sunlight
from twin.geometry.quaternions import Quat, rotate, turned, unrotate
from twin.geometry.random_vectors import normal_vec
from twin.geometry.vectors import X_AXIS, Vec, angle_between, cross, dot, norm, unit
from twin.world.nearby_target import depth_m

_SUN_MAGNITUDE = -26.74
_CENTROID_ERROR = 0.25
"""How far the centre of light of an irregular body wanders from its centre of mass, in radii."""

_GHOST_BODY = Vec(0.0, 0.05, -0.04)
STAR_NOISE_SHARE = 0.5
"""The noise of an attitude from several stars, as a share of that of one bearing."""
_FINEST_RANGE, _COARSEST_RANGE = 0.01, 0.1
"""The error of a stereo range, as a share of it: the least, and that beyond which none is given."""
_LEAST_STARS = 3.0
_DYNAMIC_RANGE = 10.0
"""In magnitudes. A target this much brighter than the faintest star leaves too short an exposure for the stars."""
_FASTEST_FOR_STARS_RAD_S = math.radians(1.0)


class CameraSettings(SensorSettings):
    noise_deg: Positive = 0.02
    field_of_view_deg: Cone = 16.0
    pixels: int = Field(1024, ge=1)
    faintest_magnitude: float = 7.0
    reach_m: Positive | None = None
    """Beyond it nothing is detected. Unset, only brightness limits the range."""
    sun_exclusion_deg: Cone = 30.0
    alignment_deg: Alignment = 0.1
    scale_error: RelativeError = 0.002
    delay_error_s: NotNegative = 0.01
    stereo_baseline_m: NotNegative = 0.0
    """Between the eyes of a stereo pair, which gives the range of a sunlit target. Zero for a single camera."""
    stereo_noise_px: Positive = 0.25
    """Of the disparity."""
    toe_in_deg: Alignment = 0.002
    """As built: the error in the angle between the eyes, after calibration on the stars."""

    @property
    def stars_in_view(self) -> float:
        """On average. The whole sky has about 5,000 to magnitude 6, and three times as many for each one more."""
        sky_share = math.sin(math.radians(self.field_of_view_deg / 4)) ** 2
        return 5e3 * 3 ** (min(self.faintest_magnitude, 20) - 6) * sky_share


class Camera(Struct):
    sensor: Sensor
    boresight_body: Vec
    half_view_rad: float
    cos_sun_exclusion: float
    faintest_magnitude: float
    reach_m: float
    finds_stars: bool
    pixel_rad: float
    """An object smaller than this cannot be told from the Earth behind it."""
    baseline_m: float
    disparity_sigma_rad: float
    toe_in_rad: float


@compiled
def magnitude(area_m2: float, albedo: float, range_m: float, phase_rad: float, light: float) -> float:
    """The visual magnitude of a diffuse sphere of this cross-section (Hejduk 2011)."""
    phase_law = 2.0 / (3.0 * math.pi**2) * ((math.pi - phase_rad) * math.cos(phase_rad) + math.sin(phase_rad))
    return _SUN_MAGNITUDE - 2.5 * math.log10(max(light * albedo * area_m2 * phase_law / range_m**2, 1e-300))


@compiled
def is_in_view(camera: Camera, attitude: Quat, offset_gcrf: Vec, radius_m: float) -> bool:
    """Whether any part of a sphere is inside the field of view."""
    looking = rotate(attitude, camera.boresight_body)
    return angle_between(looking, offset_gcrf) <= camera.half_view_rad + radius_m / norm(offset_gcrf)


@compiled
def read_camera(camera: Camera, view: View, out: Bearing) -> None:
    out.range_sigma_m = 0.0
    if not poll(camera.sensor, view.tick, out):
        out.has_stars = False
        return
    looking = rotate(view.rotation.attitude, camera.boresight_body)
    dazzled = (
        view.ambient.sunlight > 0.0 and dot(looking, view.ambient.to_sun_gcrf) > camera.cos_sun_exclusion
    )
    brightness = math.inf if dazzled else _target_magnitude(camera, view)
    if camera.sensor.deceived:
        _report(camera, camera.boresight_body + _GHOST_BODY, 0.0, view, out)
    elif brightness <= camera.faintest_magnitude:
        offset = view.target.body.r_gcrf - view.body.r_gcrf
        half_size_rad = view.target.radius_m / norm(offset)
        _report(camera, unrotate(view.rotation.attitude, unit(offset)), half_size_rad, view, out)
        if camera.baseline_m > 0.0:
            _triangulate(camera, norm(offset) - depth_m(view.target, offset), view.tick, out)
    out.has_stars = (
        camera.finds_stars
        and not dazzled
        and brightness > camera.faintest_magnitude - _DYNAMIC_RANGE
        and norm(view.rotation.omega_body) < _FASTEST_FOR_STARS_RAD_S
        and height_above_limb_rad(view.body.r_gcrf, looking) > 0.0
    )
    if out.has_stars:
        out.attitude = turned(view.rotation.attitude, _star_error(camera, view))


@compiled
def _target_magnitude(camera: Camera, view: View) -> float:
    """Infinite if the camera could not see it however bright it were."""
    seen = view.target
    offset = seen.body.r_gcrf - view.body.r_gcrf
    range_m = norm(offset)
    if not seen.present or range_m > camera.reach_m:
        return math.inf
    if not is_in_view(camera, view.rotation.attitude, offset, seen.radius_m):
        return math.inf
    if (
        2.0 * seen.radius_m / range_m < camera.pixel_rad
        and height_above_limb_rad(view.body.r_gcrf, offset) < 0.0
    ):
        return math.inf
    light = sunlight(seen.body.r_gcrf, view.ambient.sun_gcrf)
    phase_rad = angle_between(view.ambient.to_sun_gcrf, -offset)
    return magnitude(seen.area_m2, seen.albedo, range_m, phase_rad, light)


@compiled
def _triangulate(camera: Camera, range_m: float, tick: int, out: Bearing) -> None:
    """The range of the near side, from its disparity. The error grows as the square of the range."""
    sensor = camera.sensor
    scatter_rad = normal_vec(sensor.noise_key + 2, tick).x * camera.disparity_sigma_rad * sensor.noise_scale
    true_rad = camera.baseline_m / max(range_m, camera.baseline_m)
    if true_rad * _COARSEST_RANGE > camera.disparity_sigma_rad:
        disparity_rad = max(true_rad + camera.toe_in_rad + scatter_rad, camera.disparity_sigma_rad)
        out.range_m = camera.baseline_m / disparity_rad
        out.range_sigma_m = out.range_m * max(camera.disparity_sigma_rad / disparity_rad, _FINEST_RANGE)


@compiled
def _star_error(camera: Camera, view: View) -> Vec:
    """The turn from the body's attitude to the one that the stars give. A narrow view tells the roll poorly."""
    sensor = camera.sensor
    axis = camera.boresight_body
    scatter = normal_vec(sensor.noise_key + 1, view.tick) * (
        STAR_NOISE_SHARE * sensor.sigma * sensor.noise_scale
    )
    scatter += axis * (dot(scatter, axis) / camera.half_view_rad)
    return scatter + mounting_turn(sensor, view.rotation.omega_body) + cross(sensor.bias, axis)


@compiled
def _report(camera: Camera, direction_body: Vec, half_size_rad: float, view: View, out: Bearing) -> None:
    sensor = camera.sensor
    seen_body = as_built(sensor, direction_body, view.rotation.omega_body)
    out.valid = True
    out.sigma_rad = math.hypot(sensor.sigma, _CENTROID_ERROR * half_size_rad)
    out.direction_body = unit(seen_body + noise(sensor, view.tick) * out.sigma_rad + sensor.bias)


def _datasheet(table: CameraSettings, blueprint: Blueprint) -> dict[str, Any]:
    return {
        "camera_axis_body": X_AXIS,
        "camera_half_view_rad": math.radians(table.field_of_view_deg / 2),
        "camera_sun_exclusion_rad": math.radians(table.sun_exclusion_deg),
        "camera_is_stereo": table.stereo_baseline_m > 0,
        "camera_reach_m": table.reach_m or math.inf,
    }


def _build(table: CameraSettings, blueprint: Blueprint) -> Camera:
    return Camera(
        sensor=build_sensor("camera", table, blueprint, math.radians(table.noise_deg)),
        boresight_body=X_AXIS,
        half_view_rad=math.radians(table.field_of_view_deg / 2),
        cos_sun_exclusion=cos_deg(table.sun_exclusion_deg),
        faintest_magnitude=table.faintest_magnitude,
        reach_m=table.reach_m or math.inf,
        finds_stars=table.stars_in_view >= _LEAST_STARS,
        pixel_rad=math.radians(table.field_of_view_deg) / table.pixels,
        baseline_m=table.stereo_baseline_m,
        disparity_sigma_rad=table.stereo_noise_px * math.radians(table.field_of_view_deg) / table.pixels,
        toe_in_rad=math.radians(blueprint.error("camera_toe_in").sum()),
    )


CAMERA = declare_sensor(
    "camera",
    CameraSettings,
    _build,
    read_camera,
    bulk=lambda table: laws.sensor(0.15, 10 ** (0.4 * (min(table.faintest_magnitude, 30) - 7))),
    limits=lambda table: limits.at_most(
        "faintest_magnitude", table.faintest_magnitude, 16, "mag", "navigation camera"
    ),
    roles=[Role.PAYLOAD, Role.RELATIVE_NAVIGATION],
    output=SignalKind.STAMPED,
    datasheet=_datasheet,
    tolerances={
        "alignment": ALIGNMENT,
        "scale": SCALE,
        "delay": DELAY,
        "toe_in": Tolerance(
            "toe_in_deg",
            "The angle between its two eyes",
            "°",
            parts=lambda table: int(table.stereo_baseline_m > 0),
        ),
    },
    bias=(math.radians(3), "3°"),
    false_target="It locks on to a reflection in its own optics.",
    stale=stale_monitor("the camera is", for_s=3, last_step="dispose", severity="situational"),
    monitors={
        "camera_shift": Monitor(
            text="the camera's stars are not where its calibration puts them",
            channel="camera_shift_rad",
            above=0.005,
            for_s=40,
            escalation=["spare", "retry", "carry_on"],
            follows=["gyro", "star_tracker"],
        ),
        "camera_ghost": Monitor(
            text="the camera sees a target in the Earth's shadow",
            channel="camera_ghost",
            above=1,
            for_s=120,
            severity="situational",
            escalation=["spare", "retry", "dispose"],
            follows=["gnss"],
        ),
        "camera_residuals": Monitor(
            text="the camera's bearings do not fit the relative filter",
            severity="situational",
            escalation=["spare", "outvote", "retreat", "abandon"],
            follows=[*UPSETS_NAVIGATION, "range_finder"],
        ),
    },
)
