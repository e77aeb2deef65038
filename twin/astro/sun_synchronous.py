"""Orbits whose plane turns with the mean Sun, and the local time of a node.

Angles are mean elements about the equator of date. Local times are mean solar times, which a sundial leads or
lags by up to 16 minutes.
"""

import math

from twin.astro.constants import DAY_S, HOUR_S
from twin.astro.frames import sidereal_angle_rad
from twin.astro.mean_elements import secular_rates
from twin.astro.time import utc_jd

MEAN_SUN_RAD_S = math.tau / (365.24219 * DAY_S)
"""One turn in a tropical year."""

_HALVINGS = 48


def sun_synchronous_inclination_rad(semi_major_axis_m: float, eccentricity: float) -> float | None:
    """The inclination at which the node keeps pace with the mean Sun. None if the orbit is too large for any."""

    def too_slow(inclination_rad: float) -> bool:
        return bool(secular_rates(semi_major_axis_m, eccentricity, inclination_rad)[0] < MEAN_SUN_RAD_S)

    low_rad = math.pi / 2
    high_rad = math.pi
    if too_slow(high_rad):
        return None
    for _ in range(_HALVINGS):
        middle_rad = (low_rad + high_rad) / 2
        if too_slow(middle_rad):
            low_rad = middle_rad
        else:
            high_rad = middle_rad
    return high_rad


def highest_sun_synchronous_m(eccentricity: float) -> float:
    """The largest semi-major axis that has such an inclination. J2 turns the node as a to the power −7/2."""
    axis_m = 12e6
    for _ in range(4):
        axis_m *= float(secular_rates(axis_m, eccentricity, math.pi)[0] / MEAN_SUN_RAD_S) ** (2 / 7)
    return axis_m


def node_at_local_time_rad(local_time_h: float, instant_s: float) -> float:
    """The right ascension of the meridian on which it is this time."""
    return (_midnight_rad(instant_s) + math.tau * local_time_h * HOUR_S / DAY_S) % math.tau


def local_time_of_node_h(raan_rad: float, instant_s: float) -> float:
    return (raan_rad - _midnight_rad(instant_s)) % math.tau / math.tau * DAY_S / HOUR_S


def _midnight_rad(instant_s: float) -> float:
    """The right ascension opposite the mean Sun: that of Greenwich, less the turn since its midnight."""
    return float(sidereal_angle_rad(instant_s) - math.tau * utc_jd(instant_s)[1])
