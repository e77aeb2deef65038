"""An object close enough to a craft that the two are integrated together."""

import math

from twin.core.jit import compiled
from twin.core.structs import Struct
from twin.dynamics.attitude import Rotation
from twin.dynamics.body import Body
from twin.geometry.cylinders import Hull
from twin.geometry.quaternions import unrotate
from twin.geometry.vectors import Vec, dot, norm, unit

_FRAGMENT_WIDTH = 0.55
_FRAGMENT_THICKNESS = 0.25
"""As shares of its length."""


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
def depth_m(target: NearbyTarget, sight_gcrf: Vec) -> float:
    """From its centre to its surface, along a line of sight. A fragment is taken as a flat ellipsoid."""
    x, y, z = unrotate(target.rotation.attitude, unit(sight_gcrf))
    if target.is_cylinder:
        return 1.0 / max(abs(x) / target.hull.half_length_m, math.hypot(y, z) / target.hull.radius_m)
    return target.radius_m / norm(Vec(x, y / _FRAGMENT_WIDTH, z / _FRAGMENT_THICKNESS))


@compiled
def closest_pass_m(offset_before: Vec, offset_after: Vec) -> float:
    """The least distance during a step, along the chord between the offsets at its ends."""
    move = offset_after - offset_before
    share = min(1.0, max(0.0, -dot(offset_before, move) / max(dot(move, move), 1e-300)))
    return norm(offset_before + move * share)
