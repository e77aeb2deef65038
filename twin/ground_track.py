"""The place on the Earth under a point in orbit."""

import erfa

from twin.frames import sidereal_angle_rad, teme_to_gcrf
from twin.vectors import Vec, transposed

_WGS_84 = 1


def place_under(r_gcrf: Vec, instant_s: float) -> tuple[float, float]:
    """Geodetic latitude and east longitude, in radians."""
    longitude_rad, latitude_rad, _ = erfa.gc2gd(_WGS_84, transposed(teme_to_gcrf(instant_s)) @ r_gcrf)
    return float(latitude_rad), float(erfa.anpm(longitude_rad - sidereal_angle_rad(instant_s)))
