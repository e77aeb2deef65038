"""Three magnetic torquers along the body axes, and the craft's own stray dipole."""

from twin.jit import compiled
from twin.structs import Struct
from twin.vectors import Vec


class Torquers(Struct):
    largest_a_m2: Vec
    stray_a_m2: Vec
    duty: float
    """The sum over the axes of the share of full current, for the power budget."""


@compiled
def drive_torquers(torquers: Torquers, duty: Vec) -> Vec:
    """The craft's whole dipole, given each torquer's share of full current."""
    torquers.duty = abs(duty.x) + abs(duty.y) + abs(duty.z)
    most = torquers.largest_a_m2
    return Vec(duty.x * most.x, duty.y * most.y, duty.z * most.z) + torquers.stray_a_m2
