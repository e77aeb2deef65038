"""Reaction wheels, limited in torque and in momentum."""

from typing import Annotated

from twin.jit import compiled
from twin.structs import Array, Struct
from twin.vectors import ZERO, Vec

MOST_WHEELS = 6


class Wheel(Struct):
    axis_body: Vec
    largest_torque_n_m: float
    capacity_n_m_s: float
    momentum_n_m_s: float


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
def drive_wheels(wheels: Wheels, asked_n_m: Array[float], powered: bool, step_s: float) -> Vec:
    """Spin the wheels for one step. Returns the torque that went into them, in body axes."""
    total = ZERO
    for index in range(wheels.count):
        wheel = wheels.units[index]
        torque = asked_n_m[index] if powered else -wheel.momentum_n_m_s / wheels.run_down_s
        torque = min(max(torque, -wheel.largest_torque_n_m), wheel.largest_torque_n_m)
        after = min(max(wheel.momentum_n_m_s + torque * step_s, -wheel.capacity_n_m_s), wheel.capacity_n_m_s)
        total += wheel.axis_body * (after - wheel.momentum_n_m_s)
        wheel.momentum_n_m_s = after
    return total / step_s
