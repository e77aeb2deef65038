"""The density and motion of the air."""

import math

import numpy as np

from twin.astro.constants import EARTH_RATE_RAD_S, HOUR_S, MU_EARTH_M3_S2, YEAR_S
from twin.core.jit import compiled
from twin.environment.density_fit import (
    DRIVER_POWERS,
    KNOTS,
    LATITUDE_POWERS,
    TOP_M,
    WAVES,
    spline_weights,
    waves,
)
from twin.environment.sky import AP_NODES, Sky, altitude_m, fold_knots
from twin.geometry.vectors import Vec, cross, dot, norm

_SUN_RATE_RAD_S = 2 * math.pi / YEAR_S
_SCALE_HEIGHT_ABOVE_TOP_M = 700e3
_PROBE_M = 5e3

# Base height in km, density there in kg/m³ and scale height in km (Vallado 2013, table 8-4).
_BASE_KM, _BASE_DENSITY, _SCALE_HEIGHT_KM = np.array([
    (0, 1.225, 7.249), (25, 3.899e-2, 6.349), (30, 1.774e-2, 6.682), (40, 3.972e-3, 7.554),
    (50, 1.057e-3, 8.382), (60, 3.206e-4, 7.714), (70, 8.770e-5, 6.549), (80, 1.905e-5, 5.799),
    (90, 3.396e-6, 5.382), (100, 5.297e-7, 5.877), (110, 9.661e-8, 7.263), (120, 2.438e-8, 9.473),
    (130, 8.484e-9, 12.636), (140, 3.845e-9, 16.149), (150, 2.070e-9, 22.523), (180, 5.464e-10, 29.740),
    (200, 2.789e-10, 37.105), (250, 7.248e-11, 45.546), (300, 2.418e-11, 53.628), (350, 9.518e-12, 53.298),
    (400, 3.725e-12, 58.515), (450, 1.585e-12, 60.828), (500, 6.967e-13, 63.822), (600, 1.454e-13, 71.835),
    (700, 3.614e-14, 88.667), (800, 1.170e-14, 124.64), (900, 5.245e-15, 181.05), (1000, 3.019e-15, 268.00),
]).T.copy()  # fmt: skip


@compiled
def density_kg_m3(sky: Sky, time_s: float, r_gcrf: Vec) -> float:
    height_m = altitude_m(sky, r_gcrf)
    if sky.exponential_atmosphere:
        return exponential_kg_m3(height_m * 1e-3)
    up = r_gcrf / norm(r_gcrf)
    x, y = dot(up, sky.noon_gcrf), dot(up, sky.dusk_gcrf)
    sun_moved_rad = (time_s - sky.noon_s) * _SUN_RATE_RAD_S
    tides = waves(x + y * sun_moved_rad, y - x * sun_moved_rad)
    sin_latitude = dot(up, sky.gcrf_to_teme.z)
    knot, lower, middle, upper = spline_weights(height_m)
    fold_knots(sky, knot)
    values = sky.log_density
    log_density = -max(height_m - TOP_M, 0.0) * (1.0 / _SCALE_HEIGHT_ABOVE_TOP_M)
    for wave in range(WAVES):
        amplitude = 0.0
        for power in range(LATITUDE_POWERS - 1, -1, -1):
            at = (wave * LATITUDE_POWERS + power) * KNOTS + knot
            amplitude *= sin_latitude
            amplitude += lower * values[at] + middle * values[at + 1] + upper * values[at + 2]
        log_density += amplitude * tides[wave]
    return math.exp(log_density)


@compiled
def storm_factor(sky: Sky, time_s: float, r_gcrf: Vec) -> float:
    """The density at this hour over that for the day's mean Ap. It is 1 without the history of ap."""
    if sky.exponential_atmosphere or not sky.ap_history:
        return 1.0
    place = min(max((time_s - sky.noon_s) / (3.0 * HOUR_S) + 4.0, 0.0), AP_NODES - 1.0)
    node = min(max(int(place), 0), AP_NODES - 2)
    driver = sky.storm_driver[node] + (sky.storm_driver[node + 1] - sky.storm_driver[node]) * (place - node)
    sin_latitude = dot(r_gcrf, sky.gcrf_to_teme.z) / norm(r_gcrf)
    knot, lower, middle, upper = spline_weights(altitude_m(sky, r_gcrf))
    values = sky.storm_response
    log_factor = 0.0
    now = daily = 1.0
    for order in range(DRIVER_POWERS - 1):
        now *= driver
        daily *= sky.daily_driver
        response = 0.0
        for power in range(LATITUDE_POWERS - 1, -1, -1):
            at = (order * LATITUDE_POWERS + power) * KNOTS + knot
            response *= sin_latitude
            response += lower * values[at] + middle * values[at + 1] + upper * values[at + 2]
        log_factor += response * (now - daily)
    return math.exp(log_factor)


@compiled
def exponential_kg_m3(height_km: float) -> float:
    """A piecewise exponential atmosphere, as in Sprague (2016, eq. 18). It knows no Sun and no season."""
    layer = len(_BASE_KM) - 1
    while layer > 0 and height_km < _BASE_KM[layer]:
        layer -= 1
    return _BASE_DENSITY[layer] * math.exp((_BASE_KM[layer] - max(height_km, 0.0)) / _SCALE_HEIGHT_KM[layer])


@compiled
def speed_ratio(sky: Sky, time_s: float, r_gcrf: Vec, density: float, airspeed_m_s: float) -> float:
    """The airspeed over √(2kT/m). The scale height is kT/mg, so the fall of the density with height gives that."""
    radius_m = norm(r_gcrf)
    above = density_kg_m3(sky, time_s, r_gcrf * (1.0 + _PROBE_M / radius_m))
    scale_height_m = _PROBE_M / max(
        math.log(max(density, 1e-300) / max(above, 1e-300)), _PROBE_M / _SCALE_HEIGHT_ABOVE_TOP_M
    )
    return airspeed_m_s * radius_m / math.sqrt(2.0 * MU_EARTH_M3_S2 * scale_height_m)


@compiled
def airspeed_gcrf(sky: Sky, r_gcrf: Vec, v_gcrf: Vec) -> Vec:
    """The velocity through air that turns with the Earth."""
    return v_gcrf - cross(sky.gcrf_to_teme.z, r_gcrf) * EARTH_RATE_RAD_S
