"""Kernels: the blocks that an entry point reaches, optimised as one program, and kept on disk as machine code."""

import importlib
import pickle
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import llvmlite.binding as llvm
import numba
from numba.core import compiler
from numba.core.caching import FunctionCache
from numba.core.compiler_lock import global_compiler_lock
from numba.core.registry import CPUDispatcher
from numba.core.runtime.nrt import rtsys

from twin.core.cache import Taken, claim
from twin.core.collecting import collecting_after
from twin.core.compiling import helpers
from twin.core.compiling.blocks import Block, Library, gather, kernel_folder, register
from twin.core.compiling.calls import make_callable

_WORTH_HELP = 4
"""A kernel that calls fewer blocks is done before a helper has started."""


class Kernel(CPUDispatcher):
    """Lets other threads run, so that the console answers while it flies."""

    __name__: str
    _as_block: Any = None

    def __init__(self, function: Callable[..., Any]) -> None:
        options = {"nopython": True, "nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
        super().__init__(function, targetoptions=options, pipeline_class=Pipeline)
        self._cache = _Cache(function)
        self._as_block = make_callable(function)

    @property
    def _numba_type_(self) -> Any:
        """To other compiled code it is one more block."""
        return self._as_block or numba.types.Dispatcher(self)

    def compile(self, signature: Any) -> Any:
        """Of several processes that need it, one compiles it. The others lend a hand, and then load it."""
        with global_compiler_lock, collecting_after(0):  # numba makes millions of objects
            with suppress(Taken):
                return self._compile_claimed(signature, wait=False)
            with suppress(Exception):  # a kernel may do what no block can. A true error comes again below
                gather([Block(register(self.py_func), tuple(signature))])
            _compile_unclaimed([each for each in _expected if each[:2] != (self.__module__, self.__name__)])
            return self._compile_claimed(signature, wait=True)

    def _compile_claimed(self, signature: Any, wait: bool) -> Any:
        with claim(Path(self._cache.cache_path, self.__name__), wait):
            return super().compile(signature)


Expected = tuple[str, str, tuple[Any, ...]]
"""A kernel's module, name and argument types."""

_expected: list[Expected] = []


def expect(kernel: Any, *arguments: Any) -> None:
    """Say that a kernel will be called with arguments like these. If it is not cached, an idle core compiles it."""
    if kernel.overloads:
        return
    signature = tuple(map(kernel.typeof_pyval, arguments))
    expected = kernel.__module__, kernel.__name__, signature
    if expected not in _expected and not kernel._cache.holds(signature, kernel.targetctx):
        _expected.append(expected)
        helpers.ask(_compile_unclaimed, [expected])


def _compile_unclaimed(kernels: list[Expected]) -> None:
    for module, name, signature in kernels:
        with global_compiler_lock, suppress(Taken):
            getattr(importlib.import_module(module), name)._compile_claimed(signature, wait=False)


class KernelLibrary(Library):
    def _optimize_final_module(self) -> None:
        if len(self.calls) >= _WORTH_HELP:
            helpers.ask(gather, list(self.calls))
        module = self._final_module
        exported = {each.name for each in (*module.functions, *module.global_variables)}
        blocks = gather(self.calls)
        symbols = {block.symbol: code.bitcode for block, code in blocks.items()}
        if symbols:
            module.link_in(_joined([symbols[symbol] for symbol in sorted(symbols)]))
        for each in (*module.functions, *module.global_variables):
            if not each.is_declaration and (each.name in symbols or each.name not in exported):
                each.linkage = "internal"  # free to be inlined, specialised or dropped
        passes, builder = self._codegen._module_pass_manager()
        passes.run(module, builder)

    def serialize_using_object_code(self) -> tuple[Any, ...]:
        """With its symbols' names in place of the bitcode, which is slow to load. Nothing links against a kernel."""
        module = self._final_module
        defined = [each for each in (*module.functions, *module.global_variables) if not each.is_declaration]
        names = "\n".join(f'@"{each.name}" = global i8 0' for each in defined if each.name)
        return self.name, "object", (self._get_compiled_object(), llvm.parse_assembly(names).as_bitcode())


class Pipeline(compiler.Compiler):
    library_class = KernelLibrary

    def compile_extra(self, function: Callable[..., Any]) -> Any:
        self.state.library = self.library_class(function.__qualname__)
        self.state.library.enable_object_caching()
        return super().compile_extra(function)


def _joined(bitcodes: list[bytes]) -> Any:
    """By halves, because each link costs as much as the module that it adds to."""
    if len(bitcodes) == 1:
        return llvm.parse_bitcode(bitcodes[0])
    module = _joined(bitcodes[: len(bitcodes) // 2])
    module.link_in(_joined(bitcodes[len(bitcodes) // 2 :]))
    return module


class _Cache(FunctionCache):
    """A cache that is damaged or cannot be written costs a compilation, and never the run."""

    def __init__(self, function: Callable[..., Any]) -> None:
        config: Any = numba.config
        users_folder, config.CACHE_DIR = config.CACHE_DIR, str(kernel_folder(function.__module__))
        try:
            super().__init__(function)
        finally:
            config.CACHE_DIR = users_folder

    def holds(self, signature: Any, context: Any) -> bool:
        with suppress(OSError, EOFError, pickle.UnpicklingError):
            return self._index_key(signature, context.codegen()) in self._cache_file._load_index()
        return False

    def load_overload(self, signature: Any, context: Any) -> Any:
        rtsys.initialize(context)  # numba would first import all that it needs to compile
        try:
            return self._load_overload(signature, context)
        except (OSError, EOFError, pickle.UnpicklingError):
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, signature: Any, result: Any) -> None:
        with suppress(OSError):
            super().save_overload(signature, result)
