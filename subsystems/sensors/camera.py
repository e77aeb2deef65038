"""A navigation camera: the bearing of a sunlit object that is bright enough and in view."""

import math

from subsystems.sensors.readings import Bearing
from subsystems.sensors.sensor import Sensor, declare_sensor, noise, poll
from subsystems.sensors.view import Ambient, height_above_limb_rad
from twin.environment.radiation import sunlight
from twin.jit import compiled
from twin.neighbour import Neighbour
from twin.quaternions import Quat, rotate, unrotate
from twin.structs import Struct
from twin.vectors import Vec, angle_between, dot, norm, unit

_SUN_MAGNITUDE = -26.74
_CENTROID_ERROR = 0.25
"""How far the centre of light of an irregular body wanders from its centre of mass, in radii."""

_GHOST_BODY = Vec(0.0, 0.05, -0.04)

declare_sensor("camera", math.radians(3), "3°", "It locks on to a reflection in its own optics.")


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
def read_camera(
    camera: Camera, attitude: Quat, r_gcrf: Vec, seen: Neighbour, ambient: Ambient, tick: int, out: Bearing
) -> None:
    if not poll(camera.sensor, tick, out):
        return
    if camera.sensor.deceived:
        _report(camera, camera.boresight_body + _GHOST_BODY, 0.0, tick, out)
    if camera.sensor.deceived or not seen.present:
        return
    offset = seen.body.r_gcrf - r_gcrf
    range_m = norm(offset)
    if range_m > camera.reach_m:
        return
    half_size_rad = seen.radius_m / range_m
    looking = rotate(attitude, camera.boresight_body)
    if angle_between(looking, offset) > camera.half_view_rad + half_size_rad:
        return
    if ambient.sunlight > 0.0 and dot(looking, ambient.to_sun_gcrf) > camera.cos_sun_exclusion:
        return
    if 2.0 * half_size_rad < camera.pixel_rad and height_above_limb_rad(r_gcrf, offset) < 0.0:
        return
    light = sunlight(seen.body.r_gcrf, ambient.sun_gcrf)
    phase_rad = angle_between(ambient.to_sun_gcrf, -offset)
    if magnitude(seen.area_m2, seen.albedo, range_m, phase_rad, light) > camera.faintest_magnitude:
        return
    _report(camera, unrotate(attitude, offset / range_m), half_size_rad, tick, out)


@compiled
def _report(camera: Camera, direction_body: Vec, half_size_rad: float, tick: int, out: Bearing) -> None:
    out.valid, out.sigma_rad = True, math.hypot(camera.sensor.sigma, _CENTROID_ERROR * half_size_rad)
    out.direction_body = unit(
        direction_body + noise(camera.sensor, tick) * out.sigma_rad + camera.sensor.bias
    )
