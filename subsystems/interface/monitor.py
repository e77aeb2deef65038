"""A monitor: a limit on a telemetry channel, the device that it blames, and what to do about it."""

from collections.abc import Collection
from functools import cached_property
from typing import Literal, Self

from pydantic import Field, model_validator

from subsystems.interface.segment import Above, Below, Condition
from twin.core.settings import NotNegative, Settings

EscalationStep = Literal[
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
Severity = Literal["minor", "major", "situational"]


UPSETS_POINTING = ("adcs", "gyro", "star_tracker", "magnetometer", "sun_sensor", "sail")
UPSETS_NAVIGATION = ("wheel", "gyro", "star_tracker", "gnss", "propulsion", "net", "sail")
UPSETS_POWER = ("power", "thermal", *UPSETS_POINTING)
"""Devices and subsystems whose faults spread, for the `follows` of many monitors."""


class Monitor(Settings):
    """One with no channel is raised by a flight procedure that did not get what it commanded."""

    enabled: bool = True
    text: str = "a limit was passed"
    device: str = ""
    """What the alarm blames, unless it is a symptom."""
    follows: list[str] = []
    """Devices or subsystems. While one of them is known to be faulty, the alarm is a symptom and blames that."""
    on_ground: bool = False
    """The ground watches it, also when the craft's own monitors are stood down."""
    channel: str | None = None
    above: float | None = None
    below: float | None = None
    for_s: NotNegative = 0.0
    during: list[str] | None = None
    """Tags or names of the phases in which it is armed. Unset, all up to the opening of the sail."""
    except_during: list[str] = []
    """Tags or names of the phases in which it is not."""
    severity: Severity = "minor"
    """After the device is dealt with: carry on, abort, or decide from the range and the charge."""
    escalation: list[EscalationStep] = Field(min_length=1)
    """Each alarm takes the next of these steps that is possible."""
    remedy: str = ""
    """The keys to change, if a sound craft can raise it for want of margin."""

    @model_validator(mode="after")
    def _watchable(self) -> Self:
        if self.channel is not None and (self.above is None) == (self.below is None):
            raise ValueError("a channel needs one limit. Give either above or below.")
        return self

    def watches(self, labels: Collection[str]) -> bool:
        """Whether it is armed in a phase, given the phase's name and tags."""
        included = self.during is None or any(label in labels for label in self.during)
        return included and not any(label in labels for label in self.except_during)

    @cached_property
    def condition(self) -> Condition | None:
        if self.channel is None:
            return None
        kind, limit = (Below, self.below) if self.above is None else (Above, self.above)
        return kind(self.channel, limit or 0.0, self.for_s)
