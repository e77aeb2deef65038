"""The net as designed, and the mesh that stands for it.

The mesh is a hexagon of triangles. Each of its threads stands for a strip of the real, finer netting. A weight sits
at each corner, the rim is the drawstring, and the line is tied to the middle, which is knot 0.
"""

import math
from dataclasses import dataclass
from functools import cache
from itertools import combinations
from typing import NamedTuple

import numpy as np

CORNERS = 6
RINGS = 6


@dataclass(frozen=True)
class NetDesign:
    mass_kg: float
    diameter_m: float
    speed_m_s: float
    opening_angle_rad: float
    weights_share: float
    mesh_m: float
    toughness_j_kg: float
    friction: float
    closing_s: float
    winch_n: float
    line_drag_n: float
    reach_m: float
    """The length of line at which the brake comes on."""


class Mesh(NamedTuple):
    flat: np.ndarray
    """Each knot's place in the open net, whose corners lie on the unit circle of the y-z plane."""
    threads: np.ndarray
    """Pairs of knots. Those of the drawstring come first."""
    cells: np.ndarray
    """Three knots each, all in the same sense."""
    cell_threads: np.ndarray
    rim: np.ndarray
    """In order round the mouth."""
    corners: np.ndarray


@cache
def hexagon(rings: int) -> Mesh:
    span = range(-rings, rings + 1)
    places = sorted(((q, r) for q in span for r in span if abs(q + r) <= rings), key=_ring_and_angle)
    knot = {place: number for number, place in enumerate(places)}
    triangles = [((q, r), (q + 1, r), third) for q, r in places for third in ((q, r + 1), (q + 1, r - 1))]
    triangles = [each if each[2][1] > each[0][1] else each[::-1] for each in triangles]
    cells = [[knot[place] for place in each] for each in triangles if set(each) <= knot.keys()]
    rim = np.arange(len(places) - CORNERS * rings, len(places))
    pairs = {pair for cell in cells for pair in combinations(sorted(cell), 2)}
    drawstring = [tuple(sorted(pair)) for pair in zip(rim.tolist(), np.roll(rim, -1).tolist(), strict=True)]
    threads = {pair: number for number, pair in enumerate([*drawstring, *sorted(pairs - set(drawstring))])}
    return Mesh(
        flat=np.array([(0.0, *_plane(place)) for place in places]) / rings,
        threads=np.array(list(threads), np.uint32),
        cells=np.array(cells, np.uint32),
        cell_threads=np.array(
            [[threads[pair] for pair in combinations(sorted(c), 2)] for c in cells], np.uint32
        ),
        rim=rim,
        corners=rim[::rings],
    )


def rings_of(knots: int) -> int:
    """A hexagon of n rings has 1 + 3 n (n + 1) knots."""
    return math.isqrt(knots // 3)


def knot_masses_kg(design: NetDesign, mesh: Mesh) -> np.ndarray:
    """Each cell gives a third of its netting to each of its knots."""
    netting_kg = design.mass_kg * (1 - design.weights_share)
    masses_kg = np.bincount(mesh.cells.ravel()) * (netting_kg / mesh.cells.size)
    masses_kg[mesh.corners] += design.mass_kg * design.weights_share / CORNERS
    return masses_kg


def _plane(place: tuple[int, int]) -> tuple[float, float]:
    q, r = place
    return q + r / 2, r * math.sqrt(3) / 2


def _ring_and_angle(place: tuple[int, int]) -> tuple[int, float]:
    q, r = place
    y, z = _plane(place)
    return max(abs(q), abs(r), abs(q + r)), math.atan2(z, y) % math.tau
