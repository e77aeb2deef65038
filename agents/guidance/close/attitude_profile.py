"""The chaser's attitude along a path.

The camera stays on the target, so two angles follow from the position. The third, the roll, is the cubic in time
that joins its ends, which is the one of least squared torque.
"""

import math
from typing import NamedTuple

import numpy as np

from twin.core.jit import compiled, kernel
from twin.geometry.quaternions import Quat, compose, normalised, rotate, turn_between, turned, unrotate
from twin.geometry.vectors import X_AXIS, Vec, cross, dot, unit


class Turning(NamedTuple):
    attitudes: np.ndarray
    omegas_body: np.ndarray
    alphas_body: np.ndarray


def face_target(
    motion: np.ndarray,
    step_s: float,
    first: Quat,
    first_roll_rad_s: float,
    last: Quat | None,
    last_roll_rad_s: float,
) -> Turning:
    """`motion` has rows of position, velocity and acceleration. With no last attitude, the roll ends anywhere."""
    count = len(motion)
    out = Turning(np.empty((count, 4)), np.empty((count, 3)), np.empty((count, 3)))
    _face(motion, step_s, first, first_roll_rad_s, last or first, last_roll_rad_s, last is not None, *out)
    return out


@kernel
def _face(
    motion: np.ndarray,
    step_s: float,
    first: Quat,
    first_roll: float,
    last: Quat,
    last_roll: float,
    matched: bool,
    attitudes: np.ndarray,
    omegas: np.ndarray,
    alphas: np.ndarray,
) -> None:
    span_s = step_s * (len(motion) - 1)
    unrolled = first
    extra = 0.0
    if matched:
        for index in range(len(motion)):
            unrolled = _swung(unrolled, _part(motion[index], 0))
        extra = turn_between(unrolled, last).x - 0.5 * (first_roll + last_roll) * span_s
        extra = (extra + math.pi) % math.tau - math.pi
    unrolled = first
    gain = last_roll - first_roll
    for index in range(len(motion)):
        r = _part(motion[index], 0)
        v = _part(motion[index], 3)
        a = _part(motion[index], 6)
        unrolled = _swung(unrolled, r)
        s = index * step_s / span_s
        roll = span_s * s * (first_roll + 0.5 * gain * s) + extra * s * s * (3.0 - 2.0 * s)
        roll_rate = first_roll + gain * s + 6.0 * extra * s * (1.0 - s) / span_s
        roll_push = (gain + 6.0 * extra * (1.0 - 2.0 * s) / span_s) / span_s
        attitude = turned(unrolled, X_AXIS * roll)
        sight = -unit(r)
        swing = cross(r, v) / dot(r, r)
        swing_push = (cross(r, a) - swing * (2.0 * dot(r, v))) / dot(r, r)
        omega = unrotate(attitude, swing + sight * roll_rate)
        alpha = unrotate(attitude, swing_push + sight * roll_push + cross(swing, sight) * roll_rate)
        for i in range(3):
            attitudes[index, i] = attitude[i]
            omegas[index, i] = omega[i]
            alphas[index, i] = alpha[i]
        attitudes[index, 3] = attitude.w


@compiled
def _swung(attitude: Quat, offset: Vec) -> Quat:
    """After the least turn that puts the x axis on the target."""
    now = rotate(attitude, X_AXIS)
    wanted = -unit(offset)
    axis = cross(now, wanted)
    return normalised(compose(Quat(axis.x, axis.y, axis.z, 1.0 + 1e-12 + dot(now, wanted)), attitude))


@compiled
def _part(row: np.ndarray, first: int) -> Vec:
    return Vec(row[first], row[first + 1], row[first + 2])
