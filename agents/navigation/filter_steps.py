"""The compiled steps of the relative filter, an extended Kalman filter.

Its eight states are the target's offset from the chaser and its rate, in GCRF axes, and the target's
accelerations relative to the chaser from drag and from sunlight. Light fragments feel both strongly enough to
drift tens of metres an orbit.
"""

import math
from typing import NamedTuple

import numpy as np

from agents.navigation.linear_motion import KeplerArc, coast, kepler_arc
from twin.astro.constants import EARTH_RADIUS_M, MU_EARTH_M3_S2
from twin.core.jit import allocating, compiled, kernel
from twin.core.structs import Struct
from twin.dynamics.forces import oblate_gravity
from twin.geometry.vectors import (
    X_AXIS,
    Y_AXIS,
    Z_AXIS,
    ZERO,
    Mat,
    Vec,
    angle_between,
    cross,
    dot,
    norm,
    perpendicular,
    unit,
)

STATES = 8
RATE, DRAG, LIGHT = 3, 6, 7
"""Where each state starts in the covariance, after the offset."""

_LONGEST_STEP_S = 60.0
_GATE_SIGMAS = 7.0
_FADE = 0.7
_LEAST_FORCE_NOISE_M2_S3 = 1e-10
_DENSITY_MEMORY_S = 1000.0
"""Density swings by about its own size between day and night, which counts as noise that lasts this long."""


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
    counted_gcrf: Vec
    seen_s: float = -math.inf
    ranged_s: float = -math.inf
    refused_bearings: float
    refused_ranges: float
    """Counts that rise with each measurement outside the gate, and fade with each inside it."""
    strain: float
    """The residuals of the last bearings that were inside the gate, as a share of it."""


@kernel
def absorb_rows(estimate: Estimate, covariance: np.ndarray, rows: np.ndarray) -> None:
    """Take in rows of the navigation log, in order."""
    for index in range(len(rows)):
        row = rows[index]
        counted = _vec(row.booked_delta_v_gcrf)
        advance(estimate, covariance, 0.5 * (estimate.time_s + row.time_s))
        apply_burn(estimate, covariance, counted - estimate.counted_gcrf, _burn_so_far(rows, index))
        advance(estimate, covariance, row.time_s)
        estimate.r_gcrf, estimate.v_gcrf, estimate.counted_gcrf = _vec(row.r_gcrf), _vec(row.v_gcrf), counted
        if row.range_sigma_m > 0.0:
            _weigh_range(estimate, covariance, row.range_m, row.range_sigma_m)
        if row.bearing_sigma_rad > 0.0:
            _weigh_bearing(estimate, covariance, _vec(row.bearing_gcrf), row.bearing_sigma_rad)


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
        row = out[index]
        towards = unit(estimate.offset_gcrf)
        variance = 0.0
        for i in range(3):
            row.r_gcrf[i] = estimate.r_gcrf[i]
            row.v_gcrf[i] = estimate.v_gcrf[i]
            row.offset_gcrf[i] = estimate.offset_gcrf[i]
            for j in range(3):
                variance += towards[i] * covariance[i, j] * towards[j]
        row.time_s = estimate.time_s
        row.range_sigma_m = math.sqrt(variance)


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


class _Forcing(NamedTuple):
    """What the linear solution leaves out: oblateness, the curvature of gravity, drag and light."""

    gravity: Vec
    by_offset: Mat
    by_drag: Vec
    by_light: Vec


@compiled
def _step(estimate: Estimate, covariance: np.ndarray, dt: float) -> None:
    """The linear solution, with the forcing applied as a kick before and after."""
    arc = kepler_arc(estimate.r_gcrf, estimate.v_gcrf, dt, False)
    before = _forcing(estimate)
    rate = estimate.rate_gcrf + _acceleration(before, estimate) * (0.5 * dt)
    estimate.offset_gcrf, rate = coast(arc, estimate.offset_gcrf, rate)
    _move_chaser(estimate, dt)
    after = _forcing(estimate)
    estimate.rate_gcrf = rate + _acceleration(after, estimate) * (0.5 * dt)
    estimate.time_s += dt
    _spread(covariance, arc, before, after)
    _add_noise(estimate, covariance, dt)


@compiled
def _forcing(estimate: Estimate) -> _Forcing:
    """The relative perturbations, and their partial derivatives for the covariance. Without those, the filter
    would mistake a perturbation for parallax and converge on a false range."""
    r = estimate.r_gcrf
    offset = estimate.offset_gcrf
    sun = estimate.to_sun_gcrf
    here = _extra_gravity(estimate, offset)
    gradient = Mat(
        _extra_gravity(estimate, offset + X_AXIS) - here,
        _extra_gravity(estimate, offset + Y_AXIS) - here,
        _extra_gravity(estimate, offset + Z_AXIS) - here,
    )  # symmetric, so its rows are its columns
    dark = dot(r, sun) < 0.0 and norm(cross(r, sun)) < EARTH_RADIUS_M
    return _Forcing(here, gradient, -unit(estimate.v_gcrf), ZERO if dark else -sun)


@compiled
def _extra_gravity(estimate: Estimate, offset: Vec) -> Vec:
    r = estimate.r_gcrf
    up = unit(estimate.r_gcrf)
    linear = (up * (3.0 * dot(up, offset)) - offset) * (MU_EARTH_M3_S2 / norm(r) ** 3)
    return oblate_gravity(estimate.pole_gcrf, r + offset) - oblate_gravity(estimate.pole_gcrf, r) - linear


@compiled
def _acceleration(forcing: _Forcing, estimate: Estimate) -> Vec:
    return forcing.gravity + forcing.by_drag * estimate.drag_m_s2 + forcing.by_light * estimate.light_m_s2


@compiled
def _move_chaser(estimate: Estimate, dt: float) -> None:
    """A fourth-order Runge-Kutta-Nyström step."""
    r = estimate.r_gcrf
    v = estimate.v_gcrf
    pole = estimate.pole_gcrf
    first = oblate_gravity(pole, r)
    middle = oblate_gravity(pole, r + v * (0.5 * dt) + first * (dt * dt / 8.0))
    last = oblate_gravity(pole, r + v * dt + middle * (0.5 * dt * dt))
    estimate.r_gcrf = r + v * dt + (first + middle * 2.0) * (dt * dt / 6.0)
    estimate.v_gcrf = v + (first + middle * 4.0 + last) * (dt / 6.0)


@compiled
def _spread(covariance: np.ndarray, arc: KeplerArc, before: _Forcing, after: _Forcing) -> None:
    """P becomes Φ P Φᵀ: carry each row through the step, transpose, and do so again."""
    half_s = 0.5 * arc.duration_s
    for _ in range(2):
        for j in range(STATES):
            row = covariance[j]
            offset = _vec(row)
            rate = Vec(row[RATE], row[RATE + 1], row[RATE + 2])
            offset, rate = coast(arc, offset, rate + _deviation(before, offset, row) * half_s)
            rate += _deviation(after, offset, row) * half_s
            for i in range(3):
                row[i] = offset[i]
                row[RATE + i] = rate[i]
        for i in range(STATES):
            for j in range(i):
                covariance[i, j], covariance[j, i] = covariance[j, i], covariance[i, j]


@compiled
def _deviation(forcing: _Forcing, offset: Vec, row: np.ndarray) -> Vec:
    return forcing.by_offset @ offset + forcing.by_drag * row[DRAG] + forcing.by_light * row[LIGHT]


@compiled
def _add_noise(estimate: Estimate, covariance: np.ndarray, dt: float) -> None:
    along = unit(estimate.v_gcrf)
    density_noise = 0.25 * estimate.drag_m_s2**2 * _DENSITY_MEMORY_S
    for i in range(3):
        covariance[RATE + i, RATE + i] += _LEAST_FORCE_NOISE_M2_S3 * dt
        for j in range(3):
            covariance[RATE + i, RATE + j] += density_noise * along[i] * along[j] * dt


@allocating
def _weigh_range(estimate: Estimate, covariance: np.ndarray, range_m: float, sigma_m: float) -> None:
    offset = estimate.offset_gcrf
    if _share_of_gate(covariance, unit(offset), range_m - norm(offset), sigma_m) > 1.0:
        estimate.refused_ranges += 1.0
        return
    _shift(estimate, _correction(covariance, unit(offset), range_m - norm(offset), sigma_m))
    estimate.ranged_s = estimate.time_s
    estimate.refused_ranges = estimate.refused_ranges * _FADE


@allocating
def _weigh_bearing(estimate: Estimate, covariance: np.ndarray, bearing_gcrf: Vec, sigma_rad: float) -> None:
    """The target lies on the measured line: its offset across that line is zero, either way."""
    offset = estimate.offset_gcrf
    aside = unit(cross(cross(offset, bearing_gcrf), offset))
    off_m = angle_between(offset, bearing_gcrf) * norm(offset)
    share = _share_of_gate(covariance, aside, off_m, sigma_rad * norm(offset))
    if share > 1.0:
        estimate.refused_bearings += 1.0
        return
    estimate.strain = _FADE * estimate.strain + (1.0 - _FADE) * share
    first = perpendicular(bearing_gcrf)
    for across in (first, cross(bearing_gcrf, first)):
        offset = estimate.offset_gcrf
        sensitivity = across - unit(offset) * dot(unit(offset), across)
        change = _correction(covariance, sensitivity, -dot(across, offset), sigma_rad * norm(offset))
        _in_inverse_range(estimate, covariance, change)
        _shift(estimate, change)
    estimate.seen_s = estimate.time_s
    estimate.refused_bearings = estimate.refused_bearings * _FADE


@compiled
def _share_of_gate(covariance: np.ndarray, along: Vec, residual_m: float, sigma_m: float) -> float:
    spread = Vec(
        dot(_vec(covariance[0]), along), dot(_vec(covariance[1]), along), dot(_vec(covariance[2]), along)
    )
    return abs(residual_m) / (_GATE_SIGMAS * math.sqrt(abs(dot(spread, along) + sigma_m**2)))


@allocating
def _in_inverse_range(estimate: Estimate, covariance: np.ndarray, change: np.ndarray) -> None:
    """Redo a correction as if the states were the inverse range and all the others divided by the range.

    Bearings cannot tell a motion from the same motion scaled up. A Cartesian filter forgets which direction
    that is each time its estimate moves, and grows sure of a wrong range (Aidala and Hammel 1983).
    """
    offset = estimate.offset_gcrf
    rate = estimate.rate_gcrf
    states = (offset.x, offset.y, offset.z, rate.x, rate.y, rate.z, estimate.drag_m_s2, estimate.light_m_s2)
    relative_range = offset / dot(offset, offset)
    growth = dot(_vec(change), relative_range)
    scale = 1.0 / (1.0 - min(growth, 0.5))
    shared = np.empty(STATES)
    for i in range(STATES):
        change[i] = scale * (states[i] * (1.0 - growth) + change[i]) - states[i]
        shared[i] = dot(_vec(covariance[i]), relative_range)
    variance = dot(_vec(shared), relative_range)
    for i in range(STATES):
        for j in range(STATES):
            turned = change[i] * shared[j] + shared[i] * change[j] + change[i] * change[j] * variance
            covariance[i, j] = scale * scale * (covariance[i, j] + turned)


@allocating
def _correction(covariance: np.ndarray, along: Vec, residual_m: float, sigma_m: float) -> np.ndarray:
    """The Kalman update for one measurement of the offset along a direction. Returns the change of state."""
    shared = np.empty(STATES)
    for i in range(STATES):
        shared[i] = dot(_vec(covariance[i]), along)
    variance = dot(_vec(shared), along) + sigma_m * sigma_m
    for i in range(STATES):
        for j in range(STATES):
            covariance[i, j] -= shared[i] * shared[j] / variance
    for i in range(STATES):
        shared[i] *= residual_m / variance
    return shared


@compiled
def _shift(estimate: Estimate, change: np.ndarray) -> None:
    estimate.offset_gcrf += _vec(change)
    estimate.rate_gcrf += Vec(change[RATE], change[RATE + 1], change[RATE + 2])
    estimate.drag_m_s2 += change[DRAG]
    estimate.light_m_s2 += change[LIGHT]
