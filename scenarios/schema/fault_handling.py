"""The `[fault_handling]` table, with the monitors that the devices declare as its defaults."""

from typing import Any

from pydantic import Field, field_validator

from agents.fdir.settings import FaultHandling
from subsystems.interface.monitor import Monitor
from subsystems.spacecraft.inventory import MONITORS
from subsystems.spacecraft.user_devices import USER_DEVICES
from twin.core.errors import suggest


def _as_table(monitor: Monitor) -> dict[str, Any]:
    return monitor.model_dump(exclude_unset=True, mode="json")


_BUILT_IN = {name: _as_table(each) for name, each in MONITORS.items() if each.device not in USER_DEVICES}
"""The monitors of a user's device are added when a craft that carries it is built."""


class FaultHandlingSettings(FaultHandling):
    monitors: dict[str, Monitor] = Field({}, validate_default=True)
    """Changes to a built-in monitor, key by key, or a monitor of your own."""

    @field_validator("monitors", mode="before")
    @classmethod
    def _over_built_in(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            return given
        return _BUILT_IN | {name: _changed(name, table) for name, table in given.items()}


def _changed(name: str, table: Any) -> Any:
    if not isinstance(table, dict):
        return table
    if name not in MONITORS and "channel" not in table:
        raise ValueError(
            f"there is no monitor {name!r}, and a new one needs a channel. {suggest(name, MONITORS)}"
        )
    exceptions: dict[str, Any] = {"except_during": []} if "during" in table else {}
    return (_as_table(MONITORS[name]) if name in MONITORS else {}) | exceptions | table
