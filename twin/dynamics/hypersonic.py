"""Force and heat on flat faces, from free-molecular to continuum flow."""

import math

from twin.core.jit import compiled
from twin.dynamics.surfaces import Surfaces
from twin.geometry.vectors import ZERO, Vec, cross, dot

_FREE_PATH_KG_M2 = 8.13e-8
"""The mean free path of air times its density."""
_STAGNATION_PRESSURE = 1.84
"""Behind a strong normal shock in air, over the dynamic pressure."""
_SUTTON_GRAVES_KG05_M = 1.7415e-4
_ACCOMMODATION = 0.9


@compiled
def knudsen_number(density_kg_m3: float, length_m: float) -> float:
    return _FREE_PATH_KG_M2 / (density_kg_m3 * length_m)


@compiled
def rarefaction(knudsen: float) -> float:
    """The weight of free-molecular flow: a sine squared, from 0 at Kn = 0.001 to 1 at Kn = 10."""
    return math.sin(math.pi / 8.0 * min(max(3.0 + math.log10(knudsen), 0.0), 4.0)) ** 2


@compiled
def face_force_m2(area_m2: float, normal: Vec, upwind: Vec, drag_coefficient: float, rarefied: float) -> Vec:
    """The force of one pascal. Free molecules push along the flow; a continuum presses by Newton's law."""
    cosine = max(0.0, dot(normal, upwind))
    molecular = upwind * (drag_coefficient * rarefied)
    return (molecular + normal * (_STAGNATION_PRESSURE * cosine * (1.0 - rarefied))) * (-area_m2 * cosine)


@compiled
def air_load(surfaces: Surfaces, upwind_body: Vec, rarefied: float) -> tuple[Vec, Vec]:
    """The force and the torque that one pascal of dynamic pressure exerts."""
    force = ZERO
    torque = ZERO
    for index in range(surfaces.count):
        face = surfaces.faces[index]
        push = face_force_m2(face.area_m2, face.normal_body, upwind_body, surfaces.drag_coefficient, rarefied)
        force = force + push
        torque = torque + cross(face.centre_body, push)
    return force, torque


@compiled
def tumbling_drag_coefficient(drag_coefficient: float, rarefied: float) -> float:
    """Of any convex body, on its mean cross-section. The mean of cos³ is half that of cos."""
    return drag_coefficient * rarefied + 0.5 * _STAGNATION_PRESSURE * (1.0 - rarefied)


@compiled
def heat_flux_w_m2(density_kg_m3: float, speed_m_s: float, nose_radius_m: float) -> float:
    """On a cold wall square to the flow: the molecules' energy, bridged to Sutton and Graves's stagnation flux."""
    molecular = 0.5 * _ACCOMMODATION * density_kg_m3
    continuum = _SUTTON_GRAVES_KG05_M * math.sqrt(density_kg_m3 / nose_radius_m)
    return speed_m_s**3 * molecular * continuum / math.hypot(molecular, continuum)
