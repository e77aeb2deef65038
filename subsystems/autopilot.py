"""Flying a steering law: averaged in the mean gear, and arc by arc in the finer ones, on the same schedule."""

import math

from subsystems.adcs.pointing import FIXED, POINT, Aim, Pointing
from subsystems.gears.shift import clear_checks
from subsystems.gears.spiral import ARCS, Schedule, fly_spiral, schedule_arcs
from subsystems.recorder import Recorder
from subsystems.segment import Gear
from subsystems.state import CraftState
from subsystems.steering import Steering
from twin.dynamics.mean import MeanOrbit, to_mean
from twin.environment.environment import Environment
from twin.quaternions import rotate
from twin.vectors import X_AXIS, angle_between

_SLACK_ARCS = 0.01
_NEAR_ENOUGH_RAD, _SLEW_CHECK_S = math.radians(20.0), 1.0
"""The thruster waits for the craft to turn."""


class Autopilot:
    """It borrows the craft's pointing, which must be the panels at the Sun, and `hand_back` returns it."""

    def __init__(self, steering: Steering, state: CraftState) -> None:
        self._steering = steering
        self._coasting = state.computer.pointing.copy()
        self._schedule = Schedule()

    def fly_averaged(
        self, state: CraftState, recorder: Recorder, environment: Environment, end_s: float
    ) -> None:
        recorder.sample_count = recorder.sighting_count = 0
        if state.time_s >= end_s:
            return
        if state.gear != Gear.MEAN:
            clear_checks(state)
            to_mean(state.mean, state.body, environment.sky_at(state.time_s), state.time_s)
            state.gear = Gear.MEAN
        rate = state.computer.ticks_per_second
        end_s = math.ceil(end_s * rate - 1e-6) / rate
        tables = environment.tables(state.time_s, end_s)
        fly_spiral(state, recorder, environment.sky, tables, end_s, self._steering, self._schedule)

    def command_arc(self, state: CraftState, environment: Environment) -> float:
        """Set the pointing and the thruster's switch for now. Returns when they must be set again."""
        self.hand_back(state)
        mean, sky, schedule = MeanOrbit(), environment.sky_at(state.time_s), self._schedule
        to_mean(mean, state.body, sky, state.time_s)
        schedule_arcs(schedule, self._steering, state, mean, sky)
        whole, into = divmod(schedule.latitude_rad / math.tau * ARCS + _SLACK_ARCS, 1.0)
        arc = schedule.arcs[int(whole) % ARCS]
        on_at, off_at = (1 - arc.share) / 2, (1 + arc.share) / 2
        if arc.share:
            thrust = Aim(axis_body=X_AXIS, at=FIXED, direction_gcrf=arc.direction_gcrf)
            _point(state, Pointing(mode=POINT, first=thrust, second=self._coasting.first))
            axis_gcrf = rotate(state.computer.estimator.attitude, X_AXIS)
            if angle_between(axis_gcrf, arc.direction_gcrf) > _NEAR_ENOUGH_RAD:
                return state.time_s + _SLEW_CHECK_S
            state.ion_thruster.switched_on = on_at <= into < off_at
        until = min(edge for edge in (on_at, off_at, 1.0) if edge > into) if arc.share else 1.0
        return state.time_s + (until - into + _SLACK_ARCS) * schedule.period_s / ARCS

    def hand_back(self, state: CraftState) -> None:
        """A computer that has restarted has forgotten its pointing, and is left so."""
        state.ion_thruster.switched_on = False
        if state.computer.pointing.mode == POINT and state.computer.pointing.first.at == FIXED:
            _point(state, self._coasting)


def _point(state: CraftState, pointing: Pointing) -> None:
    state.computer.pointing, state.computer.pointing_is_new = pointing, True
