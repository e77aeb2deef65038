"""A two-axis sun sensor. It reads nothing in shadow, or with the Sun outside its field of view."""

import math

from subsystems.sensors.readings import Reading
from subsystems.sensors.sensor import Sensor, declare_sensor, error, poll
from subsystems.sensors.view import Ambient
from twin.jit import compiled
from twin.quaternions import Quat, unrotate
from twin.structs import Struct
from twin.vectors import Vec, dot, unit

_LEAST_SUNLIGHT = 0.9

declare_sensor("sun_sensor", math.radians(15), "up to 15°", "Earthshine pulls its reading towards the nadir.")


class SunSensor(Struct):
    sensor: Sensor
    boresight_body: Vec
    cos_half_view: float


@compiled
def read_sun_sensor(
    device: SunSensor, attitude: Quat, r_gcrf: Vec, ambient: Ambient, tick: int, out: Reading
) -> None:
    if poll(device.sensor, tick, out) and ambient.sunlight >= _LEAST_SUNLIGHT:
        sun_body = unrotate(attitude, ambient.to_sun_gcrf)
        if dot(sun_body, device.boresight_body) >= device.cos_half_view:
            pull = unrotate(attitude, -unit(r_gcrf)) * (0.5 * device.sensor.deceived)
            out.valid, out.value = True, unit(sun_body + pull + error(device.sensor, tick))
