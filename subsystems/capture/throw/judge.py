"""Watching a throw, and saying how it ended. It needs only the places of the knots, so it can judge any engine's."""

import math
from dataclasses import dataclass, field
from enum import StrEnum
from typing import NamedTuple

import numpy as np

from subsystems.capture.throw.contact import FreeBody, row
from subsystems.capture.throw.mesh import Mesh, NetDesign, knot_masses_kg
from twin.core.jit import kernel
from twin.geometry.quaternions import Quat, unrotate
from twin.geometry.solids import Solid, corner_m, support_m
from twin.geometry.vectors import Vec, cross, dot, norm

_ENCLOSED = 0.75
"""A target is caught if the netting covers this share of its sky when the winches have done."""
_WRAPPED = 0.95
"""With this share covered, the weights have met behind it. Real ones would tangle there, and these cannot."""
_ENTERED = 0.55
_SHUT = 0.05
"""Of the rim's open length."""
_PATIENCE = 1.5
"""In closing times."""
_STALLED = 0.05
"""Of the launch speed."""
_ACROSS = [
    Vec(0.0, math.cos(angle), math.sin(angle)) for angle in np.linspace(0, math.pi, 12, endpoint=False)
]


class Ending(StrEnum):
    CAUGHT = "caught"
    MISSED = "missed"
    FELL_SHORT = "fell short"
    TOO_WIDE = "too wide"
    REBOUNDED = "rebounded"
    SLIPPED = "slipped off"
    TORN = "torn"
    FELL_THROUGH = "fell through"


class Snapshot(NamedTuple):
    time_s: float
    knots_m: np.ndarray
    target_m: Vec
    attitude: Quat
    whole: np.ndarray
    """Of each thread."""


@dataclass
class Judge:
    design: NetDesign
    mesh: Mesh
    frames: list[Snapshot] = field(default_factory=list)
    widest_m: float = 0.0
    """The mouth's greatest width, across its corners."""
    mouth_m: float = 0.0
    target_width_m: float = 0.0
    """These two are as the mouth came to the target."""
    flown_m: float = 0.0
    _arrived: bool = False
    _most_covered: float = 0.0

    def __post_init__(self) -> None:
        self._shares = knot_masses_kg(self.design, self.mesh) / self.design.mass_kg

    def watch(
        self, time_s: float, knots_m: np.ndarray, body: FreeBody, whole: np.ndarray, touched_s: float
    ) -> Ending | None:
        """Take in one frame. Returns the ending, once there is one."""
        before_m, before_s = self.flown_m, self.frames[-1].time_s if self.frames else -math.inf
        self.frames.append(Snapshot(time_s, knots_m.copy(), body.position_m, body.rotation.attitude, whole))
        self.flown_m = float(self._shares @ knots_m[:, 0])
        mouth_m, mouth_ahead_m, rim_m = _mouth(knots_m, self.mesh)
        self.widest_m = max(self.widest_m, mouth_m)
        solid = Solid(body.half_m, body.is_cylinder)
        if not self._arrived and (touched_s <= time_s or mouth_ahead_m >= body.position_m.x):
            self._arrived = True
            self.mouth_m = mouth_m
            self.target_width_m = 2 * max(
                support_m(solid, unrotate(body.rotation.attitude, d)) for d in _ACROSS
            )
        if touched_s <= time_s:
            covered = abs(_sky_covered(knots_m, self.mesh, whole, body.position_m))
            self._most_covered = max(self._most_covered, covered)
            shut = rim_m < _SHUT * 3 * self.design.diameter_m or covered >= _WRAPPED
            if time_s > touched_s + (1 if shut else _PATIENCE) * self.design.closing_s:
                return self._after_contact(covered, whole, solid)
            return None
        if (
            knots_m[:, 0].min() > body.position_m.x + corner_m(solid)
            and self._arrived
            and body.position_m.x > 0
        ):
            near = math.hypot(body.position_m.y, body.position_m.z) < self.mouth_m / 2
            return Ending.TORN if near and not whole.all() else Ending.MISSED
        stalled = self.frames[1:] and self.flown_m - before_m < _STALLED * self.design.speed_m_s * (
            time_s - before_s
        )
        return Ending.FELL_SHORT if stalled or self.flown_m >= self.design.reach_m else None

    def _after_contact(self, covered: float, whole: np.ndarray, solid: Solid) -> Ending:
        if covered >= _ENCLOSED:
            return Ending.FELL_THROUGH if 2 * max(solid.half_m) < self.design.mesh_m else Ending.CAUGHT
        if not whole.all():
            return Ending.TORN
        half_girth_m = 2 * (max(solid.half_m) + min(solid.half_m))
        if self.target_width_m > self.mouth_m or half_girth_m > self.design.diameter_m / 2:
            return Ending.TOO_WIDE
        return Ending.SLIPPED if self._most_covered >= _ENTERED else Ending.REBOUNDED


@kernel
def _mouth(knots_m: np.ndarray, mesh: Mesh) -> tuple[float, float, float]:
    """Its mean width across the corners, how far it has come, and the length of its rim."""
    corners, rim = mesh.corners, mesh.rim
    width_m = ahead_m = rim_m = 0.0
    for index in range(len(corners)):
        opposite = corners[index - len(corners) // 2]
        width_m += norm(row(knots_m, corners[index]) - row(knots_m, opposite)) / len(corners)
        ahead_m += knots_m[corners[index], 0] / len(corners)
    for index in range(len(rim)):
        rim_m += norm(row(knots_m, rim[index]) - row(knots_m, rim[index - 1]))
    return width_m, ahead_m, rim_m


@kernel
def _sky_covered(knots_m: np.ndarray, mesh: Mesh, whole: np.ndarray, point: Vec) -> float:
    """The signed solid angle of the whole cells, over 4π (Van Oosterom and Strackee 1983). Folds cancel."""
    total = 0.0
    for cell in range(len(mesh.cells)):
        sides = mesh.cell_threads[cell]
        if whole[sides[0]] and whole[sides[1]] and whole[sides[2]]:
            a = row(knots_m, mesh.cells[cell, 0]) - point
            b = row(knots_m, mesh.cells[cell, 1]) - point
            c = row(knots_m, mesh.cells[cell, 2]) - point
            spread = (
                norm(a) * norm(b) * norm(c) + dot(a, b) * norm(c) + dot(b, c) * norm(a) + dot(c, a) * norm(b)
            )
            total += math.atan2(dot(a, cross(b, c)), spread)
    return total / (2.0 * math.pi)
