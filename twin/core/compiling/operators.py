"""Operators on tuples of floats, written straight into the code that uses them.

The class's own method is run once for each use, on numbers that write an instruction for each thing done to them.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

from numba import types
from numba.core.typing.templates import AbstractTemplate, infer_global, signature
from numba.extending import lower_builtin

from twin.core.compiling.blocks import declared_return

_REAL = (types.Float, types.Integer, types.Boolean)


def make_operator(operation: Callable[..., Any], methods: dict[tuple[Any, ...], Callable[..., Any]]) -> None:
    """Give an operator a method for each set of operand types. A method does arithmetic only, with no branch."""

    class Typing(AbstractTemplate):
        key = operation

        def generic(self, arguments: tuple[Any, ...], keywords: dict[str, Any]) -> Any:
            operands = tuple(types.float64 if isinstance(each, _REAL) else each for each in arguments)
            return signature(declared_return(methods[operands]), *operands) if operands in methods else None

    infer_global(operation, types.Function(Typing))
    for operands, method in methods.items():
        lower_builtin(operation, *operands)(partial(_write, method))


def _write(method: Callable[..., Any], context: Any, builder: Any, typed: Any, values: Any) -> Any:
    def opened(kind: Any, value: Any) -> Any:
        if kind == types.float64:
            return _Number(builder, value)
        parts = (opened(part, builder.extract_value(value, index)) for index, part in enumerate(kind))
        return kind.instance_class(*parts)

    def closed(kind: Any, result: Any) -> Any:
        if kind == types.float64:
            return result.value
        return context.make_tuple(builder, kind, list(map(closed, kind, result)))

    return closed(typed.return_type, method(*map(opened, typed.args, values)))


class _Number:
    def __init__(self, builder: Any, value: Any) -> None:
        self.builder = builder
        self.value = value

    def __add__(self, other: "_Number") -> "_Number":
        return _Number(self.builder, self.builder.fadd(self.value, other.value))

    def __sub__(self, other: "_Number") -> "_Number":
        return _Number(self.builder, self.builder.fsub(self.value, other.value))

    def __mul__(self, other: "_Number") -> "_Number":
        return _Number(self.builder, self.builder.fmul(self.value, other.value))

    def __rtruediv__(self, constant: float) -> "_Number":
        return _Number(self.builder, self.builder.fdiv(self.value.type(constant), self.value))

    def __neg__(self) -> "_Number":
        return _Number(self.builder, self.builder.fneg(self.value))
