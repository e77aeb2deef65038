"""What close guidance is told: the two bodies, the limits, the Sun and the forbidden zones.

A state is the chaser's offset from the target and its inertial rate, in GCRF axes, as six numbers.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import scipy

from agents.guidance.close.settings import GuidanceSettings, Zone
from agents.navigation.motion_models import Flow, flow
from agents.navigation.spin import SpinFilter
from subsystems.interface.datasheet import Datasheet
from twin.geometry.quaternions import Quat, align
from twin.geometry.rotations import rotations
from twin.geometry.vectors import X_AXIS, Y_AXIS, Vec, perpendicular, vec

_FORCE_SHARE, _TORQUE_SHARE, _WHEEL_SHARE = 0.7, 0.2, 0.6
"""What a plan may use. Paired thrusters make both force and torque, and the rest is left to feedback."""


class Motion(NamedTuple):
    """The chaser at one instant."""

    time_s: float
    state: np.ndarray
    attitude: Quat
    roll_rad_s: float
    """About its camera's axis."""


@dataclass(frozen=True)
class Scene:
    settings: GuidanceSettings
    sheet: Datasheet
    mass_kg: float
    inertia_kg_m2: np.ndarray
    spin: SpinFilter
    time_s: float
    r_gcrf: Vec
    v_gcrf: Vec
    """The orbit at that time."""
    to_sun_gcrf: np.ndarray
    obstacles: tuple[Zone, ...] = ()

    @property
    def force_n(self) -> float:
        return min(_FORCE_SHARE * self.sheet.berthing.force_n, self.settings.max_thrust_n or math.inf)

    @property
    def torque_n_m(self) -> float:
        """About each axis."""
        own = self.sheet.berthing
        rated = _TORQUE_SHARE * own.force_n * own.lever_m or _WHEEL_SHARE * self.sheet.wheel_torque_n_m
        return min(rated, self.settings.max_torque_n_m or math.inf)

    @property
    def momentum_n_m_s(self) -> float:
        own = self.sheet.berthing
        return math.inf if own.lever_m else _WHEEL_SHARE * own.wheel_capacity_n_m_s

    @property
    def sun_cone_rad(self) -> float:
        return self.sheet.camera_sun_exclusion_rad + math.radians(self.settings.sun_margin_deg)

    @property
    def own_sweep_m(self) -> float:
        """The radius of the sphere that the chaser sweeps as it turns."""
        return math.hypot(self.sheet.berthing.half_length_m, self.sheet.berthing.radius_m)

    @property
    def sweeps_m(self) -> float:
        """With their centres farther apart than this, the two cannot touch however they turn."""
        return self.own_sweep_m + math.hypot(self.spin.estimate.length_m, self.spin.estimate.diameter_m) / 2

    @property
    def grip_target(self) -> np.ndarray:
        """The target's docking point, in its own axes."""
        return np.array(self.settings.docking_point_m or [-self.spin.estimate.length_m / 2, 0.0, 0.0])

    @property
    def own_point_m(self) -> float:
        """The chaser's docking point, along its x axis."""
        return self.sheet.berthing.half_length_m + self.sheet.berthing.reach_m

    @property
    def berth_target(self) -> np.ndarray:
        """Where the chaser's centre is once the docking points meet, in the target's axes."""
        return self.grip_target * (1 + self.own_point_m / np.linalg.norm(self.grip_target))

    @property
    def berth_attitude(self) -> scipy.spatial.transform.Rotation:
        """The chaser's attitude then, in the target's axes. At the nozzle the two are the same."""
        inwards = vec(-self.grip_target)
        aside = Y_AXIS if inwards.x or inwards.z else perpendicular(inwards)
        return rotations(align(X_AXIS, Y_AXIS, inwards, aside))

    def flow(self, times_s: np.ndarray) -> Flow:
        return flow(self.settings.model, self.r_gcrf, self.v_gcrf, times_s - self.time_s)

    def berths(self, times_s: np.ndarray) -> tuple[np.ndarray, scipy.spatial.transform.Rotation, np.ndarray]:
        """The chaser's state, attitude and rate in its own axes, if it were berthed at each of these times."""
        tumble = self.spin.forecast(times_s)
        place = self.berth_target
        mating = self.berth_attitude
        turn = rotations(tumble.attitudes)
        states = np.hstack([turn.apply(place), turn.apply(np.cross(tumble.omegas_body, place))])
        return states, turn * mating, mating.apply(tumble.omegas_body, inverse=True)

    def safe_points(self, times_s: np.ndarray, side: float) -> np.ndarray:
        """States at rest on the track: behind the target for a side of −1, and ahead for 1."""
        frame = self.flow(times_s)
        return (
            side
            * self.settings.start_m
            * np.hstack([frame.axes[:, 1], -frame.axes[:, 0] * frame.turn_rad_s[:, None]])
        )

    def waiting(self, time_s: float, side: float) -> Motion:
        """At a safe point, with the camera on the target and the panels towards the Sun."""
        state = self.safe_points(np.array([time_s]), side)[0]
        sheet = self.sheet
        attitude = align(
            sheet.camera_axis_body, sheet.panel_axis_body, vec(-state[:3]), vec(self.to_sun_gcrf)
        )
        return Motion(float(time_s), state, attitude, 0.0)
