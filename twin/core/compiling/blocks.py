"""Building blocks, each translated to LLVM's code once, and kept on disk.

Left to itself, numba optimises a function with all that it calls and makes machine code of it, and then does so again
for each of its callers. Here a call is only a reference, so a block can be translated later, or by another process.
"""

import copy
import importlib
import inspect
import pickle
from collections import deque
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path
from typing import Any, get_args, get_origin

import llvmlite.binding as llvm
import numba
from numba import types
from numba.core import compiler, event, typed_passes, untyped_passes
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler_machinery import PassManager
from numba.core.registry import cpu_target

from twin.core.cache import Taken, cache_folder, claim, save_whole
from twin.core.sources import digest, source_hash

PROGRESS = "netsail:blocks"
"""The kind of numba event that says how many blocks of a kernel are `done`, and how many are `known` so far."""

VALUE_TYPES: dict[Any, Any] = {None: types.none, float: types.float64, bool: types.boolean}
"""The annotations that stand for one numba type. An `int` does not: a hash needs all its 64 bits."""

ALLOCATING: set[Callable[..., Any]] = set()
"""The functions that count their references to arrays."""

_FUNCTIONS: dict[str, Callable[..., Any]] = {}


@dataclass(frozen=True)
class Block:
    """A function, for one set of argument types."""

    name: str
    arguments: tuple[Any, ...]

    @property
    def module(self) -> str:
        return self.name.partition(":")[0]

    @property
    def function(self) -> Callable[..., Any]:
        if self.name not in _FUNCTIONS:
            importlib.import_module(self.module)
        return _FUNCTIONS[self.name]

    @cached_property
    def symbol(self) -> str:
        return f"{self.name}.{digest(repr([each.name for each in self.arguments]).encode())}"

    @property
    def file(self) -> Path:
        made_by = self.symbol, numba.__version__, llvm.get_process_triple()
        return kernel_folder(self.module) / f"{digest(repr(made_by).encode())}.block"

    @property
    def returns(self) -> Any:
        """From the annotation if that is enough, so that a caller need not wait for the translation."""
        return declared_return(self.function) or _code_of(self).returns


@dataclass(frozen=True)
class Code:
    returns: Any
    bitcode: bytes
    calls: tuple[Block, ...]


class Library(JITCodeLibrary):
    """numba's container for the code of one function, with a note of the blocks that it calls."""

    def __init__(self, name: str) -> None:
        super().__init__(cpu_target.target_context.codegen(), name)
        self.calls: dict[Block, None] = {}

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout


class _BlockLibrary(Library):
    def _optimize_final_module(self) -> None:
        """Only the cheap passes that take away most of what numba wrote."""
        passes = llvm.create_new_module_pass_manager()
        passes.add_sroa_pass()
        passes.add_instruction_combine_pass()
        passes.add_simplify_cfg_pass()
        passes.run(self._final_module, self._codegen._pass_builder(opt=0))

    def _finalize_final_module(self) -> None:
        """No machine code."""
        self._finalize_dynamic_globals()
        self._finalized = True


class _Pipeline(compiler.CompilerBase):
    """numba's passes, without those for closures, literals and array expressions, which no block has."""

    def define_pipelines(self) -> list[PassManager]:
        manager = PassManager("block")
        for step in (
            untyped_passes.TranslateByteCode,
            untyped_passes.FixupArgs,
            untyped_passes.IRProcessing,
            untyped_passes.GenericRewrites,
            untyped_passes.ReconstructSSA,
            typed_passes.NopythonTypeInference,
            typed_passes.PreLowerStripPhis,
            typed_passes.InlineOverloads,
            typed_passes.IRLegalization,
            typed_passes.AnnotateTypes,
            typed_passes.NativeLowering,
            typed_passes.NoPythonBackend,
        ):
            manager.add_pass(step)
        manager.finalize()
        return [manager]


class _Operator(types.Function):
    """Remembers its answers. numba would ask some thirty templates again at every use, and several times."""

    @cache  # noqa: B019
    def _answer(self, context: Any, arguments: tuple[Any, ...]) -> Any:
        return super().get_call_type(context, arguments, {})

    def get_call_type(self, context: Any, arguments: Any, keywords: Any) -> Any:
        return self._answer(cpu_target.typing_context, tuple(arguments))


@cache
def _contexts() -> tuple[Any, Any]:
    """Copies of numba's contexts for typing and for lowering, in which the operators have a memory."""
    shared = cpu_target.typing_context

    def type_of(value: Any) -> Any:
        found = shared.resolve_value_type(value)
        return _Operator(found.templates) if getattr(value, "__module__", "") == "_operator" else found

    typing = copy.copy(shared)
    typing.resolve_value_type = type_of
    return typing, cpu_target.target_context.subtarget(typing_context=typing)


def kernel_folder(module: str) -> Path:
    """Named by all the source that the module can reach. numba's own key misses an edit to a callee."""
    return cache_folder() / "kernels" / source_hash(module)


def register(function: Callable[..., Any]) -> str:
    """Returns the name of the function's blocks."""
    name = f"{function.__module__}:{function.__qualname__}"
    _FUNCTIONS[name] = function
    return name


def gather(roots: Iterable[Block]) -> dict[Block, Code]:
    """The code of these blocks and of all that they call. One that another process has in hand is left till last."""
    found: dict[Block, Code] = {}
    known = set(waiting := deque(roots))
    put_off = 0
    while waiting:
        block = waiting.popleft()
        try:
            found[block] = code = _code_of(block, wait=put_off > len(waiting))
        except Taken:
            waiting.append(block)
            put_off += 1
            continue
        put_off = 0
        waiting += [called for called in code.calls if called not in known]
        known.update(code.calls)
        event.end_event(PROGRESS, {"done": len(found), "known": len(known)})
    return found


_CODE: dict[Block, Code] = {}


def _code_of(block: Block, wait: bool = True) -> Code:
    if block not in _CODE:
        with claim(block.file, wait):
            _CODE[block] = _saved(block) or _translated(block)
    return _CODE[block]


def _saved(block: Block) -> Code | None:
    with suppress(OSError, EOFError, pickle.UnpicklingError):
        return pickle.loads(block.file.read_bytes())
    return None


def _translated(block: Block) -> Code:
    flags: Any = compiler.Flags()
    flags.no_compile = flags.no_cpython_wrapper = flags.no_cfunc_wrapper = True
    flags.error_model = "numpy"
    flags.nrt = block.function in ALLOCATING
    library = _BlockLibrary(block.name)
    declared = declared_return(block.function)
    result = _Pipeline(*_contexts(), library, block.arguments, declared, flags, {}).compile_extra(
        block.function
    )
    if library.has_dynamic_globals:
        raise TypeError(f"{block.name} reads a global array of over a megabyte: pass it as an argument")
    module = library._final_module
    module.get_function(result.fndesc.mangled_name).name = block.symbol
    code = Code(result.signature.return_type, module.as_bitcode(), tuple(library.calls))
    with suppress(OSError):
        save_whole(block.file, pickle.dumps(code))
    return code


@cache
def declared_return(function: Callable[..., Any]) -> Any:
    return _numba_type(inspect.get_annotations(function, eval_str=True).get("return", Any))


def _numba_type(annotation: Any) -> Any:
    if get_origin(annotation) is tuple:
        parts = [_numba_type(each) for each in get_args(annotation)]
        return None if None in parts else types.BaseTuple.from_types(parts)
    return VALUE_TYPES.get(annotation)
