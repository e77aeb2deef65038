"""The drifting safety ellipse.

Its radial and cross-track motions are a quarter of a turn apart, so the craft circles the target's track and
never crosses it. Its centre is off the target's height, so it also drifts away. Two burns a quarter of an orbit
apart lead into it from a safe point.
"""

import math
from typing import NamedTuple

from agents.guidance.hops import clearance_m, stopping_burn
from agents.navigation.relative import RelativeFilter
from twin.astro.frames import lvlh_axes
from twin.geometry.vectors import Vec, cross, dot, norm, transposed

_HEIGHT = 0.5
"""The radial offset of the ellipse's centre, as a share of its amplitude."""
_GROWTH = 1.5
_MOST_SIZES = 10
_SPARE = 2.0
"""It is sized for this many times the variance, since the burns into it are not yet flown."""


class SafetyEllipse(NamedTuple):
    amplitude_m: float
    side: float
    """It leaves backwards for −1, and forwards for 1."""


def smallest_ellipse(
    now: RelativeFilter, least_m: float, keep_out_m: float, safe_for_s: float
) -> SafetyEllipse:
    """The first that stays clear at three sigma with the errors of its own burns, or else the largest."""
    side = -math.copysign(1.0, dot(now.estimate.offset_gcrf, now.estimate.v_gcrf))
    for size in range(_MOST_SIZES):
        ellipse = SafetyEllipse(least_m * _GROWTH**size, side)
        then = now.after_burn(leaving_burn(now, ellipse)).at(entry_s(now))
        drifting = then.after_burn(entry_burn(then, ellipse))
        drifting.covariance *= _SPARE
        if clearance_m(drifting, safe_for_s) >= keep_out_m:
            break
    return ellipse


def entry_s(now: RelativeFilter) -> float:
    return now.estimate.time_s + math.pi / 2 / _turn_rad_s(now)


def leaving_burn(now: RelativeFilter, ellipse: SafetyEllipse) -> Vec:
    """The first of the two burns: it heads farther out of the plane, and to the height of the ellipse's centre."""
    speed_m_s = ellipse.amplitude_m * _turn_rad_s(now)
    _, along, normal = lvlh_axes(now.estimate.r_gcrf, now.estimate.v_gcrf)
    outwards = normal * -math.copysign(1.0, dot(now.estimate.offset_gcrf, normal))
    return stopping_burn(now) + (outwards - along * (ellipse.side * _HEIGHT / 2)) * speed_m_s


def entry_burn(now: RelativeFilter, ellipse: SafetyEllipse) -> Vec:
    """The second burn, made farthest from the plane. It gives the ellipse's Clohessy-Wiltshire rates there."""
    estimate = now.estimate
    n = _turn_rad_s(now)
    axes = lvlh_axes(estimate.r_gcrf, estimate.v_gcrf)
    swing_m = -ellipse.side * ellipse.amplitude_m
    up_m, ahead_m, _ = axes @ -estimate.offset_gcrf
    seen = Vec(swing_m, _HEIGHT * swing_m / 2 - 2 * up_m, 0.0) * n
    return transposed(axes) @ (seen + Vec(-ahead_m, up_m, 0.0) * n) + estimate.rate_gcrf


def _turn_rad_s(now: RelativeFilter) -> float:
    r, v = now.estimate.r_gcrf, now.estimate.v_gcrf
    return norm(cross(r, v)) / dot(r, r)
