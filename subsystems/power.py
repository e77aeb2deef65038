"""Solar panels, the battery, the loads, and the switch box that sheds them as the charge falls."""

from typing import Annotated

from subsystems.failure_modes import failure_mode, plus, times
from subsystems.telemetry import ADCS_SHED, ALL_ON, BLACKOUT, PAYLOAD_SHED
from twin.constants import SOLAR_FLUX_W_M2
from twin.jit import compiled
from twin.structs import Array, Struct
from twin.vectors import Vec, dot

MOST_PANELS = 12

_PANEL = "power.panels.{unit}."
failure_mode(
    "panel.string_lost", "power", "One of its three strings is open.", {_PANEL + "peak_w": times(2 / 3)}
)
failure_mode("panel.lost", "power", "It gives nothing.", {_PANEL + "peak_w": 0.0})
failure_mode("panel.stuck", "power", "The wings stay folded.", {"structure.wings_jammed": True})
failure_mode("battery.fade", "power", "It keeps 30 % of its capacity.", {"power.capacity_j": times(0.3)})
failure_mode(
    "battery.short", "power", "A soft short drains 4 W inside it.", {"power.self_drain_w": plus(4.0)}
)
failure_mode("bus.short", "power", "A short in the harness draws 6 W.", {"power.short_w": plus(6.0)})


class Panel(Struct):
    normal_body: Vec
    peak_w: float
    """Delivered to the bus when square to the Sun at 1 au."""
    rated_w: float
    exposed: bool
    """A wing is folded face-in until it is released."""
    area_m2: float
    """Of a wing. A panel on the body has none of its own."""
    centre_body: Vec
    hinged: bool
    extent_body: Vec
    """Of cells on the body: the long side of their wall."""
    lit: float = 1.0
    """The share that no hinged panel shades."""
    node: int
    wall: int
    """Its own place in the thermal network, and that of the wall that it lies on when folded."""


class Loads(Struct):
    """What each consumer draws when it is on, in watts."""

    computer: float
    adcs: float
    torquers: float
    """At the full dipole on one axis."""
    payload: float
    propulsion: float
    reel: float
    transmitter: float


class Books(Struct):
    """Energy since release, in joules. The first, less the other three, is what the battery has gained."""

    generated: float
    consumed: float
    shunted: float
    lost: float


class Power(Struct):
    count: int
    panels: Annotated[Array[Panel], MOST_PANELS]
    loads: Loads
    capacity_j: float
    rated_capacity_j: float
    stored_j: float
    short_w: float
    heater_w: float
    takes_charge: bool = True
    self_drain_w: float
    efficiency: float
    """Of charging, and again of discharging."""
    shed_payload_below: float
    shed_adcs_below: float
    restore_margin: float
    level: int
    generation_w: float
    load_w: float
    lowest_charge: float = 1.0
    books: Books
    books_as_heat: Books
    """The books as the thermal model last read them."""


@compiled
def charge(power: Power) -> float:
    return power.stored_j / power.capacity_j


@compiled
def cell_output_w(panel: Panel, cos_sun: float, flux_w_m2: float) -> float:
    if not panel.exposed:
        return 0.0
    return panel.peak_w * panel.lit * max(0.0, cos_sun) * (flux_w_m2 * (1.0 / SOLAR_FLUX_W_M2))


@compiled
def generation_w(power: Power, sun_body: Vec, flux_w_m2: float) -> float:
    total = 0.0
    for index in range(power.count):
        panel = power.panels[index]
        total += cell_output_w(panel, dot(panel.normal_body, sun_body), flux_w_m2)
    return total


@compiled
def rated_generation_w(power: Power, sun_body: Vec) -> float:
    """What the panels should give with all of them out."""
    total = 0.0
    for index in range(power.count):
        panel = power.panels[index]
        total += panel.rated_w * panel.lit * max(0.0, dot(panel.normal_body, sun_body))
    return total


@compiled
def tumbling_generation_w(power: Power, flux_w_m2: float) -> float:
    """Averaged over all attitudes, a panel gives a quarter of its peak."""
    total = 0.0
    for index in range(power.count):
        total += cell_output_w(power.panels[index], 0.25, flux_w_m2)
    return total


@compiled
def heater_has_power(power: Power, rated_w: float) -> bool:
    """The heater is never shed, and with a flat battery it runs from the panels."""
    return power.level < BLACKOUT or power.generation_w > rated_w


@compiled
def run_power(power: Power, supply_w: float, adcs_w: float, payload_w: float, step_s: float) -> None:
    """Let time pass. Loads are shed and restored at the instant that the charge crosses a limit."""
    power.generation_w = supply_w
    while step_s > 0.0:
        load_w = power.loads.computer + power.short_w if power.level < BLACKOUT else 0.0
        load_w += power.heater_w if power.level < BLACKOUT else min(power.heater_w, supply_w)
        load_w += adcs_w if power.level < ADCS_SHED else 0.0
        load_w += payload_w if power.level < PAYLOAD_SHED else 0.0
        power.load_w = load_w
        drain_w = power.self_drain_w if power.level < BLACKOUT else 0.0
        surplus_w = supply_w - load_w - drain_w
        storing_w = storing_rate_w(power, surplus_w)

        span_s, level = _next_switch(power, storing_w, step_s)
        gained_j = min(storing_w * span_s, power.capacity_j - power.stored_j)
        drawn_j = gained_j / power.efficiency if surplus_w > 0.0 else surplus_w * span_s
        power.stored_j = max(0.0, power.stored_j + gained_j)
        power.books.generated += supply_w * span_s
        power.books.consumed += load_w * span_s
        power.books.shunted += surplus_w * span_s - drawn_j
        power.books.lost += drawn_j - gained_j + drain_w * span_s
        power.lowest_charge = min(power.lowest_charge, charge(power))
        power.level = level
        step_s -= span_s


@compiled
def storing_rate_w(power: Power, surplus_w: float) -> float:
    """What a battery with room gains from a surplus on the bus, or loses to a deficit."""
    return (
        surplus_w * power.efficiency * power.takes_charge if surplus_w > 0.0 else surplus_w / power.efficiency
    )


@compiled
def _next_switch(power: Power, storing_w: float, step_s: float) -> tuple[float, int]:
    """How much of the step passes at the present level, and the level after that."""
    if storing_w < 0.0:
        limit, level = _shed_below(power, power.level + 1), power.level + 1
    elif power.level > ALL_ON and storing_w > 0.0:
        limit, level = _shed_below(power, power.level) + power.restore_margin, power.level - 1
    else:
        return step_s, power.level
    until_s = max(0.0, (limit * power.capacity_j - power.stored_j) / storing_w)
    return (until_s, level) if until_s < step_s else (step_s, power.level)


@compiled
def _shed_below(power: Power, level: int) -> float:
    if level == PAYLOAD_SHED:
        return power.shed_payload_below
    return power.shed_adcs_below if level == ADCS_SHED else 0.0


def spill_excess(power: Power) -> None:
    """A battery that loses capacity loses what it cannot hold."""
    power.books.lost += max(0.0, power.stored_j - power.capacity_j)
    power.stored_j = min(power.stored_j, power.capacity_j)
