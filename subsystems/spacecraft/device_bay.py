"""The bay that holds a user's own devices: their tables under `[craft.devices]`, and what the kernels know of them.

What such a device does is plain Python, which `subsystems.vehicle.device_processes` runs.
"""

from typing import Annotated, Any

from pydantic import ConfigDict, ValidationError, model_validator

from subsystems.device import Device, Table
from twin.core.errors import suggest
from twin.core.jit import compiled
from twin.core.settings import NotNegative, Settings
from twin.core.structs import Array, Struct

MOST_USER_DEVICES = 8


class DeviceSettings(Settings):
    """The table of a user's device. A subclass gives other defaults, and keys of its own."""

    fitted: bool = True
    mass_kg: NotNegative = 0.0
    volume_l: NotNegative = 0.0
    """These two go into the craft's parts list."""
    power_w: NotNegative = 0.0
    data_bit_s: NotNegative = 0.0
    """This and the power hold while it is on, until its process sets others."""
    starts_on: bool = False
    """Otherwise a phase or an operating mode switches it on."""


USER_TABLES: dict[str, type[DeviceSettings]] = {}
"""The class of each declared device's table."""


class BaySettings(Settings):
    """A table for each device that a plug-in declares and the craft carries, under the device's name."""

    model_config = ConfigDict(extra="allow")

    def __getattr__(self, name: str) -> Any:
        """A declared device's table. One that the scenario leaves out is not fitted."""
        if name not in USER_TABLES:
            return super().__getattr__(name)  # type: ignore[misc]
        return USER_TABLES[name].model_validate((self.model_extra or {}).get(name, {"fitted": False}))

    @model_validator(mode="before")
    @classmethod
    def _resolved(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            return given
        return {name: _whole_table(name, table) for name, table in given.items()}


def _whole_table(name: str, table: Any) -> dict[str, Any]:
    if name not in USER_TABLES:
        others = f" {suggest(name, USER_TABLES)}" if USER_TABLES else ""
        raise ValueError(
            f"no device {name!r} is declared. Give the file that declares it as --plugin.{others}"
        )
    try:
        return USER_TABLES[name].model_validate(table).model_dump(exclude_none=True)
    except ValidationError as failure:
        error = failure.errors()[0]
        key = ".".join(map(str, [name, *error["loc"]]))
        if error["type"] == "extra_forbidden":
            remedy = suggest(str(error["loc"][-1]), USER_TABLES[name].model_fields)
            raise ValueError(f"there is no key {key}. {remedy}") from None
        raise ValueError(f"{key} = {error['input']!r} is not allowed. {error['msg']}.") from None


BAY = Table("craft.devices", BaySettings)


class BaySlot(Struct):
    power_w: float
    data_bit_s: float
    on_s: float
    used_j: float
    made_bit: float


class Bay(Struct):
    count: int
    switched_on: int
    """A bit for each slot."""
    usable: int
    """The same, for the devices that work and have not been switched off for good."""
    slots: Annotated[Array[BaySlot], MOST_USER_DEVICES]


@compiled
def bay_load_w(bay: Bay) -> float:
    load_w = 0.0
    for index in range(bay.count):
        if (bay.switched_on & bay.usable) >> index & 1:
            load_w += bay.slots[index].power_w
    return load_w


@compiled
def run_bay(bay: Bay, step_s: float) -> float:
    """Keep the accounts of a step in which the bay had power. Returns the bits that were made."""
    made_bit = 0.0
    for index in range(bay.count):
        if (bay.switched_on & bay.usable) >> index & 1:
            slot = bay.slots[index]
            slot.on_s += step_s
            slot.used_j += slot.power_w * step_s
            slot.made_bit += slot.data_bit_s * step_s
            made_bit += slot.data_bit_s * step_s
    return made_bit


DEVICE_BAY = Device(name="device_bay", subsystem="payload", table=BAY, state="bay")
