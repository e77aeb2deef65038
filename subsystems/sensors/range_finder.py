"""A laser range finder beside the camera. It needs no sunlight, but its beam is narrow.

Its echo comes from the near side of the target, and so falls short of the centre by a depth that turns with it.
"""

import math

from subsystems.as_built import Alignment, RelativeError, Tolerance
from subsystems.device import Blueprint
from subsystems.interface.datasheet import Role
from subsystems.interface.monitor import UPSETS_NAVIGATION, UPSETS_POINTING, Monitor
from subsystems.parts import laws, limits
from subsystems.sensors.common.declaration import SignalKind, declare_sensor, stale_monitor
from subsystems.sensors.common.readings import RangeReading
from subsystems.sensors.common.sensor import (
    ALIGNMENT,
    Sensor,
    SensorSettings,
    build_sensor,
    cos_deg,
    mounting_turn,
    noise,
    poll,
)
from subsystems.sensors.common.view import View
from twin.core.jit import compiled
from twin.core.settings import Cone, NotNegative, Positive
from twin.core.structs import Struct
from twin.geometry.quaternions import rotate, turned
from twin.geometry.vectors import X_AXIS, ZERO, Vec, angle_between, dot, norm
from twin.world.nearby_target import depth_m

REFERENCE_ECHO_M2 = 0.01 * 0.1
"""The reach is stated for 0.01 m² of albedo 0.1. It goes as the fourth root of area times albedo."""

_OWN_WING_M = 0.3


class RangeFinderSettings(SensorSettings):
    noise_m: Positive = 0.1
    noise_per_km_m: NotNegative = 1.0
    field_of_view_deg: Cone = 4.0
    reach_m: Positive = 1500.0
    sun_exclusion_deg: Cone = 10.0
    alignment_deg: Alignment = 0.1
    scale_error: RelativeError = 0.0005
    bias_m: NotNegative = 0.03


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
    mounted = turned(view.rotation.attitude, mounting_turn(finder.sensor, ZERO))
    looking = rotate(mounted, finder.boresight_body)
    if (range_m / finder.reach_m) ** 4 > seen.area_m2 * seen.albedo / REFERENCE_ECHO_M2:
        return
    if angle_between(looking, offset) > finder.half_view_rad + seen.radius_m / range_m:
        return
    if view.ambient.sunlight > 0.0 and dot(looking, view.ambient.to_sun_gcrf) > finder.cos_sun_exclusion:
        return
    _report(finder, max(0.0, range_m - depth_m(seen, offset)), view.tick, out)


@compiled
def _report(finder: RangeFinder, range_m: float, tick: int, out: RangeReading) -> None:
    errors = finder.sensor.errors[finder.sensor.unit]
    range_m += range_m * errors.scale.x + errors.offset.x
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
    tolerances={
        "alignment": ALIGNMENT,
        "scale": Tolerance("scale_error", "Its scale factor"),
        "bias": Tolerance("bias_m", "Its bias", "m"),
    },
    bias=(5.0, "5 m"),
    false_target="It ranges on a part of its own craft.",
    stale=stale_monitor("the range finder is", for_s=3, last_step="degrade", severity="situational"),
    monitors={
        "range_residuals": Monitor(
            text="the ranges do not fit the relative filter",
            severity="situational",
            escalation=["retry", "spare", "degrade"],
            follows=[*UPSETS_NAVIGATION, "camera"],
        ),
        "no_echo": Monitor(
            text="the range finder has no echo where the camera sees the target",
            severity="situational",
            escalation=["spare", "carry_on"],
            follows=[*UPSETS_POINTING, "camera"],
        ),
    },
)
