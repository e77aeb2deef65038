"""The `[craft]` table: the airframe's own keys, and a table for each device."""

from operator import attrgetter
from typing import Any

from pydantic import create_model

from subsystems.airframe import AirframeSettings
from subsystems.device import Blueprint
from subsystems.power.settings import POWER
from subsystems.spacecraft.inventory import DEVICES
from twin.core.settings import Settings


def _tables_in(parent: str) -> dict[str, Any]:
    """The devices' tables directly under a dotted key, as pydantic fields."""
    tables = sorted({device.table for device in DEVICES.values()}, key=attrgetter("key"))
    return {
        table.key.rpartition(".")[2]: (table.settings, table.settings())
        for table in tables
        if table.key.rpartition(".")[0] == parent
    }


Sensors: Any = create_model("Sensors", __base__=Settings, **_tables_in("craft.sensors"))
DeviceTables: Any = create_model(
    "DeviceTables", __base__=Settings, sensors=(Sensors, Sensors()), **_tables_in("craft")
)


class CraftSettings(DeviceTables, AirframeSettings):
    __doc__ = AirframeSettings.__doc__


def check_craft(blueprint: Blueprint) -> None:
    """Raises `ValueError`, with a problem and a remedy, if the devices do not fit together."""
    fitted = [
        (device, blueprint[device.table]) for device in DEVICES.values() if device.count(blueprint.scenario)
    ]
    mass_kg = blueprint.airframe.mass_kg
    carried_kg = sum(device.carried_kg(table, blueprint) for device, table in fitted if device.carried_kg)
    if carried_kg >= mass_kg:
        raise ValueError(
            f"mass_kg = {mass_kg:g} is no more than the propellant, nets and kit ({carried_kg:g} kg). "
            "It is the whole mass at release: raise it, or load less."
        )
    if carried_kg + sum(panel.wing_mass_kg for panel in blueprint[POWER].hinged) >= mass_kg:
        raise ValueError("the hinged panels leave no mass for the body. Raise mass_kg, or lighten them.")
    for device, table in fitted:
        if device.check:
            device.check(table, blueprint)
