"""A camera that finds the centre of the Earth's disc. In visible light, it needs daylight below."""

import math

from subsystems.device import Blueprint
from subsystems.interface.datasheet import Role
from subsystems.parts import laws, limits
from subsystems.power.hinges import is_hidden
from subsystems.sensors.common.declaration import SignalKind, declare_sensor, stale_monitor
from subsystems.sensors.common.direction import (
    DirectionSensorSettings,
    build_direction_sensor,
    measured,
    sight_of,
)
from subsystems.sensors.common.readings import TO_NADIR, DirectionReading
from subsystems.sensors.common.sensor import ALIGNMENT, Sensor, cos_deg, poll
from subsystems.sensors.common.view import View
from twin.core.jit import compiled
from twin.core.settings import Cone, Direction, Positive
from twin.core.structs import Struct
from twin.geometry.quaternions import unrotate
from twin.geometry.vectors import Vec, dot, unit, vec


class NadirSensorSettings(DirectionSensorSettings):
    fitted: bool = False
    noise_deg: Positive = 0.2
    boresight: Direction = [1.0, 0.0, 0.0]
    field_of_view_deg: Cone = 180.0
    infrared: bool = False
    """Otherwise it needs daylight below."""


class NadirSensor(Struct):
    sensor: Sensor
    boresight_body: Vec
    at_body: Vec
    cos_half_view: float
    infrared: bool


@compiled
def read_nadir_sensor(device: NadirSensor, view: View, out: DirectionReading) -> None:
    if poll(device.sensor, view.tick, out) and (
        device.infrared or dot(view.body.r_gcrf, view.ambient.to_sun_gcrf) > 0.0
    ):
        nadir_body = unrotate(view.rotation.attitude, -unit(view.body.r_gcrf))
        in_view = dot(nadir_body, device.boresight_body) >= device.cos_half_view
        if in_view and not is_hidden(view.hinges, device.at_body, nadir_body):
            out.valid, out.value = True, measured(device.sensor, nadir_body, view.tick)


def _build(table: NadirSensorSettings, blueprint: Blueprint) -> NadirSensor:
    return NadirSensor(
        sensor=build_direction_sensor("nadir_sensor", table, blueprint),
        boresight_body=unit(vec(table.boresight)),
        at_body=blueprint.airframe.on_box(vec(table.boresight)),
        cos_half_view=cos_deg(table.field_of_view_deg / 2),
        infrared=table.infrared,
    )


NADIR_SENSOR = declare_sensor(
    "nadir_sensor",
    NadirSensorSettings,
    _build,
    read_nadir_sensor,
    bulk=lambda table: laws.sensor(0.03, 0.2 / table.noise_deg),
    limits=lambda table: limits.at_least("noise_deg", table.noise_deg, 0.01, "°", "horizon sensor"),
    roles=[Role.ATTITUDE],
    output=SignalKind.ANALOGUE,
    sight=sight_of(TO_NADIR, rank=2),
    tolerances={"alignment": ALIGNMENT},
    bias=(math.radians(15), "up to 15°"),
    stale=stale_monitor("the nadir sensor is", for_s=5, last_step="degrade"),
)
