"""A three-axis magnetometer. It is read while the torquers pause, so it does not see their field."""

from subsystems.sensors.readings import Reading
from subsystems.sensors.sensor import Sensor, declare_sensor, error, poll
from twin.jit import compiled
from twin.structs import Struct
from twin.vectors import Vec

declare_sensor("magnetometer", 1e-5, "10 µT")


class Magnetometer(Struct):
    sensor: Sensor
    offset_body: Vec
    """What calibration left of the craft's own field, in tesla."""


@compiled
def read_magnetometer(magnetometer: Magnetometer, field_body: Vec, tick: int, out: Reading) -> None:
    if poll(magnetometer.sensor, tick, out):
        out.valid, out.value = True, field_body + magnetometer.offset_body + error(magnetometer.sensor, tick)
