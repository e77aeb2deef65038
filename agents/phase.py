"""Phases by name. A phase is a generator function of a craft and its settings."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

from agents.craft import Craft, Steps
from agents.settings import Settings

F = TypeVar("F", bound=Callable[[Craft, Any], Steps])


@dataclass(frozen=True)
class Phase:
    name: str
    fly: Callable[[Craft, Any], Steps]
    settings: type[Settings]
    disposal: bool
    """Whether it is flown even after an earlier phase has failed."""
    needs: str | None
    """A phase that must be listed before it."""


PHASES: dict[str, Phase] = {}


def phase(
    settings: type[Settings] = Settings, disposal: bool = False, needs: str | None = None
) -> Callable[[F], F]:
    """Make a function a phase that scenarios can list by its name, with `[phases.NAME]` as its settings."""

    def register(function: F) -> F:
        PHASES[function.__name__] = Phase(function.__name__, function, settings, disposal, needs)
        return function

    return register
