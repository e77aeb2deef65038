"""The drag sail: a flat membrane behind the craft."""

from twin.dynamics.surfaces import Face, plate_faces
from twin.structs import Struct
from twin.vectors import Vec


class Sail(Struct):
    area_m2: float
    normal_body: Vec
    centre_body: Vec
    inertia_kg_m2: float
    """Of the open membrane and its booms, about the normal."""
    face_on: bool
    """Whether it is taken to hold itself square to the flow. Otherwise it tumbles."""
    deploy_s: float
    opened: float
    """The share of the area that is out."""


def sail_faces(sail: Sail) -> list[Face]:
    return plate_faces(sail.area_m2 * sail.opened, sail.normal_body, sail.centre_body) if sail.opened else []
