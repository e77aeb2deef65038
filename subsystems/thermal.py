"""Temperatures: a tree of nodes that conduct to their parents and radiate to space.

The root is the frame with the electronics. The battery and the six walls hang on it, and so does each wing,
through its hinge. A step is backward Euler with the radiation linearised, which is stable however long it is,
keeps the books exact, and takes one pass up the tree and one down.
"""

import math
from typing import Annotated

from subsystems.failure_modes import failure_mode, plus, times
from twin.jit import compiled
from twin.structs import Array, Struct
from twin.vectors import Vec

STEFAN_BOLTZMANN_W_M2_K4 = 5.670374419e-8
ZERO_CELSIUS_K = 273.15

CORE, BATTERY, FIRST_WALL, FIRST_WING = 0, 1, 2, 8
"""Places in the tree. Each wing is two nodes: its hinge, then its panel."""
MOST_NODES = 32

failure_mode("heater.dead", "thermal", "The battery's heater is open.", {"thermal.heater.working": False})
failure_mode("heater.stuck_on", "thermal", "It heats all the time.", {"thermal.heater.stuck_on": True})
failure_mode(
    "thermostat.biased", "thermal", "Its sensor reads 20 K too high.", {"thermal.heater.bias_k": plus(20.0)}
)
failure_mode(
    "coating.degraded", "thermal", "The outside radiates 40 % as well.", {"thermal.finish": times(0.4)}
)


class Node(Struct):
    parent: int
    conductance_w_k: float
    """To the parent."""
    capacity_j_k: float
    area_m2: float
    """Of one side, if it is outside."""
    sides: int
    normal_body: Vec
    absorptivity: float
    emissivity: float

    temperature_k: float
    heat_w: float
    """All that it takes in during the coming step, conduction apart."""
    radiated_w: float
    slope_w_k: float
    """Of the radiation, with the temperature."""
    pivot_w_k: float
    drive_w: float


class Heater(Struct):
    """A thermostat on the battery. It cycles faster than a step, so its power is a mean."""

    rated_w: float
    setpoint_k: float
    working: bool = True
    stuck_on: bool
    bias_k: float
    asked_w: float
    power_w: float


class Limits(Struct):
    """A range of temperature, and the extremes that were reached before re-entry."""

    least_k: float
    most_k: float
    coldest_k: float = math.inf
    hottest_k: float


class Thermal(Struct):
    count: int
    nodes: Annotated[Array[Node], MOST_NODES]
    finish: float = 1.0
    """Scales every emissivity."""
    heater: Heater
    battery_limits: Limits
    """Outside them, the battery takes no charge."""
    core_limits: Limits
    """Outside them, all but the computer, the radio and the heater is cut off."""
    cut_off: bool
    cut_off_s: float
    uncharged_s: float

    time_s: float
    due_s: float
    gained_j: float
    radiated_j: float
    heater_j: float


@compiled
def conduct(thermal: Thermal, step_s: float) -> None:
    """Let time pass, under each node's `heat_w`."""
    nodes = thermal.nodes
    for index in range(thermal.count):
        node = nodes[index]
        black_w_k4 = node.sides * node.area_m2 * STEFAN_BOLTZMANN_W_M2_K4
        per_kelvin = black_w_k4 * node.emissivity * thermal.finish * node.temperature_k**3
        node.radiated_w, node.slope_w_k = per_kelvin * node.temperature_k, 4.0 * per_kelvin
        node.pivot_w_k = node.capacity_j_k / step_s + node.slope_w_k
        node.drive_w = node.pivot_w_k * node.temperature_k + node.heat_w - node.radiated_w
    for index in range(thermal.count - 1, 0, -1):
        node = nodes[index]
        share = node.conductance_w_k / (node.conductance_w_k + node.pivot_w_k)
        nodes[node.parent].pivot_w_k += share * node.pivot_w_k
        nodes[node.parent].drive_w += share * node.drive_w
    for index in range(thermal.count):
        node = nodes[index]
        drawn_w = node.conductance_w_k * nodes[node.parent].temperature_k
        after_k = (node.drive_w + drawn_w) / (node.pivot_w_k + node.conductance_w_k)
        thermal.gained_j += node.heat_w * step_s
        thermal.radiated_j += (node.radiated_w + node.slope_w_k * (after_k - node.temperature_k)) * step_s
        node.temperature_k = after_k


@compiled
def run_heater(thermal: Thermal, powered: bool, step_s: float) -> None:
    """Give the battery what would bring it to the setpoint in this step, as far as the heater can."""
    heater, battery = thermal.heater, thermal.nodes[BATTERY]
    wanted_k = heater.setpoint_k - heater.bias_k
    warming_w = battery.capacity_j_k * (wanted_k - battery.temperature_k) / step_s
    leaking_w = battery.conductance_w_k * (wanted_k - thermal.nodes[CORE].temperature_k)
    heater.asked_w = powered * min(max(warming_w + leaking_w - battery.heat_w, 0.0), heater.rated_w)
    heater.power_w = (heater.rated_w * powered if heater.stuck_on else heater.asked_w) * heater.working
    battery.heat_w += heater.power_w
    thermal.heater_j += heater.power_w * step_s


@compiled
def is_within(limits: Limits, temperature_k: float) -> bool:
    return limits.least_k <= temperature_k <= limits.most_k


@compiled
def note_extreme(limits: Limits, temperature_k: float) -> None:
    limits.coldest_k = min(limits.coldest_k, temperature_k)
    limits.hottest_k = max(limits.hottest_k, temperature_k)


@compiled
def hottest_wall_k(thermal: Thermal) -> float:
    hottest_k = 0.0
    for index in range(FIRST_WALL, FIRST_WING):
        hottest_k = max(hottest_k, thermal.nodes[index].temperature_k)
    return hottest_k


def stored_heat_j(thermal: Thermal) -> float:
    return sum(node.capacity_j_k * node.temperature_k for node in thermal.nodes)
