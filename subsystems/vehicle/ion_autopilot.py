"""Flying the ion thruster's steering law: as a mean thrust at the averaged fidelity, and arc by arc otherwise.

Both follow the same thrust schedule.
"""

import math

from subsystems.dynamics.leg import clear_checks
from subsystems.dynamics.low_thrust import FlownArcs, fly_low_thrust
from subsystems.flight_software.thrust_schedule import ARCS, ThrustSchedule, schedule_arcs
from subsystems.interface.pointing import FIXED, POINT, Aim, Pointing
from subsystems.interface.segment import Fidelity
from subsystems.interface.steering import Steering
from subsystems.spacecraft.recorder import Recorder
from subsystems.spacecraft.state import CraftState
from twin.dynamics.mean_orbit import to_mean
from twin.environment.environment import Environment
from twin.geometry.quaternions import rotate
from twin.geometry.vectors import X_AXIS, angle_between

_SLACK_ARCS = 0.01
_NEAR_ENOUGH_RAD, _SLEW_CHECK_S = math.radians(20.0), 1.0
"""The thruster stays off until the craft points within this angle of the thrust, checked at this interval."""


class Autopilot:
    """Points the craft and switches the ion thruster to follow a steering law.

    The craft must start with its panels to the Sun. `hand_back` restores that pointing.
    """

    def __init__(self, steering: Steering, state: CraftState) -> None:
        self._steering = steering
        self._coasting = state.computer.pointing.copy()
        self._schedule = ThrustSchedule()
        self._flown = FlownArcs()

    def fly_averaged(
        self, state: CraftState, recorder: Recorder, environment: Environment, end_s: float
    ) -> None:
        recorder.sample_count = recorder.sighting_count = 0
        if state.time_s >= end_s:
            return
        if state.fidelity != Fidelity.AVERAGED:
            clear_checks(state)
            to_mean(state.mean, state.body, environment.sky_at(state.time_s), state.time_s)
            state.fidelity = Fidelity.AVERAGED
        rate = state.computer.ticks_per_second
        end_s = math.ceil(end_s * rate - 1e-6) / rate
        tables = environment.tables(state.time_s, end_s)
        fly_low_thrust(
            state, recorder, environment.sky, tables, end_s, self._steering, self._schedule, self._flown
        )

    def command_arc(self, state: CraftState, environment: Environment) -> float:
        """Set the pointing and the thruster's switch for now. Returns when they must be set again."""
        self.hand_back(state)
        sky = environment.sky_at(state.time_s)
        schedule = self._schedule
        schedule_arcs(
            schedule,
            self._steering,
            state.computer,
            state.telemetry,
            state.power,
            state.ion_thruster.power_w,
            sky,
        )
        whole, into = divmod(schedule.latitude_rad / math.tau * ARCS + _SLACK_ARCS, 1.0)
        arc = schedule.arcs[int(whole) % ARCS]
        on_at = (1 - arc.share) / 2
        off_at = (1 + arc.share) / 2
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
        """Switch the thruster off and restore the coasting attitude, unless a restart has cleared the pointing."""
        state.ion_thruster.switched_on = False
        if state.computer.pointing.mode == POINT and state.computer.pointing.first.at == FIXED:
            _point(state, self._coasting)


def _point(state: CraftState, pointing: Pointing) -> None:
    state.computer.pointing = pointing
    state.computer.pointing_is_new = True
