"""Declaring a user's own device. It joins the inventory like a built-in one, and brings a process."""

import inspect
from collections.abc import Callable, Iterator, Mapping, MutableMapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

from pydantic import ValidationError

from subsystems.device import DECLARED, Blueprint, Device, Table
from subsystems.failure_modes import Failure
from subsystems.interface.datasheet import Role
from subsystems.interface.monitor import Monitor
from subsystems.interface.telemetry import CHANNELS, MOST_USER_CHANNELS, user_channel_offset
from subsystems.parts.part import Bulk, Part
from subsystems.spacecraft.device_bay import BAY, USER_TABLES, DeviceSettings
from subsystems.spacecraft.inventory import DEVICES, MODES, MONITORS, failure_mode
from subsystems.spacecraft.state import CraftState
from twin.core.errors import InputError, suggest

F = TypeVar("F", bound=Callable[..., Any])

HEALTH = {"working": True, "extra_w": 0.0}
"""What a failure mode can write in any such device, beside its settings."""
_FIXED_KEYS = ("fitted", "mass_kg", "volume_l", "starts_on")


@dataclass(frozen=True)
class UserDevice:
    name: str
    process: Callable[..., Any]
    settings: type[DeviceSettings]
    subsystem: str
    channels: Mapping[str, int]
    """The place of each in `Telemetry.user_channels`."""
    monitors: Mapping[str, Monitor]


def parameter_names(settings: type[DeviceSettings]) -> list[str]:
    """What a failure mode can write, after the device's name and a dot."""
    return [*HEALTH, *(key for key in settings.model_fields if key not in _FIXED_KEYS)]


class _Registry(MutableMapping[str, UserDevice]):
    """Setting an entry adds the device to the inventory's tables, and deleting it takes it out again."""

    def __init__(self) -> None:
        self._entries: dict[str, UserDevice] = {}

    def __getitem__(self, name: str) -> UserDevice:
        return self._entries[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._entries)

    def __len__(self) -> int:
        return len(self._entries)

    def __setitem__(self, name: str, entry: UserDevice) -> None:
        self.pop(name, None)
        self._entries[name] = entry
        USER_TABLES[name] = entry.settings
        DEVICES[name] = _as_device(entry)
        CHANNELS.update({channel: user_channel_offset(slot) for channel, slot in entry.channels.items()})
        MONITORS.update(entry.monitors)

    def __delitem__(self, name: str) -> None:
        entry = self._entries.pop(name)
        del USER_TABLES[name]
        del DEVICES[name]
        for channel in entry.channels:
            CHANNELS.pop(channel, None)
        for monitor in entry.monitors:
            MONITORS.pop(monitor, None)


USER_DEVICES = _Registry()


def _as_device(entry: UserDevice) -> Device[DeviceSettings]:
    made = Device(
        name=entry.name,
        subsystem=entry.subsystem,
        table=Table(f"{BAY.key}.{entry.name}", entry.settings),
        state="bay",
        units=lambda table: table.fitted,
        fitted_by="fitted = true",
        parts=lambda table, _: [Part(entry.name.replace("_", " "), Bulk(table.mass_kg, table.volume_l))],
        check=_check_mass,
        roles=[Role.SENSOR],
        channels=list(entry.channels),
        monitors=entry.monitors,
    )
    DECLARED.pop()  # that list is of netsail's own
    return made


def _check_mass(table: DeviceSettings, blueprint: Blueprint) -> None:
    if table.mass_kg >= (whole_kg := blueprint.airframe.mass_kg):
        raise ValueError(
            f"mass_kg = {whole_kg:g} is no more than a device of {table.mass_kg:g} kg under craft.devices. "
            'It is the whole mass at release: raise it, or set it to "parts".'
        )


def device(
    settings: type[DeviceSettings] = DeviceSettings,
    *,
    subsystem: str = "payload",
    channels: Sequence[str] = (),
    failures: Mapping[str, Failure] | None = None,
    monitors: Mapping[str, Mapping[str, Any]] | None = None,
) -> Callable[[F], F]:
    """Make a function the process of a device, which a scenario fits with the table `[craft.devices.NAME]`.

    The function takes an `Instrument` and the settings. It is started whenever the device gets power.

    Args:
        settings: The class of its table. Every key needs a default.
        subsystem: Where `netsail faults` and the FMEA list it.
        channels: The names of the telemetry channels that it publishes.
        failures: Its failure modes. Each writes some of its settings, `working` or `extra_w`.
        monitors: By name, the keys of `[fault_handling.monitors.NAME]`. Each blames this device.
    """
    if not (inspect.isclass(settings) and issubclass(settings, DeviceSettings)):
        remedy = "Write @netsail.device(), or give it a subclass of netsail.DeviceSettings."
        raise InputError("device", f"{settings!r} is not a class of device settings", remedy)

    def register(function: F) -> F:
        name = function.__name__
        _check_table(name, settings)
        writes = {key: _writes(name, key, settings, failure) for key, failure in (failures or {}).items()}
        entry = UserDevice(
            name, function, settings, subsystem, _slots(name, channels), _monitors(name, monitors or {})
        )
        USER_DEVICES[name] = entry
        for stale in [key for key, mode in MODES.items() if mode.device == name]:
            del MODES[stale]
        for key, failure in (failures or {}).items():
            failure_mode(
                f"{name}.{key}",
                subsystem,
                failure.description,
                writes[key],
                duration_s=failure.duration_s,
                cured_by_restart=failure.cured_by_restart,
            )
        return function

    return register


def _check_table(name: str, settings: type[DeviceSettings]) -> None:
    where = f"device {name}"
    taken = {*DEVICES, *CraftState.offsets, *dir(BAY.settings), "world", "payload"} - set(USER_DEVICES)
    if name in taken or name != name.lower() or not name.isidentifier():
        raise InputError(
            where, "netsail cannot give a device this name", "Choose a new one, in small letters."
        )
    for key, field in settings.model_fields.items():
        if field.is_required() or key in HEALTH:
            problem = f"every device has {key} already" if key in HEALTH else f"its key {key} has no default"
            raise InputError(where, problem, "Rename the key." if key in HEALTH else "Give it one.")


def _writes(name: str, key: str, settings: type[DeviceSettings], failure: Failure) -> dict[str, Any]:
    """A path with no dot is one of the device's own parameters."""
    if not isinstance(failure, Failure):
        remedy = 'Write it like netsail.Failure("It is dead.", {"working": False}).'
        raise InputError(f"failure mode {name}.{key}", "this is not a Failure", remedy)
    known = parameter_names(settings)
    for path in failure.writes:
        if "." not in path and path not in known:
            raise InputError(
                f"failure mode {name}.{key}", f"there is no parameter {path!r}", suggest(path, known)
            )
    return {path if "." in path else f"{name}.{path}": change for path, change in failure.writes.items()}


def _slots(name: str, channels: Sequence[str]) -> dict[str, int]:
    where = f"device {name}"
    names = [channels] if isinstance(channels, str) else list(dict.fromkeys(channels))
    own = USER_DEVICES[name].channels if name in USER_DEVICES else {}
    for channel in names:
        if not channel.isidentifier() or (channel in CHANNELS and channel not in own):
            remedy = "Choose a new name, of letters, digits and underscores."
            raise InputError(where, f"the channel {channel!r} exists already, or is no name", remedy)
    used = {slot for other in USER_DEVICES.values() if other.name != name for slot in other.channels.values()}
    free = [slot for slot in range(MOST_USER_CHANNELS) if slot not in used]
    if len(names) > len(free):
        remedy = f"Declare at most {MOST_USER_CHANNELS} among all your devices."
        raise InputError(where, "there are too many channels", remedy)
    return dict(zip(names, free, strict=False))


def _monitors(name: str, tables: Mapping[str, Mapping[str, Any]]) -> dict[str, Monitor]:
    monitors = {}
    for key, table in tables.items():
        where = f"device {name}, monitor {key}"
        if key in MONITORS and MONITORS[key].device != name:
            raise InputError(where, "a monitor of this name exists already", "Rename it.")
        try:
            monitors[key] = Monitor.model_validate({**table, "device": name})
        except ValidationError as failure:
            error = failure.errors()[0]
            problem = f"{'.'.join(map(str, error['loc'])) or 'it'} is not right"
            raise InputError(where, problem, error["msg"].rstrip(".") + ".") from None
    return monitors
