"""The motion of the mesh and the target, by the leapfrog rule.

The frame falls freely with the launcher as it was at the throw. Tides move nothing by more than a millimetre
in that time, and are left out.
"""

import math
from typing import NamedTuple

import numpy as np

from subsystems.capture.throw.contact import FreeBody, Knots, Surface, meet, put, row
from subsystems.capture.throw.mesh import Mesh
from twin.core.jit import compiled, kernel
from twin.core.structs import Struct
from twin.dynamics.attitude import advance_rotation
from twin.geometry.vectors import ZERO, Vec, dot, norm


class Rig(Struct):
    """The threads' properties, the winches and the line."""

    time_s: float
    step_s: float
    stiffness_n_m: float
    damping_n_s_m: float
    breaking_m: float
    """The stretch at which a thread parts."""
    winding_m_s: float
    """How fast the winches shorten each thread of the drawstring."""
    shortest_m: float
    winch_n: float
    touched_s: float = math.inf
    """The winches start at the first touch."""
    line_drag_n: float
    paid_out_m: float
    recoil_m_s: Vec


class Threads(NamedTuple):
    rest_m: np.ndarray
    """Infinite once a thread has parted."""
    touches: np.ndarray
    """Of type `TOUCH`, for each cell."""


@kernel
def advance(
    rig: Rig, mesh: Mesh, knots: Knots, threads: Threads, body: FreeBody, surface: Surface, steps: int
) -> None:
    dt = rig.step_s
    positions = knots.positions_m.reshape(-1)
    velocities = knots.velocities_m_s.reshape(-1)
    for _ in range(steps):
        _pull_threads(rig, mesh, knots, threads.rest_m)
        _drag_line(rig, knots)
        for cell in range(len(mesh.cells)):
            touch = threads.touches[cell]
            if touch["due_s"] > rig.time_s:
                continue
            if not _is_whole(mesh, threads.rest_m, cell):
                touch["due_s"] = math.inf
            elif meet(body, knots, mesh.cells[cell], touch, surface, rig.time_s, dt):
                rig.touched_s = min(rig.touched_s, rig.time_s)
        for index in range(len(positions)):
            positions[index] += velocities[index] * dt
        body.position_m += body.velocity_m_s * dt
        advance_rotation(body.rotation, ZERO, ZERO, ZERO, dt)
        rig.time_s += dt


@compiled
def _is_whole(mesh: Mesh, rest_m: np.ndarray, cell: int) -> bool:
    sides = mesh.cell_threads
    return rest_m[sides[cell, 0]] + rest_m[sides[cell, 1]] + rest_m[sides[cell, 2]] < math.inf


@compiled
def _pull_threads(rig: Rig, mesh: Mesh, knots: Knots, rest_m: np.ndarray) -> None:
    """Each thread is a spring and damper that only pulls. The damper is implicit, and so stable however strong."""
    dt = rig.step_s
    positions, velocities, mobilities = knots
    winding = len(mesh.rim) if rig.time_s > rig.touched_s else 0
    for thread in range(len(rest_m)):
        first = mesh.threads[thread, 0]
        second = mesh.threads[thread, 1]
        span = row(positions, second) - row(positions, first)
        square_m2 = dot(span, span)
        if thread < winding:
            _wind(rig, rest_m, thread, math.sqrt(square_m2))
        if square_m2 <= rest_m[thread] * rest_m[thread]:
            continue
        length_m = math.sqrt(square_m2)
        stretch_m = length_m - rest_m[thread]
        if stretch_m > rig.breaking_m:
            rest_m[thread] = math.inf
            continue
        along = span / length_m
        opening_m_s = dot(row(velocities, second) - row(velocities, first), along)
        give = 1.0 + rig.damping_n_s_m * dt * (mobilities[first] + mobilities[second])
        impulse = along * (
            max(0.0, rig.stiffness_n_m * stretch_m + rig.damping_n_s_m * opening_m_s) * dt / give
        )
        put(velocities, first, row(velocities, first) + impulse * mobilities[first])
        put(velocities, second, row(velocities, second) - impulse * mobilities[second])


@compiled
def _wind(rig: Rig, rest_m: np.ndarray, thread: int, length_m: float) -> None:
    """A winch takes in thread until it stalls, and gives none back."""
    if rig.stiffness_n_m * (length_m - rest_m[thread]) < rig.winch_n:
        rest_m[thread] = max(rest_m[thread] - rig.winding_m_s * rig.step_s, rig.shortest_m)


@compiled
def _drag_line(rig: Rig, knots: Knots) -> None:
    """The spool holds the middle of the net back for as long as that draws line off it."""
    line = row(knots.positions_m, 0) - rig.recoil_m_s * rig.time_s
    length_m = norm(line)
    if length_m <= rig.paid_out_m:
        return
    rig.paid_out_m = length_m
    along = line / length_m
    velocity = row(knots.velocities_m_s, 0)
    leaving_m_s = max(0.0, dot(velocity - rig.recoil_m_s, along))
    lost_m_s = min(leaving_m_s, rig.line_drag_n * rig.step_s * knots.mobilities[0])
    put(knots.velocities_m_s, 0, velocity - along * lost_m_s)
