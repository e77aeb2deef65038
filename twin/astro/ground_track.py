"""The place on the Earth under a point in orbit."""

import erfa

from twin.astro.constants import EARTH_FLATTENING, EARTH_RADIUS_M
from twin.astro.frames import sidereal_angle_rad, teme_to_gcrf
from twin.geometry.vectors import Vec, dot, norm, transposed

_WGS_84 = 1


def height_m(r_gcrf: Vec, pole_gcrf: Vec) -> float:
    """Over the ellipsoid, to first order in the flattening."""
    return norm(r_gcrf) - EARTH_RADIUS_M * (
        1 - EARTH_FLATTENING * (dot(r_gcrf, pole_gcrf) / norm(r_gcrf)) ** 2
    )


def place_under(r_gcrf: Vec, instant_s: float) -> tuple[float, float]:
    """Geodetic latitude and east longitude, in radians."""
    longitude_rad, latitude_rad, _ = erfa.gc2gd(_WGS_84, list(transposed(teme_to_gcrf(instant_s)) @ r_gcrf))
    return float(latitude_rad), float(erfa.anpm(longitude_rad - sidereal_angle_rad(instant_s)))
