"""What a failure mode can write: the fields of the devices' states, by dotted path."""

import ctypes
import math
from collections.abc import Iterator
from typing import Any, NamedTuple

from scenarios.loading.json_schema import field_docstrings
from subsystems.device import Blueprint
from subsystems.spacecraft.assembly import assemble
from subsystems.spacecraft.inventory import DEVICES, MODES
from subsystems.spacecraft.state import CraftState
from subsystems.spacecraft.user_devices import HEALTH, USER_DEVICES, parameter_names
from twin.core.structs import Struct

_KINDS = {
    "float": "number",
    "int": "whole number",
    "bool": "true or false",
    "str": "text",
    "Vec": "vector",
    "Mat": "matrix",
    "Quat": "quaternion",
}
_AIRFRAME = ("structure", "accelerometer", "timers")
"""Parts of the state that no device declares."""
_HEALTH_MEANINGS = {
    "working": "If false, it draws nothing and its process stops.",
    "extra_w": "Drawn beyond what its process asks for.",
}


class WritableField(NamedTuple):
    path: str
    kind: str
    healthy: Any
    """Of the first unit, at release. None if no craft is given, or it is not finite."""
    meaning: str
    written_by: list[str]


def writable_fields(blueprint: Blueprint | None = None) -> list[WritableField]:
    """With a blueprint, only those of the devices that it fits, and their healthy values."""
    state = assemble(blueprint)[0] if blueprint else CraftState()
    devices = [each for each in DEVICES.values() if not blueprint or each.count(blueprint.scenario)]
    parts = [*dict.fromkeys(each.state for each in devices if each.state != "bay"), *_AIRFRAME]
    found = [row for part in parts for row in _leaves(getattr(state, part), part)]
    found.append(("world.surveillance_working", "bool", True, "If false, no element sets are issued."))
    for each in (each for each in devices if each.name in USER_DEVICES):
        settings = USER_DEVICES[each.name].settings
        values = dict(blueprint[each.table] if blueprint else settings()) | HEALTH
        meanings = field_docstrings(settings) | _HEALTH_MEANINGS
        for key in parameter_names(settings):
            found.append(
                (f"{each.name}.{key}", type(values[key]).__name__, values[key], meanings.get(key, ""))
            )
    return [
        WritableField(
            path,
            _KINDS.get(kind, kind),
            _plain(value) if blueprint else None,
            meaning,
            [name for name, mode in MODES.items() if path in mode.writes],
        )
        for path, kind, value, meaning in found
    ]


def _leaves(struct: Struct, path: str) -> Iterator[tuple[str, str, Any, str]]:
    """An array of structs is shown by its first. An array of numbers cannot be written."""
    for name in struct.offsets:
        value = getattr(struct, name)
        if isinstance(value, Struct):
            yield from _leaves(value, f"{path}.{name}")
        elif not isinstance(value, ctypes.Array):
            yield f"{path}.{name}", type(value).__name__, value, field_docstrings(type(struct)).get(name, "")
        elif isinstance(value[0], Struct):
            yield from _leaves(value[0], f"{path}.{name}.{{unit}}")


def _plain(value: Any) -> Any:
    if isinstance(value, tuple | list):
        return list(map(_plain, value))
    return (
        value if isinstance(value, int | str) or (isinstance(value, float) and math.isfinite(value)) else None
    )
