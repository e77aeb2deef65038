"""Reaction wheels, limited in torque and in momentum."""

from typing import Annotated

from subsystems.failure_modes import failure_mode, plus
from twin.jit import compiled
from twin.structs import Array, Struct
from twin.vectors import ZERO, Vec

MOST_WHEELS = 6

failure_mode(
    "wheel.stuck",
    "adcs",
    "The rotor seizes, and hands its momentum to the craft.",
    {"wheels.units.{unit}.friction_n_m": 0.05},
)
failure_mode(
    "wheel.friction",
    "adcs",
    "A bearing drags with 0.3 mN m.",
    {"wheels.units.{unit}.friction_n_m": plus(3e-4)},
)
failure_mode("wheel.motor_dead", "adcs", "The rotor runs down.", {"wheels.units.{unit}.driven": False})


class Wheel(Struct):
    axis_body: Vec
    largest_torque_n_m: float
    capacity_n_m_s: float
    momentum_n_m_s: float
    driven: bool = True
    friction_n_m: float
    """Beyond the drag that the wheel's own speed loop makes up for."""


class Wheels(Struct):
    count: int
    run_down_s: float
    """The time constant with which bearing friction stops an unpowered wheel."""
    units: Annotated[Array[Wheel], MOST_WHEELS]


@compiled
def stored_momentum(wheels: Wheels) -> Vec:
    total = ZERO
    for index in range(wheels.count):
        total += wheels.units[index].axis_body * wheels.units[index].momentum_n_m_s
    return total


@compiled
def answers(wheel: Wheel) -> bool:
    return wheel.driven and wheel.friction_n_m < wheel.largest_torque_n_m


@compiled
def drive_wheel(wheel: Wheel, asked_n_m: float, powered: bool, run_down_s: float, step_s: float) -> None:
    torque = asked_n_m if powered and wheel.driven else -wheel.momentum_n_m_s / run_down_s
    torque = min(max(torque, -wheel.largest_torque_n_m), wheel.largest_torque_n_m)
    after = wheel.momentum_n_m_s + torque * step_s
    after -= min(max(after, -wheel.friction_n_m * step_s), wheel.friction_n_m * step_s)
    wheel.momentum_n_m_s = min(max(after, -wheel.capacity_n_m_s), wheel.capacity_n_m_s)
