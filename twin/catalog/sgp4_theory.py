"""What SGP4 assumes, for those who need it without propagating (Vallado et al. 2006, AIAA 2006-6753)."""

import math
from typing import Any

import numpy as np
from sgp4.earth_gravity import wgs72

from twin.astro.constants import DAY_S

# Element sets are fitted with WGS 72, and mean something else under any other constants.
SGP4_RADIUS_M: float = wgs72.radiusearthkm * 1e3
SGP4_MU_M3_S2: float = wgs72.mu * 1e9

REV_DAY_RAD_S = math.tau / DAY_S
BALLISTIC_M2_KG_PER_BSTAR = 12.741621


def brouwer_axis_m(mean_motion_rad_s: Any, eccentricity: Any, inclination_rad: Any) -> Any:
    """Brouwer's mean semi-major axis from Kozai's mean motion, for floats or arrays."""
    axis_m = np.cbrt(SGP4_MU_M3_S2 / mean_motion_rad_s**2)
    tilt = 3 * np.cos(inclination_rad) ** 2 - 1
    oblateness_m2 = 0.75 * wgs72.j2 * SGP4_RADIUS_M**2 * tilt / (1 - eccentricity**2) ** 1.5
    delta = oblateness_m2 / axis_m**2
    delta = oblateness_m2 / (axis_m * (1 - delta / 3 - delta**2 - 134 / 81 * delta**3)) ** 2
    return axis_m * (1 + delta) ** (2 / 3)


def sgp4_density_kg_m3(altitude_m: Any) -> Any:
    """The fixed atmosphere that B* is measured against, for perigees above 156 km."""
    at_120_km = 2 / (BALLISTIC_M2_KG_PER_BSTAR * SGP4_RADIUS_M)
    return at_120_km * ((120e3 - 78e3) / (altitude_m - 78e3)) ** 4
