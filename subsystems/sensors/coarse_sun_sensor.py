"""Coarse sun sensors: a photodiode on each of the six walls. A hinged panel can shade one."""

import math

from subsystems.device import Blueprint
from subsystems.interface.datasheet import Role
from subsystems.parts import laws
from subsystems.power.hinges import is_hidden
from subsystems.sensors.common.declaration import SignalKind, declare_sensor, stale_monitor
from subsystems.sensors.common.direction import (
    DirectionSensorSettings,
    build_direction_sensor,
    measured,
    sight_of,
)
from subsystems.sensors.common.readings import TO_SUN, DirectionReading
from subsystems.sensors.common.sensor import ALIGNMENT, Sensor, poll
from subsystems.sensors.common.view import View
from subsystems.sensors.sun_sensor import LEAST_SUNLIGHT
from twin.core.jit import compiled
from twin.core.settings import Positive
from twin.core.structs import Struct
from twin.geometry.quaternions import unrotate
from twin.geometry.vectors import X_AXIS, Y_AXIS, Z_AXIS, ZERO, Vec, dot, norm, unit, vec

_LEAST_CURRENT = 0.98
"""The photodiodes' currents make a unit vector. One much shorter shows that a diode is in shade."""


class CoarseSunSensorSettings(DirectionSensorSettings):
    fitted: bool = False
    noise_deg: Positive = 10.0
    weight: Positive = 0.02


class CoarseSunSensor(Struct):
    sensor: Sensor
    half_size_m: Vec
    """A diode is at the middle of each wall."""


@compiled
def read_coarse_sun_sensor(device: CoarseSunSensor, view: View, out: DirectionReading) -> None:
    if poll(device.sensor, view.tick, out) and view.ambient.sunlight >= LEAST_SUNLIGHT:
        sun_body = unrotate(view.rotation.attitude, view.ambient.to_sun_gcrf)
        currents = ZERO
        for axis in (X_AXIS, Y_AXIS, Z_AXIS):
            cosine = dot(sun_body, axis)
            if not is_hidden(
                view.hinges, axis * math.copysign(dot(device.half_size_m, axis), cosine), sun_body
            ):
                currents += axis * cosine
        if norm(currents) >= _LEAST_CURRENT:
            out.valid, out.value = True, measured(device.sensor, unit(currents), view.tick)


def _build(table: CoarseSunSensorSettings, blueprint: Blueprint) -> CoarseSunSensor:
    return CoarseSunSensor(
        sensor=build_direction_sensor("coarse_sun_sensor", table, blueprint),
        half_size_m=vec(blueprint.airframe.size_m) / 2,
    )


COARSE_SUN_SENSOR = declare_sensor(
    "coarse_sun_sensor",
    CoarseSunSensorSettings,
    _build,
    read_coarse_sun_sensor,
    bulk=lambda table: laws.sensor(0.01),
    roles=[Role.ATTITUDE],
    output=SignalKind.ANALOGUE,
    sight=sight_of(TO_SUN, rank=4),
    tolerances={"alignment": ALIGNMENT},
    bias=(math.radians(45), "up to 45°"),
    stale=stale_monitor("the coarse sun sensors are", for_s=5, last_step="degrade"),
)
