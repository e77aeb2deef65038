"""From a detection to a track: what the receiver measures of an echo, and how well.

The echo's path is longer than the direct one. Its delay gives that excess, its Doppler shift the excess's rate, and
the drift of the shift through the integration its acceleration. One antenna gives no direction.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from subsystems.radar.echo import Budget
from twin.astro.constants import LIGHT_SPEED_M_S
from twin.core.arrays import Floats

_FLOORS = np.array([1.0, 0.1, 0.5])
"""What the craft's own orbit and clock, and the fit of a parabola, leave in any track. They are assumed."""


class EchoTrack(NamedTuple):
    time_s: float
    measured: Floats
    """The excess path in metres, its rate and its acceleration."""
    sigmas: Floats
    craft: Floats
    source: Floats
    """These two are positions and velocities in TEME."""


def excess_path(craft: Floats, source: Floats, target: Floats) -> Floats:
    """With its rate and acceleration. Gravity pulls the three almost alike, and is left out."""
    return _leg(target - source) + _leg(craft - target) - _leg(craft - source)


def _leg(relative: Floats) -> Floats:
    offset, velocity = relative
    length_m = math.sqrt(offset @ offset)
    rate_m_s = offset @ velocity / length_m
    return np.array([length_m, rate_m_s, (velocity @ velocity - rate_m_s**2) / length_m])


def excess_slopes(craft: Floats, source: Floats, target: Floats) -> tuple[Floats, Floats]:
    """Of `excess_path`, by the source's state and by the target's. Each has the shape (3, 6)."""
    lit = _leg_slopes(target - source)
    return _leg_slopes(craft - source) - lit, lit - _leg_slopes(craft - target)


def _leg_slopes(relative: Floats) -> Floats:
    length_m, rate_m_s, acceleration_m_s2 = _leg(relative)
    along = relative[0] / length_m
    turning = (relative[1] - rate_m_s * along) / length_m
    bending = -(2 * rate_m_s * turning + acceleration_m_s2 * along) / length_m
    return np.array([[along, np.zeros(3)], [turning, along], [bending, 2 * turning]]).reshape(3, 6)


def track_of(budget: Budget, passed: Any, snr: float, draw: np.random.Generator) -> EchoTrack:
    """The errors are the Cramér-Rao bounds for a flat spectrum and a steady echo, over a floor."""
    span_s = budget.integration_s
    bounds = np.array(
        [
            math.sqrt(3) * LIGHT_SPEED_M_S / budget.bandwidth_hz,
            math.sqrt(3) * budget.wavelength_m / span_s,
            math.sqrt(180) * budget.wavelength_m / span_s**2,
        ]
    )
    sigmas = np.hypot(bounds / (math.pi * math.sqrt(2 * snr)), _FLOORS)
    true = excess_path(passed["craft"], passed["source"], passed["target"])
    return EchoTrack(
        float(passed["time_s"]),
        true + sigmas * draw.standard_normal(3),
        sigmas,
        passed["craft"].copy(),
        passed["source"].copy(),
    )
