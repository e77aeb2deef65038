"""What the phases flown so far leave behind. A run that starts partway is set up from this."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from subsystems.interface.datasheet import Datasheet
from subsystems.interface.pointing import Pointing


@dataclass(frozen=True)
class Handover:
    wings_out: bool = False
    calm: bool = False
    """The tumble has been damped."""
    pointing: Callable[[Datasheet], Pointing] | None = None
    hinge_deg: float | None = None
    below_km: float | None = None
    """The orbit has decayed to this height."""
    altitude_km: float | Literal["depot"] | None = None
    """The craft has spiralled to a circular orbit at this altitude."""
    ordered: bool = False
    """Its fleet has given it a target."""
    target: Literal["near", "in_sight"] | None = None
    range_m: float = 0.0
    """Behind that target."""
    at_depot: bool = False
    """The target is a depot."""
    cargo: Literal["net", "loop", "arm"] | None = None
    """What holds the catch."""
    stowing: bool = False
    """Catches stay aboard."""
    in_port: bool = False
    docked: bool = False
    sail_out: bool = False
