"""Attitude quaternions.

The one convention: Hamilton's product, scalar last, and the quaternion of a body turns body vectors into
GCRF vectors. This is SciPy's `Rotation` convention too.
"""

import ctypes
import math
from typing import NamedTuple

from numba import types

from twin.core.jit import compiled
from twin.core.structs import storable
from twin.geometry.vectors import X_AXIS, Y_AXIS, ZERO, Mat, Vec, cross, norm, unit


class Quat(NamedTuple):
    x: float
    y: float
    z: float
    w: float


QUAT_TYPE = types.NamedUniTuple(types.float64, 4, Quat)
IDENTITY = Quat(0.0, 0.0, 0.0, 1.0)


@compiled
def compose(a: Quat, b: Quat) -> Quat:
    """The rotation `b`, then `a`."""
    return Quat(
        a.w * b.x + a.x * b.w + a.y * b.z - a.z * b.y,
        a.w * b.y - a.x * b.z + a.y * b.w + a.z * b.x,
        a.w * b.z + a.x * b.y - a.y * b.x + a.z * b.w,
        a.w * b.w - a.x * b.x - a.y * b.y - a.z * b.z,
    )


@compiled
def conjugate(q: Quat) -> Quat:
    return Quat(-q.x, -q.y, -q.z, q.w)


@compiled
def normalised(q: Quat) -> Quat:
    square = q.x * q.x + q.y * q.y + q.z * q.z + q.w * q.w
    if abs(square - 1.0) < 1e-9:  # as after every tick. The series is then exact to rounding
        return _scaled(q, 1.5 - 0.5 * square)
    return _scaled(q, 1.0 / math.sqrt(square))


@compiled
def _scaled(q: Quat, scale: float) -> Quat:
    return Quat(q.x * scale, q.y * scale, q.z * scale, q.w * scale)


@compiled
def rotate(q: Quat, v: Vec) -> Vec:
    """Body to GCRF."""
    axis = Vec(q.x, q.y, q.z)
    twice = cross(axis, v) * 2.0
    return v + twice * q.w + cross(axis, twice)


@compiled
def unrotate(q: Quat, v: Vec) -> Vec:
    """GCRF to body."""
    return rotate(conjugate(q), v)


@compiled
def from_rotation_vector(turn: Vec) -> Quat:
    square = turn.x * turn.x + turn.y * turn.y + turn.z * turn.z
    if square < 1e-3:  # the series is exact to rounding here, and most turns of one tick are this small
        scale = 0.5 - square * (1 / 48 - square * (1 / 3840))
        scalar = 1.0 - square * (1 / 8 - square * (1 / 384 - square * (1 / 46080)))
    else:
        angle = math.sqrt(square)
        scale = math.sin(0.5 * angle) / angle
        scalar = math.cos(0.5 * angle)
    return Quat(turn.x * scale, turn.y * scale, turn.z * scale, scalar)


@compiled
def rotation_vector(q: Quat) -> Vec:
    """Axis times angle, the short way round."""
    axis = Vec(q.x, q.y, q.z) * math.copysign(1.0, q.w)
    sine = norm(axis)
    if sine < 2e-3:
        return axis * (2.0 + sine * sine * (1 / 3))
    return axis * (2.0 * math.atan2(sine, abs(q.w)) / sine)


@compiled
def turned(q: Quat, turn_body: Vec) -> Quat:
    """The attitude after a turn about an axis of the body."""
    return normalised(compose(q, from_rotation_vector(turn_body)))


@compiled
def turn_between(start: Quat, end: Quat) -> Vec:
    """The turn, in body axes, that leads from one attitude to another."""
    return rotation_vector(compose(conjugate(start), end))


@compiled
def from_axes(axes: Mat) -> Quat:
    """The attitude of a frame whose axes, in GCRF, are the rows (Shepperd 1978)."""
    x, y, z = axes
    trace = x.x + y.y + z.z
    if trace >= max(x.x, y.y, z.z):
        q = Quat(y.z - z.y, z.x - x.z, x.y - y.x, 1.0 + trace)
    elif x.x >= max(y.y, z.z):
        q = Quat(1.0 + 2.0 * x.x - trace, x.y + y.x, z.x + x.z, y.z - z.y)
    elif y.y >= z.z:
        q = Quat(x.y + y.x, 1.0 + 2.0 * y.y - trace, y.z + z.y, z.x - x.z)
    else:
        q = Quat(z.x + x.z, y.z + z.y, 1.0 + 2.0 * z.z - trace, x.y - y.x)
    return normalised(q)


@compiled
def triad(first: Vec, second: Vec) -> Quat:
    """The attitude of the frame with x along `first` and y in its plane with `second` (Black 1964)."""
    x = unit(first)
    z = cross(x, second)
    if z == ZERO:
        z = cross(x, X_AXIS if abs(x.x) < 0.5 else Y_AXIS)
    z = unit(z)
    return from_axes(Mat(x, cross(z, x), z))


@compiled
def align(first_body: Vec, second_body: Vec, first_gcrf: Vec, second_gcrf: Vec) -> Quat:
    """The attitude that matches the first pair of directions exactly, and the second as well as it can."""
    return compose(triad(first_gcrf, second_gcrf), conjugate(triad(first_body, second_body)))


storable(Quat, ctypes.c_double * 4, QUAT_TYPE, lambda stored: Quat(*stored[:]))
