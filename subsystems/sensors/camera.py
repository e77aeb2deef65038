"""A navigation camera: the bearing of a sunlit object that is bright enough and in view."""

import math
from typing import Any

from pydantic import Field

from subsystems.device import Blueprint
from subsystems.interface.datasheet import Role
from subsystems.interface.monitor import Monitor
from subsystems.parts import laws, limits
from subsystems.sensors.common.declaration import SignalKind, declare_sensor, stale_monitor
from subsystems.sensors.common.readings import Bearing
from subsystems.sensors.common.sensor import Sensor, SensorSettings, build_sensor, cos_deg, noise, poll
from subsystems.sensors.common.view import View, height_above_limb_rad
from twin.core.jit import compiled
from twin.core.settings import Cone, Positive
from twin.core.structs import Struct
from twin.environment.radiation import sunlight
from twin.geometry.quaternions import rotate, unrotate
from twin.geometry.vectors import X_AXIS, Vec, angle_between, dot, norm, unit

_SUN_MAGNITUDE = -26.74
_CENTROID_ERROR = 0.25
"""How far the centre of light of an irregular body wanders from its centre of mass, in radii."""

_GHOST_BODY = Vec(0.0, 0.05, -0.04)


class CameraSettings(SensorSettings):
    noise_deg: Positive = 0.02
    field_of_view_deg: Cone = 16.0
    pixels: int = Field(1024, ge=1)
    faintest_magnitude: float = 7.0
    reach_m: Positive | None = None
    """Beyond it nothing is detected. Unset, only brightness limits the range."""
    sun_exclusion_deg: Cone = 30.0


class Camera(Struct):
    sensor: Sensor
    boresight_body: Vec
    half_view_rad: float
    cos_sun_exclusion: float
    faintest_magnitude: float
    reach_m: float
    pixel_rad: float
    """An object smaller than this cannot be told from the Earth behind it."""


@compiled
def magnitude(area_m2: float, albedo: float, range_m: float, phase_rad: float, light: float) -> float:
    """The visual magnitude of a diffuse sphere of this cross-section (Hejduk 2011)."""
    phase_law = 2.0 / (3.0 * math.pi**2) * ((math.pi - phase_rad) * math.cos(phase_rad) + math.sin(phase_rad))
    return _SUN_MAGNITUDE - 2.5 * math.log10(max(light * albedo * area_m2 * phase_law / range_m**2, 1e-300))


@compiled
def read_camera(camera: Camera, view: View, out: Bearing) -> None:
    seen = view.target
    if not poll(camera.sensor, view.tick, out):
        return
    if camera.sensor.deceived:
        _report(camera, camera.boresight_body + _GHOST_BODY, 0.0, view.tick, out)
    if camera.sensor.deceived or not seen.present:
        return
    offset = seen.body.r_gcrf - view.body.r_gcrf
    range_m = norm(offset)
    if range_m > camera.reach_m:
        return
    half_size_rad = seen.radius_m / range_m
    looking = rotate(view.rotation.attitude, camera.boresight_body)
    if angle_between(looking, offset) > camera.half_view_rad + half_size_rad:
        return
    if view.ambient.sunlight > 0.0 and dot(looking, view.ambient.to_sun_gcrf) > camera.cos_sun_exclusion:
        return
    if 2.0 * half_size_rad < camera.pixel_rad and height_above_limb_rad(view.body.r_gcrf, offset) < 0.0:
        return
    light = sunlight(seen.body.r_gcrf, view.ambient.sun_gcrf)
    phase_rad = angle_between(view.ambient.to_sun_gcrf, -offset)
    if magnitude(seen.area_m2, seen.albedo, range_m, phase_rad, light) > camera.faintest_magnitude:
        return
    _report(camera, unrotate(view.rotation.attitude, offset / range_m), half_size_rad, view.tick, out)


@compiled
def _report(camera: Camera, direction_body: Vec, half_size_rad: float, tick: int, out: Bearing) -> None:
    out.valid = True
    out.sigma_rad = math.hypot(camera.sensor.sigma, _CENTROID_ERROR * half_size_rad)
    out.direction_body = unit(
        direction_body + noise(camera.sensor, tick) * out.sigma_rad + camera.sensor.bias
    )


def _datasheet(table: CameraSettings, blueprint: Blueprint) -> dict[str, Any]:
    return {
        "camera_axis_body": X_AXIS,
        "camera_half_view_rad": math.radians(table.field_of_view_deg / 2),
        "camera_sun_exclusion_rad": math.radians(table.sun_exclusion_deg),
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
        pixel_rad=math.radians(table.field_of_view_deg) / table.pixels,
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
    bias=(math.radians(3), "3°"),
    false_target="It locks on to a reflection in its own optics.",
    stale=stale_monitor("the camera is", for_s=3, last_step="dispose", severity="situational"),
    monitors={
        "camera_residuals": Monitor(
            text="the camera's bearings do not fit the relative filter",
            severity="situational",
            escalation=["spare", "outvote", "retreat", "abandon"],
        ),
        "no_echo": Monitor(
            text="the range finder has no echo where the camera sees the target",
            severity="situational",
            escalation=["spare", "carry_on"],
        ),
    },
)
