"""The parts list of a craft: each device's parts as its declaration gives them, and the airframe's own."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from subsystems.device import AIRFRAME, Design
from subsystems.parts import laws
from subsystems.parts.part import Bulk, Part, prefixed
from subsystems.power.settings import POWER
from subsystems.spacecraft.inventory import DEVICES
from twin.core.settings import Settings


@dataclass(frozen=True)
class Item:
    """A part, with its supplier's figures in place of the estimates where the scenario states them."""

    part: Part
    subsystem: str
    table: str
    """The key of its device's table."""
    stated_kg: float | None
    stated_l: float | None

    @property
    def each(self) -> Bulk:
        estimate = self.part.estimate
        return Bulk(
            estimate.mass_kg if self.stated_kg is None else self.stated_kg,
            estimate.volume_l if self.stated_l is None else self.stated_l,
        )

    @property
    def whole(self) -> Bulk:
        return self.each.times(self.part.count)

    def key(self, inner: str | None) -> str:
        """One of the part's keys, dotted from the top of the scenario."""
        return f"{self.table}.{inner}" if inner else self.table


def parts_list(design: Design) -> list[Item]:
    items = list(_of_devices(design))
    computer = prefixed("computer", "computer", laws.computer(design[POWER].loads_w.computer))
    items.append(_of_airframe(computer, "computer", design))
    wired_kg = sum(item.whole.mass_kg for item in items if not item.part.used_up)
    frame = laws.structure(1e3 * math.prod(design.airframe.size_m))
    return [
        _of_airframe(prefixed("structure", "structure", frame), "structure", design),
        _of_airframe(prefixed("harness", "harness", laws.harness(wired_kg)), "structure", design),
        *items,
    ]


def total(items: list[Item]) -> Bulk:
    return Bulk(sum(item.whole.mass_kg for item in items), sum(item.whole.volume_l for item in items))


def stated_value(table: Settings, key: str | None) -> Any:
    """The value of a dotted key, or None if it was left to its default."""
    value: Any = table if key else None
    for name in (key or "").split("."):
        if isinstance(value, list):
            value = value[int(name)]
        elif value is None or name not in value.model_fields_set:
            return None
        else:
            value = getattr(value, name)
    return value


def _of_devices(design: Design) -> Iterator[Item]:
    for device in DEVICES.values():
        if device.parts and design.has(device):
            table = design[device.table]
            for part in device.parts(table, design):
                yield _item(part, device.subsystem, device.table.key, table)


def _of_airframe(part: Part, subsystem: str, design: Design) -> Item:
    return _item(part, subsystem, AIRFRAME.key, design.airframe)


def _item(part: Part, subsystem: str, key: str, table: Settings) -> Item:
    return Item(
        part, subsystem, key, stated_value(table, part.mass_key), stated_value(table, part.volume_key)
    )
