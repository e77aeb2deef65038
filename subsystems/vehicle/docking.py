"""Berthing at a depot, by its arm or in its port, and what passes between the two."""

import math
from collections.abc import Callable

from subsystems.dynamics.every_step import publish
from subsystems.dynamics.housekeeping import read_housekeeping
from subsystems.interface.docking import PortSettings
from subsystems.interface.telemetry import HOLDING, SPENT
from subsystems.spacecraft.shape import push_off_cargo
from subsystems.spacecraft.state import CraftState, relocate
from subsystems.vehicle.vehicle import Vehicle
from twin.astro.ellipse import turned_about
from twin.astro.frames import lvlh_axes
from twin.dynamics.body import Body
from twin.geometry.quaternions import rotate
from twin.geometry.vectors import X_AXIS, angle_between, cross, norm, unit

_FASTEST_M_S = 0.1
_PUSH_OFF_M_S = 0.1
"""Backwards, so that the craft drifts under the depot and away ahead of it."""


class DockingPort:
    """A chaser's `Dock`. While berthed, the craft flies on by itself, and it leaves from where the depot is."""

    def __init__(
        self,
        vehicle: Vehicle,
        reach_m: float,
        port: PortSettings | None,
        locate: Callable[[int, float], Body | None],
    ) -> None:
        self.depot: int | None = None
        """Where it is berthed."""
        self.filled_kg = self.ion_filled_kg = 0.0
        self._vehicle = vehicle
        self._reach_m = reach_m
        self._port = port
        self._locate = locate

    def latch(self, depot: int) -> bool:
        state = self._vehicle.present()
        other = state.target
        in_reach = (
            norm(other.body.r_gcrf - state.body.r_gcrf) <= self._reach_m
            and norm(other.body.v_gcrf - state.body.v_gcrf) <= _FASTEST_M_S
        )
        if (
            other.present
            and other.id == depot
            and (is_in_port(state, self._port) if self._port else in_reach)
        ):
            self.make_fast()
        return self.depot is not None

    def make_fast(self) -> None:
        """To the depot that is the craft's target, however they lie."""
        with self._vehicle.adjusting() as state:
            self.depot = state.target.id
            self._vehicle.world.target(self.depot).take_back(state.target, state.time_s)
            state.target.present = False

    def unload(self) -> int | None:
        with self._vehicle.adjusting() as state:
            if not state.cargo.present:
                return None
            push_off_cargo(state, 0.0)
            state.net.stage = SPENT if state.net.stage == HOLDING else state.net.stage
            return state.cargo.id

    def fill(self, propellant_kg: float, ion_propellant_kg: float) -> None:
        self.filled_kg += propellant_kg
        self.ion_filled_kg += ion_propellant_kg
        with self._vehicle.adjusting() as state:
            state.propulsion.propellant_kg += propellant_kg
            state.ion_thruster.propellant_kg += ion_propellant_kg
            state.body.mass_kg += propellant_kg + ion_propellant_kg
            state.computer.loaded_kg += propellant_kg * state.propulsion.gauge_scale
            read_housekeeping(state, True)
            publish(state)

    def unlatch(self) -> None:
        with self._vehicle.adjusting() as state:
            if self.depot is not None and (body := self._locate(self.depot, state.time_s)):
                computer = state.computer
                error_m, error_m_s = computer.r_gcrf - state.body.r_gcrf, computer.v_gcrf - state.body.v_gcrf
                place_behind(state, body, self._reach_m)
                relocate(state, state.body.r_gcrf, state.body.v_gcrf - unit(body.v_gcrf) * _PUSH_OFF_M_S)
                computer.r_gcrf = state.telemetry.r_gcrf = state.body.r_gcrf + error_m
                computer.v_gcrf = state.telemetry.v_gcrf = state.body.v_gcrf + error_m_s
            self.depot = None


def is_in_port(state: CraftState, port: PortSettings) -> bool:
    depot = state.target.body
    ahead = lvlh_axes(depot.r_gcrf, depot.v_gcrf).y
    attitude = state.rotation.attitude
    nose = state.body.r_gcrf + rotate(attitude, X_AXIS * state.hull.half_length_m - state.centre_of_mass)
    return (
        norm(nose - depot.r_gcrf + ahead * port.port_m) <= port.capture_m
        and norm(state.body.v_gcrf - depot.v_gcrf) <= port.contact_m_s
        and angle_between(rotate(attitude, X_AXIS), ahead) <= math.radians(port.capture_deg)
    )


def place_behind(state: CraftState, body: Body, behind_m: float) -> None:
    """Put a craft on a body's orbit, and let its computer know."""
    normal = unit(cross(body.r_gcrf, body.v_gcrf))
    angle_rad = -behind_m / norm(body.r_gcrf)
    r = turned_about(normal, angle_rad, body.r_gcrf)
    v = turned_about(normal, angle_rad, body.v_gcrf)
    relocate(state, r, v)
