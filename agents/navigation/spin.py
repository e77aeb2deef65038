"""The target's attitude, spin and size, estimated from the camera's poses.

A multiplicative Kalman filter follows Euler's equations under the gravity gradient. Its nine states are the attitude,
the rate in the target's axes, and the three ratios of inertia that those equations contain, which it must learn.
"""

import math
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from twin.core.jit import allocating, compiled, kernel
from twin.core.structs import Struct
from twin.geometry.quaternions import (
    IDENTITY,
    Quat,
    from_rotation_vector,
    rotate,
    turn_between,
    turned,
    unrotate,
)
from twin.geometry.vectors import Vec, cross, dot, limited, norm, unit

_STATES, _RATE, _RATIOS = 9, 3, 6
_FIRST_SIGMAS = (1.0, 0.2, 0.6)
"""Of the attitude, the rate and the ratios, which lie between −1 and 1."""
_RATE_NOISE_RAD2_S3 = 3e-12
"""For the torques that it does not know: eddy currents, liquid in the tanks, and the plumes of the craft itself."""
_EARLY_NOISE, _EARLY_FIXES = 1e-5, 100.0
"""While the filter is young its linearisation is poor, so it is kept from growing sure of the ratios."""
_LARGEST_TURN_RAD = 0.1
_FASTEST_RAD_S = 2.0
"""Nonsense poses, as from a misled star tracker, must not drive the rate and the count of steps without bound."""
_GATE_SIGMAS = 7.0
_MOST_REFUSALS = 20


class Spin(Struct):
    time_s: float
    attitude: Quat = IDENTITY
    omega_body: Vec
    ratios: Vec
    """(Iy − Iz) / Ix, and so on round."""
    fixes: int
    refusals: int
    """In a row."""
    fixed_s: float = -math.inf
    light_s: float
    """For how long the camera has had poses."""
    length_m: float
    diameter_m: float
    up_gcrf: Vec
    orbit_gcrf: Vec
    """The local vertical, and the rate at which it turns. Zero until a pose has come with a place."""


class Tumble(NamedTuple):
    """The target's rotation at several times."""

    attitudes: np.ndarray
    omegas_body: np.ndarray


@dataclass
class SpinFilter:
    estimate: Spin = field(default_factory=Spin)
    covariance: np.ndarray = field(default_factory=lambda: np.diag(np.repeat(_FIRST_SIGMAS, 3) ** 2))

    @property
    def rate_rad_s(self) -> float:
        return norm(self.estimate.omega_body)

    @property
    def sigma_rad(self) -> float:
        """The root sum square of the attitude's errors."""
        return math.sqrt(self.covariance[:3, :3].trace())

    def absorb(self, sightings: np.ndarray) -> None:
        poses = sightings[sightings["pose_sigma_rad"] > 0]
        if len(poses):
            _absorb(self.estimate, self.covariance, poses)

    def forecast(self, times_s: np.ndarray) -> Tumble:
        out = Tumble(np.empty((len(times_s), 4)), np.empty((len(times_s), 3)))
        _trace(self.estimate.copy(), np.ascontiguousarray(times_s, float), *out)
        return out


@kernel
def _absorb(spin: Spin, covariance: np.ndarray, rows: np.ndarray) -> None:
    for index in range(len(rows)):
        row = rows[index]
        parts = row.target_attitude
        seen = Quat(parts[0], parts[1], parts[2], parts[3])
        if spin.fixes == 0 or spin.refusals >= _MOST_REFUSALS:
            _start(spin, covariance, seen, row.time_s)
        steps = _steps(spin, row.time_s - spin.time_s)
        step_s = (row.time_s - spin.time_s) / steps
        for _ in range(steps):
            _spread(spin, covariance, step_s)
            _turn(spin, step_s)
        r_gcrf = Vec(row.r_gcrf[0], row.r_gcrf[1], row.r_gcrf[2])
        spin.up_gcrf = unit(r_gcrf)
        spin.orbit_gcrf = cross(r_gcrf, Vec(row.v_gcrf[0], row.v_gcrf[1], row.v_gcrf[2])) / max(
            dot(r_gcrf, r_gcrf), 1.0
        )
        if _weigh(spin, covariance, turn_between(spin.attitude, seen), row.pose_sigma_rad):
            spin.light_s += row.time_s - spin.fixed_s if row.time_s - spin.fixed_s < 30.0 else 0.0
            spin.fixes = spin.fixes + 1
            spin.refusals = 0
            spin.fixed_s = row.time_s
            spin.length_m += (row.target_length_m - spin.length_m) / spin.fixes
            spin.diameter_m += (row.target_diameter_m - spin.diameter_m) / spin.fixes
        else:
            spin.refusals += 1


@kernel
def _trace(spin: Spin, times_s: np.ndarray, attitudes: np.ndarray, omegas: np.ndarray) -> None:
    for index in range(len(times_s)):
        steps = _steps(spin, times_s[index] - spin.time_s)
        step_s = (times_s[index] - spin.time_s) / steps
        for _ in range(steps):
            _turn(spin, step_s)
        for i in range(4):
            attitudes[index, i] = spin.attitude[i]
        for i in range(3):
            omegas[index, i] = spin.omega_body[i]


@compiled
def _start(spin: Spin, covariance: np.ndarray, seen: Quat, time_s: float) -> None:
    """Reset the attitude and the covariance, at the first pose or after a run of rejected ones."""
    spin.attitude = seen
    spin.time_s = time_s
    spin.fixes = 0
    for i in range(_STATES):
        for j in range(_STATES):
            covariance[i, j] = _FIRST_SIGMAS[i // 3] ** 2 * (i == j)


@compiled
def _steps(spin: Spin, span_s: float) -> int:
    return 1 + int(abs(span_s) * (norm(spin.omega_body) + norm(spin.orbit_gcrf)) / _LARGEST_TURN_RAD)


@compiled
def _euler(ratios: Vec, omega: Vec) -> Vec:
    return Vec(ratios.x * omega.y * omega.z, ratios.y * omega.z * omega.x, ratios.z * omega.x * omega.y)


@compiled
def _tidal(spin: Spin, ahead_s: float) -> Vec:
    """√3 n times the vertical, in the target's axes. The gravity gradient acts as minus a spin of this size would."""
    up = spin.up_gcrf + cross(spin.orbit_gcrf, spin.up_gcrf) * ahead_s
    return unrotate(turned(spin.attitude, spin.omega_body * ahead_s), up) * (
        math.sqrt(3.0) * norm(spin.orbit_gcrf)
    )


@compiled
def _turn(spin: Spin, dt: float) -> None:
    """Runge-Kutta for the rate, and a Magnus step for the attitude."""
    start = spin.omega_body
    tide = _euler(spin.ratios, _tidal(spin, 0.5 * dt))
    k1 = _euler(spin.ratios, start) - tide
    k2 = _euler(spin.ratios, start + k1 * (0.5 * dt)) - tide
    k3 = _euler(spin.ratios, start + k2 * (0.5 * dt)) - tide
    k4 = _euler(spin.ratios, start + k3 * dt) - tide
    spin.up_gcrf = rotate(from_rotation_vector(spin.orbit_gcrf * dt), spin.up_gcrf)
    end = start + (k1 + (k2 + k3) * 2.0 + k4) * (dt / 6.0)
    turn = (start + end) * (0.5 * dt) + (k1 - k4 + cross(start, end)) * (dt * dt / 12.0)
    spin.attitude = turned(spin.attitude, turn)
    spin.omega_body = end
    spin.time_s = spin.time_s + dt


@compiled
def _spread(spin: Spin, covariance: np.ndarray, dt: float) -> None:
    """P becomes Φ P Φᵀ: carry each row by the midpoint rule, transpose, and do so again."""
    omega = spin.omega_body + _euler(spin.ratios, spin.omega_body) * (0.5 * dt)
    tidal = _tidal(spin, 0.5 * dt)
    for _ in range(2):
        for j in range(_STATES):
            row = covariance[j]
            angle = _part(row, 0)
            rate = _part(row, _RATE)
            ratios = _part(row, _RATIOS)
            half_angle = angle + (rate - cross(omega, angle)) * (0.5 * dt)
            tide = _rate_error(spin, tidal, cross(tidal, half_angle), ratios)
            half_rate = rate + (_rate_error(spin, omega, rate, ratios) - tide) * (0.5 * dt)
            angle += (half_rate - cross(omega, half_angle)) * dt
            rate += (_rate_error(spin, omega, half_rate, ratios) - tide) * dt
            for i in range(3):
                row[i] = angle[i]
                row[_RATE + i] = rate[i]
        for i in range(_STATES):
            for j in range(i):
                covariance[i, j], covariance[j, i] = covariance[j, i], covariance[i, j]
    for i in range(3):
        covariance[_RATE + i, _RATE + i] += _RATE_NOISE_RAD2_S3 * dt
        covariance[_RATIOS + i, _RATIOS + i] += _EARLY_NOISE * math.exp(-spin.fixes / _EARLY_FIXES) * dt


@compiled
def _rate_error(spin: Spin, omega: Vec, rate: Vec, ratios: Vec) -> Vec:
    """Euler's equations, linearised. They are quadratic, so a central difference is exact."""
    return (_euler(spin.ratios, omega + rate) - _euler(spin.ratios, omega - rate)) * 0.5 + _euler(
        ratios, omega
    )


@allocating
def _weigh(spin: Spin, covariance: np.ndarray, residual: Vec, sigma_rad: float) -> bool:
    """Update by one axis at a time. Returns whether the pose was believed."""
    spread = covariance[0, 0] + covariance[1, 1] + covariance[2, 2]
    if norm(residual) ** 2 > _GATE_SIGMAS**2 * (spread + sigma_rad**2):
        return False
    change = np.zeros(_STATES)
    shared = np.zeros(_STATES)
    for axis in range(3):
        variance = covariance[axis, axis] + sigma_rad**2
        surprise = residual[axis] - change[axis]
        for i in range(_STATES):
            shared[i] = covariance[i, axis]
        for i in range(_STATES):
            change[i] += shared[i] * surprise / variance
            for j in range(_STATES):
                covariance[i, j] -= shared[i] * shared[j] / variance
    _keep_physical(spin, covariance, change)
    spin.attitude = turned(spin.attitude, _part(change, 0))
    spin.omega_body = limited(spin.omega_body + _part(change, _RATE), _FASTEST_RAD_S)
    x, y, z = spin.ratios + _part(change, _RATIOS)
    spin.ratios = Vec(min(max(x, -1.0), 1.0), min(max(y, -1.0), 1.0), min(max(z, -1.0), 1.0))
    return True


@compiled
def _keep_physical(spin: Spin, covariance: np.ndarray, change: np.ndarray) -> None:
    """Every real body has x + y + z + x y z = 0 among its ratios. Without that, a forecast can grow without bound.

    The correction is bent to meet it, in the direction that the filter knows least about.
    """
    x, y, z = spin.ratios + _part(change, _RATIOS)
    slope = Vec(1.0 + y * z, 1.0 + z * x, 1.0 + x * y)
    variance = 1e-12
    for i in range(3):
        variance += slope[i] * dot(_part(covariance[_RATIOS + i], _RATIOS), slope)
    for i in range(_STATES):
        change[i] -= dot(_part(covariance[i], _RATIOS), slope) * (x + y + z + x * y * z) / variance


@compiled
def _part(states: np.ndarray, first: int) -> Vec:
    return Vec(states[first], states[first + 1], states[first + 2])
