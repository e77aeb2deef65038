"""What every sensor has: a rate, a noise, a power switch and spares."""

import math
from typing import Annotated

import numpy as np

from subsystems.as_built import Tolerance
from subsystems.device import TOLERANCES, Blueprint
from subsystems.parts.settings import PartSettings
from subsystems.sensors.common.readings import Output
from twin.core.jit import compiled
from twin.core.settings import Positive, Spares
from twin.core.structs import Array, Struct
from twin.geometry.random_vectors import normal_vec
from twin.geometry.vectors import ZERO, Vec, cross, vec

MOST_UNITS = 4
ALIGNMENT = Tolerance("alignment_deg", "How it is mounted", "°", axes=3)
SCALE = Tolerance("scale_error", "Its scale factor on each axis", axes=3)
DELAY = Tolerance("delay_error_s", "The age of its readings", "s")


class SensorSettings(PartSettings):
    """Noise is one sigma, and so are the errors that a unit has as built: its alignment, scale, bias and delay."""

    fitted: bool = True
    spares: Spares = 0
    rate_hz: Positive = 1.0


class UnitErrors(Struct):
    """What calibration has left of one unit's errors."""

    turn: Vec
    """From its axes as designed to its axes as mounted."""
    scale: Vec
    offset: Vec
    delay_s: float
    """How much older a reading is than its stamp says."""


class Sensor(Struct):
    units: int = 1
    """One is in use, and the rest are cold spares."""
    unit: int
    switched_on: bool = True
    period_ticks: int = 1
    noise_key: int
    sigma: float
    """The rated noise of one reading on each axis, in the unit of the reading."""
    errors: Annotated[Array[UnitErrors], MOST_UNITS]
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


@compiled
def mounting_turn(sensor: Sensor, omega_body: Vec) -> Vec:
    """From the body's axes now to the sensor's as they were when it took its reading."""
    errors = sensor.errors[sensor.unit]
    return errors.turn - omega_body * errors.delay_s


@compiled
def as_built(sensor: Sensor, true_body: Vec, omega_body: Vec) -> Vec:
    """A vector as the unit in use has it, before the noise."""
    errors = sensor.errors[sensor.unit]
    seen = true_body - cross(mounting_turn(sensor, omega_body), true_body)
    return (
        seen + Vec(seen.x * errors.scale.x, seen.y * errors.scale.y, seen.z * errors.scale.z) + errors.offset
    )


def unit_errors(name: str, blueprint: Blueprint, spare: int = 0, to_si: float = 1.0) -> UnitErrors:
    """Those that the sensor declares. `to_si` converts the unit of its bias."""

    def drawn(kind: str) -> Vec:
        declared = f"{name}_{kind}" in TOLERANCES
        return vec(np.resize(blueprint.error(f"{name}_{kind}", spare), 3)) if declared else ZERO

    return UnitErrors(
        turn=drawn("alignment") * math.radians(1.0),
        scale=drawn("scale"),
        offset=drawn("bias") * to_si,
        delay_s=drawn("delay").x,
    )


def build_sensor(
    name: str, table: SensorSettings, blueprint: Blueprint, sigma: float, to_si: float = 1.0
) -> Sensor:
    sensor = Sensor(
        units=1 + table.spares,
        switched_on=table.fitted,
        period_ticks=max(1, round(blueprint.ticks_per_second / table.rate_hz)),
        noise_key=blueprint.noise_key(name),
        sigma=sigma,
    )
    for spare in range(sensor.units * table.fitted):
        sensor.errors[spare] = unit_errors(name, blueprint, spare, to_si)
    return sensor


def cos_deg(angle_deg: float) -> float:
    return math.cos(math.radians(angle_deg))
