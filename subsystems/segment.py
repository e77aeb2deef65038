"""A segment: how an agent lets time pass. It names a gear, a horizon and the conditions that end it early."""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from subsystems.telemetry import Checks, Telemetry
from twin.errors import InputError, suggest

CHANNELS = {
    name: Telemetry.offsets[name] for name, kind in Telemetry.__annotations__.items() if kind is float
}
CHANNELS |= {name: Telemetry.offsets["checks"] + offset for name, offset in Checks.offsets.items()}
"""Where each channel lies in the telemetry."""


class Gear(IntEnum):
    """From the finest to the coarsest."""

    RIGID = 0
    ORBIT = 1
    MEAN = 2


@dataclass(frozen=True)
class Condition:
    """A telemetry channel past a limit, for long enough."""

    channel: str
    limit: float
    for_s: float = 0.0

    def __post_init__(self) -> None:
        if self.channel not in CHANNELS:
            raise InputError(repr(self.channel), "no such telemetry channel", suggest(self.channel, CHANNELS))


class Below(Condition):
    """The channel is at or below the limit."""


class Above(Condition):
    """The channel is at or above the limit."""


@dataclass(frozen=True)
class Segment:
    gear: Gear
    end_s: float
    conditions: tuple[Condition, ...] = ()
    logging: bool = False
    """Whether to keep the navigation log."""


@dataclass(frozen=True)
class Flown:
    """How a segment ended."""

    met: Condition | None
    """None when it ran to its horizon."""
    sightings: np.ndarray
    """The navigation log, with the fields of `Sighting`."""

    alarm: Condition | None = None
    """The standing guard that cut it short, if one did."""

    def __bool__(self) -> bool:
        return self.met is not None
