"""Failure modes. Each is declared beside its device, as the parameters that it changes and nothing else."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from twin.vectors import Vec

Change = Callable[[Any, float], Any]
"""A parameter's new value, from its healthy one and the fault's severity."""


@dataclass(frozen=True)
class FailureMode:
    name: str
    subsystem: str
    device: str
    """What a correct diagnosis names, and what a restart or a spare replaces."""
    description: str
    writes: Mapping[str, Any]
    """By dotted path from the craft's state, or from `world`: a value or a `Change`. `{unit}` is an index."""
    duration_s: float | None = None
    cured_by_restart: bool = False


MODES: dict[str, FailureMode] = {}


def failure_mode(
    name: str,
    subsystem: str,
    description: str,
    writes: Mapping[str, Any],
    *,
    device: str | None = None,
    duration_s: float | None = None,
    cured_by_restart: bool = False,
) -> None:
    """Declare a way to fail. The device is the name's first part, unless it is given."""
    device = device or name.partition(".")[0]
    MODES[name] = FailureMode(name, subsystem, device, description, writes, duration_s, cured_by_restart)


def times(factor: float) -> Change:
    """Scale a parameter. A severity of 2 does so twice."""
    return lambda healthy, severity: healthy * factor**severity


def plus(amount: float | Vec) -> Change:
    """Add to a parameter, in proportion to the severity."""
    return lambda healthy, severity: healthy + amount * severity
