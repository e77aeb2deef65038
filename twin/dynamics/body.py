"""A body in orbit, as the forces on its centre of mass see it."""

from twin.core.structs import Struct
from twin.geometry.vectors import Vec

REENTRY_ALTITUDE_M = 120e3
DRAG_COEFFICIENT = 2.2
REFLECTIVITY = 1.3
"""These two are of any body but a craft."""


class Body(Struct):
    r_gcrf: Vec
    v_gcrf: Vec
    mass_kg: float
    drag_area_m2: float  # the area times the drag coefficient
    radiation_area_m2: float  # the area times the radiation pressure coefficient
