"""The steps along which a craft's hardware is replayed: one for each row of telemetry, and more in the gaps."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import NDArray
from scipy.spatial.transform import Rotation

from netsail.syncing.reading.channels import QUATERNION
from netsail.syncing.reading.tables import Telemetry
from subsystems.adcs.wheels import MOST_WHEELS
from subsystems.dynamics.replay import STEP, survey_sky
from twin.astro.constants import EARTH_RADIUS_M, HOUR_S
from twin.core.arrays import Floats
from twin.environment.environment import Environment

Whereabouts = Callable[[Floats], Floats]
"""Positions in GCRF at instants."""

WARM_UP_S = 6 * HOUR_S
"""Flown before the first row, and in place of any longer gap."""
_LONGEST_STEP_S = 60.0
_FIRST_STEP_S = 0.1
"""The step to a stretch's first row starts from that row's readings, so it must take next to no time."""
_DAMPING_DUTY, _CALM_RAD_S = 0.5, math.radians(1.0)
"""Where the commands are not sent, any law of detumbling keeps each coil about this busy above this rate."""
_SURE_RAD = 0.1
_CLOSE_S, _FAR_S, _STEADY_RAD = 20.0, 600.0, 0.4
"""Between two attitudes this close in time, or further apart but this alike, the craft is taken to turn evenly."""


@dataclass(frozen=True)
class Timeline:
    telemetry: Telemetry
    instants_s: Floats
    steps: NDArray[np.void]
    rows: NDArray[np.intp]
    """The step at which each row of the telemetry was taken."""
    starts: NDArray[np.intp]
    """The rows that follow a warm-up."""

    @property
    def clearance_m(self) -> Floats:
        return shadow_clearance_m(self.steps["r_gcrf"], self.steps["sun_gcrf"])

    @property
    def sunlit(self) -> NDArray[np.bool_]:
        return self.clearance_m > 0

    def with_attitudes(self, places: NDArray[np.intp], attitudes: Floats) -> Self:
        steps = self.steps.copy()
        steps["attitude"][places], steps["tumbling"][places] = attitudes, False
        return replace(self, steps=steps)


def shadow_clearance_m(r_gcrf: Floats, sun_gcrf: Floats) -> Floats:
    """How far outside the Earth's cylinder of shadow. It is negative inside."""
    towards_m = (r_gcrf * sun_gcrf).sum(axis=-1) / np.linalg.norm(sun_gcrf, axis=-1)
    return np.sqrt((r_gcrf**2).sum(axis=-1) - np.minimum(towards_m, 0.0) ** 2) - EARTH_RADIUS_M


def timeline_of(
    telemetry: Telemetry, whereabouts: Whereabouts, environment: Environment, payload: str
) -> Timeline:
    times_s = telemetry.instants_s
    gaps_s = np.diff(times_s, prepend=-math.inf).clip(max=WARM_UP_S)
    counts = np.ceil(gaps_s / np.where(gaps_s > HOUR_S, 2, 1) / _LONGEST_STEP_S - 0.05).clip(1).astype(int)
    rows = counts.cumsum() - 1
    owners = np.repeat(np.arange(len(times_s)), counts)
    steps = np.zeros(rows[-1] + 1, STEP)
    steps["step_s"] = (gaps_s / counts)[owners]
    starts = np.flatnonzero(gaps_s == WARM_UP_S)
    steps["step_s"][rows[starts]] = _FIRST_STEP_S
    elapsed_s = steps["step_s"].cumsum()
    instants_s = times_s[owners] - (elapsed_s[rows[owners]] - elapsed_s)
    steps["r_gcrf"] = whereabouts(instants_s)
    survey_sky(environment, instants_s, steps)
    timeline = Timeline(telemetry, instants_s, steps, rows, starts)
    _fill_commands(timeline, owners, payload)
    _fill_attitude(timeline)
    _fill_actuators(timeline)
    return timeline


def _fill_commands(timeline: Timeline, owners: NDArray[np.intp], payload: str) -> None:
    """In a long gap a switch is on for its usual share of the time."""
    telemetry, steps = timeline.telemetry, timeline.steps
    far = telemetry.instants_s[owners] - timeline.instants_s > _FAR_S
    usual = {"payload_on": timeline.sunlit if payload == "sunlight" else float(payload == "always")}
    for name in "adcs_on", "payload_on", "in_contact":
        steps[name] = usual.get(name, 0.0)
        if name in telemetry.channels:
            values = telemetry.channels[name]
            steps[name] = np.where(far | np.isnan(values[owners]), np.nanmean(values), values[owners])
    steps["torquers"] = np.nansum(np.abs(telemetry.stacked([f"torquer_{axis}" for axis in "xyz"])), axis=1)[
        owners
    ]


def _fill_attitude(timeline: Timeline) -> None:
    telemetry, steps = timeline.telemetry, timeline.steps
    steps["attitude"], steps["tumbling"], steps["omega_body"] = [0.0, 0.0, 0.0, 1.0], True, np.nan
    quaternions = telemetry.stacked(QUATERNION)
    sound = (np.abs(np.linalg.norm(quaternions, axis=1) - 1) < 0.05) & ~(
        telemetry.get("attitude_sigma_rad") > _SURE_RAD
    )
    if sound.sum() < 2:
        return
    times_s, attitudes = telemetry.instants_s[sound], Rotation.from_quat(quaternions[sound])
    turns, spans_s = (attitudes[:-1].inv() * attitudes[1:]).as_rotvec(), np.diff(times_s)
    even = (spans_s <= _CLOSE_S) | ((spans_s <= _FAR_S) & (np.linalg.norm(turns, axis=1) < _STEADY_RAD))
    before = (np.searchsorted(times_s, timeline.instants_s, "right") - 1).clip(0, len(spans_s) - 1)
    share = (timeline.instants_s - times_s[before]) / spans_s[before]
    steps["attitude"] = (
        attitudes[before] * Rotation.from_rotvec(turns[before] * share.clip(0, 1)[:, None])
    ).as_quat()
    steps["tumbling"] = ~(even[before] & (share >= 0) & (share <= 1))
    steps["tumbling"][timeline.rows[sound]] = False
    rates = np.where(spans_s[:, None] <= _CLOSE_S, turns / spans_s[:, None], np.nan)
    steps["omega_body"][timeline.rows[sound][1:-1]] = (rates[1:] + rates[:-1]) / 2


def _fill_actuators(timeline: Timeline) -> None:
    """At the rows alone."""
    telemetry, rows = timeline.telemetry, timeline.rows

    def axes(pattern: str) -> Floats:
        return telemetry.stacked([pattern.format(axis) for axis in "xyz"])

    def wheels(what: str) -> Floats:
        return telemetry.stacked([f"wheel_{index}_{what}" for index in range(MOST_WHEELS)])

    steps = timeline.steps
    turning = ~(np.linalg.norm(axes("gyro_{}_rad_s"), axis=1) < _CALM_RAD_S)
    damping = np.where((telemetry.get("detumbling") > 0) & turning, _DAMPING_DUTY, np.nan)
    commanded = axes("torquer_{}_command")
    steps["duty"][rows] = np.where(np.isnan(commanded), damping[:, None], commanded)
    gaps_s = np.diff(telemetry.instants_s, prepend=np.nan)[:, None]
    asked_n_m_s = np.diff(wheels("command_n_m_s"), axis=0, prepend=np.nan)
    steps["wheel_torque_n_m"][rows] = np.where(gaps_s <= _LONGEST_STEP_S, asked_n_m_s / gaps_s, np.nan)
    steps["wheel_on"][rows] = (wheels("on") != 0) | (asked_n_m_s != 0)
    steps["wheel_n_m_s"][rows] = wheels("n_m_s")
