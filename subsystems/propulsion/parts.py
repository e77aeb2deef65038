"""The parts and the limits that the thrusters and the tanks have in common."""

from collections.abc import Iterator
from dataclasses import replace

from subsystems.device import Design
from subsystems.parts import laws, limits
from subsystems.parts.part import Breach, Bulk, Part, prefixed
from subsystems.power.settings import POWER
from subsystems.propulsion.settings import (
    MainThrusterSettings,
    PropulsionSettings,
    TranslationThrusterSettings,
)

_MOST_IN_ALUMINIUM_KG = 5.0


def load_and_tank(
    name: str, propellant_kg: float, specific_impulse_s: float, density_kg_l: float
) -> list[Part]:
    """The propellant's room is counted with its tank."""
    if not propellant_kg:
        return []
    tank = prefixed(f"{name} tank", "tank", laws.tank(propellant_kg, density_kg_l), sized_by="propellant_kg")
    return [
        Part(
            name, Bulk(propellant_kg), sized_by="propellant_kg", mass_key=None, volume_key=None, used_up=True
        ),
        replace(
            tank,
            material="titanium" if propellant_kg > _MOST_IN_ALUMINIUM_KG else "aluminium",
            floor=limits.propellant_floor(propellant_kg, specific_impulse_s),
        ),
    ]


def tank_parts(table: PropulsionSettings, design: Design) -> list[Part]:
    engine = table.main if table.main.fitted else table.translation
    return load_and_tank("propellant", table.propellant_kg, engine.specific_impulse_s, laws.LIQUID_KG_L)


def thruster_limits(
    table: MainThrusterSettings | TranslationThrusterSettings, design: Design
) -> Iterator[Breach]:
    load_w = design[POWER].loads_w.propulsion
    return limits.engine(table.thrust_n, table.specific_impulse_s, load_w, f"{POWER.key}.loads_w.propulsion")
