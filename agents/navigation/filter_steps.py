"""The compiled steps of the relative filter, an extended Kalman filter.

Its eight states are the target's offset from the chaser and its rate, in GCRF axes, and the target's
accelerations relative to the chaser from drag and from sunlight. Light fragments feel both strongly enough to
drift tens of metres an orbit.
"""

import math

import numpy as np

from agents.navigation.linear_motion import Arc, coast, kepler_arc
from twin.constants import EARTH_RADIUS_M, MU_EARTH_M3_S2
from twin.dynamics.forces import oblate_gravity
from twin.jit import compiled, kernel
from twin.structs import Struct
from twin.vectors import ZERO, Vec, cross, dot, norm, perpendicular, unit

STATES = 8
OFFSET, RATE, DRAG, LIGHT = 0, 3, 6, 7
"""Where each state starts in the covariance."""

_LONGEST_STEP_S = 60.0
_LEAST_FORCE_NOISE_M2_S3 = 1e-10
_DENSITY_MEMORY_S = 1000.0
"""Density swings by about its own size between day and night, which counts as noise that lasts this long."""
_SCALE_NOISE_PER_S = 0.02**2 / 6000
"""Bearings alone say little of the range. This keeps the linearised filter from believing that they do."""


class Estimate(Struct):
    time_s: float
    r_gcrf: Vec
    v_gcrf: Vec
    """The chaser's own orbit."""
    offset_gcrf: Vec
    rate_gcrf: Vec
    drag_m_s2: float
    light_m_s2: float

    pole_gcrf: Vec
    to_sun_gcrf: Vec
    burn_error: float
    booked_gcrf: Vec
    seen_s: float = -math.inf
    ranged_s: float = -math.inf


@kernel
def absorb_rows(estimate: Estimate, covariance: np.ndarray, rows: np.ndarray) -> None:
    """Take in rows of the navigation log, in order."""
    for index in range(len(rows)):
        row = rows[index]
        booked = _vec(row.booked_delta_v_gcrf)
        advance(estimate, covariance, 0.5 * (estimate.time_s + row.time_s))
        apply_burn(estimate, covariance, booked - estimate.booked_gcrf, _burn_so_far(rows, index))
        advance(estimate, covariance, row.time_s)
        estimate.r_gcrf, estimate.v_gcrf, estimate.booked_gcrf = _vec(row.r_gcrf), _vec(row.v_gcrf), booked
        if row.range_sigma_m > 0.0:
            towards, residual = unit(estimate.offset_gcrf), row.range_m - norm(estimate.offset_gcrf)
            _weigh(estimate, covariance, towards, residual, row.range_sigma_m)
            estimate.ranged_s = row.time_s
        if row.bearing_sigma_rad > 0.0:
            _weigh_bearing(estimate, covariance, _vec(row.bearing_gcrf), row.bearing_sigma_rad)
            estimate.seen_s = row.time_s


@kernel
def advance(estimate: Estimate, covariance: np.ndarray, time_s: float) -> None:
    span_s = time_s - estimate.time_s
    steps = math.ceil(span_s / _LONGEST_STEP_S - 1e-9)
    for _ in range(steps):
        _step(estimate, covariance, span_s / steps)
    estimate.time_s = time_s


@kernel
def apply_burn(estimate: Estimate, covariance: np.ndarray, delta_v_gcrf: Vec, earlier_m_s: float) -> None:
    """The chaser gains a velocity. The error grows with the whole burn, of which `earlier_m_s` went before.

    Three thrusters at right angles, each with its own error, put on average 3/5 of the variance along the burn
    and 1/5 on each axis across it.
    """
    estimate.v_gcrf += delta_v_gcrf
    estimate.rate_gcrf -= delta_v_gcrf
    variance = estimate.burn_error**2 * ((earlier_m_s + norm(delta_v_gcrf)) ** 2 - earlier_m_s**2)
    along = unit(delta_v_gcrf)
    for i in range(3):
        covariance[RATE + i, RATE + i] += 0.2 * variance
        for j in range(3):
            covariance[RATE + i, RATE + j] += 0.4 * variance * along[i] * along[j]


@kernel
def trace(estimate: Estimate, covariance: np.ndarray, step_s: float, out: np.ndarray) -> None:
    """Fly on with no thrust and no measurements, filling a table of `relative.FORECAST`."""
    for index in range(len(out)):
        if index:
            advance(estimate, covariance, estimate.time_s + step_s)
        row, towards, variance = out[index], unit(estimate.offset_gcrf), 0.0
        for i in range(3):
            row.r_gcrf[i], row.v_gcrf[i] = estimate.r_gcrf[i], estimate.v_gcrf[i]
            row.offset_gcrf[i] = estimate.offset_gcrf[i]
            for j in range(3):
                variance += towards[i] * covariance[i, j] * towards[j]
        row.time_s, row.range_sigma_m = estimate.time_s, math.sqrt(variance)


@compiled
def _vec(parts: np.ndarray) -> Vec:
    return Vec(parts[0], parts[1], parts[2])


@compiled
def _burn_so_far(rows: np.ndarray, index: int) -> float:
    """How much of an unbroken burn came before this row."""
    total_m_s = 0.0
    while index > 1:
        index -= 1
        part_m_s = norm(_vec(rows[index].booked_delta_v_gcrf) - _vec(rows[index - 1].booked_delta_v_gcrf))
        if part_m_s == 0.0:
            break
        total_m_s += part_m_s
    return total_m_s


@compiled
def _step(estimate: Estimate, covariance: np.ndarray, dt: float) -> None:
    """The linear solution, with what it leaves out applied as a kick before and after."""
    arc = kepler_arc(estimate.r_gcrf, estimate.v_gcrf, dt, False)
    drag, light = _force_directions(estimate)
    rate = estimate.rate_gcrf + _unmodelled(estimate) * (0.5 * dt)
    estimate.offset_gcrf, rate = coast(arc, estimate.offset_gcrf, rate)
    _move_chaser(estimate, dt)
    estimate.rate_gcrf = rate + _unmodelled(estimate) * (0.5 * dt)
    estimate.time_s += dt
    _spread(covariance, arc, drag, light)
    _add_noise(estimate, covariance, dt)


@compiled
def _force_directions(estimate: Estimate) -> tuple[Vec, Vec]:
    r, sun = estimate.r_gcrf, estimate.to_sun_gcrf
    dark = dot(r, sun) < 0.0 and norm(cross(r, sun)) < EARTH_RADIUS_M
    return -unit(estimate.v_gcrf), ZERO if dark else -sun


@compiled
def _unmodelled(estimate: Estimate) -> Vec:
    """The relative acceleration from oblateness, the curvature of gravity, drag and light."""
    r, offset = estimate.r_gcrf, estimate.offset_gcrf
    up = unit(r)
    linear = (up * (3.0 * dot(up, offset)) - offset) * (MU_EARTH_M3_S2 / norm(r) ** 3)
    exact = oblate_gravity(estimate.pole_gcrf, r + offset) - oblate_gravity(estimate.pole_gcrf, r)
    drag, light = _force_directions(estimate)
    return exact - linear + drag * estimate.drag_m_s2 + light * estimate.light_m_s2


@compiled
def _move_chaser(estimate: Estimate, dt: float) -> None:
    """A fourth-order Runge-Kutta-Nyström step."""
    r, v, pole = estimate.r_gcrf, estimate.v_gcrf, estimate.pole_gcrf
    first = oblate_gravity(pole, r)
    middle = oblate_gravity(pole, r + v * (0.5 * dt) + first * (dt * dt / 8.0))
    last = oblate_gravity(pole, r + v * dt + middle * (0.5 * dt * dt))
    estimate.r_gcrf = r + v * dt + (first + middle * 2.0) * (dt * dt / 6.0)
    estimate.v_gcrf = v + (first + middle * 4.0 + last) * (dt / 6.0)


@compiled
def _spread(covariance: np.ndarray, arc: Arc, drag: Vec, light: Vec) -> None:
    """P becomes Φ P Φᵀ: carry each column through the arc, transpose, and do so again."""
    half_s = 0.5 * arc.duration_s
    for _ in range(2):
        for j in range(STATES):
            column = covariance[:, j]
            kick = (drag * column[DRAG] + light * column[LIGHT]) * half_s
            offset = Vec(column[OFFSET], column[OFFSET + 1], column[OFFSET + 2])
            offset, rate = coast(arc, offset, Vec(column[RATE], column[RATE + 1], column[RATE + 2]) + kick)
            for i in range(3):
                column[OFFSET + i], column[RATE + i] = offset[i], rate[i] + kick[i]
        for i in range(STATES):
            for j in range(i):
                covariance[i, j], covariance[j, i] = covariance[j, i], covariance[i, j]


@compiled
def _add_noise(estimate: Estimate, covariance: np.ndarray, dt: float) -> None:
    along, offset, rate = unit(estimate.v_gcrf), estimate.offset_gcrf, estimate.rate_gcrf
    density_noise = 0.25 * estimate.drag_m_s2**2 * _DENSITY_MEMORY_S
    scale_noise = _SCALE_NOISE_PER_S if estimate.time_s - estimate.ranged_s > 6000.0 else 0.0
    for i in range(3):
        covariance[RATE + i, RATE + i] += _LEAST_FORCE_NOISE_M2_S3 * dt
        for j in range(3):
            covariance[RATE + i, RATE + j] += (density_noise * along[i] * along[j]) * dt
            covariance[RATE + i, RATE + j] += scale_noise * rate[i] * rate[j] * dt
            covariance[OFFSET + i, OFFSET + j] += scale_noise * offset[i] * offset[j] * dt
            covariance[OFFSET + i, RATE + j] += scale_noise * offset[i] * rate[j] * dt
            covariance[RATE + j, OFFSET + i] += scale_noise * offset[i] * rate[j] * dt


@compiled
def _weigh_bearing(estimate: Estimate, covariance: np.ndarray, bearing_gcrf: Vec, sigma_rad: float) -> None:
    """The target lies on the measured line: its offset across that line is zero, either way."""
    first = perpendicular(bearing_gcrf)
    for across in (first, cross(bearing_gcrf, first)):
        offset = estimate.offset_gcrf
        sensitivity = across - unit(offset) * dot(unit(offset), across)
        _weigh(estimate, covariance, sensitivity, -dot(across, offset), sigma_rad * norm(offset))


@compiled
def _weigh(estimate: Estimate, covariance: np.ndarray, along: Vec, residual_m: float, sigma_m: float) -> None:
    """The Kalman update for one measurement of the offset along a direction."""
    shared = np.empty(STATES)
    for i in range(STATES):
        shared[i] = dot(_vec(covariance[i]), along)
    variance = dot(_vec(shared), along) + sigma_m * sigma_m
    for i in range(STATES):
        for j in range(STATES):
            covariance[i, j] -= shared[i] * shared[j] / variance
    pull = residual_m / variance
    estimate.offset_gcrf += _vec(shared) * pull
    estimate.rate_gcrf += Vec(shared[RATE], shared[RATE + 1], shared[RATE + 2]) * pull
    estimate.drag_m_s2 += shared[DRAG] * pull
    estimate.light_m_s2 += shared[LIGHT] * pull
