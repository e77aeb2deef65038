"""A body's outside as flat faces, which air and light push on. No face shades another."""

from collections.abc import Iterable
from typing import Annotated

from twin.core.jit import compiled
from twin.core.structs import Array, Struct
from twin.geometry.vectors import X_AXIS, Y_AXIS, Z_AXIS, ZERO, Vec, cross, dot

MOST_FACES = 48


class Face(Struct):
    area_m2: float
    normal_body: Vec
    centre_body: Vec
    """From the centre of mass."""


class Surfaces(Struct):
    drag_coefficient: float
    reflectivity: float
    mean_area_m2: float
    """The cross-section averaged over all directions: a quarter of the surface (Cauchy's theorem)."""
    count: int
    faces: Annotated[Array[Face], MOST_FACES]


def set_faces(surfaces: Surfaces, faces: Iterable[Face], centre_of_mass: Vec) -> None:
    surfaces.count = 0
    surfaces.mean_area_m2 = 0.0
    for face in faces:
        add_face(surfaces, face.area_m2, face.normal_body, face.centre_body - centre_of_mass)


@compiled
def add_face(surfaces: Surfaces, area_m2: float, normal_body: Vec, centre_body: Vec) -> None:
    face = surfaces.faces[surfaces.count]
    face.area_m2 = area_m2
    face.normal_body = normal_body
    face.centre_body = centre_body
    surfaces.count += 1
    surfaces.mean_area_m2 += area_m2 / 4


def box_faces(size_m: Vec, centre: Vec = ZERO) -> list[Face]:
    volume = size_m.x * size_m.y * size_m.z
    return [
        Face(area_m2=volume / side, normal_body=normal, centre_body=centre + normal * (side / 2))
        for axis, side in zip((X_AXIS, Y_AXIS, Z_AXIS), size_m, strict=True)
        for normal in (axis, -axis)
    ]


def plate_faces(area_m2: float, normal: Vec, centre: Vec) -> list[Face]:
    return [Face(area_m2=area_m2, normal_body=side, centre_body=centre) for side in (normal, -normal)]


@compiled
def exposure(surfaces: Surfaces, towards_body: Vec) -> tuple[float, Vec]:
    """The area seen from a direction, and the torque that one pascal from there exerts."""
    area = 0.0
    moment = ZERO
    for index in range(surfaces.count):
        face = surfaces.faces[index]
        seen = face.area_m2 * max(0.0, dot(face.normal_body, towards_body))
        area += seen
        moment += face.centre_body * seen
    return area, cross(towards_body, moment)
