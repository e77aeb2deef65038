"""Where the craft should point: one body axis at one thing, and a second as near as may be to another."""

from typing import Annotated

from subsystems.adcs.estimator import align
from twin.jit import compiled
from twin.quaternions import Quat
from twin.structs import Array, Struct
from twin.vectors import Vec, cross, unit

IDLE, DAMP, POINT, TORQUE = range(4)
"""Modes: nothing, B-dot, closed-loop pointing, and a fixed torque from the wheels."""

SUN, NADIR, VELOCITY, ORBIT_NORMAL, FIXED, SIGHT = range(6)
"""Things to point at. `FIXED` is a direction in GCRF, and `SIGHT` follows the uploaded track."""

MOST_KNOTS = 64


class Aim(Struct):
    axis_body: Vec
    at: int
    direction_gcrf: Vec


class Knot(Struct):
    offset_gcrf: Vec


class Track(Struct):
    """Where guidance expects the target, at even times."""

    start_s: float
    spacing_s: float = 1.0
    count: int
    knots: Annotated[Array[Knot], MOST_KNOTS]
    correction_gcrf: Vec
    """What the camera has shown the track's direction to be off by."""


class Pointing(Struct):
    mode: int
    first: Aim
    second: Aim
    torque_body: Vec
    track: Track


@compiled
def expected_sight(track: Track, time_s: float) -> Vec:
    place = min(max((time_s - track.start_s) / track.spacing_s, 0.0), track.count - 1.0)
    index = max(0, min(int(place), track.count - 2))
    before, after = track.knots[index].offset_gcrf, track.knots[index + 1].offset_gcrf
    return unit(before + (after - before) * (place - index))


@compiled
def wanted_attitude(pointing: Pointing, time_s: float, r_gcrf: Vec, v_gcrf: Vec, sun_gcrf: Vec) -> Quat:
    first = _direction(pointing.first, pointing.track, time_s, r_gcrf, v_gcrf, sun_gcrf)
    second = _direction(pointing.second, pointing.track, time_s, r_gcrf, v_gcrf, sun_gcrf)
    return align(pointing.first.axis_body, pointing.second.axis_body, first, second)


@compiled
def _direction(aim: Aim, track: Track, time_s: float, r_gcrf: Vec, v_gcrf: Vec, sun_gcrf: Vec) -> Vec:
    if aim.at == SUN:
        return sun_gcrf - r_gcrf
    if aim.at == NADIR:
        return -r_gcrf
    if aim.at == VELOCITY:
        return v_gcrf
    if aim.at == ORBIT_NORMAL:
        return cross(r_gcrf, v_gcrf)
    if aim.at == SIGHT:
        return expected_sight(track, time_s) + track.correction_gcrf
    return aim.direction_gcrf
