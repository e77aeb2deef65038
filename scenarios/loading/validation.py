"""Checking a table against its schema, with errors that name the key, the value and the remedy."""

import copy
import typing
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import reduce
from operator import getitem
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError

from twin.core.errors import InputError, suggest

M = TypeVar("M", bound=BaseModel)

Locate = Callable[[str], str]
"""Says where a dotted key came from."""


def validated(model: type[M], table: Mapping[str, Any], locate: Locate, prefix: str = "") -> M:
    try:
        return model.model_validate(table)
    except ValidationError as failure:
        if repr(lowered := _with_small_keywords(model, table, failure)) != repr(table):
            return validated(model, lowered, locate, prefix)
        errors = sorted(failure.errors(), key=lambda error: error["type"] != "extra_forbidden")
        path, owner = _follow(model, errors[0]["loc"])
        key = ".".join(filter(None, [prefix, *path]))
        alternatives = [error for error in errors if _follow(model, error["loc"])[0] == path]
        raise InputError(locate(key), *_explain(alternatives, path, owner)) from None


def _with_small_keywords(model: type[BaseModel], table: Mapping[str, Any], failure: ValidationError) -> Any:
    """The table, with each refused keyword in small letters."""
    lowered: Any = copy.deepcopy(table)
    for error in failure.errors():
        if error["type"] == "literal_error" and isinstance(error["input"], str):
            with suppress(
                LookupError, TypeError, AttributeError
            ):  # a table of the user's own names is left alone
                *parents, last = (
                    int(key) if key.isdecimal() else key for key in _follow(model, error["loc"])[0]
                )
                holder = reduce(getitem, parents, lowered)
                holder[last] = holder[last].lower()
    return lowered


def _follow(model: type[BaseModel], location: tuple[int | str, ...]) -> tuple[list[str], type[BaseModel]]:
    """The keys in an error's location, without the names of union members, and the table that holds the last."""
    path: list[str] = []
    owner = model
    inner = typing.cast(Any, model)
    for part in location:
        if isinstance(part, int):
            path.append(str(part))
        elif inner is not None:
            path.append(part)
            owner = inner
            field = inner.model_fields.get(part)
            inner = _table_in(field.annotation) if field else None
    return path, owner


def _table_in(annotation: Any) -> type[BaseModel] | None:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return annotation
    return next(filter(None, map(_table_in, typing.get_args(annotation))), None)


def _explain(errors: list[Any], path: list[str], owner: type[BaseModel]) -> tuple[str, str]:
    error = errors[0]
    if error["type"] == "extra_forbidden":
        return "there is no such key", suggest(path[-1], owner.model_fields)
    if error["type"] == "missing":
        return "this is missing", "Add it. `netsail init meridius` writes a whole scenario to start from."
    if error["type"] == "value_error":
        problem, _, remedy = str(error["ctx"]["error"]).partition(". ")
        return problem, remedy
    if error["type"] in ("model_type", "dict_type"):
        return f"{error['input']!r} is not a table", "Set the keys inside it, one by one."
    wanted = " or ".join(each["msg"].removeprefix("Input should be ") for each in errors)
    remedy = f"It must be {wanted}" if error["msg"].startswith("Input should be ") else error["msg"]
    return f"{error['input']!r} is not allowed", remedy.replace("a valid ", "a ").replace(
        " after validation", ""
    ) + "."
