"""What every sensor has: a rate, a noise, a power switch, spares, and the ways in which they all fail."""

from typing import Protocol

from subsystems.failure_modes import failure_mode, plus, times
from twin.jit import compiled
from twin.noise import normal_vec
from twin.structs import Struct
from twin.vectors import Vec

_SKEW = Vec(0.48, 0.6, 0.64)
"""The direction of a bias: along no axis."""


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


class Output(Protocol):
    answered: bool
    valid: bool
    tick: int
    stamp: int


def declare_sensor(name: str, bias: float, bias_text: str, false_target: str | None = None) -> None:
    modes = {
        "dead": ("It stops answering.", {"working": False}),
        "frozen": ("It repeats its last output.", {"frozen": True}),
        "biased": (f"Its readings are off by {bias_text}.", {"bias": plus(_SKEW * bias)}),
        "noisy": ("Its noise is a hundred times the rated.", {"noise_scale": times(100.0)}),
        **({"false_target": (false_target, {"deceived": True})} if false_target else {}),
    }
    for mode, (description, writes) in modes.items():
        paths = {f"{name}.sensor.{field}": value for field, value in writes.items()}  # type: ignore[attr-defined]
        failure_mode(f"{name}.{mode}", "sensors", description, paths)


@compiled
def is_due(sensor: Sensor, tick: int) -> bool:
    return tick % sensor.period_ticks == 0


@compiled
def is_live(sensor: Sensor) -> bool:
    return sensor.switched_on and sensor.working and not sensor.frozen


@compiled
def poll(sensor: Sensor, tick: int, out: Output) -> bool:
    """Ask for a reading. Returns whether the sensor takes a new one, which starts out invalid."""
    out.tick, out.answered = tick, sensor.switched_on and sensor.working
    if not (out.answered and sensor.frozen):
        out.valid, out.stamp = False, tick
    return is_live(sensor)


@compiled
def noise(sensor: Sensor, tick: int) -> Vec:
    """The noise of the reading at this tick, in units of the rated sigma."""
    return normal_vec(sensor.noise_key, tick) * sensor.noise_scale


@compiled
def error(sensor: Sensor, tick: int) -> Vec:
    return noise(sensor, tick) * sensor.sigma + sensor.bias
