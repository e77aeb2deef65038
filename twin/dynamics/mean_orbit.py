"""The averaged fidelity: propagation of mean elements, in steps of up to a day.

A step is half a step of J2's secular motion, which is exact, a kick from all other forces as they are at its
middle, and the other half (Strang 1968). Every function here expects a sky that is refreshed for its time,
which `mean_step` leaves behind.
"""

import math

from twin.astro.brouwer import averaged, j2_rates, osculating
from twin.astro.constants import DAY_S, EARTH_RADIUS_M, MU_EARTH_M3_S2
from twin.astro.ellipse import Ellipse, turned_about
from twin.core.jit import compiled, kernel
from twin.core.structs import Struct
from twin.dynamics.averaging import Rates, kicked, mean_rates, semi_major_axis_rate_m_s
from twin.dynamics.body import REENTRY_ALTITUDE_M, Body
from twin.environment.sky import Sky, Tables, refresh
from twin.geometry.vectors import Vec, dot, norm

_FLOOR_M = EARTH_RADIUS_M + 100e3
_GREATEST_LOSS = 0.02  # of the height above the floor, in one step: about a tenth of a scale height
_NEARLY_ROUND_M, _DIP_A_METRE, _DEEPEST_DIP_M = 200e3, 0.05, 70e3
_SHORTEST_STEP_S = DAY_S / 2**20


class MeanOrbit(Struct):
    """A mean `Ellipse` in GCRF."""

    semi_major_axis_m: float
    normal_gcrf: Vec
    eccentricity_gcrf: Vec
    mean_direction_gcrf: Vec


@compiled
def ellipse_of(mean: MeanOrbit) -> Ellipse:
    return Ellipse(mean.semi_major_axis_m, mean.normal_gcrf, mean.eccentricity_gcrf, mean.mean_direction_gcrf)


@compiled
def store(mean: MeanOrbit, ellipse: Ellipse) -> None:
    mean.semi_major_axis_m, mean.normal_gcrf, mean.eccentricity_gcrf, mean.mean_direction_gcrf = ellipse


@kernel
def to_mean(mean: MeanOrbit, body: Body, sky: Sky, time_s: float) -> None:
    """Set the mean orbit from the body's state."""
    store(mean, averaged(body.r_gcrf, body.v_gcrf, sky.gcrf_to_teme.z, sky.zonal_degree))


@kernel
def from_mean(mean: MeanOrbit, body: Body, sky: Sky, time_s: float) -> None:
    """Set the body's state from the mean orbit."""
    body.r_gcrf, body.v_gcrf = osculating(ellipse_of(mean), sky.gcrf_to_teme.z, sky.zonal_degree)


@compiled
def mean_shape(mean: MeanOrbit) -> tuple[float, float, Vec]:
    """The semi-major axis, the eccentricity and the orbit's normal in GCRF."""
    return mean.semi_major_axis_m, norm(mean.eccentricity_gcrf), mean.normal_gcrf


@compiled
def has_reentered(mean: MeanOrbit, sky: Sky) -> bool:
    """Whether the mean perigee is below the re-entry altitude, over the equator.

    Under a high apogee an object dips below that and comes out again, so there the limit is lower.
    """
    focus_m = mean.semi_major_axis_m * norm(mean.eccentricity_gcrf)
    dip_m = min(max(focus_m - _NEARLY_ROUND_M, 0.0) * _DIP_A_METRE, _DEEPEST_DIP_M)
    return not mean.semi_major_axis_m - focus_m > EARTH_RADIUS_M + REENTRY_ALTITUDE_M - dip_m


@kernel
def decay_rate_m_s(mean: MeanOrbit, body: Body, sky: Sky, time_s: float) -> float:
    """The rate of the mean semi-major axis: negative while it decays."""
    ellipse = ellipse_of(mean)
    return semi_major_axis_rate_m_s(ellipse, mean_rates(ellipse, body, sky, time_s))


@kernel
def mean_step_end_s(mean: MeanOrbit, body: Body, sky: Sky, time_s: float) -> float:
    """When the next step ends: at the next midnight, or the next half, quarter and so on of the day."""
    return grid_end_s(sky, time_s, step_for_s(mean, decay_rate_m_s(mean, body, sky, time_s)))


@compiled
def room_m(mean: MeanOrbit) -> float:
    """The height that is left to lose."""
    return max(mean.semi_major_axis_m - _FLOOR_M, 1e4)


@compiled
def step_for_s(mean: MeanOrbit, rate_m_s: float) -> float:
    step_s = DAY_S
    while abs(rate_m_s) * step_s > _GREATEST_LOSS * room_m(mean) and step_s > _SHORTEST_STEP_S:
        step_s *= 0.5
    return step_s


@compiled
def grid_end_s(sky: Sky, time_s: float, step_s: float) -> float:
    return sky.day_zero_s + (math.floor((time_s - sky.day_zero_s + 1e-4) / step_s) + 1) * step_s


@kernel
def mean_step(mean: MeanOrbit, body: Body, sky: Sky, tables: Tables, time_s: float, step_s: float) -> None:
    """Move the mean orbit on, no further than `mean_step_end_s`. One that has re-entered stays as it is."""
    refresh(sky, tables, time_s)
    if not has_reentered(mean, sky):
        step_from(mean_rates(ellipse_of(mean), body, sky, time_s), mean, body, sky, time_s, step_s)
    refresh(sky, tables, time_s + step_s)


@compiled
def step_from(rates: Rates, mean: MeanOrbit, body: Body, sky: Sky, time_s: float, step_s: float) -> None:
    """The step itself, given the rates at its start."""
    start = ellipse_of(mean)
    half_s = 0.5 * step_s
    middle = drifted_ellipse(kicked(start, start, rates, half_s), sky, half_s)
    midway = mean_rates(middle, body, sky, time_s + half_s)
    store(
        mean,
        drifted_ellipse(kicked(drifted_ellipse(start, sky, half_s), middle, midway, step_s), sky, half_s),
    )


@compiled
def drifted_ellipse(mean: Ellipse, sky: Sky, step_s: float) -> Ellipse:
    """The orbit after a time under the point mass and J2 alone."""
    a, normal, e, direction = mean
    pole = sky.gcrf_to_teme.z
    node = 0.0
    perigee = 0.0
    anomaly = math.sqrt(MU_EARTH_M3_S2 / a) / a
    if sky.zonal_degree >= 2:
        node, perigee, anomaly = j2_rates(a, dot(e, e), dot(normal, pole))
    return Ellipse(
        a,
        turned_about(pole, node * step_s, normal),
        turned_about(pole, node * step_s, turned_about(normal, perigee * step_s, e)),
        turned_about(pole, node * step_s, turned_about(normal, (perigee + anomaly) * step_s, direction)),
    )
