"""Getting ready to throw the net: measuring the target, and choosing the range and the moment."""

import math

import numpy as np

from agents.aborts import Abandon
from agents.craft import Craft, Steps
from agents.guidance.throwing import best_arrival, is_worth_timing, range_window_m, spin_energy_j
from agents.procedures.proximity.camera_tracking import relative, watch
from agents.procedures.proximity.creeping import creep_to
from agents.procedures.proximity.tumble import long_axes_gcrf, sighted
from twin.geometry.vectors import unit

_INSIDE = 0.15
"""A craft outside the window of ranges moves this share of the window's width into it."""
_MOVING_M_S, _SETTLING_S, _THERE_M = 0.05, 300.0, 0.2
_LONGEST_WAIT_S = 45


def take_up_range(craft: Craft, fastest_rim_m_s: float | None) -> Steps:
    """Refuse a target that spins too fast, and move to a range that suits any other."""
    net = craft.datasheet.reach
    target = sighted(craft)
    spin_deg_s = math.degrees(target.spin_rad_s)
    rim_m_s = target.spin_rad_s * target.length_m / 2
    if rim_m_s > (limit_m_s := fastest_rim_m_s or net.net_gentle_m_s):
        raise Abandon(
            f"object {craft.memory.target} spins at about {spin_deg_s:,.0f} °/s, and would wind the line in at "
            f"{rim_m_s:.1f} m/s, against a limit of {limit_m_s:g}",
            cause="the target spins too fast for the net",
            remedy="raise phases.net_capture.fastest_rim_m_s",
        )
    mass_kg = craft.surveillance.latest(craft.memory.target).mass_kg if craft.memory.target else math.nan
    spin_j = spin_energy_j(mass_kg, target.length_m, target.width_m, target.spin_rad_s)
    nearest_m, farthest_m = range_window_m(net, target.length_m, spin_j)
    if nearest_m > farthest_m:
        raise Abandon(
            f"no range suits object {craft.memory.target}: the net opens for it at {nearest_m:.1f} m, "
            f"and with its spin of {spin_deg_s:,.0f} °/s the line allows {max(farthest_m, 0.0):.1f} m",
            cause="no range suits the net",
            remedy="raise craft.net.line_m or craft.net.brake_n",
        )
    range_m = relative(craft).range_m
    if not nearest_m <= range_m <= farthest_m and craft.has("translation_thruster"):
        margin_m = _INSIDE * (farthest_m - nearest_m)
        range_m = max(
            min(max(range_m, nearest_m + margin_m), farthest_m - margin_m), _clear_m(craft, target.length_m)
        )
        at_most_s = _SETTLING_S + abs(range_m - relative(craft).range_m) / _MOVING_M_S
        yield from creep_to(craft, range_m, _MOVING_M_S, _THERE_M, at_most_s)
    text = f"The target, {target.length_m:.2f} m long, spins at {spin_deg_s:.1f} °/s: throwing from {range_m:.1f} m"
    craft.log(
        "throw_plan", text, spin_deg_s=spin_deg_s, range_m=range_m, nearest_m=nearest_m, farthest_m=farthest_m
    )


def await_moment(craft: Craft) -> Steps:
    """Let a large target turn until the net will find it most nearly broadside."""
    net = craft.datasheet.reach
    target = sighted(craft)
    if target.filter and is_worth_timing(net, target.length_m):
        known = relative(craft)
        arrivals_s = craft.now_s + known.range_m / net.net_speed_m_s + np.arange(_LONGEST_WAIT_S + 1.0)
        wait_s = best_arrival(
            long_axes_gcrf(target.filter, arrivals_s), np.array(unit(known.estimate.offset_gcrf))
        )
        craft.log("throw_timed", f"Waiting {wait_s} s for the target to turn broadside", wait_s=wait_s)
        yield from watch(craft, craft.now_s + wait_s)


def _clear_m(craft: Craft, length_m: float) -> float:
    hull = craft.datasheet.berthing
    return 2 * (math.hypot(hull.half_length_m, hull.radius_m) + length_m / 2)
