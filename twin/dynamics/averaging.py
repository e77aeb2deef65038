"""The slow change of a mean orbit: Gauss's equations in vectors, averaged around it by quadrature.

The forces are those of Cowell flight. J2 is left out, because `twin.astro.brouwer` has it to second order.
"""

import math
from typing import NamedTuple

import numpy as np

from twin.astro.brouwer import short_period_radius_m
from twin.astro.constants import EARTH_RADIUS_M, MU_EARTH_M3_S2
from twin.astro.ellipse import Ellipse, state_towards, turned_about
from twin.core.jit import compiled
from twin.dynamics.body import Body
from twin.dynamics.forces import drag, minor_gravity, push_of_sunlight
from twin.environment.sky import Sky, position_on
from twin.geometry.vectors import ZERO, Vec, cross, dot, norm, perpendicular, unit

_GAUSS_POINTS, _GAUSS_WEIGHTS = np.polynomial.legendre.leggauss(4)
_AIRLESS_M = EARTH_RADIUS_M + 10_000e3
"""Beyond this radius, the air is a billion times thinner than at 400 km."""


class Rates(NamedTuple):
    """Averages over one orbit, for unit mass."""

    power: float  # v · f
    torque: Vec  # r × f
    laplace: Vec  # the rate of μ times the eccentricity vector
    virial: float  # r · f


NO_RATES = Rates(0.0, ZERO, ZERO, 0.0)


@compiled
def with_force(total: Rates, r: Vec, v: Vec, force: Vec, power: float, share: float) -> Rates:
    """Add a force that acts for some share of the orbit's time."""
    torque = cross(r, force)
    return Rates(
        total.power + power * share,
        total.torque + torque * share,
        total.laplace + (cross(force, cross(r, v)) + cross(v, torque)) * share,
        total.virial + dot(r, force) * share,
    )


@compiled
def mean_rates(mean: Ellipse, body: Body, sky: Sky, time_s: float) -> Rates:
    """The trapezoid rule in true anomaly, with more points as the drag gathers at the perigee."""
    pole = sky.gcrf_to_teme.z
    e = norm(mean.eccentricity)
    sun = position_on(sky.sun, sky, time_s)
    moon = position_on(sky.moon, sky, time_s)
    push = push_of_sunlight(body, sun) if sky.radiation_pressure else ZERO
    points = 12 + 2 * int(24.0 * math.sqrt(min(e, 1.0)))
    cosine = math.cos(2.0 * math.pi / points)
    sine = math.sin(2.0 * math.pi / points)
    inverse_area = 1.0 / (mean.semi_major_axis_m**2 * math.sqrt(1.0 - e * e))
    total = NO_RATES
    up = perpendicular(mean.normal)
    for _ in range(points):
        r, v = state_towards(mean, up)
        braking = ZERO
        if sky.drag and dot(r, r) < _AIRLESS_M**2:
            above_m = short_period_radius_m(mean, pole, up) if sky.zonal_degree >= 2 else 0.0
            braking = drag(body, sky, time_s, r + up * above_m, v)
        force = braking + push + minor_gravity(sky, sun, moon, r)
        # Gravity and a steady push do no work around a closed orbit.
        total = with_force(total, r, v, force, dot(v, braking), dot(r, r) * inverse_area / points)
        up = up * cosine + cross(mean.normal, up) * sine
    return _less_shadow(total, mean, unit(sun), push, inverse_area)


@compiled
def _less_shadow(total: Rates, mean: Ellipse, to_sun: Vec, push: Vec, inverse_area: float) -> Rates:
    """Take the push of sunlight back along the arc that lies in the Earth's cylinder of shadow."""
    midnight = mean.normal * dot(mean.normal, to_sun) - to_sun
    cos_beta = norm(midnight)
    midnight = unit(midnight)
    entry = _shadow_edge(mean, midnight, cos_beta, -1.0)
    leaving = _shadow_edge(mean, midnight, cos_beta, 1.0)
    half = 0.5 * (leaving - entry)
    if half > 0.0:
        for point in range(len(_GAUSS_POINTS)):
            up = turned_about(mean.normal, entry + half * (1.0 + _GAUSS_POINTS[point]), midnight)
            r, v = state_towards(mean, up)
            share = _GAUSS_WEIGHTS[point] * half / (2.0 * math.pi) * dot(r, r) * inverse_area
            total = with_force(total, r, v, push, dot(v, push), -share)
    return total


@compiled
def _shadow_edge(mean: Ellipse, midnight: Vec, cos_beta: float, side: float) -> float:
    """The angle from midnight at which cos β cos ψ = √(1 − R²/r²), by iteration on r. Zero if none."""
    e = mean.eccentricity
    nearness = EARTH_RADIUS_M / (mean.semi_major_axis_m * (1.0 - dot(e, e)))
    e_along = dot(e, midnight)
    e_across = side * dot(e, cross(mean.normal, midnight))
    cosine = 1.0
    for _ in range(4):
        ratio = nearness * (1.0 + e_along * cosine + e_across * math.sqrt(1.0 - cosine * cosine))
        depth = math.sqrt(max(1.0 - ratio * ratio, 0.0))
        cosine = depth / cos_beta if depth < cos_beta else 1.0
    return side * math.acos(cosine)


@compiled
def semi_major_axis_rate_m_s(mean: Ellipse, rates: Rates) -> float:
    return 2.0 * mean.semi_major_axis_m**2 / MU_EARTH_M3_S2 * rates.power


@compiled
def kicked(mean: Ellipse, acting_on: Ellipse, rates: Rates, step_s: float) -> Ellipse:
    """The orbit after a time at rates that were averaged over `acting_on`."""
    a = acting_on.semi_major_axis_m
    e = acting_on.eccentricity
    eta = math.sqrt(1.0 - dot(e, e))
    circular_momentum = math.sqrt(MU_EARTH_M3_S2 * a)
    tipping = rates.torque - acting_on.normal * dot(acting_on.normal, rates.torque)
    normal = unit(mean.normal + tipping * (step_s / (circular_momentum * eta)))
    change = rates.laplace * (step_s / MU_EARTH_M3_S2)
    advance_rad = (
        dot(normal, cross(e, change)) / (1.0 + eta) - 2.0 * rates.virial * step_s / circular_momentum
    )
    eccentricity = mean.eccentricity + change
    direction = mean.mean_direction
    return Ellipse(
        mean.semi_major_axis_m + semi_major_axis_rate_m_s(acting_on, rates) * step_s,
        normal,
        eccentricity - normal * dot(normal, eccentricity),
        turned_about(normal, advance_rad, unit(direction - normal * dot(normal, direction))),
    )
