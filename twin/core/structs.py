"""Mutable records that Python and kernels share.

A `Struct` is declared like a dataclass and laid out like a C struct. A kernel takes it by reference and uses
the same attribute names as Python. Its whole state is a block of bytes, so it is cheap to copy, restore
and pickle: that is what lets a segment be replayed and a run be forked.

    class Wheel(Struct):
        axis_body: Vec
        momentum_n_m_s: float

    class Wheels(Struct):
        count: int
        units: Annotated[Array[Wheel], 6]

A field is a `float`, `int`, `bool`, `Vec`, `Mat`, `Quat`, another struct or an `Array` of floats or structs.
It starts at zero, unless the class gives a default.
"""

import ctypes
import importlib
import inspect
from collections.abc import Callable, Iterator
from functools import cache
from typing import TYPE_CHECKING, Annotated, Any, Protocol, Self, TypeVar, get_args, get_origin

import numpy as np
from numba import types
from numba.core import cgutils
from numba.core.datamodel.models import RecordModel
from numba.core.typing.templates import AbstractTemplate, infer_global, signature
from numba.extending import intrinsic, lower_builtin, overload, register_model, typeof_impl

from twin.core.compiling.blocks import VALUE_TYPES
from twin.core.sources import digest

T = TypeVar("T")


class Array(Protocol[T]):
    """A field of fixed length, declared as `Annotated[Array[float], 12]`."""

    def __getitem__(self, index: int, /) -> T: ...
    def __setitem__(self, index: int, value: T, /) -> None: ...
    def __len__(self) -> int: ...
    def __iter__(self) -> Iterator[T]: ...


class _StructType(types.Record):
    """numba's record type, known by its class and a digest. Spelling out every nested field slows compilation."""

    def __init__(self, module: str, name: str, fields: list[Any], size: int) -> None:
        super().__init__(fields, size, True)
        self.module = module
        self.name = f"{module}.{name}.{digest(self.name.encode())}"

    def __repr__(self) -> str:
        return self.name

    def __reduce__(self) -> tuple[Any, ...]:
        return _struct_type, (self.module, self.name)

    @property
    def dtype(self) -> np.dtype[np.void]:
        return np.dtype((np.void, self.size))

    @property
    def mangling_args(self) -> tuple[str, tuple[()]]:
        return self.name, ()


register_model(_StructType)(RecordModel)
_STRUCT_TYPES: dict[str, _StructType] = {}


def _struct_type(module: str, name: str) -> _StructType:
    if name not in _STRUCT_TYPES:
        importlib.import_module(module)
    return _STRUCT_TYPES[name]


_LEAVES: dict[Any, tuple[Any, Any]] = {
    float: (ctypes.c_double, types.float64),
    int: (ctypes.c_int64, types.int64),
    bool: (ctypes.c_bool, types.boolean),
}
_READERS: dict[Any, Callable[[Any], Any]] = {}


def storable(kind: type, in_python: Any, in_kernels: Any, read: Callable[[Any], Any]) -> None:
    """Let structs have fields of a tuple type, such as a vector. `read` makes one from its ctypes storage."""
    _LEAVES[kind] = in_python, in_kernels
    _READERS[kind] = read
    VALUE_TYPES[kind] = in_kernels


def _layout(annotation: Any) -> tuple[Any, Any]:
    """The ctypes and numba types of a field."""
    if get_origin(annotation) is Annotated:
        array, length = get_args(annotation)
        in_python, in_kernels = _layout(get_args(array)[0])
        return in_python * length, types.NestedArray(in_kernels, (length,))
    return _LEAVES.get(annotation) or (annotation, annotation.numba_type)


def _as_value(field: Any, kind: Any) -> property:
    """Read a stored vector, quaternion or matrix as a value, so that it does not change under the reader."""
    read = _READERS[kind]
    return property(
        lambda struct: read(field.__get__(struct)), lambda struct, value: field.__set__(struct, tuple(value))
    )


if TYPE_CHECKING:
    from _ctypes import _PyCStructType
else:
    _PyCStructType = type(ctypes.Structure)


class _StructClass(_PyCStructType):
    def __init__(cls: Any, name: str, bases: tuple[type, ...], namespace: dict[str, Any]) -> None:
        _PyCStructType.__init__(cls, name, bases, namespace)
        declared = inspect.get_annotations(cls)
        if not declared:
            return
        layouts = {field: _layout(annotation) for field, annotation in declared.items()}
        cls._fields_ = [(field, in_python) for field, (in_python, _) in layouts.items()]
        cls.offsets = {field: getattr(cls, field).offset for field in declared}
        members = [(field, {"type": layouts[field][1], "offset": cls.offsets[field]}) for field in declared]
        cls.numba_type = _StructType(cls.__module__, name, members, ctypes.sizeof(cls))
        _STRUCT_TYPES[cls.numba_type.name] = cls.numba_type
        for field, kind in declared.items():
            if kind in _READERS:
                setattr(cls, field, _as_value(getattr(cls, field), kind))
        blank = cls.from_buffer(bytearray(ctypes.sizeof(cls)))
        for field, kind in declared.items():
            if field in namespace:
                setattr(blank, field, namespace[field])
            elif isinstance(kind, _StructClass):
                setattr(blank, field, kind())
        cls.defaults = bytes(blank)


class Struct(ctypes.Structure, metaclass=_StructClass):
    """Base of all shared records. Assigning a struct to a field copies it."""

    def __init__(self, **fields: Any) -> None:
        self.restore(self.defaults)
        for name, value in fields.items():
            if name not in self.offsets:
                raise TypeError(f"{type(self).__name__} has no field {name!r}")
            setattr(self, name, value)

    @property
    def data(self) -> Self:
        """The buffer through which numba reaches a record."""
        return self

    def copy(self) -> Self:
        return type(self).from_buffer_copy(self)

    def restore(self, saved: bytes) -> None:
        """Go back to the state that `bytes(struct)` saved."""
        ctypes.memmove(ctypes.addressof(self), saved, ctypes.sizeof(self))


typeof_impl.register(Struct)(lambda struct, _: struct.numba_type)


def as_table(rows: Array[Any]) -> np.ndarray:
    """An array of structs as a numpy table that shares its memory."""
    return np.frombuffer(rows, _row_dtype(type(rows[0])))  # type: ignore[call-overload]


_row_dtype: Any = cache(np.dtype)


def member(struct: Struct, name: str) -> Any:
    """`getattr` with a constant name. numba's own compiles a function for each use."""
    return getattr(struct, name)


@infer_global(member)
class _Member(AbstractTemplate):
    prefer_literal = True

    def generic(self, arguments: Any, keywords: Any) -> Any:
        struct, name = arguments
        return signature(struct.typeof(name.literal_value), struct, name)


@lower_builtin(member, _StructType, types.StringLiteral)
def _member_in_kernels(context: Any, builder: Any, typed: Any, values: Any) -> Any:
    struct, name = typed.args[0], typed.args[1].literal_value
    return context.get_getattr(struct, name)(context, builder, struct, values[0], name)


def float_at(struct: Struct, offset: int) -> float:
    """The float field at one of a struct's `offsets`: how data names a field to a kernel."""
    return ctypes.c_double.from_buffer(struct, offset).value


@intrinsic
def _load_float(_: Any, struct: Any, offset: Any) -> Any:
    def generate(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
        pointer = context.get_value_type(types.float64).as_pointer()
        return builder.load(cgutils.pointer_add(builder, arguments[0], arguments[1], pointer))

    return types.float64(struct, types.int64), generate


@overload(float_at)
def _float_at_in_kernels(struct: Any, offset: Any) -> Any:
    def load(struct: Any, offset: Any) -> Any:
        return _load_float(struct, offset)  # type: ignore[call-arg]

    return load
