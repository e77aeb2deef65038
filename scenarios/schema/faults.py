"""A `[[faults]]` table."""

import math
import re
from typing import Self

from pydantic import Field, model_validator

import subsystems.vehicle  # noqa: F401  (every device declares its failure modes)
from subsystems.interface.segment import Above, Below, Condition
from subsystems.interface.telemetry import CHANNELS
from subsystems.spacecraft.inventory import MODES
from twin.core.errors import suggest
from twin.core.settings import NotNegative, Positive, Settings

NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
_CONDITION = re.compile(rf"\s*(\w+)\s*([<>])=?\s*({NUMBER})\s*")


class Weibull(Settings):
    scale_days: Positive
    shape: Positive


class FaultSettings(Settings):
    """It starts `after_s` from release, or from one of `phase`, `when` and `weibull`."""

    mode: str
    craft: str | None = None
    """In a fleet, the names of those that it strikes, where `*` matches anything. Unset, the first."""
    unit: int = Field(0, ge=0)
    severity: float = Field(1.0, gt=0, le=1000)
    phase: str | None = None
    when: str | None = None
    """A telemetry channel and a limit, as in "range_m < 50"."""
    armed_s: NotNegative | None = None
    """`phase` and `when` count only from this time on."""
    weibull: Weibull | None = None
    after_s: NotNegative = 0.0
    duration_s: Positive | None = None
    every_s: Positive | None = None
    repeats: int = Field(20, ge=1, le=1000)
    cured_by_restart: bool | None = None

    @model_validator(mode="after")
    def _sound(self) -> Self:
        if self.mode not in MODES:
            raise ValueError(f"there is no failure mode {self.mode!r}. {suggest(self.mode, MODES)}")
        if sum(start is not None for start in (self.phase, self.when, self.weibull)) > 1:
            raise ValueError("the fault has two starts. Keep one of phase, when and weibull.")
        if self.armed_s is not None and self.phase is None and self.when is None:
            raise ValueError("armed_s has no effect without phase or when. Give the start as after_s.")
        if self.every_s and self.every_s <= (self.duration_s or MODES[self.mode].duration_s or math.inf):
            raise ValueError(
                "an intermittent fault must end before it recurs. Give a duration_s below every_s."
            )
        _ = self.condition
        return self

    @property
    def condition(self) -> Condition | None:
        if self.when is None:
            return None
        if not (match := _CONDITION.fullmatch(self.when)):
            raise ValueError(f"{self.when!r} is not a condition. Write it like range_m < 50.")
        channel, sign, limit = match.groups()
        if channel not in CHANNELS:
            raise ValueError(f"there is no telemetry channel {channel!r}. {suggest(channel, CHANNELS)}")
        return (Below if sign == "<" else Above)(channel, float(limit))
