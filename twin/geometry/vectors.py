"""Three-vectors and 3 × 3 matrices as values, with the same operators in Python and in kernels.

They are named tuples, so a kernel keeps them in registers and allocates nothing.
"""

from __future__ import annotations

import ctypes
import math
import operator
from collections.abc import Iterable
from typing import Any, NamedTuple

from numba import types

from twin.core.compiling.operators import make_operator
from twin.core.jit import compiled
from twin.core.structs import storable


class Vec(NamedTuple):
    """A three-vector. Its parts must be floats: write `Vec(0.0, 0.0, 1.0)`, or use `vec`."""

    x: float
    y: float
    z: float

    def __add__(a, b: Vec) -> Vec:  # type: ignore[override]
        return Vec(a.x + b.x, a.y + b.y, a.z + b.z)

    def __sub__(a, b: Vec) -> Vec:
        return Vec(a.x - b.x, a.y - b.y, a.z - b.z)

    def __mul__(a, b: float) -> Vec:  # type: ignore[override]
        return Vec(a.x * b, a.y * b, a.z * b)

    def __rmul__(a, b: float) -> Vec:  # type: ignore[override]
        return a * b

    def __truediv__(a, b: float) -> Vec:
        return a * (1.0 / b)

    def __neg__(a) -> Vec:
        return Vec(-a.x, -a.y, -a.z)


Vec.__array_ufunc__ = None  # type: ignore[attr-defined]  # so that a numpy scalar times a Vec is a Vec


class Mat(NamedTuple):
    """A 3 × 3 matrix, by rows. `m @ v` applies it to a vector; `product` multiplies two."""

    x: Vec
    y: Vec
    z: Vec

    def __add__(a, b: Mat) -> Mat:  # type: ignore[override]
        return Mat(a.x + b.x, a.y + b.y, a.z + b.z)

    def __sub__(a, b: Mat) -> Mat:
        return Mat(a.x - b.x, a.y - b.y, a.z - b.z)

    def __mul__(a, b: float) -> Mat:  # type: ignore[override]
        return Mat(a.x * b, a.y * b, a.z * b)

    def __matmul__(a, b: Vec) -> Vec:
        return Vec(dot(a.x, b), dot(a.y, b), dot(a.z, b))


VEC_TYPE = types.NamedUniTuple(types.float64, 3, Vec)
MAT_TYPE = types.NamedUniTuple(VEC_TYPE, 3, Mat)

ZERO = Vec(0.0, 0.0, 0.0)
X_AXIS = Vec(1.0, 0.0, 0.0)
Y_AXIS = Vec(0.0, 1.0, 0.0)
Z_AXIS = Vec(0.0, 0.0, 1.0)


def _lend(name: str, *operands: tuple[Any, ...]) -> None:
    """Make kernels use the classes' own methods for an operator, and for its form in place."""
    methods = {
        kinds: vars(Vec)[f"__r{name}__"]
        if kinds[0] == _FLOAT
        else vars(kinds[0].instance_class)[f"__{name}__"]
        for kinds in operands
    }
    for spelling in (name, f"i{name}"):
        if hasattr(operator, spelling):
            make_operator(getattr(operator, spelling), methods)


_FLOAT = types.float64
_lend("add", (VEC_TYPE, VEC_TYPE), (MAT_TYPE, MAT_TYPE))
_lend("sub", (VEC_TYPE, VEC_TYPE), (MAT_TYPE, MAT_TYPE))
_lend("mul", (VEC_TYPE, _FLOAT), (MAT_TYPE, _FLOAT), (_FLOAT, VEC_TYPE))
_lend("truediv", (VEC_TYPE, _FLOAT))
_lend("matmul", (MAT_TYPE, VEC_TYPE))
_lend("neg", (VEC_TYPE,))


def vec(parts: Iterable[float]) -> Vec:
    """A `Vec` from any three numbers, such as a list or an array."""
    return Vec(*map(float, parts))


@compiled
def dot(a: Vec, b: Vec) -> float:
    return a.x * b.x + a.y * b.y + a.z * b.z


@compiled
def cross(a: Vec, b: Vec) -> Vec:
    return Vec(a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x)


@compiled
def norm(a: Vec) -> float:
    return math.sqrt(a.x * a.x + a.y * a.y + a.z * a.z)


@compiled
def unit(a: Vec) -> Vec:
    """The direction of a vector; zero for the zero vector."""
    return a / max(norm(a), 1e-300)


@compiled
def angle_between(a: Vec, b: Vec) -> float:
    return math.atan2(norm(cross(a, b)), dot(a, b))


@compiled
def limited(a: Vec, longest: float) -> Vec:
    """The vector, shortened if need be."""
    length = norm(a)
    return a if length <= longest else a * (longest / length)


@compiled
def perpendicular(a: Vec) -> Vec:
    """Some unit vector at right angles to this one."""
    return unit(cross(a, X_AXIS if abs(a.x) < abs(a.z) else Z_AXIS))


@compiled
def diagonal(x: float, y: float, z: float) -> Mat:
    return Mat(Vec(x, 0.0, 0.0), Vec(0.0, y, 0.0), Vec(0.0, 0.0, z))


@compiled
def outer(a: Vec, b: Vec) -> Mat:
    return Mat(b * a.x, b * a.y, b * a.z)


@compiled
def transposed(m: Mat) -> Mat:
    return Mat(Vec(m.x.x, m.y.x, m.z.x), Vec(m.x.y, m.y.y, m.z.y), Vec(m.x.z, m.y.z, m.z.z))


@compiled
def product(a: Mat, b: Mat) -> Mat:
    columns = transposed(b)
    return Mat(columns @ a.x, columns @ a.y, columns @ a.z)


@compiled
def inverse(m: Mat) -> Mat:
    cofactors = Mat(cross(m.y, m.z), cross(m.z, m.x), cross(m.x, m.y))
    return transposed(cofactors) * (1.0 / dot(m.x, cofactors.x))


storable(Vec, ctypes.c_double * 3, VEC_TYPE, lambda stored: Vec(*stored[:]))
storable(Mat, ctypes.c_double * 3 * 3, MAT_TYPE, lambda stored: Mat(*(Vec(*row[:]) for row in stored)))
