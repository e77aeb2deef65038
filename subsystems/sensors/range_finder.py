"""A laser range finder beside the camera. It needs no sunlight, but its beam is narrow."""

import math

from subsystems.device import Blueprint
from subsystems.interface.datasheet import Role
from subsystems.interface.monitor import Monitor
from subsystems.parts import laws, limits
from subsystems.sensors.common.declaration import SignalKind, declare_sensor, stale_monitor
from subsystems.sensors.common.readings import RangeReading
from subsystems.sensors.common.sensor import Sensor, SensorSettings, build_sensor, cos_deg, noise, poll
from subsystems.sensors.common.view import View
from twin.core.jit import compiled
from twin.core.settings import Cone, NotNegative, Positive
from twin.core.structs import Struct
from twin.geometry.quaternions import rotate
from twin.geometry.vectors import X_AXIS, Vec, angle_between, dot, norm

REFERENCE_ECHO_M2 = 0.01 * 0.1
"""The reach is stated for 0.01 m² of albedo 0.1. It goes as the fourth root of area times albedo."""

_OWN_WING_M = 0.3


class RangeFinderSettings(SensorSettings):
    noise_m: Positive = 0.1
    noise_per_km_m: NotNegative = 1.0
    field_of_view_deg: Cone = 4.0
    reach_m: Positive = 1500.0
    sun_exclusion_deg: Cone = 10.0


class RangeFinder(Struct):
    sensor: Sensor
    boresight_body: Vec
    half_view_rad: float
    cos_sun_exclusion: float
    reach_m: float
    noise_per_m: float


@compiled
def read_range_finder(finder: RangeFinder, view: View, out: RangeReading) -> None:
    seen = view.target
    if not poll(finder.sensor, view.tick, out):
        return
    if finder.sensor.deceived:
        _report(finder, _OWN_WING_M, view.tick, out)
    if finder.sensor.deceived or not seen.present:
        return
    offset = seen.body.r_gcrf - view.body.r_gcrf
    range_m = norm(offset)
    looking = rotate(view.rotation.attitude, finder.boresight_body)
    if (range_m / finder.reach_m) ** 4 > seen.area_m2 * seen.albedo / REFERENCE_ECHO_M2:
        return
    if angle_between(looking, offset) > finder.half_view_rad + seen.radius_m / range_m:
        return
    if view.ambient.sunlight > 0.0 and dot(looking, view.ambient.to_sun_gcrf) > finder.cos_sun_exclusion:
        return
    _report(finder, range_m, view.tick, out)


@compiled
def _report(finder: RangeFinder, range_m: float, tick: int, out: RangeReading) -> None:
    out.valid = True
    out.sigma_m = math.hypot(finder.sensor.sigma, finder.noise_per_m * range_m)
    out.range_m = range_m + noise(finder.sensor, tick).x * out.sigma_m + norm(finder.sensor.bias)


def _build(table: RangeFinderSettings, blueprint: Blueprint) -> RangeFinder:
    return RangeFinder(
        sensor=build_sensor("range_finder", table, blueprint, table.noise_m),
        boresight_body=X_AXIS,
        half_view_rad=math.radians(table.field_of_view_deg / 2),
        cos_sun_exclusion=cos_deg(table.sun_exclusion_deg),
        reach_m=table.reach_m,
        noise_per_m=table.noise_per_km_m / 1e3,
    )


RANGE_FINDER = declare_sensor(
    "range_finder",
    RangeFinderSettings,
    _build,
    read_range_finder,
    bulk=lambda table: laws.sensor(0.1, table.reach_m / 1500),
    limits=lambda table: limits.at_most("reach_m", table.reach_m, 50e3, "m", "range finder"),
    roles=[Role.PAYLOAD, Role.RELATIVE_NAVIGATION],
    output=SignalKind.STAMPED,
    bias=(5.0, "5 m"),
    false_target="It ranges on a part of its own craft.",
    stale=stale_monitor("the range finder is", for_s=3, last_step="degrade", severity="situational"),
    monitors={
        "range_residuals": Monitor(
            text="the ranges do not fit the relative filter",
            severity="situational",
            escalation=["retry", "spare", "degrade"],
        ),
    },
)
