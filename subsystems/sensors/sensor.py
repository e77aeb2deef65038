"""What every sensor has: a rate, a noise and a power switch."""

from twin.jit import compiled
from twin.noise import normal_vec
from twin.structs import Struct
from twin.vectors import Vec


class Sensor(Struct):
    working: bool = True
    period_ticks: int = 1
    noise_key: int
    sigma: float
    """The noise of one reading on each axis, in the unit of the reading."""


@compiled
def is_due(sensor: Sensor, tick: int) -> bool:
    return tick % sensor.period_ticks == 0


@compiled
def error(sensor: Sensor, tick: int) -> Vec:
    """The error of the reading at this tick."""
    return normal_vec(sensor.noise_key, tick) * sensor.sigma
