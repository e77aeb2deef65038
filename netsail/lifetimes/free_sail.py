"""The craft that `--sail-attitude free` takes: a box of a 3U's proportions, with a flat sail on its rear face."""

import math

import numpy as np

from netsail.lifetimes.fit import RADIATION_COEFFICIENT
from subsystems.adcs.settings import AdcsSettings
from subsystems.disposal.sail import SailSettings
from subsystems.parts import laws
from twin.dynamics.appendages import FreeSail
from twin.dynamics.attitude import Rotation, set_inertia
from twin.dynamics.body import Body
from twin.dynamics.damping import CRAFT_WALL_M, shell_eddy_s_m4
from twin.dynamics.free_attitude import Swing
from twin.dynamics.surfaces import Surfaces, box_faces, film_faces, set_faces
from twin.geometry.inertia import box_inertia, point_inertia
from twin.geometry.random_vectors import random_attitude, random_direction
from twin.geometry.vectors import X_AXIS, Vec, diagonal

_PROPORTIONS = Vec(3.4, 1.0, 1.0)
_UNIT_AREA = 3.9
"""The mean cross-section of that box."""


def free_sail(
    body: Body, drag_coefficient: float, sail_m2: float, error: float, draw: np.random.Generator
) -> FreeSail:
    """At rest in a drawn attitude, with a drawn twist and dipole. `error` multiplies the drag of the whole."""
    bare_m2 = body.drag_area_m2 / drag_coefficient
    size_m = _PROPORTIONS * math.sqrt(bare_m2 / _UNIT_AREA)
    sail_kg = min(laws.sail(sail_m2).mass_kg, body.mass_kg / 2)
    rear = X_AXIS * (-size_m.x / 2)
    share = sail_kg / body.mass_kg
    rotation = Rotation(attitude=random_attitude(draw))
    film_kg_m2 = diagonal(2.0, 1.0, 1.0) * (sail_kg * sail_m2 / 12) + point_inertia(
        sail_kg * (1 - share), rear
    )
    set_inertia(rotation, box_inertia(body.mass_kg - sail_kg, size_m) + film_kg_m2)
    surfaces = Surfaces(
        drag_coefficient=drag_coefficient * error,
        reflectivity=RADIATION_COEFFICIENT,
        eddy_s_m4=shell_eddy_s_m4(bare_m2, CRAFT_WALL_M),
    )
    twist_rad = math.radians(SailSettings().twist_deg) * draw.standard_normal()
    set_faces(surfaces, box_faces(size_m) + film_faces(sail_m2, X_AXIS, rear, twist_rad), rear * share)
    return FreeSail(
        rotation, surfaces, Swing(dipole_a_m2=random_direction(draw) * AdcsSettings().stray_dipole_a_m2)
    )
