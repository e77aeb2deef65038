"""The environment as kernels see it: long `Tables`, and the `Sky` of one day, which is filled from them.

Days are counted from 2000-01-01 and start at midnight TT. Times are seconds since the environment's epoch.
"""

import math
from typing import Annotated, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from twin.astro.constants import DAY_S, EARTH_FLATTENING, EARTH_RADIUS_M, YEAR_S
from twin.core.jit import compiled
from twin.core.structs import Array, Struct
from twin.environment.density_fit import (
    AP_DRIVER,
    DRIVER_POWERS,
    DRIVERS,
    KNOTS,
    LATITUDE_POWERS,
    SHAPES,
    fitted_terms,
)
from twin.environment.igrf import COEFFICIENTS, FIRST_YEAR, YEARS_APART
from twin.geometry.vectors import Mat, Vec, dot

AP_NODES = 9
"""A day has a value of the geomagnetic driver every three hours, and one at each end."""

DAY = np.dtype(
    [
        ("number", "i8"),
        ("sun", "f8", (4, 3)),  # a cubic in the time of day, constant term first
        ("moon", "f8", (4, 3)),
        ("gcrf_to_teme", "f8", (3, 3)),  # this and the angles are at noon
        ("sidereal_angle_rad", "f8"),
        ("mean_sun_angle_rad", "f8"),
        ("wobble_rad", "f8", 3),
    ]
)
DAY_WEATHER = np.dtype(
    [
        ("flux_sfu", "f8"),  # the 81-day mean of F10.7
        ("drivers", "f8", (DRIVERS, DRIVER_POWERS)),
        ("storm_driver", "f8", AP_NODES),
    ]
)
_SPLINE_VALUES = SHAPES * KNOTS
_STORM_VALUES = (DRIVER_POWERS - 1) * LATITUDE_POWERS * KNOTS

_TERMS = fitted_terms()[fitted_terms()["shape"].argsort(kind="stable")]
_FIRST_OF_SHAPE = np.searchsorted(_TERMS["shape"], np.arange(SHAPES + 1)).astype(np.uint64)
_POWERS, _PRODUCT_OF_TERM = np.unique(_TERMS["powers"].astype(np.uint8), axis=0, return_inverse=True)
"""Many terms have the same product of the drivers' powers."""
_PRODUCT_OF_TERM = _PRODUCT_OF_TERM.ravel().astype(np.uint16)
_PRODUCT_COUNT = len(_POWERS)
_BY_KNOT = _TERMS["spline"].T.copy()


class Tables(NamedTuple):
    days: NDArray[Any]  # consecutive, of type `DAY`
    weather: NDArray[Any]  # of the same days, of type `DAY_WEATHER`
    igrf_t: NDArray[np.float64]


class DailyCubic(Struct):
    """A body's geocentric position through one day, as a cubic in the time of day."""

    start: Vec
    linear: Vec
    quadratic: Vec
    cubic: Vec


class Sky(Struct):
    """The choice of models, and all that kernels need to know of one day."""

    zonal_degree: int
    gravity_degree: int  # of the whole field, or 0 for the zonals alone
    gravity_order: int
    ap_history: bool
    third_bodies: bool
    drag: bool
    radiation_pressure: bool
    exponential_atmosphere: bool
    integrator: int
    step_s: float
    day_zero_s: float  # when 2000-01-01 starts

    day: int = -(2**62)
    noon_s: float
    gcrf_to_teme: Mat
    sidereal_angle_rad: float
    wobble_rad: Vec  # the small turn from there to the ITRF: polar motion, and UT1's lead
    flux_sfu: float
    noon_gcrf: Vec  # in the equator, towards the mean Sun
    dusk_gcrf: Vec
    sun: DailyCubic
    moon: DailyCubic
    driver_products: Annotated[Array[float], _PRODUCT_COUNT]
    folded_knots: int  # a bit for each knot at which `log_density` is this day's
    log_density: Annotated[Array[float], _SPLINE_VALUES]
    igrf_t: Annotated[Array[float], COEFFICIENTS]
    daily_driver: float  # of the geomagnetic activity. This and the rest are for `ap_history`
    storm_driver: Annotated[Array[float], AP_NODES]
    storm_response: Annotated[
        Array[float], _STORM_VALUES
    ]  # of ln ρ, by power of the driver and of the latitude


@compiled
def day_number(sky: Sky, time_s: float) -> int:
    """A time that rounding has left a hair short of midnight belongs to the new day."""
    return math.floor((time_s - sky.day_zero_s + 1e-4) * (1.0 / DAY_S))


@compiled
def refresh(sky: Sky, tables: Tables, time_s: float) -> None:
    """Make the sky that of this time's day. It then serves until an hour past the day's end."""
    day = day_number(sky, time_s)
    if day != sky.day:
        _load_day(sky, tables, day)


@compiled
def _load_day(sky: Sky, tables: Tables, number: int) -> None:
    row = number - tables.days[0]["number"]
    if not 0 <= row < len(tables.days):
        raise IndexError("the environment's tables do not cover this time")
    day = tables.days[row]
    weather = tables.weather[row]
    sky.day = number
    sky.noon_s = sky.day_zero_s + (number + 0.5) * DAY_S
    x = _row(day["gcrf_to_teme"], 0)
    y = _row(day["gcrf_to_teme"], 1)
    z = _row(day["gcrf_to_teme"], 2)
    sky.gcrf_to_teme = Mat(x, y, z)
    sky.sidereal_angle_rad = day["sidereal_angle_rad"]
    sky.wobble_rad = Vec(day["wobble_rad"][0], day["wobble_rad"][1], day["wobble_rad"][2])
    sky.flux_sfu = weather["flux_sfu"]
    cosine = math.cos(day["mean_sun_angle_rad"])
    sine = math.sin(day["mean_sun_angle_rad"])
    sky.noon_gcrf = x * cosine + y * sine
    sky.dusk_gcrf = y * cosine - x * sine
    _load_path(sky.sun, day["sun"])
    _load_path(sky.moon, day["moon"])
    _load_drivers(sky, weather["drivers"])
    _load_igrf(sky, tables.igrf_t)
    if sky.ap_history:
        _load_storm(sky, weather["drivers"], weather["storm_driver"])


@compiled
def _row(rows: NDArray[np.float64], index: int) -> Vec:
    return Vec(rows[index, 0], rows[index, 1], rows[index, 2])


@compiled
def _load_path(path: DailyCubic, rows: NDArray[np.float64]) -> None:
    path.start, path.linear = _row(rows, 0), _row(rows, 1)
    path.quadratic, path.cubic = _row(rows, 2), _row(rows, 3)


@compiled
def _load_drivers(sky: Sky, drivers: NDArray[np.float64]) -> None:
    sky.folded_knots = 0
    for index in range(_PRODUCT_COUNT):
        product = 1.0
        for driver in range(DRIVERS):
            product *= drivers[driver, _POWERS[index, driver]]
        sky.driver_products[index] = product


@compiled
def fold_knots(sky: Sky, first: int) -> None:
    """Fold the day's indices and season into the splines of `twin.environment.density_fit`, at three knots.

    An orbit meets few of the knots, so each is folded only when it is needed.
    """
    if (sky.folded_knots >> first) & 7 != 7:
        for knot in range(first, first + 3):
            if not (sky.folded_knots >> knot) & 1:
                _fold(sky, knot)


@compiled
def _fold(sky: Sky, knot: int) -> None:
    for shape in range(SHAPES):
        value = 0.0
        for term in range(_FIRST_OF_SHAPE[shape], _FIRST_OF_SHAPE[shape + 1]):
            value += sky.driver_products[_PRODUCT_OF_TERM[term]] * _BY_KNOT[knot, term]
        sky.log_density[shape * KNOTS + knot] = value
    sky.folded_knots |= 1 << knot


@compiled
def _load_storm(sky: Sky, drivers: NDArray[np.float64], nodes: NDArray[np.float64]) -> None:
    """As `fold_knots`, for the mean over local time, and with the geomagnetic driver left open."""
    sky.daily_driver = drivers[AP_DRIVER, 1]
    for node in range(AP_NODES):
        sky.storm_driver[node] = nodes[node]
    for index in range(_STORM_VALUES):
        sky.storm_response[index] = 0.0
    for shape in range(LATITUDE_POWERS):
        for term in range(_FIRST_OF_SHAPE[shape], _FIRST_OF_SHAPE[shape + 1]):
            powers = _POWERS[_PRODUCT_OF_TERM[term]]
            if powers[AP_DRIVER] > 0:
                weight = 1.0
                for driver in range(DRIVERS):
                    weight *= 1.0 if driver == AP_DRIVER else drivers[driver, powers[driver]]
                first = ((int(powers[AP_DRIVER]) - 1) * LATITUDE_POWERS + shape) * KNOTS
                for knot in range(KNOTS):
                    sky.storm_response[first + knot] += weight * _BY_KNOT[knot, term]


@compiled
def _load_igrf(sky: Sky, epochs: NDArray[np.float64]) -> None:
    """Linear between the model's epochs, and constant after its last."""
    place = (2000.0 - FIRST_YEAR + sky.day * (DAY_S / YEAR_S)) / YEARS_APART
    earlier = min(max(int(place), 0), len(epochs) - 2)
    part = min(max(place - earlier, 0.0), 1.0)
    for index in range(COEFFICIENTS):
        sky.igrf_t[index] = (1.0 - part) * epochs[earlier, index] + part * epochs[earlier + 1, index]


@compiled
def position_on(path: DailyCubic, sky: Sky, time_s: float) -> Vec:
    part = (time_s - sky.noon_s) * (1.0 / DAY_S) + 0.5
    return path.start + (path.linear + (path.quadratic + path.cubic * part) * part) * part


@compiled
def sun_position(sky: Sky, time_s: float) -> Vec:
    """The geometric place of the Sun in GCRF."""
    return position_on(sky.sun, sky, time_s)


@compiled
def altitude_m(sky: Sky, r_gcrf: Vec) -> float:
    """Height above the WGS 84 ellipsoid, by the series to second order in the flattening: good to 0.2 m."""
    radius_m = math.sqrt(dot(r_gcrf, r_gcrf))
    inverse = 1.0 / radius_m
    sine = dot(r_gcrf, sky.gcrf_to_teme.z) * inverse
    second_order = EARTH_FLATTENING * (1.0 - sine * sine) * (2.0 * EARTH_RADIUS_M * inverse - 0.5)
    return radius_m - EARTH_RADIUS_M * (1.0 - EARTH_FLATTENING * sine * sine * (1.0 + second_order))
