"""A body's outside as flat faces, which air and light push on. No face shades another."""

import math
from collections.abc import Iterable
from typing import Annotated, NamedTuple

from twin.core.jit import compiled
from twin.core.structs import Array, Struct
from twin.geometry.vectors import X_AXIS, Y_AXIS, Z_AXIS, ZERO, Vec, cross, dot

MOST_FACES = 56
_SPECULAR = 0.83
"""The share of the light that aluminised film mirrors. It is assumed."""
_REEMISSION = 0.13
"""The pressure of molecules that leave a wall at 300 K, over the dynamic pressure of the flow that brought them."""


class Face(Struct):
    area_m2: float
    normal_body: Vec
    centre_body: Vec
    """From the centre of mass."""
    mirrors: bool
    """It is of bright film."""
    twist_m: float
    """The torque about its normal that a unit force along the normal makes: a film that is not flat is a windmill."""


class Surfaces(Struct):
    drag_coefficient: float
    reflectivity: float
    speed_ratio: float = 8.0
    """The airspeed over the most probable thermal speed of the molecules."""
    eddy_s_m4: float
    mean_area_m2: float
    """The cross-section averaged over all directions: a quarter of the surface (Cauchy's theorem)."""
    count: int
    faces: Annotated[Array[Face], MOST_FACES]


def set_faces(surfaces: Surfaces, faces: Iterable[Face], centre_of_mass: Vec) -> None:
    surfaces.count = 0
    surfaces.mean_area_m2 = 0.0
    for face in faces:
        add_face(surfaces, face.area_m2, face.normal_body, face.centre_body - centre_of_mass)
        surfaces.faces[surfaces.count - 1].mirrors = face.mirrors
        surfaces.faces[surfaces.count - 1].twist_m = face.twist_m


@compiled
def add_face(surfaces: Surfaces, area_m2: float, normal_body: Vec, centre_body: Vec) -> None:
    face = surfaces.faces[surfaces.count]
    face.area_m2 = area_m2
    face.normal_body = normal_body
    face.centre_body = centre_body
    face.mirrors = False
    face.twist_m = 0.0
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


def film_faces(area_m2: float, normal: Vec, centre: Vec, twist_rad: float) -> list[Face]:
    """A square sail whose quadrants are each turned by an angle, like the blades of a propeller."""
    faces = plate_faces(area_m2, normal, centre)
    for face in faces:
        face.mirrors = True
        face.twist_m = twist_rad * math.sqrt(area_m2) / 3
    return faces


class Exposure(NamedTuple):
    """An area, and the two parts of the torque that one pascal exerts."""

    area_m2: float
    turning: Vec
    windmill: Vec


@compiled
def in_flow(surfaces: Surfaces, upwind_body: Vec) -> Exposure:
    """The area is that which sweeps up the air, and the pressure is the dynamic one."""
    area = 0.0
    moment = ZERO
    windmill = ZERO
    for index in range(surfaces.count):
        face = surfaces.faces[index]
        swept = face.area_m2 * _swept_share(dot(face.normal_body, upwind_body), surfaces.speed_ratio)
        area += swept
        moment += face.centre_body * swept
        windmill += face.normal_body * (face.twist_m * swept)
    return Exposure(area, cross(upwind_body, moment) * surfaces.drag_coefficient, windmill * _REEMISSION)


@compiled
def _swept_share(cosine: float, speed_ratio: float) -> float:
    """The flux of a drifting Maxwellian gas on a wall (Sentman 1961). Thermal motion wets a face that lies along the
    flow, or even a little in its lee."""
    x = cosine * speed_ratio
    if abs(x) > 2.5:
        return max(0.0, cosine)
    return 0.5 * (cosine * (1.0 + math.erf(x)) + math.exp(-x * x) / (speed_ratio * math.sqrt(math.pi)))


@compiled
def in_light(surfaces: Surfaces, to_sun_body: Vec) -> Exposure:
    """Film is pressed along its normal by what it mirrors. All else is pushed along the light."""
    area = 0.0
    moment = ZERO
    torque = ZERO
    windmill = ZERO
    for index in range(surfaces.count):
        face = surfaces.faces[index]
        cosine = max(0.0, dot(face.normal_body, to_sun_body))
        lit = face.area_m2 * cosine
        area += lit
        moment += face.centre_body * (lit * (1.0 - _SPECULAR if face.mirrors else surfaces.reflectivity))
        if face.mirrors:
            pressed = face.normal_body * (2.0 * _SPECULAR * lit * cosine)
            torque += cross(pressed, face.centre_body)
            windmill += pressed * face.twist_m
    return Exposure(area, torque + cross(to_sun_body, moment), windmill)
