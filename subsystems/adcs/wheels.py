"""Reaction wheels, limited in torque and in momentum."""

from typing import Annotated

from subsystems.adcs.settings import WheelSettings
from subsystems.device import Blueprint, Design, Device, Table
from subsystems.failure_modes import Failure, plus
from subsystems.interface.monitor import UPSETS_POINTING, Monitor
from subsystems.interface.tags import Tag
from subsystems.parts import laws, limits
from subsystems.parts.part import Part
from twin.core.jit import compiled
from twin.core.structs import Array, Struct
from twin.geometry.vectors import ZERO, Vec, unit, vec

MOST_WHEELS = 6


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


def wheel_axes(table: WheelSettings) -> list[Vec]:
    return [unit(vec(axis)) for axis in table.axes]


def _build(table: WheelSettings, blueprint: Blueprint) -> Wheels:
    wheels = Wheels(count=len(table.axes), run_down_s=table.run_down_s)
    for index, axis in enumerate(wheel_axes(table)):
        wheels.units[index] = Wheel(
            axis_body=axis, largest_torque_n_m=table.torque_n_m, capacity_n_m_s=table.momentum_n_m_s
        )
    return wheels


def _parts(table: WheelSettings, design: Design) -> list[Part]:
    floor = limits.rotor_floor(table.momentum_n_m_s, design.airframe.size_m)
    return [
        Part(
            "reaction wheel",
            laws.wheel(table.momentum_n_m_s),
            len(table.axes),
            "momentum_n_m_s",
            floor=floor,
            material="steel",
        )
    ]


WHEEL = Device(
    name="wheel",
    subsystem="adcs",
    table=Table("craft.adcs.wheels", WheelSettings),
    state="wheels",
    parts=_parts,
    limits=lambda table, _: limits.at_most(
        "torque_n_m", table.torque_n_m, 2 * table.momentum_n_m_s, "N m", "wheel of its momentum"
    ),
    units=lambda table: len(table.axes),
    build=_build,
    datasheet=lambda table, _: {
        "wheel_torque_n_m": table.torque_n_m,
        "wheel_axes_body": wheel_axes(table),
        "berthing.wheel_capacity_n_m_s": table.momentum_n_m_s,
    },
    failures={
        "stuck": Failure(
            "The rotor seizes, and hands its momentum to the craft.",
            {"wheels.units.{unit}.friction_n_m": 0.05},
        ),
        "friction": Failure(
            "A bearing drags with 0.3 mN m.", {"wheels.units.{unit}.friction_n_m": plus(3e-4)}
        ),
        "motor_dead": Failure("The rotor runs down.", {"wheels.units.{unit}.driven": False}),
    },
    monitors={
        "wheel": Monitor(
            text="a wheel does not follow its command",
            channel="wheel_error_n_m",
            above=5e-05,
            for_s=1,
            severity="situational",
            escalation=["spare", "carry_on"],
        ),
        "wheels_full": Monitor(
            text="the wheels are saturated",
            channel="wheel_load",
            above=0.97,
            for_s=3600,
            except_during=[Tag.STARTUP, Tag.CAPTURE, Tag.DISPOSAL],
            escalation=["safe_mode", "dispose"],
            follows=[*UPSETS_POINTING, "propulsion"],
            remedy="raise craft.adcs.torquers_a_m2 or craft.adcs.wheels.momentum_n_m_s",
        ),
    },
)
