"""The drag sail: a flat membrane behind the craft."""

from subsystems.failure_modes import failure_mode, times
from twin.dynamics.surfaces import Face, plate_faces
from twin.structs import Struct
from twin.vectors import Vec

failure_mode("sail.no_deploy", "disposal", "The booms do not release.", {"sail.extent": 0.0})
failure_mode("sail.partial", "disposal", "It opens to 30 % of its area.", {"sail.extent": times(0.3)})
failure_mode("sail.early", "disposal", "It opens by itself.", {"sail.triggered": True}, duration_s=1.0)
failure_mode("sail.torn", "disposal", "20 % of the membrane is left.", {"sail.membrane": times(0.2)})


class Sail(Struct):
    extent: float = 1.0
    """How far the booms go when they are let go, as a share of the area."""
    membrane: float = 1.0
    triggered: bool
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
    area_m2 = sail.area_m2 * sail.opened * sail.membrane
    return plate_faces(area_m2, sail.normal_body, sail.centre_body) if area_m2 else []
