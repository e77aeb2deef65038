"""Sunlight: how strong it is, and how much of it the Earth hides."""

import math

from twin.astro.constants import AU_M, EARTH_RADIUS_M, SOLAR_FLUX_W_M2, SUN_RADIUS_M
from twin.core.jit import compiled
from twin.geometry.vectors import Vec, dot, norm

_PENUMBRA_SLOPE = 0.005  # a little more than the Sun's greatest angular radius


@compiled
def sunlight(r_gcrf: Vec, sun_gcrf: Vec) -> float:
    """The visible fraction of the Sun's disc behind a spherical, airless Earth."""
    towards_sun = dot(r_gcrf, sun_gcrf)
    if towards_sun >= 0.0:
        return 1.0
    behind_m = -towards_sun / norm(sun_gcrf)
    outside_m = math.sqrt(max(dot(r_gcrf, r_gcrf) - behind_m * behind_m, 0.0)) - EARTH_RADIUS_M
    if abs(outside_m) > _PENUMBRA_SLOPE * behind_m:
        return 1.0 if outside_m > 0.0 else 0.0
    return _uncovered(r_gcrf, sun_gcrf - r_gcrf)


@compiled
def _uncovered(r_gcrf: Vec, to_sun: Vec) -> float:
    """The overlap of the two discs (Montenbruck and Gill 2000, section 3.4.2)."""
    radius_m = norm(r_gcrf)
    distance_m = norm(to_sun)
    sun = SUN_RADIUS_M / distance_m
    earth = math.asin(min(EARTH_RADIUS_M / radius_m, 1.0))
    apart = math.acos(min(-dot(r_gcrf, to_sun) / (radius_m * distance_m), 1.0))
    if apart >= earth + sun:
        return 1.0
    if apart <= abs(earth - sun):
        return max(1.0 - (earth / sun) ** 2, 0.0)
    x = (apart * apart + sun * sun - earth * earth) / (2.0 * apart)
    y = math.sqrt(max(sun * sun - x * x, 0.0))
    covered = sun * sun * math.atan2(y, x) + earth * earth * math.atan2(y, apart - x) - apart * y
    return min(max(1.0 - covered / (math.pi * sun * sun), 0.0), 1.0)


@compiled
def solar_flux_w_m2(sun_gcrf: Vec) -> float:
    return SOLAR_FLUX_W_M2 * AU_M * AU_M / dot(sun_gcrf, sun_gcrf)


@compiled
def eclipse_fraction(radius_m: float, sin_beta: float) -> float:
    """The part of a circular orbit that lies in the Earth's cylinder of shadow."""
    depth_squared = max(1.0 - (EARTH_RADIUS_M / radius_m) ** 2, 0.0)
    cos_beta_squared = 1.0 - sin_beta * sin_beta
    if cos_beta_squared <= depth_squared:
        return 0.0
    return math.acos(math.sqrt(depth_squared / cos_beta_squared)) / math.pi
