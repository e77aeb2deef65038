"""The two decorators that compiled code is written with.

`compiled` marks a building block: plain Python when Python calls it, machine code inside a kernel.
`kernel` marks an entry point from Python, compiled on first use and cached on disk.
"""

import hashlib
import pickle
import re
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import locket
import numba
from numba.core.caching import FunctionCache
from numba.extending import register_jitable

from twin.cache import cache_folder

F = TypeVar("F", bound=Callable[..., Any])

OPTIONS: Any = {"error_model": "numpy", "no_cfunc_wrapper": True}

_ROOT = Path(__file__).parent.parent
_OWN_IMPORT = re.compile(rb"^from ((?:twin|subsystems|agents)[\w.]*) import", re.MULTILINE)


def compiled(function: F) -> F:
    """Let kernels call this function."""
    return register_jitable(**OPTIONS)(function)


def kernel(function: F) -> F:
    """Compile this function on first use, and cache it under a hash of all the source it can reach.

    numba's own cache watches only the file of the function, and so misses an edit to a callee.
    """
    config: Any = numba.config
    users_folder = config.CACHE_DIR
    config.CACHE_DIR = str(cache_folder() / "kernels" / source_hash(function.__module__))
    try:
        dispatcher: Any = numba.njit(**OPTIONS)(function)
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


@cache
def source_hash(module: str) -> str:
    """A hash of a module's source and of all that it imports from this project, however indirectly."""
    reached, waiting = set(), [module]
    while waiting:
        name = waiting.pop()
        if name not in reached:
            reached.add(name)
            waiting += _imports(name)
    return hashlib.sha256(b"".join(map(_source, sorted(reached)))).hexdigest()[:16]


@cache
def _imports(module: str) -> list[str]:
    return [name.decode() for name in _OWN_IMPORT.findall(_source(module))]


@cache
def _source(module: str) -> bytes:
    path = _ROOT.joinpath(*module.split("."))
    files = (path.with_suffix(".py"), path / "__init__.py")
    return b"".join(file.read_bytes() for file in files if file.is_file())
