"""The `[fault_handling]` table: monitors and their ladders, as data."""

import tomllib
from functools import cached_property
from pathlib import Path
from typing import Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from agents.settings import NotNegative, Positive, Settings
from subsystems.segment import CHANNELS, Above, Below, Condition
from twin.errors import suggest

Rung = Literal[
    "retry",
    "spare",
    "degrade",
    "carry_on",
    "outvote",
    "shorten_burns",
    "reel_in",
    "finish_or_wait",
    "finish_or_dispose",
    "safe_mode",
    "retreat",
    "abandon",
    "dispose",
]

_BUILT_IN = tomllib.loads(Path(__file__).with_name("monitors.toml").read_text(encoding="utf-8"))


class Monitor(Settings):
    enabled: bool = True
    text: str = "a limit was passed"
    device: str = ""
    """What the alarm blames."""
    channel: str | None = None
    above: float | None = None
    below: float | None = None
    for_s: NotNegative = 0.0
    during: list[str] | None = None
    """Phases. Unset, all up to the opening of the sail."""
    severity: Literal["minor", "major", "situational"] = "minor"
    """After the device is dealt with: carry on, abort, or decide from the range and the charge."""
    ladder: list[Rung] = Field(min_length=1)
    """Each alarm takes the next rung that can be taken."""

    @model_validator(mode="after")
    def _watchable(self) -> Self:
        if self.channel is not None and self.channel not in CHANNELS:
            raise ValueError(
                f"there is no telemetry channel {self.channel!r}. {suggest(self.channel, CHANNELS)}"
            )
        if self.channel is not None and (self.above is None) == (self.below is None):
            raise ValueError("a channel needs one limit. Give either above or below.")
        return self

    @cached_property
    def condition(self) -> Condition | None:
        if self.channel is None:
            return None
        kind, limit = (Below, self.below) if self.above is None else (Above, self.above)
        return kind(self.channel, limit or 0.0, self.for_s)


class FaultHandling(Settings):
    enabled: bool = True
    monitors: dict[str, Monitor] = Field({}, validate_default=True)
    disposal_reserve_m_s: NotNegative = 10.0
    watchdog_s: Positive = 600.0
    dead_man_days: Positive = 7.0
    patience_days: Positive = 14.0
    """How long safe mode waits for the ground before the craft disposes of itself."""
    max_safe_modes: int = Field(6, ge=0)
    forget_after_h: Positive = 72.0
    """A monitor that stays quiet this long after a retry starts again from its first rung."""

    @field_validator("monitors", mode="before")
    @classmethod
    def _over_built_in(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            return given
        for name, table in given.items():
            if name not in _BUILT_IN and isinstance(table, dict) and "channel" not in table:
                raise ValueError(
                    f"there is no monitor {name!r}, and a new one needs a channel. {suggest(name, _BUILT_IN)}"
                )
        changed = {
            name: _BUILT_IN.get(name, {}) | table if isinstance(table, dict) else table
            for name, table in given.items()
        }
        return _BUILT_IN | changed
