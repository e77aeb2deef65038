"""Keeping the released names of arguments working."""

from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar, cast

F = TypeVar("F", bound=Callable[..., Any])


def formerly(**current_names: str) -> Callable[[F], F]:
    """Let a function be called with the former names of its arguments, as in `@formerly(old="new")`."""

    def decorate(function: F) -> F:
        @wraps(function)
        def accepting(*given: Any, **named: Any) -> Any:
            return function(*given, **{current_names.get(name, name): value for name, value in named.items()})

        return cast(F, accepting)

    return decorate
