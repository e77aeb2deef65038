"""The on-board checks of the power system, from its meters alone, and what the craft learns from them."""

import math

from subsystems.interface.telemetry import BLACKOUT, Checks, Telemetry
from twin.core.jit import compiled
from twin.core.structs import Struct

_WINDOW_S = 300.0
_SIGMAS = 5.0
_CLEAR_CHANGE = 0.03
"""A change of charge from which the capacity is learnt."""
_SMOOTHING = 0.05


class PowerWatch(Struct):
    rated_capacity_j: float
    efficiency: float
    capacity_error: float
    gain_error: float
    resolution: float
    most_load_w: float
    """These six are as designed."""
    capacity_share: float = 1.0
    panel_share: float = 1.0
    beam: float = 1.0
    """These three are what the battery, the panels and the ion thruster have been seen to give, of the rated."""
    battery_error_w: float
    since_s: float = -math.inf
    charge: float
    charged_j: float
    discharged_j: float


@compiled
def check_power(watch: PowerWatch, out: Telemetry, ion_is_on: bool) -> None:
    """Each check is what the meters' own errors cannot explain."""
    checks = out.checks
    doubt_w = (
        _SIGMAS
        * math.sqrt(2.0)
        * math.hypot(watch.gain_error * out.load_w, watch.resolution * watch.most_load_w)
    )
    checks.excess_load_w = max(0.0, out.load_w - out.branches_w - doubt_w)
    checks.heater_error = abs(out.heater_share - out.heater_demand)
    checks.ion_beam_shortfall = max(0.0, 1.0 - out.ion_beam) if ion_is_on else 0.0
    if ion_is_on:
        watch.beam = max(0.0, out.ion_beam)
    if out.time_s >= watch.since_s + _WINDOW_S:
        _count_charge(watch, out)
    checks.battery_error_w = watch.battery_error_w


@compiled
def _count_charge(watch: PowerWatch, out: Telemetry) -> None:
    """Set the change of charge over a window against the energy that has passed the terminals."""
    in_j = (out.charged_j - watch.charged_j) * watch.efficiency
    out_j = (out.discharged_j - watch.discharged_j) / watch.efficiency
    change = out.charge - watch.charge
    gained_j = change * watch.rated_capacity_j
    doubt_j = _SIGMAS * (
        watch.capacity_error * abs(in_j - out_j)
        + watch.gain_error * abs(in_j - out_j)
        + math.sqrt(2.0) * watch.resolution * watch.rated_capacity_j
    )
    watch.battery_error_w = max(0.0, abs(gained_j - in_j + out_j) - doubt_j) / (out.time_s - watch.since_s)
    if abs(change) > _CLEAR_CHANGE and watch.since_s > -math.inf and out.shed_level < BLACKOUT:
        seen = min(max((in_j - out_j) / gained_j, 0.05), 1.5)
        watch.capacity_share += 0.5 * (seen - watch.capacity_share)
    watch.since_s = out.time_s
    watch.charge = out.charge
    watch.charged_j = out.charged_j
    watch.discharged_j = out.discharged_j


@compiled
def check_generation(watch: PowerWatch, measured_w: float, rated_w: float, out: Checks) -> None:
    """`rated_w` is what the panels should give now, or zero if that is not known."""
    out.generation_shortfall = 1.0 - measured_w / rated_w if rated_w > 0.0 else 0.0
    if rated_w > 0.0:
        watch.panel_share += _SMOOTHING * (min(measured_w / rated_w, 1.5) - watch.panel_share)
