"""The flight of a body that has no subsystems, for use from Python."""

import math
from bisect import bisect_right
from dataclasses import dataclass
from typing import Literal, Protocol

import numpy as np
from numpy.typing import NDArray

from twin.astro.constants import DAY_S, EARTH_RADIUS_M, YEAR_S
from twin.astro.frames import lvlh_axes
from twin.core.jit import compiled, kernel
from twin.core.structs import Struct
from twin.dynamics.averaging import mean_rates, semi_major_axis_rate_m_s
from twin.dynamics.body import REENTRY_ALTITUDE_M, Body
from twin.dynamics.cowell import cowell_step
from twin.dynamics.mean_orbit import (
    MeanOrbit,
    decay_rate_m_s,
    ellipse_of,
    from_mean,
    grid_end_s,
    has_reentered,
    mean_shape,
    mean_step,
    step_for_s,
    step_from,
    to_mean,
)
from twin.dynamics.strides import Trend, begin_strides, stride, stride_end_s
from twin.environment.environment import Environment
from twin.environment.sky import Sky, Tables, altitude_m, refresh

MOST_DECAY_POINTS = 2000

_LEG_S = YEAR_S  # kernels return this often, so that tables stay small and Ctrl-C is heard
_STRIDING_LEG_S = 12 * YEAR_S
_CHECKPOINTS = 64


class Reentered(Exception):
    """The body was asked for after it came down, at `time_s`."""

    def __init__(self, time_s: float) -> None:
        super().__init__(time_s)
        self.time_s = time_s


class Flight(Struct):
    """A body at the end of a whole step."""

    time_s: float
    next_s: float  # when the step after it ends, if that is known
    down: bool
    body: Body
    mean: MeanOrbit
    trend: Trend


class Trajectory:
    """Where a body is at any time from its start on.

    Steps lie on a fixed grid and an answer is a part of a step from there, so it does not depend on what was
    asked before.
    """

    def __init__(
        self,
        environment: Environment,
        body: Body,
        time_s: float,
        fidelity: Literal["averaged", "cowell"] = "averaged",
    ) -> None:
        if fidelity not in ("averaged", "cowell"):
            raise ValueError(f"the fidelity is 'averaged' or 'cowell', not {fidelity!r}")
        self.environment = environment
        self.start_s = float(time_s)
        self.fidelity = fidelity
        self._flight = _launched(environment, body, self.start_s, fidelity)
        self._checkpoints = [self._flight.copy()]

    def body_at(self, time_s: float) -> Body:
        """The body with its osculating state. Raises `Reentered` once it is down."""
        time_s = float(time_s)
        flight = self._flight_before(time_s)
        body = flight.body.copy()
        if self.fidelity == "averaged":
            mean = flight.mean.copy()
            sky = self.environment.sky
            tables = self.environment.tables(flight.time_s, time_s)
            mean_step(mean, body, sky, tables, flight.time_s, time_s - flight.time_s)
            from_mean(mean, body, sky, time_s)
        else:
            cowell_step(body, self.environment.sky_at(flight.time_s), flight.time_s, time_s - flight.time_s)
        return body

    def decay_rate_m_s(self, time_s: float, body: Body | None = None) -> float:
        """The rate of the mean semi-major axis: negative while it decays. `body` is `body_at`, if that is at hand."""
        body = self.body_at(time_s) if body is None else body
        mean = MeanOrbit()
        sky = self.environment.sky_at(time_s)
        to_mean(mean, body, sky, float(time_s))
        return decay_rate_m_s(mean, body, sky, float(time_s))

    def _flight_before(self, time_s: float) -> Flight:
        if not self.start_s <= time_s < math.inf:
            raise ValueError(f"the trajectory starts at {self.start_s} s, and has no state at {time_s} s")
        if not self._flight.time_s <= time_s < self._flight.next_s:
            nearest = self._checkpoints[bisect_right(self._checkpoints, time_s, key=lambda f: f.time_s) - 1]
            if not nearest.time_s <= self._flight.time_s <= time_s:
                self._flight = nearest.copy()
            self._fly_to(time_s)
        if self._flight.down:
            raise Reentered(self._flight.time_s)
        return self._flight

    def _fly_to(self, time_s: float) -> None:
        flight = self._flight
        environment = self.environment
        fly, leg_s = (_fly_mean, 32 * DAY_S) if self.fidelity == "averaged" else (_fly_cowell, DAY_S / 4)
        while not flight.down and flight.next_s <= time_s:
            until_s = min(time_s, flight.next_s + leg_s)
            fly(flight, environment.sky, environment.tables(flight.time_s, until_s), until_s)
            if flight.time_s >= self._checkpoints[-1].time_s + leg_s:
                self._checkpoints.append(flight.copy())
                if len(self._checkpoints) > _CHECKPOINTS:
                    del self._checkpoints[1 : _CHECKPOINTS // 2 : 2]


@dataclass(frozen=True)
class Decay:
    """The mean heights of perigee and apogee over the equator, and the time of re-entry if it came."""

    reentry_s: float | None
    times_s: NDArray[np.float64]
    perigee_m: NDArray[np.float64]
    apogee_m: NDArray[np.float64]
    body: Body  # at the last of the times


class Appendage(Protocol):
    """Something on a body that acts between the steps of its averaged flight."""

    def before_step(self, flight: Flight, sky: Sky, until_s: float) -> float:
        """Returns the latest time at which the step may end, which is no later than `until_s`."""

    def after_step(self, flight: Flight, sky: Sky, step_s: float) -> None: ...


def decay(
    environment: Environment,
    body: Body,
    time_s: float,
    until_s: float,
    appendage: Appendage | None = None,
    strides_from_s: float = math.inf,
) -> Decay:
    """Fly a body in averaged flight until it re-enters or the time is up.

    From `strides_from_s` on, one without an appendage takes the long steps of `twin.dynamics.strides`.
    """
    flight = _launched(environment, body, float(time_s), "averaged")
    sky = environment.sky
    legs = [np.array([_heights(flight)])]
    log = np.empty((1024, 3))
    while not flight.down and flight.time_s < until_s:
        striding = appendage is None and flight.time_s >= strides_from_s
        leg_end_s = float(min(until_s, flight.time_s + (_STRIDING_LEG_S if striding else _LEG_S)))
        tables = environment.tables(flight.time_s, leg_end_s)
        if striding:
            count = _strides(flight, sky, tables, leg_end_s, log)
        elif appendage is None:
            count = _mean_steps(flight, sky, tables, leg_end_s, float(until_s), log)
        else:
            count = _steps_with(appendage, flight, sky, tables, leg_end_s, log)
        legs.append(log[:count].copy())
    rows = np.concatenate(legs)
    kept = np.linspace(0, len(rows) - 1, min(len(rows), MOST_DECAY_POINTS)).round().astype(int)
    times_s, perigee_m, apogee_m = rows[kept].T
    from_mean(flight.mean, flight.body, environment.sky_at(flight.time_s), flight.time_s)
    return Decay(flight.time_s if flight.down else None, times_s, perigee_m, apogee_m, flight.body)


def _steps_with(
    appendage: Appendage, flight: Flight, sky: Sky, tables: Tables, until_s: float, log: NDArray[np.float64]
) -> int:
    for row in range(len(log)):
        start_s = flight.time_s
        if flight.down or start_s >= until_s:
            return row
        cut_s = appendage.before_step(flight, sky, until_s)
        _mean_steps(flight, sky, tables, cut_s, cut_s, log[row : row + 1])
        appendage.after_step(flight, sky, flight.time_s - start_s)
        log[row] = _heights_now(flight)
    return len(log)


def _launched(environment: Environment, body: Body, time_s: float, fidelity: str) -> Flight:
    flight = Flight(time_s=time_s, next_s=time_s, body=body)
    sky = environment.sky_at(time_s)
    if fidelity == "averaged":
        to_mean(flight.mean, flight.body, sky, time_s)
    flight.down = has_reentered(flight.mean, sky) if fidelity == "averaged" else _is_low(sky, flight.body)
    return flight


@compiled
def _is_low(sky: Sky, body: Body) -> bool:
    return not altitude_m(sky, body.r_gcrf) > REENTRY_ALTITUDE_M


@compiled
def _heights(flight: Flight) -> tuple[float, float, float]:
    a, e, _ = mean_shape(flight.mean)
    return flight.time_s, a * (1.0 - e) - EARTH_RADIUS_M, a * (1.0 + e) - EARTH_RADIUS_M


@kernel
def _heights_now(flight: Flight) -> tuple[float, float, float]:
    return _heights(flight)


@kernel
def _fly_cowell(flight: Flight, sky: Sky, tables: Tables, until_s: float) -> None:
    """Take every whole step that ends by this time."""
    while not flight.down:
        flight.next_s = (math.floor(flight.time_s / sky.step_s + 1e-4) + 1) * sky.step_s
        if flight.next_s > until_s:
            return
        refresh(sky, tables, flight.time_s)
        cowell_step(flight.body, sky, flight.time_s, flight.next_s - flight.time_s)
        flight.time_s, flight.down = flight.next_s, _is_low(sky, flight.body)


@kernel
def _mean_steps(
    flight: Flight, sky: Sky, tables: Tables, until_s: float, cut_s: float, log: NDArray[np.float64]
) -> int:
    """Take every step that ends by `until_s`, none going past `cut_s`, while the log has rows to fill."""
    refresh(sky, tables, flight.time_s)
    for row in range(len(log)):
        if flight.down or flight.time_s >= cut_s:
            return row
        rates = mean_rates(ellipse_of(flight.mean), flight.body, sky, flight.time_s)
        step_s = step_for_s(flight.mean, semi_major_axis_rate_m_s(ellipse_of(flight.mean), rates))
        flight.next_s = min(grid_end_s(sky, flight.time_s, step_s), cut_s)
        if flight.next_s > until_s:
            return row
        step_from(rates, flight.mean, flight.body, sky, flight.time_s, flight.next_s - flight.time_s)
        refresh(sky, tables, flight.next_s)
        _arrive(flight, sky, log[row])
    return len(log)


@kernel
def _strides(flight: Flight, sky: Sky, tables: Tables, until_s: float, log: NDArray[np.float64]) -> int:
    """Stride up to this time, while the log has rows to fill."""
    refresh(sky, tables, flight.time_s)
    begin_strides(flight.trend, flight.mean, flight.body, sky, flight.time_s)
    for row in range(len(log)):
        if flight.down or flight.time_s >= until_s:
            return row
        flight.next_s = min(stride_end_s(flight.trend, flight.mean, sky, flight.time_s), until_s)
        stride(
            flight.trend, flight.mean, flight.body, sky, tables, flight.time_s, flight.next_s - flight.time_s
        )
        _arrive(flight, sky, log[row])
    return len(log)


@compiled
def _arrive(flight: Flight, sky: Sky, heights: NDArray[np.float64]) -> None:
    flight.time_s, flight.down = flight.next_s, has_reentered(flight.mean, sky)
    heights[0], heights[1], heights[2] = _heights(flight)


def _fly_mean(flight: Flight, sky: Sky, tables: Tables, until_s: float) -> None:
    _mean_steps(flight, sky, tables, until_s, math.inf, np.empty((64, 3)))


def fly_along(
    environment: Environment, body: Body, times_s: NDArray[np.float64], kicks_m_s: NDArray[np.float64]
) -> NDArray[np.float64]:
    """The states of a body in Cowell flight, with one step from each time to the next, forwards or back.

    At each time it first gets a kick, in LVLH axes. Once it is down, its state stays as it was.
    """
    states = np.empty((len(times_s), 6))
    tables = environment.tables(times_s.min(), times_s.max())
    _fly_along(body.copy(), environment.sky, tables, times_s, kicks_m_s, states)
    return states


@kernel
def _fly_along(
    body: Body,
    sky: Sky,
    tables: Tables,
    times_s: NDArray[np.float64],
    kicks_m_s: NDArray[np.float64],
    states: NDArray[np.float64],
) -> None:
    for row in range(len(times_s)):
        before_s = times_s[max(row - 1, 0)]
        refresh(sky, tables, min(before_s, times_s[row]))
        if not _is_low(sky, body):
            cowell_step(body, sky, before_s, times_s[row] - before_s)
        radial, along, normal = lvlh_axes(body.r_gcrf, body.v_gcrf)
        body.v_gcrf += radial * kicks_m_s[row, 0] + along * kicks_m_s[row, 1] + normal * kicks_m_s[row, 2]
        states[row, 0], states[row, 1], states[row, 2] = body.r_gcrf
        states[row, 3], states[row, 4], states[row, 5] = body.v_gcrf
