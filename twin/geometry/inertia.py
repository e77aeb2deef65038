"""The inertia tensors of simple bodies."""

from twin.core.jit import compiled
from twin.geometry.vectors import Mat, Vec, diagonal, dot, outer


def box_inertia(mass_kg: float, size_m: Vec) -> Mat:
    x, y, z = (side**2 * mass_kg / 12 for side in size_m)
    return diagonal(y + z, x + z, x + y)


@compiled
def point_inertia(mass_kg: float, offset_m: Vec) -> Mat:
    """What a point mass adds to an inertia: the parallel-axis term."""
    square = dot(offset_m, offset_m)
    return (diagonal(square, square, square) - outer(offset_m, offset_m)) * mass_kg


def cylinder_inertia(mass_kg: float, length_m: float, diameter_m: float) -> Mat:
    """Of a solid one, whose axis is x."""
    axial = mass_kg * diameter_m**2 / 8
    across = axial / 2 + mass_kg * length_m**2 / 12
    return diagonal(axial, across, across)
