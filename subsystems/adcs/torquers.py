"""Three magnetic torquers along the body axes, and the craft's own stray dipole."""

from typing import Annotated

from subsystems.failure_modes import failure_mode
from twin.jit import compiled
from twin.structs import Array, Struct
from twin.vectors import Vec

failure_mode("torquer.dead", "adcs", "One coil is open.", {"torquers.coils.{unit}.output": 0.0})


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
    x.current, y.current, z.current = duty.x * x.output, duty.y * y.output, duty.z * z.output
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
