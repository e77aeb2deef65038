"""A fine sun sensor with two axes. It does not read in eclipse, and a hinged panel can shade it."""

import math

from subsystems.device import Blueprint
from subsystems.interface.datasheet import Role
from subsystems.interface.monitor import Monitor
from subsystems.parts import laws, limits
from subsystems.power.hinges import is_hidden
from subsystems.sensors.common.declaration import SignalKind, declare_sensor, stale_monitor
from subsystems.sensors.common.direction import (
    DirectionSensorSettings,
    build_direction_sensor,
    measured,
    sight_of,
)
from subsystems.sensors.common.readings import TO_SUN, DirectionReading
from subsystems.sensors.common.sensor import ALIGNMENT, Sensor, cos_deg, poll
from subsystems.sensors.common.view import View
from twin.core.jit import compiled
from twin.core.settings import Cone, Direction
from twin.core.structs import Struct
from twin.geometry.quaternions import unrotate
from twin.geometry.vectors import Vec, dot, unit, vec

LEAST_SUNLIGHT = 0.9


class SunSensorSettings(DirectionSensorSettings):
    boresight: Direction = [0.0, 0.0, 1.0]
    field_of_view_deg: Cone = 120.0


class SunSensor(Struct):
    sensor: Sensor
    boresight_body: Vec
    at_body: Vec
    cos_half_view: float


@compiled
def read_sun_sensor(device: SunSensor, view: View, out: DirectionReading) -> None:
    if poll(device.sensor, view.tick, out) and view.ambient.sunlight >= LEAST_SUNLIGHT:
        sun_body = unrotate(view.rotation.attitude, view.ambient.to_sun_gcrf)
        in_view = dot(sun_body, device.boresight_body) >= device.cos_half_view
        if in_view and not is_hidden(view.hinges, device.at_body, sun_body):
            pull = unrotate(view.rotation.attitude, -unit(view.body.r_gcrf)) * (0.5 * device.sensor.deceived)
            out.valid, out.value = True, measured(device.sensor, sun_body + pull, view.tick)


def _build(table: SunSensorSettings, blueprint: Blueprint) -> SunSensor:
    return SunSensor(
        sensor=build_direction_sensor("sun_sensor", table, blueprint),
        boresight_body=unit(vec(table.boresight)),
        at_body=blueprint.airframe.on_box(vec(table.boresight)),
        cos_half_view=cos_deg(table.field_of_view_deg / 2),
    )


SUN_SENSOR = declare_sensor(
    "sun_sensor",
    SunSensorSettings,
    _build,
    read_sun_sensor,
    bulk=lambda table: laws.sensor(0.02, 0.3 / table.noise_deg),
    limits=lambda table: limits.at_least("noise_deg", table.noise_deg, 0.005, "°", "sun sensor"),
    roles=[Role.ATTITUDE],
    output=SignalKind.ANALOGUE,
    sight=sight_of(TO_SUN, rank=1),
    tolerances={"alignment": ALIGNMENT},
    bias=(math.radians(15), "up to 15°"),
    false_target="Earthshine pulls its reading towards the nadir.",
    stale=stale_monitor("the sun sensor is", for_s=5, last_step="degrade"),
    monitors={
        "sun_sensor_error": Monitor(
            text="the sun sensor disagrees with the stars and the field",
            channel="sun_sensor_error_rad",
            above=0.08,
            for_s=30,
            escalation=["spare", "degrade"],
            follows=["gnss"],
        ),
    },
)
