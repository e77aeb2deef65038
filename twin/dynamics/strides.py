"""Averaged flight in steps of several days, for a life of years that is wanted only to a per cent or two.

A stride takes the forces of its middle day for those of all its days. That is a sample, without bias, and a life has
hundreds of them. The rates of each stride also predict the middle of the next, so each needs one quadrature.
"""

import math

from twin.astro.brouwer import j2_rates
from twin.astro.constants import DAY_S, MU_EARTH_M3_S2
from twin.astro.ellipse import Ellipse
from twin.core.jit import compiled
from twin.core.structs import Struct
from twin.dynamics.averaging import Rates, kicked, mean_rates, semi_major_axis_rate_m_s
from twin.dynamics.body import Body
from twin.dynamics.mean_orbit import (
    MeanOrbit,
    drifted_ellipse,
    ellipse_of,
    grid_end_s,
    room_m,
    step_for_s,
    store,
)
from twin.environment.sky import Sky, Tables, refresh
from twin.geometry.vectors import dot, unit

_GREATEST_LOSS = 0.005
"""Of the height above the floor. It is a quarter of a daily step's, so that there are samples enough."""
_GREATEST_TURN_RAD = 1.6
"""Of the perigee and the node together. Kicks that came once a turn would add up."""
_LONGEST_DAYS = ((8_000e3, 16.0), (30_000e3, 8.0), (math.inf, 2.0))
"""By the semi-major axis: higher up, the Moon's fortnight counts for more."""


class Trend(Struct):
    """The rates in the last stride."""

    axis_m_s: float
    eccentricity_per_s: float


@compiled
def begin_strides(trend: Trend, mean: MeanOrbit, body: Body, sky: Sky, time_s: float) -> None:
    _follow(trend, ellipse_of(mean), mean_rates(ellipse_of(mean), body, sky, time_s))


@compiled
def stride_end_s(trend: Trend, mean: MeanOrbit, sky: Sky, time_s: float) -> float:
    """Towards the end of a life the strides become the usual steps."""
    a, normal, e, _ = ellipse_of(mean)
    node, perigee, _ = j2_rates(a, dot(e, e), dot(normal, sky.gcrf_to_teme.z))
    step_s = DAY_S
    for below_m, days in _LONGEST_DAYS:
        step_s = max(step_s, days * DAY_S * (a < below_m))
    while step_s > DAY_S and (
        abs(trend.axis_m_s) * step_s > _GREATEST_LOSS * room_m(mean)
        or (abs(node) + abs(perigee)) * step_s > _GREATEST_TURN_RAD
    ):
        step_s *= 0.5
    return grid_end_s(sky, time_s, step_s if step_s > DAY_S else step_for_s(mean, trend.axis_m_s))


@compiled
def stride(
    trend: Trend, mean: MeanOrbit, body: Body, sky: Sky, tables: Tables, time_s: float, step_s: float
) -> None:
    """It leaves the sky of its middle behind."""
    half_s = 0.5 * step_s
    refresh(sky, tables, time_s + half_s)
    start = ellipse_of(mean)
    a, normal, e, direction = drifted = drifted_ellipse(start, sky, half_s)
    middle = Ellipse(
        a + trend.axis_m_s * half_s, normal, e + unit(e) * (trend.eccentricity_per_s * half_s), direction
    )
    rates = mean_rates(middle, body, sky, time_s + half_s)
    _follow(trend, middle, rates)
    store(mean, drifted_ellipse(kicked(drifted, middle, rates, step_s), sky, half_s))


@compiled
def _follow(trend: Trend, ellipse: Ellipse, rates: Rates) -> None:
    trend.axis_m_s = semi_major_axis_rate_m_s(ellipse, rates)
    trend.eccentricity_per_s = dot(rates.laplace, unit(ellipse.eccentricity)) / MU_EARTH_M3_S2
