"""How compiled code calls a building block."""

from collections.abc import Callable
from functools import partial
from typing import Any

from numba import types
from numba.core import cgutils
from numba.core.typing.templates import AbstractTemplate, infer_global, signature
from numba.extending import lower_builtin

from twin.core.compiling.blocks import Block, register


def make_callable(function: Callable[..., Any]) -> Any:
    """Returns the function's numba type. Arguments go by position."""
    name = register(function)

    class Typing(AbstractTemplate):
        key = function

        def generic(self, arguments: tuple[Any, ...], keywords: dict[str, Any]) -> Any:
            block = Block(name, tuple(map(types.unliteral, arguments)))
            return None if keywords else signature(block.returns, *block.arguments)

    infer_global(function, kind := types.Function(Typing))
    lower_builtin(function, types.VarArg(types.Any))(partial(_call, name))
    return kind


def _call(name: str, context: Any, builder: Any, typed: Any, values: Any) -> Any:
    if not context.enable_nrt and context.data_model_manager[typed.return_type].contains_nrt_meminfo():
        raise TypeError(f"{name} returns an array, which would never be freed: mark its caller @allocating")
    block = Block(name, tuple(typed.args))
    context.active_code_library.calls[block] = None
    convention = context.call_conv
    shape = convention.get_function_type(typed.return_type, typed.args)
    callee = cgutils.get_or_insert_function(builder.module, shape, block.symbol)
    status, result = convention.call_function(builder, callee, typed.return_type, typed.args, values)
    with cgutils.if_unlikely(builder, status.is_error):
        convention.return_status_propagate(builder, status)
    return result
