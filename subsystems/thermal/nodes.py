"""A node of the thermal network, and the places of the nodes in it."""

from twin.core.structs import Struct
from twin.geometry.vectors import Vec

CORE_NODE, BATTERY_NODE, FIRST_WALL, FIRST_WING = 0, 1, 2, 8
"""Places in the tree. Each wing is two nodes: its hinge, then its panel."""
MOST_NODES = 32
ALUMINIUM_J_KG_K = 960.0


class Node(Struct):
    parent: int
    conductance_w_k: float
    """To the parent."""
    capacity_j_k: float
    area_m2: float
    """Of one side, if it is outside."""
    sides: int
    normal_body: Vec
    absorptivity: float
    emissivity: float

    temperature_k: float
    heat_w: float
    """All that it takes in during the coming step, conduction apart."""
    radiated_w: float
    slope_w_k: float
    """Of the radiation, with the temperature."""
    pivot_w_k: float
    drive_w: float
