"""The kernels of screening: they find each minimum of a pair's distance that may be within reach.

States come in the shape (objects, steps, 6), and a cubic joins each to the next. Every test allows for how far that
cubic may be from the true path, so none drops an approach. NaN marks an object that is down.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from twin.astro.constants import MU_EARTH_M3_S2
from twin.core.arrays import Floats
from twin.core.jit import compiled, kernel
from twin.geometry.vectors import Vec, dot, norm

SLICE_S = 20.0
"""Within this a relative path is straight to `_BEND_M`."""
_BEND_M = 100.0
_FASTEST_M_S = 23e3
"""Of one bound object past another."""
_CELLS = 64
"""Along each axis. Space is folded onto the grid, which costs a few more tests and no memory."""

Found = NDArray[np.float64]
"""Rows of two objects and a time in steps. A kernel returns how many it had, even if they did not fit."""


@compiled
def _position(states: Floats, row: int, step: int) -> Vec:
    return Vec(states[row, step, 0], states[row, step, 1], states[row, step, 2])


@compiled
def _velocity(states: Floats, row: int, step: int) -> Vec:
    return Vec(states[row, step, 3], states[row, step, 4], states[row, step, 5])


@compiled
def _on_cubic(states: Floats, row: int, step: int, step_s: float, share: float) -> tuple[Vec, Vec]:
    start, chord = (
        _position(states, row, step),
        _position(states, row, step + 1) - _position(states, row, step),
    )
    early, late = (
        _velocity(states, row, step) * step_s - chord,
        _velocity(states, row, step + 1) * step_s - chord,
    )
    rest = 1.0 - share
    return (
        start + chord * share + (early * rest - late * share) * (share * rest),
        (chord + early * (rest * (1.0 - 3.0 * share)) + late * (share * (3.0 * share - 2.0))) / step_s,
    )


@compiled
def _slack_m(states: Floats, row: int, step: int, step_s: float) -> float:
    """The cubic's bound from the fourth derivative at the perigee, and its error where the ends are not one coast's."""
    r, v = _position(states, row, step), _velocity(states, row, step)
    r_end, v_end = _position(states, row, step + 1), _velocity(states, row, step + 1)
    lowest_m = min(norm(r), norm(r_end))
    if dot(r, v) < 0.0 < dot(r_end, v_end):
        lowest_m += dot(r, v) / norm(r) * step_s / 2
    lowest_m = max(lowest_m, 6.4e6)
    gravity = MU_EARTH_M3_S2 / lowest_m**2
    bound = (
        gravity
        * max(3.0 * max(dot(v, v), dot(v_end, v_end)) / lowest_m - 2.0 * gravity, 2.0 * gravity)
        / lowest_m
    )
    turn = (r_end / norm(r_end) ** 3 - r / norm(r) ** 3) * MU_EARTH_M3_S2
    defect = r_end - r - (v + v_end) * (step_s / 2) - turn * (step_s**2 / 12)
    return bound * step_s**4 / 384 + 0.5 * norm(defect)


@compiled
def _may_meet(apart: Vec, closing: Vec, slice_s: float, reach_m: float) -> bool:
    """From the middle of a slice."""
    when_s = min(max(-dot(apart, closing) / (dot(closing, closing) + 1e-30), -slice_s / 2), slice_s / 2)
    nearest = apart + closing * when_s
    return dot(nearest, nearest) < (reach_m + _BEND_M) ** 2


@compiled
def _parting(states: Floats, first: int, second: int, step: int, step_s: float, share: float) -> float:
    r_first, v_first = _on_cubic(states, first, step, step_s, share)
    r_second, v_second = _on_cubic(states, second, step, step_s, share)
    return dot(r_second - r_first, v_second - v_first)


@compiled
def _note_minimum(
    states: Floats,
    first: int,
    second: int,
    step: int,
    step_s: float,
    early: float,
    late: float,
    found: Found,
    count: int,
) -> int:
    """If the two stop closing between these shares of the step."""
    if (
        not _parting(states, first, second, step, step_s, early)
        < 0.0
        <= _parting(states, first, second, step, step_s, late)
    ):
        return count
    for _ in range(12):
        middle = (early + late) / 2
        if _parting(states, first, second, step, step_s, middle) < 0.0:
            early = middle
        else:
            late = middle
    if count < len(found):
        found[count, 0], found[count, 1], found[count, 2] = first, second, step + late
    return count + 1


@kernel
def sift_one(states: Floats, step_s: float, within_m: float, found: Found) -> int:
    """The first object against each of the others."""
    slices, count = math.ceil(step_s / SLICE_S), 0
    for row in range(1, states.shape[0]):
        for step in range(states.shape[1] - 1):
            ends_m = norm(_position(states, row, step) - _position(states, 0, step))
            ends_m += norm(_position(states, row, step + 1) - _position(states, 0, step + 1))
            if (
                not ends_m
                < (norm(_velocity(states, row, step)) + norm(_velocity(states, 0, step))) * 1.5 * step_s
                + 2 * within_m
            ):
                continue
            reach_m = within_m + _slack_m(states, 0, step, step_s) + _slack_m(states, row, step, step_s)
            part = 0
            while part < slices:
                r, v = _on_cubic(states, 0, step, step_s, (part + 0.5) / slices)
                r_other, v_other = _on_cubic(states, row, step, step_s, (part + 0.5) / slices)
                if _may_meet(r_other - r, v_other - v, step_s / slices, reach_m):
                    count = _note_minimum(
                        states, 0, row, step, step_s, part / slices, (part + 1) / slices, found, count
                    )
                part += max(1, int((norm(r_other - r) - reach_m) / (_FASTEST_M_S * step_s / slices)))
    return count


@kernel
def sift_all(states: Floats, step_s: float, within_m: float, found: Found) -> int:
    """Every pair. In each slice the objects are put in a grid, and only those in touching cells are compared."""
    objects, slices, count = states.shape[0], math.ceil(step_s / SLICE_S), 0
    now, slacks_m = np.empty((objects, 1, 6)), np.empty(objects)
    heads, links, cells = (
        np.full(_CELLS**3, -1, np.int32),
        np.empty(objects, np.int32),
        np.empty((objects, 3), np.int32),
    )
    for step in range(states.shape[1] - 1):
        for each in range(objects):
            slacks_m[each] = _slack_m(states, each, step, step_s)
        aloft: Any = np.nonzero(np.isfinite(slacks_m))[0]
        for part in range(slices):
            sweep_m = 0.0
            for row in aloft:
                r, v = _on_cubic(states, row, step, step_s, (part + 0.5) / slices)
                for axis in range(3):
                    now[row, 0, axis], now[row, 0, 3 + axis] = r[axis], v[axis]
                sweep_m = max(sweep_m, norm(v) * step_s / slices + 2 * slacks_m[row])
            for row in aloft:
                for axis in range(3):
                    cells[row, axis] = math.floor(now[row, 0, axis] / (sweep_m + within_m + _BEND_M))
                cell = _cell(cells, row, 13)
                links[row] = heads[cell]
                heads[cell] = row
            for row in aloft:
                r, v = _position(now, row, 0), _velocity(now, row, 0)
                for beside in range(13, 27):  # its own cell, and half of those around it
                    other = links[row] if beside == 13 else heads[_cell(cells, row, beside)]
                    while other >= 0:
                        reach_m = within_m + slacks_m[row] + slacks_m[other]
                        if _may_meet(
                            _position(now, other, 0) - r,
                            _velocity(now, other, 0) - v,
                            step_s / slices,
                            reach_m,
                        ):
                            count = _note_minimum(
                                states,
                                row,
                                other,
                                step,
                                step_s,
                                part / slices,
                                (part + 1) / slices,
                                found,
                                count,
                            )
                        other = links[other]
            for row in aloft:
                heads[_cell(cells, row, 13)] = -1
    return count


@compiled
def _cell(cells: NDArray[np.int32], row: int, beside: int) -> int:
    """Of the 27 about an object's own, which is the thirteenth."""
    x = (cells[row, 0] + beside // 9 - 1) & (_CELLS - 1)
    y = (cells[row, 1] + beside // 3 % 3 - 1) & (_CELLS - 1)
    return (x * _CELLS + y) * _CELLS + ((cells[row, 2] + beside % 3 - 1) & (_CELLS - 1))
