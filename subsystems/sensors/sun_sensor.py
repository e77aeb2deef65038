"""Sun sensors: a fine one with two axes, and coarse photodiodes on the six walls.

Neither reads in eclipse, and a hinged panel can shade either.
"""

import math

from subsystems.hinges import Hinges, is_hidden
from subsystems.sensors.direction import measured
from subsystems.sensors.readings import Reading
from subsystems.sensors.sensor import Sensor, declare_sensor, poll
from subsystems.sensors.view import Ambient
from twin.jit import compiled
from twin.quaternions import Quat, unrotate
from twin.structs import Struct
from twin.vectors import X_AXIS, Y_AXIS, Z_AXIS, ZERO, Vec, dot, norm, unit

_LEAST_SUNLIGHT = 0.9
_LEAST_CURRENT = 0.98
"""The photodiodes' currents make a unit vector. One much shorter shows that a diode is in shade."""

declare_sensor("sun_sensor", math.radians(15), "up to 15°", "Earthshine pulls its reading towards the nadir.")
declare_sensor("coarse_sun_sensor", math.radians(45), "up to 45°")


class SunSensor(Struct):
    sensor: Sensor
    boresight_body: Vec
    at_body: Vec
    cos_half_view: float


class CoarseSunSensor(Struct):
    sensor: Sensor
    half_size_m: Vec
    """A diode is at the middle of each wall."""


@compiled
def read_sun_sensor(
    device: SunSensor, hinges: Hinges, attitude: Quat, r_gcrf: Vec, ambient: Ambient, tick: int, out: Reading
) -> None:
    if poll(device.sensor, tick, out) and ambient.sunlight >= _LEAST_SUNLIGHT:
        sun_body = unrotate(attitude, ambient.to_sun_gcrf)
        in_view = dot(sun_body, device.boresight_body) >= device.cos_half_view
        if in_view and not is_hidden(hinges, device.at_body, sun_body):
            pull = unrotate(attitude, -unit(r_gcrf)) * (0.5 * device.sensor.deceived)
            out.valid, out.value = True, measured(device.sensor, sun_body + pull, tick)


@compiled
def read_coarse_sun_sensor(
    device: CoarseSunSensor, hinges: Hinges, attitude: Quat, ambient: Ambient, tick: int, out: Reading
) -> None:
    if poll(device.sensor, tick, out) and ambient.sunlight >= _LEAST_SUNLIGHT:
        sun_body, currents = unrotate(attitude, ambient.to_sun_gcrf), ZERO
        for axis in (X_AXIS, Y_AXIS, Z_AXIS):
            cosine = dot(sun_body, axis)
            if not is_hidden(hinges, axis * math.copysign(dot(device.half_size_m, axis), cosine), sun_body):
                currents += axis * cosine
        if norm(currents) >= _LEAST_CURRENT:
            out.valid, out.value = True, measured(device.sensor, unit(currents), tick)
