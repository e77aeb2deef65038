"""Flying one throw, from the launcher to its ending. The net leaves the origin along +x."""

import math
from dataclasses import dataclass

import numpy as np

from subsystems.capture.throw.contact import TOUCH, FreeBody, Knots, Surface
from subsystems.capture.throw.judge import Ending, Judge
from subsystems.capture.throw.mesh import RINGS, Mesh, NetDesign, hexagon, knot_masses_kg
from subsystems.capture.throw.motion import Rig, Threads, advance
from twin.geometry.solids import Solid, corner_m
from twin.geometry.vectors import ZERO, Vec, norm

PACKED = 0.02
"""The size of the net in its canister, and of the drawn mouth, as shares of the open net's."""
SKIN = 0.005
"""Of the diameter."""
FRAMES_A_DIAMETER = 20
_WAVE_RATIO, _RIM_WAVE_RATIO = 50.0, 10.0
"""Waves run along the threads this much faster than the net flies, and than the target's rim turns. A real fibre's
are faster still, which would shorten the step and change little else."""
_RELAXATION = 0.005
"""The threads' damping over their stiffness, as a share of the time in which the net flies its diameter."""
_COURANT = 0.15
_MOST_STEPS = 150_000


@dataclass(frozen=True)
class Resolution:
    rings: int = RINGS
    step: float = 1.0
    stiffness: float = 1.0
    damping: float = 1.0
    """These three multiply the usual values."""


@dataclass(frozen=True)
class Thrown:
    ending: Ending
    seen: Judge
    body: FreeBody
    """The target at the end."""
    touched: bool


def launched(design: NetDesign, mesh: Mesh) -> Knots:
    """The pack leaves at the net's speed, and the weights are fired outwards from it."""
    velocities_m_s = np.tile([design.speed_m_s, 0.0, 0.0], (len(mesh.flat), 1))
    velocities_m_s[mesh.corners] += (
        mesh.flat[mesh.corners] * design.speed_m_s * math.tan(design.opening_angle_rad)
    )
    return Knots(
        mesh.flat * (PACKED * design.diameter_m / 2), velocities_m_s, 1 / knot_masses_kg(design, mesh)
    )


class NetFlight:
    """A net and a target in motion. `torn` cuts every thread that does not run from the middle to a corner."""

    def __init__(
        self,
        design: NetDesign,
        body: FreeBody,
        recoil_m_s: Vec = ZERO,
        torn: bool = False,
        resolution: Resolution = Resolution(),
    ) -> None:
        self.mesh = mesh = hexagon(resolution.rings)
        self.body = body.copy()
        self.knots = launched(design, mesh)
        thread_m = design.diameter_m / 2 / resolution.rings
        self.threads = Threads(np.full(len(mesh.threads), thread_m), np.zeros(len(mesh.cells), TOUCH))
        self.threads.touches["shares"] = 1 / 3
        if torn:
            self.threads.rest_m[len(mesh.rim) :][~_ribs(mesh)[len(mesh.rim) :]] = math.inf
        crossing_s = design.diameter_m / design.speed_m_s
        wave_m_s = _wave_m_s(design, body) * math.sqrt(resolution.stiffness)
        thread_kg = design.mass_kg * (1 - design.weights_share) * 2 / mesh.cells.size
        stiffness_n_m = thread_kg * (wave_m_s / thread_m) ** 2
        self._frame_s = min(crossing_s, 2 * design.closing_s) / FRAMES_A_DIAMETER
        self._frame_s = max(self._frame_s, _longest_s(design, body) / 1000)
        self._steps = math.ceil(self._frame_s * wave_m_s / (_COURANT * thread_m * resolution.step))
        self.rig = Rig(
            step_s=self._frame_s / self._steps,
            stiffness_n_m=stiffness_n_m,
            damping_n_s_m=stiffness_n_m * _RELAXATION * crossing_s * resolution.damping,
            breaking_m=thread_m * math.sqrt(2 * design.toughness_j_kg) / wave_m_s,
            winding_m_s=thread_m / design.closing_s,
            shortest_m=PACKED * thread_m,
            winch_n=design.winch_n,
            line_drag_n=design.line_drag_n,
            recoil_m_s=recoil_m_s,
        )
        whip_m_s = 2 * max(design.speed_m_s, design.diameter_m / design.closing_s)
        self._surface = Surface(SKIN * design.diameter_m, design.friction, whip_m_s)

    def advance(self) -> None:
        """By one frame."""
        advance(self.rig, self.mesh, self.knots, self.threads, self.body, self._surface, self._steps)


def throw(
    design: NetDesign,
    body: FreeBody,
    recoil_m_s: Vec = ZERO,
    torn: bool = False,
    resolution: Resolution = Resolution(),
) -> Thrown:
    flight = NetFlight(design, body, recoil_m_s, torn, resolution)
    judge = Judge(design, flight.mesh)
    rig = flight.rig
    while True:
        whole = flight.threads.rest_m < math.inf
        if ending := judge.watch(rig.time_s, flight.knots.positions_m, flight.body, whole, rig.touched_s):
            return Thrown(ending, judge, flight.body, rig.touched_s < math.inf)
        flight.advance()


def _longest_s(design: NetDesign, body: FreeBody) -> float:
    flight_m = min(design.reach_m, norm(body.position_m) + design.diameter_m)
    return flight_m / design.speed_m_s + 2 * design.closing_s


def _wave_m_s(design: NetDesign, body: FreeBody) -> float:
    rim_m_s = norm(body.rotation.omega_body) * corner_m(Solid(body.half_m, body.is_cylinder))
    wanted_m_s = max(_WAVE_RATIO * design.speed_m_s, _RIM_WAVE_RATIO * (rim_m_s + norm(body.velocity_m_s)))
    return min(
        wanted_m_s, _MOST_STEPS * _COURANT * design.diameter_m / (2 * RINGS) / _longest_s(design, body)
    )


def _ribs(mesh: Mesh) -> np.ndarray:
    """Whether each thread lies on a line from the middle to a corner."""
    first, second = mesh.flat[mesh.threads.T]
    return np.linalg.norm(np.cross(first, second), axis=1) < 1e-9
