"""Three magnetic torquers along the body axes, and the craft's own stray dipole."""

from typing import Annotated

from subsystems.adcs.settings import ADCS, AdcsSettings
from subsystems.as_built import Tolerance
from subsystems.device import Blueprint, Device
from subsystems.failure_modes import Failure
from subsystems.interface.monitor import Monitor
from subsystems.parts import laws
from subsystems.parts.part import prefixed
from twin.core.jit import compiled
from twin.core.structs import Array, Struct
from twin.geometry.vectors import Vec, vec


class Coil(Struct):
    largest_a_m2: float
    output: float = 1.0
    current: float
    """As a share of full current, which the driver measures."""


class Torquers(Struct):
    coils: Annotated[Array[Coil], 3]
    stray_a_m2: Vec


@compiled
def drive_torquers(torquers: Torquers, duty: Vec) -> Vec:
    """The craft's whole dipole, given each torquer's share of full current."""
    x, y, z = torquers.coils[0], torquers.coils[1], torquers.coils[2]
    x.current = duty.x * x.output
    y.current = duty.y * y.output
    z.current = duty.z * z.output
    dipole = Vec(x.current * x.largest_a_m2, y.current * y.largest_a_m2, z.current * z.largest_a_m2)
    return dipole + torquers.stray_a_m2


@compiled
def currents(torquers: Torquers) -> Vec:
    return Vec(torquers.coils[0].current, torquers.coils[1].current, torquers.coils[2].current)


@compiled
def mean_dipole_a_m2(torquers: Torquers) -> float:
    total = 0.0
    for index in range(3):
        total += torquers.coils[index].largest_a_m2 * torquers.coils[index].output
    return total / 3.0


def _build(table: AdcsSettings, blueprint: Blueprint) -> Torquers:
    torquers = Torquers(stray_a_m2=vec(blueprint.error("stray_dipole")[0]))
    for index, largest_a_m2 in enumerate(table.torquers_a_m2):
        torquers.coils[index] = Coil(largest_a_m2=largest_a_m2)
    return torquers


TORQUER = Device(
    name="torquer",
    subsystem="adcs",
    table=ADCS,
    state="torquers",
    parts=lambda table, _: [
        prefixed("torquer", "torquer", laws.torquer(sum(table.torquers_a_m2) / 3), 3, "torquers_a_m2")
    ],
    units=lambda table: 3,
    build=_build,
    tolerances={
        "stray_dipole": Tolerance(
            "stray_dipole_a_m2", "The craft's own dipole", "A m²", axes=3, share=3**-0.5
        )
    },
    failures={
        "dead": Failure("One coil is open.", {"torquers.coils.{unit}.output": 0.0}),
    },
    monitors={
        "torquer": Monitor(
            text="a torquer draws no current",
            channel="torquer_error",
            above=0.2,
            for_s=2,
            escalation=["carry_on"],
        ),
    },
)
