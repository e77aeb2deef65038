"""Eight floats that compiled code works on at once, for a recurrence that the compiler cannot vectorise itself.

In Python they are a numpy array. On a processor with narrower vectors, each operation becomes two or four.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core.datamodel.models import PrimitiveModel
from numba.extending import lower_builtin, register_model, type_callable

from twin.core.arrays import Floats

WIDTH = 8
Lanes = Floats

_VECTOR = ir.VectorType(ir.DoubleType(), WIDTH)


class _LanesType(types.Type):
    pass


_LANES = _LanesType("Lanes")
register_model(_LanesType)(lambda manager, kind: PrimitiveModel(manager, kind, _VECTOR))


def filled(value: float) -> Lanes:
    return np.full(WIDTH, value)


def lanes_at(table: Floats, row: int) -> Lanes:
    """Of a contiguous table that is `WIDTH` wide."""
    return table[row]


def lane(lanes: Lanes, index: int) -> float:
    return float(lanes[index])


def times(a: Lanes, b: Lanes) -> Lanes:
    return a * b


def plus_product(total: Lanes, a: Lanes, b: Lanes) -> Lanes:
    return total + a * b


def _in_kernels(function: Any, result: Any, *arguments: Any) -> Callable[[Any], None]:
    """The decorated function writes the instructions."""
    type_callable(function)(lambda _: lambda a, b=None, c=None: result)
    return lower_builtin(function, *arguments)


@_in_kernels(filled, _LANES, types.float64)
def _filled(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    first = builder.insert_element(_VECTOR(ir.Undefined), values[0], ir.IntType(32)(0))
    return builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), WIDTH)(None))


@_in_kernels(lanes_at, _LANES, types.Array, types.Integer)
def _lanes_at(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    table = context.make_array(signature.args[0])(context, builder, values[0])
    return builder.load(builder.gep(builder.bitcast(table.data, _VECTOR.as_pointer()), [values[1]]), align=8)


@_in_kernels(lane, types.float64, _LanesType, types.Integer)
def _lane(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    return builder.extract_element(*values)


@_in_kernels(times, _LANES, _LanesType, _LanesType)
def _times(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    return builder.fmul(*values)


@_in_kernels(plus_product, _LANES, _LanesType, _LanesType, _LanesType)
def _plus_product(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    return builder.fadd(values[0], builder.fmul(values[1], values[2]))
