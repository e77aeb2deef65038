"""A segment: how an agent lets time pass. It names a fidelity, a horizon and the conditions that end it early."""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from subsystems.interface.telemetry import CHANNELS
from twin.core.errors import InputError, suggest


class Fidelity(IntEnum):
    """How much detail a span of flight is simulated in, from the finest to the coarsest."""

    SIX_DOF = 0
    """Attitude and orbit at the control rate, with every sensor and actuator."""
    COWELL = 1
    """The orbit by numerical integration, with the attitude as commanded."""
    AVERAGED = 2
    """Orbit-averaged elements, in steps of up to a day."""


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
    fidelity: Fidelity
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
