"""The natural ellipse about a target, and the burns that lead to a place on it.

The craft is straight above or below the target when it crosses the orbit's plane, and farthest from that plane when it
is level. So it circles the target's track at a steady distance, and no drift along the track can bring the two
together (D'Amico and Montenbruck 2006). The shape is the periodic solution of the Tschauner-Hempel equations, which
holds at any eccentricity.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from agents.guidance.hops import clearance_m
from agents.navigation.filter_steps import Estimate
from agents.navigation.linear_motion import coast, kepler_arc
from agents.navigation.relative import RelativeFilter
from twin.astro.constants import MU_EARTH_M3_S2
from twin.astro.frames import lvlh_axes
from twin.geometry.vectors import (
    X_AXIS,
    Y_AXIS,
    Z_AXIS,
    ZERO,
    Mat,
    Vec,
    cross,
    dot,
    inverse,
    norm,
    transposed,
)

Place = Callable[[Estimate], Vec]
"""Where the target should lie from the craft, in GCRF, at the time of an estimate."""

FARTHEST = math.sqrt(5.0)
"""The ellipse's greatest range, in radii."""
AIM_AHEAD_ORBITS = 0.25
_ENTRY_ORBITS = (0.25, 0.33, 0.4, 0.6)
_ENTRY_ANGLES = 8


@dataclass(frozen=True)
class Circuit:
    """A `Place` that goes round the target once an orbit."""

    radius_m: float
    ahead_gcrf: Vec
    """The direction from the Earth's centre in which the craft is farthest ahead of the target."""

    def angle_rad(self, estimate: Estimate) -> float:
        """Zero ahead of the target, a quarter of a turn above it, and half a turn behind."""
        up, along, _ = lvlh_axes(estimate.r_gcrf, estimate.v_gcrf)
        return math.atan2(-dot(along, self.ahead_gcrf), dot(up, self.ahead_gcrf))

    def __call__(self, estimate: Estimate) -> Vec:
        r = estimate.r_gcrf
        v = estimate.v_gcrf
        angle_rad = self.angle_rad(estimate)
        stretch = MU_EARTH_M3_S2 * norm(r) / norm(cross(r, v)) ** 2
        level = math.cos(angle_rad)
        own_lvlh = Vec(math.sin(angle_rad), level * (1 + stretch), level * stretch) * self.radius_m
        return transposed(lvlh_axes(r, v)) @ -own_lvlh


class Entry(NamedTuple):
    circuit: Circuit
    arrival_s: float
    delta_v_gcrf: Vec
    total_m_s: float
    arc_clearance_m: float
    drift_clearance_m: float
    """The least range, less three sigma: up to the arrival, and if the burn there were missed."""


def miss_gcrf(now: RelativeFilter, place: Place, arrival_s: float) -> Vec:
    end = now.at(arrival_s).estimate
    return end.offset_gcrf - place(end)


def burn_to(now: RelativeFilter, place: Place, arrival_s: float) -> Vec:
    """The burn that brings the craft to a place at a time. The filter's prediction supplies the perturbations."""
    start = now.estimate
    arc = kepler_arc(start.r_gcrf, start.v_gcrf, arrival_s - start.time_s, False)
    steering = inverse(transposed(Mat(*(coast(arc, ZERO, axis)[0] for axis in (X_AXIS, Y_AXIS, Z_AXIS)))))
    first = steering @ miss_gcrf(now, place, arrival_s)
    return first + steering @ miss_gcrf(now.after_burn(first), place, arrival_s)


def best_entry(
    now: RelativeFilter, radius_m: float, period_s: float, safe_for_s: float, keep_out_m: float
) -> Entry:
    """The cheapest way on to the ellipse that is passively safe, or else the one whose arc stays farthest out."""
    entries = [
        _entry(now, radius_m, math.tau * index / _ENTRY_ANGLES, orbits * period_s, period_s, safe_for_s)
        for orbits in _ENTRY_ORBITS
        for index in range(_ENTRY_ANGLES)
    ]
    safe = [each for each in entries if min(each.arc_clearance_m, each.drift_clearance_m) >= keep_out_m]
    if safe:
        return min(safe, key=lambda each: each.total_m_s)
    return max(entries, key=lambda each: each.arc_clearance_m)


def _entry(
    now: RelativeFilter, radius_m: float, angle_rad: float, span_s: float, period_s: float, safe_for_s: float
) -> Entry:
    arrival_s = now.estimate.time_s + span_s
    end = now.at(arrival_s).estimate
    up, along, _ = lvlh_axes(end.r_gcrf, end.v_gcrf)
    circuit = Circuit(radius_m, up * math.cos(angle_rad) - along * math.sin(angle_rad))
    delta_v = burn_to(now, circuit, arrival_s)
    away = now.after_burn(delta_v)
    joining = burn_to(away.at(arrival_s), circuit, arrival_s + AIM_AHEAD_ORBITS * period_s)
    clearances_m = clearance_m(away, span_s), clearance_m(away, safe_for_s)
    return Entry(circuit, arrival_s, delta_v, norm(delta_v) + norm(joining), *clearances_m)
