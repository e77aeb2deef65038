"""A two-axis sun sensor. It reads nothing in shadow, or with the Sun outside its field of view."""

from subsystems.sensors.readings import Reading
from subsystems.sensors.sensor import Sensor, error
from subsystems.sensors.view import Ambient
from twin.jit import compiled
from twin.quaternions import Quat, unrotate
from twin.structs import Struct
from twin.vectors import Vec, dot, unit

_LEAST_SUNLIGHT = 0.9


class SunSensor(Struct):
    sensor: Sensor
    boresight_body: Vec
    cos_half_view: float


@compiled
def read_sun_sensor(device: SunSensor, attitude: Quat, ambient: Ambient, tick: int, out: Reading) -> None:
    sun_body = unrotate(attitude, ambient.to_sun_gcrf)
    in_view = dot(sun_body, device.boresight_body) >= device.cos_half_view
    out.tick, out.valid = tick, device.sensor.working and in_view and ambient.sunlight >= _LEAST_SUNLIGHT
    if out.valid:
        out.value = unit(sun_body + error(device.sensor, tick))
