"""The `[craft]` table: the airframe's own keys, and a table for each device."""

import math
from operator import attrgetter
from typing import Any, Self

from pydantic import ModelWrapValidatorHandler, create_model, model_validator

from subsystems.airframe import PARTS, AirframeSettings
from subsystems.device import Blueprint, Design
from subsystems.power.settings import POWER
from subsystems.spacecraft.inventory import DEVICES
from subsystems.spacecraft.parts_list import parts_list, total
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

    @model_validator(mode="wrap")
    @classmethod
    def _weighed(cls, table: Any, handler: ModelWrapValidatorHandler[Self]) -> Self:
        """Puts the sum of the parts in place of the word. No part's mass depends on the craft's."""
        if not isinstance(table, dict) or str(table.get("mass_kg")).lower() != PARTS:
            return handler(table)
        try:
            of_water_kg = 1e3 * abs(math.prod(map(float, table["size_m"])))
        except (KeyError, TypeError, ValueError, OverflowError):
            of_water_kg = 0.0
        trial_kg = of_water_kg if 0 < of_water_kg < math.inf else cls.model_fields["mass_kg"].default
        items = parts_list(Design(cls.model_validate(table | {"mass_kg": trial_kg})))
        return handler(table | {"mass_kg": total(items).mass_kg})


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
