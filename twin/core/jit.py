"""The decorators that compiled code is written with.

`compiled` marks a building block: plain Python when Python calls it, machine code inside a kernel.
`kernel` marks an entry point from Python, compiled on first use and cached on disk.
"""

import pickle
from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar, cast

import locket
import numba
from numba.core.caching import FunctionCache
from numba.extending import register_jitable

from twin.core.cache import cache_folder
from twin.core.sources import source_hash

F = TypeVar("F", bound=Callable[..., Any])

OPTIONS: Any = {"error_model": "numpy", "no_cfunc_wrapper": True}


def compiled(function: F) -> F:
    """Let kernels call this function."""
    return register_jitable(**OPTIONS)(function)


def inlined(function: F) -> F:
    """As `compiled`, for a function that returns a tuple of structs, which numba can do only by inlining it."""
    return register_jitable(inline="always", **OPTIONS)(function)


def kernel(function: F) -> F:
    """Compile this function on first use, and cache it under a hash of all the source it can reach.

    numba's own cache watches only the file of the function, and so misses an edit to a callee.
    A kernel lets other threads run, so that the console answers while it flies.
    """
    config: Any = numba.config
    users_folder = config.CACHE_DIR
    config.CACHE_DIR = str(cache_folder() / "kernels" / source_hash(function.__module__))
    try:
        dispatcher: Any = numba.njit(nogil=True, **OPTIONS)(function)
        dispatcher._cache = _SharedCache(function)
        return cast(F, dispatcher)
    finally:
        config.CACHE_DIR = users_folder


class _SharedCache(FunctionCache):
    """numba's cache, safe among processes. Two that save at once could give two signatures one file name.

    A cache that is damaged or cannot be written costs a compilation, and never the run.
    """

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            return super().load_overload(signature, context)
        except (OSError, EOFError, pickle.UnpicklingError):
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, signature: Any, result: Any) -> None:
        with suppress(OSError), locket.lock_file(cache_folder() / "kernels.lock"):
            super().save_overload(signature, result)
