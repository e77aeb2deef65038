"""Every declared device, and the tables that follow from the declarations: failure modes, monitors and channels."""

from collections.abc import Mapping
from operator import attrgetter
from typing import Any

from subsystems.device import DECLARED, Device
from subsystems.failure_modes import FailureMode
from subsystems.interface.monitor import Monitor
from subsystems.interface.telemetry import declare_channel
from subsystems.sensors.common.declaration import SensorDevice
from subsystems.spacecraft.state import CraftState
from twin.core.errors import InputError, suggest

_FIELDS = list(CraftState.offsets)

DEVICES: dict[str, Device[Any]] = {
    device.name: device for device in sorted(DECLARED, key=lambda device: _FIELDS.index(device.state))
}
SENSORS = [device for device in DEVICES.values() if isinstance(device, SensorDevice)]
DIRECTION_SENSORS = sorted((sensor for sensor in SENSORS if sensor.sight), key=attrgetter("sight.rank"))
"""In the order of `Readings.directions`."""
MONITORS: dict[str, Monitor] = {
    name: monitor.model_copy(update={"device": device.name})
    for device in DEVICES.values()
    for name, monitor in device.monitors.items()
}
MODES: dict[str, FailureMode] = {}
"""The built-in failure modes, and those that a user has added."""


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
    """Declare a way to fail. The device is the part of the name before the dot, unless it is given.

    Raises:
        InputError: There is no such device.
    """
    device = device or name.partition(".")[0]
    if device not in DEVICES:
        remedy = (
            f"Start the name with the device that fails, or give it as device=. {suggest(device, DEVICES)}"
        )
        raise InputError(f"failure mode {name}", f"there is no device {device!r}", remedy)
    MODES[name] = FailureMode(name, subsystem, device, description, writes, duration_s, cured_by_restart)


def _register(device: Device[Any]) -> None:
    for channel in device.channels:
        declare_channel(channel)
    for key, failure in device.failures.items():
        name = key if "." in key else f"{device.name}.{key}"
        MODES[name] = FailureMode(name, device.subsystem, device.name, *failure)


for _device in DEVICES.values():
    _register(_device)
