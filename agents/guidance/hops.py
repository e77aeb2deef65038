"""Two-impulse hops between hold points, and the test of whether one is passively safe.

A hold point lies on the target's own orbit, a fixed time behind it. It is an equilibrium at any eccentricity.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from agents.navigation.eidel import coast_eidel
from agents.navigation.filter_steps import Estimate
from agents.navigation.linear_motion import coast, kepler_arc
from agents.navigation.motion_models import Model
from agents.navigation.relative import RelativeFilter
from twin.dynamics.forces import oblate_gravity
from twin.geometry.vectors import X_AXIS, Y_AXIS, Z_AXIS, ZERO, Mat, Vec, dot, inverse, norm, transposed

Targeting = Model

_HOP_ORBITS = (0.4, 0.6, 0.33, 0.67, 0.25)
"""Durations to try, in order. Forwards in under half an orbit, or backwards in over half, the craft drifts away
from the target if the second burn fails. At half an orbit exactly, the cross-track motion cannot be steered."""
_SIGMAS = 3.0
_CHECK_STEP_S = 40.0


@dataclass(frozen=True)
class Hop:
    start_s: float
    arrival_s: float
    delta_v_gcrf: Vec
    total_m_s: float
    clearance_m: float
    """The closest that the drift after the first burn comes, less three sigma."""

    @property
    def stop_m_s(self) -> float:
        return self.total_m_s - norm(self.delta_v_gcrf)


def hold_point(estimate: Estimate, hold_m: float) -> tuple[Vec, Vec]:
    """The target's offset and rate for a chaser that trails it by this distance."""
    v = estimate.v_gcrf
    lag_s = hold_m / norm(estimate.v_gcrf)
    fall = oblate_gravity(estimate.pole_gcrf, estimate.r_gcrf + v * (lag_s / 2))
    return v * lag_s + fall * (lag_s**2 / 2), fall * lag_s


def aiming_burn(now: RelativeFilter, hold_m: float, arrival_s: float, targeting: Targeting) -> Vec:
    """The burn that brings the chaser to a hold point at a time."""
    start = now.estimate
    arc = kepler_arc(start.r_gcrf, start.v_gcrf, arrival_s - start.time_s, targeting == "hcw")
    carry = coast_eidel if targeting == "eidel" else coast
    steering = inverse(transposed(Mat(*(carry(arc, ZERO, axis)[0] for axis in (X_AXIS, Y_AXIS, Z_AXIS)))))
    if targeting != "yamanaka-ankersen":
        return steering @ (carry(arc, start.offset_gcrf, start.rate_gcrf)[0] - arc.end.axes.y * hold_m)
    delta_v = ZERO
    for _ in range(
        2
    ):  # the filter's prediction has the perturbations, and the burn moves the hold point a little
        end = now.after_burn(delta_v).at(arrival_s).estimate
        delta_v += steering @ (end.offset_gcrf - hold_point(end, hold_m)[0])
    return delta_v


def stopping_burn(then: RelativeFilter) -> Vec:
    """The burn that makes the chaser stay at its distance."""
    estimate = then.estimate
    behind_m = math.copysign(then.range_m, dot(estimate.offset_gcrf, estimate.v_gcrf))
    return estimate.rate_gcrf - hold_point(estimate, behind_m)[1]


def clearance_m(drifting: RelativeFilter, span_s: float) -> float:
    """The least range, less three sigma, over a span with no thrust."""
    path = drifting.forecast(span_s, 2 + int(span_s / _CHECK_STEP_S))
    before = path["offset_gcrf"][:-1]
    move = np.diff(path["offset_gcrf"], axis=0)
    share = np.clip(-np.sum(before * move, axis=1) / np.sum(move * move, axis=1), 0, 1)
    closest_m = np.linalg.norm(before + move * share[:, None], axis=1)
    return float(
        np.min(closest_m - _SIGMAS * np.maximum(path["range_sigma_m"][:-1], path["range_sigma_m"][1:]))
    )


def plan_hop(
    now: RelativeFilter, hold_m: float, duration_s: float, safe_for_s: float, targeting: Targeting
) -> Hop:
    start_s = now.estimate.time_s
    delta_v = aiming_burn(now, hold_m, start_s + duration_s, targeting)
    away = now.after_burn(delta_v)
    total_m_s = norm(delta_v) + norm(stopping_burn(away.at(start_s + duration_s)))
    return Hop(start_s, start_s + duration_s, delta_v, total_m_s, clearance_m(away, safe_for_s))


def safest_hop(
    now: RelativeFilter,
    hold_m: float,
    period_s: float,
    safe_for_s: float,
    keep_out_m: float,
    targeting: Targeting,
    can_fly: Callable[[Hop], bool] = lambda hop: True,
) -> Hop | None:
    """Of the hops that can be flown, the first that clears the keep-out sphere, or else the one that comes nearest."""
    tried = []
    for orbits in _HOP_ORBITS:
        if can_fly(hop := plan_hop(now, hold_m, orbits * period_s, safe_for_s, targeting)):
            if hop.clearance_m >= keep_out_m:
                return hop
            tried.append(hop)
    return max(tried, key=lambda hop: hop.clearance_m, default=None)
