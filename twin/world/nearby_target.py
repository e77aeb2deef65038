"""An object close enough to a craft that the two are integrated together."""

from twin.core.jit import compiled
from twin.core.structs import Struct
from twin.dynamics.attitude import Rotation
from twin.dynamics.body import Body
from twin.geometry.cylinders import Hull
from twin.geometry.vectors import Vec, dot, norm


class NearbyTarget(Struct):
    present: bool
    id: int
    body: Body
    rotation: Rotation
    radius_m: float
    """Of the sphere that holds it."""
    area_m2: float
    """Its mean cross-section."""
    albedo: float
    hull: Hull
    is_cylinder: bool
    """Whether the hull is its true shape. If not, contact is judged by the sphere."""


@compiled
def closest_pass_m(offset_before: Vec, offset_after: Vec) -> float:
    """The least distance during a step, along the chord between the offsets at its ends."""
    move = offset_after - offset_before
    share = min(1.0, max(0.0, -dot(offset_before, move) / max(dot(move, move), 1e-300)))
    return norm(offset_before + move * share)
