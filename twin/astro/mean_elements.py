"""Mean elements for flight software, in a frame whose z axis is the pole. See `twin.astro.brouwer`.

They are not SGP4's mean elements. The slow swing that J3 gives the eccentricity vector, about 0.001, is part
of them and is not in the secular rates.
"""

from typing import Any

import numpy as np

from twin.astro.brouwer import averaged, j2_rates, osculating
from twin.astro.constants import EARTH_RADIUS_M, MU_EARTH_M3_S2
from twin.astro.elements import Elements, elements_of, ellipse_of
from twin.astro.zonals import HIGHEST_DEGREE, J4
from twin.core.jit import compiled, kernel
from twin.geometry.vectors import Z_AXIS, Vec

Rates = tuple[float, float, float]

_DEGREE: Any = np.int64(HIGHEST_DEGREE)  # a plain int is a literal, for which callees compile once more


@kernel
def mean_elements(r_teme: Vec, v_teme: Vec) -> Elements:
    return elements_of(averaged(r_teme, v_teme, Z_AXIS, _DEGREE))


@kernel
def fill_mean_elements(r_teme: np.ndarray, v_teme: np.ndarray, elements: np.ndarray) -> None:
    """A row a state."""
    for row in range(len(elements)):
        r = Vec(r_teme[row, 0], r_teme[row, 1], r_teme[row, 2])
        v = Vec(v_teme[row, 0], v_teme[row, 1], v_teme[row, 2])
        for column, value in enumerate(mean_elements(r, v)):
            elements[row, column] = value


@kernel
def osculating_state(mean: Elements) -> tuple[Vec, Vec]:
    return osculating(ellipse_of(mean), Z_AXIS, _DEGREE)


@kernel
def secular_rates_of_one(semi_major_axis_m: float, eccentricity: float, inclination_rad: float) -> Rates:
    """Ten times as fast from Python."""
    return secular_rates(semi_major_axis_m, eccentricity, inclination_rad)


def secular_rates_of_many(semi_major_axis_m: Any, eccentricity: Any, inclination_rad: Any) -> np.ndarray:
    """For arrays that broadcast, along a new first axis."""
    columns = np.empty((3, *np.broadcast(semi_major_axis_m, eccentricity, inclination_rad).shape))
    columns[0], columns[1], columns[2] = semi_major_axis_m, eccentricity, inclination_rad
    _turn_into_rates(columns.reshape(3, -1))
    return columns


@kernel
def _turn_into_rates(columns: np.ndarray) -> None:
    for each in range(columns.shape[1]):
        rates = secular_rates(columns[0, each], columns[1, each], columns[2, each])
        columns[0, each], columns[1, each], columns[2, each] = rates


@compiled
def secular_rates(semi_major_axis_m: Any, eccentricity: Any, inclination_rad: Any) -> tuple[Any, Any, Any]:
    """The rates of the node, the perigee and the mean anomaly in rad/s, from J2, J2² and J4 (Brouwer 1959).

    It takes floats or arrays.
    """
    e2 = eccentricity * eccentricity
    cos_i = np.cos(inclination_rad)
    eta2 = 1.0 - e2
    c2 = cos_i * cos_i
    node, perigee, anomaly = j2_rates(semi_major_axis_m, e2, cos_i)
    motion = (MU_EARTH_M3_S2 / semi_major_axis_m) ** 0.5 / semi_major_axis_m
    fourth = -0.375 * J4 * motion * (EARTH_RADIUS_M / (semi_major_axis_m * eta2)) ** 4
    of_perigee = 21.0 - 9.0 * eta2 + (126.0 * eta2 - 270.0 + (385.0 - 189.0 * eta2) * c2) * c2
    return (
        node + fourth * 1.25 * (5.0 - 3.0 * eta2) * cos_i * (3.0 - 7.0 * c2),
        perigee + fourth * 0.3125 * of_perigee,
        anomaly + fourth * 0.9375 * eta2**0.5 * e2 * (3.0 - 30.0 * c2 + 35.0 * c2 * c2),
    )
