"""A camera that finds the centre of the Earth's disc. In visible light, it needs daylight below."""

import math

from subsystems.hinges import Hinges, is_hidden
from subsystems.sensors.direction import measured
from subsystems.sensors.readings import Reading
from subsystems.sensors.sensor import Sensor, declare_sensor, poll
from subsystems.sensors.view import Ambient
from twin.jit import compiled
from twin.quaternions import Quat, unrotate
from twin.structs import Struct
from twin.vectors import Vec, dot, unit

declare_sensor("nadir_sensor", math.radians(15), "up to 15°")


class NadirSensor(Struct):
    sensor: Sensor
    boresight_body: Vec
    at_body: Vec
    cos_half_view: float
    infrared: bool


@compiled
def read_nadir_sensor(
    device: NadirSensor,
    hinges: Hinges,
    attitude: Quat,
    r_gcrf: Vec,
    ambient: Ambient,
    tick: int,
    out: Reading,
) -> None:
    if poll(device.sensor, tick, out) and (device.infrared or dot(r_gcrf, ambient.to_sun_gcrf) > 0.0):
        nadir_body = unrotate(attitude, -unit(r_gcrf))
        in_view = dot(nadir_body, device.boresight_body) >= device.cos_half_view
        if in_view and not is_hidden(hinges, device.at_body, nadir_body):
            out.valid, out.value = True, measured(device.sensor, nadir_body, tick)
