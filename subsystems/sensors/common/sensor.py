"""What every sensor has: a rate, a noise, a power switch and spares."""

import math

from subsystems.device import Blueprint
from subsystems.parts.settings import PartSettings
from subsystems.sensors.common.readings import Output
from twin.core.jit import compiled
from twin.core.settings import Positive, Spares
from twin.core.structs import Struct
from twin.geometry.random_vectors import normal_vec
from twin.geometry.vectors import Vec


class SensorSettings(PartSettings):
    """Noise is one sigma."""

    fitted: bool = True
    spares: Spares = 0
    rate_hz: Positive = 1.0


class Sensor(Struct):
    units: int = 1
    """One is in use, and the rest are cold spares."""
    unit: int
    switched_on: bool = True
    period_ticks: int = 1
    noise_key: int
    sigma: float
    """The rated noise of one reading on each axis, in the unit of the reading."""
    on_cone: bool
    """A direction is off by just sigma, to a random side."""

    working: bool = True
    frozen: bool
    deceived: bool
    """It has locked on to the wrong thing."""
    noise_scale: float = 1.0
    bias: Vec


@compiled
def is_due(sensor: Sensor, tick: int) -> bool:
    return tick % sensor.period_ticks == 0


@compiled
def is_live(sensor: Sensor) -> bool:
    return sensor.switched_on and sensor.working and not sensor.frozen


@compiled
def poll(sensor: Sensor, tick: int, out: Output) -> bool:
    """Ask for a reading. Returns whether the sensor takes a new one, which starts out invalid."""
    out.tick = tick
    out.answered = sensor.switched_on and sensor.working
    if not (out.answered and sensor.frozen):
        out.valid = False
        out.stamp = tick
    return is_live(sensor)


@compiled
def noise(sensor: Sensor, tick: int) -> Vec:
    """The noise of the reading at this tick, in units of the rated sigma."""
    return normal_vec(sensor.noise_key, tick) * sensor.noise_scale


@compiled
def error(sensor: Sensor, tick: int) -> Vec:
    return noise(sensor, tick) * sensor.sigma + sensor.bias


def build_sensor(name: str, table: SensorSettings, blueprint: Blueprint, sigma: float) -> Sensor:
    return Sensor(
        units=1 + table.spares,
        switched_on=table.fitted,
        period_ticks=max(1, round(blueprint.ticks_per_second / table.rate_hz)),
        noise_key=blueprint.noise_key(name),
        sigma=sigma,
    )


def cos_deg(angle_deg: float) -> float:
    return math.cos(math.radians(angle_deg))
