"""The `[start]`, `[attendance]` and `[[commands]]` tables: a run that begins partway, and what the ground tells it."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from subsystems.spacecraft.inventory import DEVICES
from subsystems.spacecraft.user_devices import USER_DEVICES
from twin.core.errors import suggest
from twin.core.settings import NotNegative, Settings, Triple

STEPS = {"restart": "retry", "switch_to_spare": "spare", "switch_off": "degrade"}
"""The commands that act on a device, and the step of an escalation that each is."""


def commandable_devices() -> list[str]:
    return [name for name, device in DEVICES.items() if device.bank or name in USER_DEVICES]


class Start(Settings):
    phase: str | None = None
    """The phases before it count as flown. `[insertion]` gives the orbit at the epoch."""
    target: int | None = None
    """The object that is already chosen, in sight or aboard. Unset, `near_target`, or else a suitable one."""
    navigation_error: float = Field(0.01, gt=0, le=0.5)
    """One sigma of the known position of a target in sight, as a share of its range."""
    attitude: Annotated[list[float], Field(min_length=4, max_length=4)] | None = None
    """Body to GCRF, scalar last."""
    rate_deg_s: Triple | None = None

    @model_validator(mode="after")
    def _a_rotation(self) -> Self:
        if self.attitude and abs(sum(part * part for part in self.attitude) - 1) > 0.01:
            raise ValueError("attitude is not a unit quaternion. Give [x, y, z, w] of length 1.")
        return self


class Attendance(Settings):
    until_s: NotNegative
    """Until then people sit at the consoles. A request waits for their `go`, and no flight is averaged."""


class Command(Settings):
    name: Literal[
        "go",
        "no_go",
        "safe_mode",
        "retreat",
        "abandon",
        "dispose",
        "restart",
        "switch_to_spare",
        "switch_off",
    ]
    device: str | None = None
    after_s: NotNegative = 0.0
    at_once: bool = False
    """By default it waits for the next pass over a station."""
    withdrawn_s: NotNegative | None = None
    """If it has not gone up by then, it never does."""

    @property
    def words(self) -> str:
        return " ".join(filter(None, [self.name, self.device])).replace("_", " ")

    @property
    def step(self) -> str:
        """The step of an escalation that it is."""
        return "retreat" if self.name == "no_go" else STEPS.get(self.name, self.name)

    @model_validator(mode="after")
    def _addressed(self) -> Self:
        commandable = commandable_devices()
        if self.name in STEPS and self.device not in commandable:
            raise ValueError(f"{self.name} needs a device. {suggest(self.device or '', commandable)}")
        if self.name not in STEPS and self.device:
            raise ValueError(f"{self.name} is for the whole craft. Leave out the device.")
        return self
