"""The line from an illuminator to the craft through up to two minutes, and the closest passes of an object to it."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from twin.astro.constants import MU_EARTH_M3_S2
from twin.core.jit import compiled, kernel
from twin.dynamics.forces import oblate_gravity
from twin.geometry.vectors import Z_AXIS, Vec, dot, norm

BASELINE = np.dtype(
    [
        ("time_s", "f8"),
        ("from_s", "f8"),  # this and the next count from the time of the states
        ("to_s", "f8"),
        ("illuminator", "i8"),
        ("craft", "f8", (2, 3)),  # position and velocity in TEME
        ("source", "f8", (2, 3)),
    ]
)
PASS = np.dtype(
    [
        ("candidate", "i8"),
        ("time_s", "f8"),
        ("miss_m", "f8"),
        ("craft", "f8", (2, 3)),
        ("source", "f8", (2, 3)),
        ("target", "f8", (2, 3)),
    ]
)
FASTEST_M_S = 19_500.0
"""No two things in Earth orbit, above the air, close faster."""
_SHORTEST_STRIDE_S = 2.0
_BISECTIONS = 24


class TaylorArc(NamedTuple):
    """A short piece of an orbit as a Taylor series. It errs by metres in a minute."""

    r: Vec
    v: Vec
    acceleration: Vec
    jerk: Vec
    snap: Vec


@compiled
def row_vec(rows: NDArray[np.float64], index: int) -> Vec:
    return Vec(rows[index, 0], rows[index, 1], rows[index, 2])


@compiled
def arc_through(r: Vec, v: Vec) -> TaylorArc:
    gravity = oblate_gravity(Z_AXIS, r)
    spring = MU_EARTH_M3_S2 / norm(r) ** 3
    return TaylorArc(r, v, gravity, (r * (3.0 * dot(r, v) / dot(r, r)) - v) * spring, gravity * -spring)


@compiled
def arc_of(state: NDArray[np.float64]) -> TaylorArc:
    return arc_through(row_vec(state, 0), row_vec(state, 1))


@compiled
def along(arc: TaylorArc, t: float) -> tuple[Vec, Vec]:
    r = arc.r + (arc.v + (arc.acceleration + (arc.jerk + arc.snap * (t / 4.0)) * (t / 3.0)) * (t / 2.0)) * t
    return r, arc.v + (arc.acceleration + (arc.jerk + arc.snap * (t / 3.0)) * (t / 2.0)) * t


@compiled
def gap(craft: TaylorArc, source: TaylorArc, target: TaylorArc, t: float) -> tuple[float, bool]:
    """The target's distance from the line between the two others, and whether that is growing."""
    start, start_v = along(craft, t)
    end, end_v = along(source, t)
    r, v = along(target, t)
    line = end - start
    share = min(max(dot(r - start, line) / dot(line, line), 0.0), 1.0)
    offset = r - start - line * share
    return norm(offset), dot(offset, v - start_v - (end_v - start_v) * share) >= 0.0


@compiled
def stride_s(distance_m: float, within_m: float) -> float:
    """A step that cannot carry the target into the corridor unseen, or else a short one."""
    return max((distance_m - within_m) / FASTEST_M_S, _SHORTEST_STRIDE_S)


@kernel
def closest_passes(
    baselines: NDArray[Any], targets: NDArray[np.float64], corridor_m: float, out: NDArray[Any]
) -> int:
    """Each least distance of each target from its baseline that is within the corridor. Returns how many.

    A pass is found from the turn of the distance, so it is found however brief it is.
    """
    count = 0
    for index in range(len(baselines)):
        line = baselines[index]
        craft = arc_of(line["craft"])
        source = arc_of(line["source"])
        target = arc_of(targets[index])
        t = line["from_s"]
        distance_m, was_growing = gap(craft, source, target, t)
        while t < line["to_s"]:
            before = t
            t = min(t + stride_s(distance_m, corridor_m), line["to_s"])
            distance_m, growing = gap(craft, source, target, t)
            if growing and not was_growing:
                nearest = _turning_point(craft, source, target, before, t)
                miss_m = gap(craft, source, target, nearest)[0]
                if miss_m <= corridor_m and count < len(out):
                    found = out[count]
                    found["candidate"] = index
                    found["time_s"] = line["time_s"] + nearest
                    found["miss_m"] = miss_m
                    _write(found["craft"], craft, nearest)
                    _write(found["source"], source, nearest)
                    _write(found["target"], target, nearest)
                    count += 1
            was_growing = growing
    return count


@compiled
def _turning_point(
    craft: TaylorArc, source: TaylorArc, target: TaylorArc, early: float, late: float
) -> float:
    for _ in range(_BISECTIONS):
        middle = 0.5 * (early + late)
        early, late = (early, middle) if gap(craft, source, target, middle)[1] else (middle, late)
    return 0.5 * (early + late)


@compiled
def _write(state: NDArray[np.float64], arc: TaylorArc, t: float) -> None:
    r, v = along(arc, t)
    for axis in range(3):
        state[0, axis] = r[axis]
        state[1, axis] = v[axis]
