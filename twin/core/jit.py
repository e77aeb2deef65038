"""The decorators that compiled code is written with.

`compiled` marks a building block: plain Python when Python calls it, machine code inside a kernel.
`kernel` marks an entry point from Python, compiled on first use and cached on disk.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

from numba.extending import register_jitable

from twin.core.compiling.blocks import ALLOCATING
from twin.core.compiling.calls import make_callable
from twin.core.compiling.kernels import Kernel, expect

__all__ = ["allocating", "compiled", "expect", "inlined", "kernel"]

F = TypeVar("F", bound=Callable[..., Any])


def compiled(function: F) -> F:
    """Let kernels call this function. It only borrows arrays, and so counts no references to them."""
    make_callable(function)
    return function


def allocating(function: F) -> F:
    """As `compiled`, for a function that makes an array, or is returned one."""
    ALLOCATING.add(function)
    return compiled(function)


def inlined(function: F) -> F:
    """As `compiled`, for a function that returns a tuple of structs, which numba can do only by inlining it."""
    return register_jitable(inline="always", no_cfunc_wrapper=True)(function)


def kernel(function: F) -> F:
    """Compile this function on first use, and cache it under a hash of all the source it can reach."""
    return cast(F, Kernel(function))
