"""Drag over the weeks of a transfer: how it will differ from today's, and what its errors are likely to cost."""

from dataclasses import replace
from typing import Any

import numpy as np

from agents.navigation.orbit import Orbit
from agents.planning.objects import Orbits
from twin.astro.constants import DAY_S, MU_EARTH_M3_S2
from twin.environment.almanac import Almanac

_OLDEST_S = 30 * DAY_S
_FORECAST_ERROR = 0.35
"""Of the mean density over some months, from what the solar cycle and the seasons suggest."""


def ballistic_m2_kg(orbit: Orbit, almanac: Almanac, measured_s: float, known_s: float) -> float:
    """The Cd·A/m that an orbit's rate of decay stands for, given the air at the time that it was measured."""
    time_s = min(max(measured_s, -_OLDEST_S), known_s)
    unit_m_s = almanac.sink_rate_m_s(*orbit.state_gcrf(almanac.epoch_s), time_s)
    return -orbit.decay_rate_m_s / unit_m_s if unit_m_s > 0 else 0.0


def sinking_as(
    orbit: Orbit, ballistic_m2_kg: float, almanac: Almanac, known_s: float, until_s: float
) -> Orbit:
    """The orbit with the mean rate of decay that such a body is forecast to have, from `known_s` on."""
    unit_m_s = almanac.sink_rate_m_s(*orbit.state_gcrf(almanac.epoch_s), known_s, until_s - known_s)
    return replace(orbit, decay_rate_m_s=-ballistic_m2_kg * unit_m_s)


def foreseen(orbit: Orbit, almanac: Almanac, measured_s: float, known_s: float, until_s: float) -> Orbit:
    """The orbit with its rate of decay, as measured at one time, scaled to the air that is forecast."""
    return sinking_as(orbit, ballistic_m2_kg(orbit, almanac, measured_s, known_s), almanac, known_s, until_s)


def drag_allowance_m_s(chaser: Orbit | Orbits, target: Orbit | Orbits, duration_s: Any) -> Any:
    """What it takes to make up the likely error in how far the two sink apart."""
    apart_m = np.abs(target.decay_rate_m_s - chaser.decay_rate_m_s) * duration_s
    return _FORECAST_ERROR * apart_m * np.sqrt(MU_EARTH_M3_S2 / target.semi_major_axis_m**3) / 2
