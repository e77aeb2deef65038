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
