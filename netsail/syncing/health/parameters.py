"""What a fit to telemetry may adjust, and how far each is trusted beforehand.

A fit works in sigmas: zero is the scenario as it stands. The sigmas are of the logarithm, and are assumed.
"""

import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from pydantic import BaseModel

from netsail.syncing.reading.channels import CHANNELS, CURRENT, POWER, TEMPERATURE
from scenarios.schema.scenario import Scenario
from subsystems.power.settings import POWER as POWER_TABLE
from subsystems.sensors.meters import HOUSEKEEPING
from subsystems.thermal.network import battery_conductance_w_k
from subsystems.thermal.settings import THERMAL
from twin.core.arrays import Floats

PANEL_SIGMA, ALL_PANELS_SIGMA = 0.05, 0.15
_UNKNOWN_CRAFT = 3.0
"""Where there is no scenario, the sigmas are so many times wider."""

SIGMAS = {
    "craft.power.loads_w.computer": 0.4,
    "craft.power.loads_w.adcs": 0.4,
    "craft.power.loads_w.payload": 1.0,
    "craft.power.loads_w.transmitter": 0.4,
    "craft.power.battery_wh": 0.15,
    "craft.power.efficiency": 0.03,
    "craft.power.converter_efficiency": 0.1,
    "craft.power.battery_full_v": 0.02,
    "craft.power.battery_empty_v": 0.05,
    "craft.power.battery_knee": 0.7,
    "craft.power.battery_knee_width": 0.7,
    "craft.power.battery_resistance_ohm": 0.7,
    "craft.thermal.absorptivity": 0.15,
    "craft.thermal.emissivity": 0.15,
    "craft.thermal.wall_kg_m2": 0.4,
    "craft.thermal.wall_conductance_w_m2_k": 0.7,
    "craft.thermal.specific_heat_j_kg_k": 0.2,
    "craft.thermal.battery_conductance_w_k": 0.7,
    "craft.thermal.wing_absorptivity": 0.15,
    "craft.thermal.wing_emissivity": 0.15,
}
_AT_MOST_ONE = ("efficiency", "knee", "knee_width", "absorptivity", "emissivity")


class Unknown(NamedTuple):
    name: str
    sigma: float
    usual: float | None = None
    """The value of a key of the scenario. Without one it is an amount to add, which is usually zero."""
    shared: str | None = None
    """Another unknown, whose change adds to its own."""


class Unknowns:
    def __init__(self, listed: Sequence[Unknown]) -> None:
        self.listed = list(listed)
        self.names = [each.name for each in listed]
        self.mixing = np.diag([each.sigma for each in listed])
        """From sigmas to the change of each, or of its logarithm."""
        for row, each in enumerate(listed):
            if each.shared:
                self.mixing[row] += self.mixing[self.names.index(each.shared)]

    def __len__(self) -> int:
        return len(self.listed)

    def values(self, sigmas: Floats) -> dict[str, float]:
        changes = (self.mixing @ sigmas).clip(-50, 50).tolist()
        return {
            name: change
            if usual is None
            else min(usual * math.exp(change), 1.0 if name.endswith(_AT_MOST_ONE) else math.inf)
            for (name, _, usual, _), change in zip(self.listed, changes, strict=True)
        }


def hardware_unknowns(scenario: Scenario, described: bool) -> Iterator[Unknown]:
    wider = 1.0 if described else _UNKNOWN_CRAFT
    power = POWER_TABLE.of(scenario)
    yield Unknown("panels", ALL_PANELS_SIGMA * wider)
    for index, panel in enumerate(power.panels):
        yield Unknown(f"craft.power.panels.{index}.peak_w", PANEL_SIGMA * wider, panel.peak_w, "panels")
    winged = any(panel.wing_area_m2 for panel in power.panels)
    for key, sigma in SIGMAS.items():
        usual = value_of(scenario, key)
        usual = battery_conductance_w_k(THERMAL.of(scenario), power.battery_wh) if usual is None else usual
        if usual > 0 and (winged or ".wing_" not in key):
            yield Unknown(key, min(sigma * wider, 1.2), usual)


def meter_unknowns(scenario: Scenario, measured: Mapping[str, Floats]) -> Iterator[Unknown]:
    """An offset for each thermometer and each meter of current, and a gain for each meter of power."""
    errors = HOUSEKEEPING.of(scenario)
    yield Unknown("faces.offset", errors.temperature_error_k)
    yield Unknown("panels.gain", errors.gain_error)
    for name, values in measured.items():
        of_face = name[1:3] in ("x_", "y_", "z_")
        if CHANNELS[name] is TEMPERATURE:
            yield Unknown(
                f"{name}.offset", errors.temperature_error_k, shared="faces.offset" if of_face else None
            )
        elif CHANNELS[name] in (CURRENT, POWER):
            of_panels = of_face or name in ("panel_a", "generation_w")
            yield Unknown(f"{name}.gain", errors.gain_error, shared="panels.gain" if of_panels else None)
            yield Unknown(f"{name}.offset", 0.02 * float(np.nanmax(np.abs(values))) + 1e-9)


def value_of(table: Any, key: str) -> Any:
    for part in key.split("."):
        table = table[int(part)] if part.isdecimal() else getattr(table, part)
    return table


def with_values(table: Any, values: Mapping[str, Any]) -> Any:
    """A copy of a table of settings, or of a list of them, with these dotted keys changed and not checked."""
    heads: Collection[str] = dict.fromkeys(key.partition(".")[0] for key in values)
    changed = {
        head: values[head]
        if head in values
        else with_values(
            value_of(table, head),
            {key[len(head) + 1 :]: each for key, each in values.items() if key.startswith(f"{head}.")},
        )
        for head in heads
    }
    if isinstance(table, BaseModel):
        return table.model_copy(update=changed)
    return [changed.get(str(index), each) for index, each in enumerate(table)]
