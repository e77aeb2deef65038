"""What the sensors of a direction share: their settings, their error, and their weight in the attitude."""

import math
from operator import attrgetter
from typing import Any, Literal

from subsystems.as_built import Alignment
from subsystems.device import Blueprint
from subsystems.sensors.common.declaration import Sight
from subsystems.sensors.common.sensor import Sensor, SensorSettings, as_built, build_sensor, noise
from twin.core.jit import compiled
from twin.core.settings import Positive
from twin.geometry.vectors import ZERO, Vec, dot, unit

STEADY_INFLATION = 5.0
"""An error that does not average out is weighed as a noise this many times larger."""


class DirectionSensorSettings(SensorSettings):
    noise_deg: Positive = 0.3
    error: Literal["normal", "cone"] = "normal"
    """One sigma on each axis, or always just `noise_deg` off, to a random side."""
    alignment_deg: Alignment = 0.2
    weight: Positive = 1.0
    """In Davenport's method and QUEST. The defaults are those of Gray et al. (2022), table 2."""


@compiled
def measured(sensor: Sensor, true_body: Vec, tick: int) -> Vec:
    """Normal noise on each axis, or an offset of just sigma in a random direction (Gray et al. 2022, eq. 28)."""
    scatter = noise(sensor, tick)
    true_body = as_built(sensor, true_body, ZERO)
    if sensor.on_cone:
        scatter = unit(scatter - true_body * dot(scatter, true_body)) * sensor.noise_scale
    return unit(true_body + scatter * sensor.sigma + sensor.bias)


def build_direction_sensor(name: str, table: DirectionSensorSettings, blueprint: Blueprint) -> Sensor:
    sensor = build_sensor(name, table, blueprint, math.radians(table.noise_deg))
    sensor.on_cone = table.error == "cone"
    return sensor


def sight_of(reference: int, rank: int) -> Sight[Any]:
    """The estimator trusts it as its table says."""
    return Sight(
        reference,
        rank,
        lambda table: math.radians(math.hypot(table.noise_deg, STEADY_INFLATION * table.alignment_deg)),
        attrgetter("weight"),
    )
