"""A flight between two states: what is asked, the grid that it is solved on, and the answer."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from agents.guidance.close.attitude_profile import Turning, face_target
from agents.guidance.close.scene import Motion, Scene
from agents.navigation.motion_models import Flow
from twin.astro.constants import STANDARD_GRAVITY_M_S2
from twin.geometry.quaternions import Quat
from twin.geometry.rotations import rotations

_SAMPLE_S = 1.25
"""Limits are checked at least this often, between the nodes too."""


class Prices(NamedTuple):
    energy: float
    """Of the integral of the squared acceleration."""
    delta_v: float
    time: float


class Grid:
    """Intervals of constant thrust, each cut into samples, and how the bodies move over them."""

    def __init__(self, scene: Scene, start_s: float, duration_s: float, intervals: int) -> None:
        self.intervals = intervals
        self.interval_s = duration_s / intervals
        self.cuts = math.ceil(self.interval_s / _SAMPLE_S - 1e-9)
        self.step_s = self.interval_s / self.cuts
        samples = np.arange(intervals * self.cuts + 1)
        self.times_s = start_s + samples * self.step_s
        self.interval_of = np.minimum(samples // self.cuts, intervals - 1)
        self.flow: Flow = scene.flow(self.times_s)
        self.target_attitudes = scene.spin.forecast(self.times_s).attitudes

        onward = self.flow.transitions
        back = np.linalg.inv(self.flow.transitions[:: self.cuts])
        since_s = (samples - self.interval_of * self.cuts) * self.step_s
        self.carry = np.zeros((len(samples), 9, 9))
        """To each sample's state and push, from those at the start of its interval."""
        self.carry[:, :6, :6] = onward @ back[self.interval_of]
        self.carry[:, :, 6:] = _thrusting(since_s)
        self.strides = np.zeros((intervals, 6, 9))
        """To the state at the end of each interval."""
        self.strides[:, :, :6] = onward[self.cuts :: self.cuts] @ back[:-1]
        self.strides[:, :, 6:] = _thrusting(np.array([self.interval_s]))[0, :6]


def _thrusting(since_s: np.ndarray) -> np.ndarray:
    """The response to a constant acceleration, ignoring orbital motion: an error of under 0.1 % over seconds."""
    powers = np.column_stack([since_s**2 / 2, since_s, np.ones_like(since_s)])
    return (powers[:, :, None, None] * np.eye(3)).reshape(-1, 9, 3)


@dataclass(frozen=True)
class PathRequest:
    scene: Scene
    grid: Grid
    start: Motion
    goal: np.ndarray
    prices: Prices
    clearance_m: np.ndarray
    """Between the two cylinders, at each sample."""
    mating: tuple[Quat, float] | None = None
    """The attitude and the rate of roll at the end of an approach. An abort has none, and may face the Sun."""


@dataclass(frozen=True)
class GuidedPath:
    leg: PathRequest
    motion: np.ndarray
    """At each sample: position, velocity and push."""
    broken: str | None = None
    """The limit that it breaks worst, if any."""
    shortfall: float = 0.0

    @property
    def times_s(self) -> np.ndarray:
        return self.leg.grid.times_s

    @property
    def end_s(self) -> float:
        return float(self.times_s[-1])

    @cached_property
    def turning(self) -> Turning:
        start = self.leg.start
        last, roll_rad_s = self.leg.mating or (None, 0.0)
        return face_target(
            self.motion, self.leg.grid.step_s, start.attitude, start.roll_rad_s, last, roll_rad_s
        )

    @cached_property
    def torques_n_m(self) -> np.ndarray:
        inertia = self.leg.scene.inertia_kg_m2
        _, omegas, alphas = self.turning
        return alphas @ inertia + np.cross(omegas, omegas @ inertia)

    @cached_property
    def to_body(self) -> np.ndarray:
        """At each sample, the matrix that turns GCRF vectors into the chaser's axes."""
        return rotations(self.turning.attitudes).as_matrix().transpose(0, 2, 1)

    @property
    def forces_body_n(self) -> np.ndarray:
        return self.leg.scene.mass_kg * np.einsum("nij,nj->ni", self.to_body, self.motion[:, 6:])

    @property
    def delta_v_m_s(self) -> float:
        return float(np.linalg.norm(self.motion[:-1, 6:], axis=1).sum() * self.leg.grid.step_s)

    @property
    def energy_m2_s3(self) -> float:
        return float(np.square(self.motion[:-1, 6:]).sum() * self.leg.grid.step_s)

    @property
    def cost(self) -> float:
        duration_s = self.end_s - self.leg.start.time_s
        return float(np.dot(self.leg.prices, (self.energy_m2_s3, self.delta_v_m_s, duration_s)))

    @property
    def burnt_kg(self) -> np.ndarray:
        """Up to each sample. The thrusters of one axis also turn the craft about the axis before it."""
        own = self.leg.scene.sheet.berthing
        thrusts_n = np.abs(self.forces_body_n)
        if own.lever_m:
            thrusts_n = np.maximum(thrusts_n, np.roll(np.abs(self.torques_n_m), 1, axis=1) / own.lever_m)
        flows_kg_s = thrusts_n[:-1].sum(axis=1) / (own.specific_impulse_s * STANDARD_GRAVITY_M_S2)
        return np.concatenate([[0.0], np.cumsum(flows_kg_s) * self.leg.grid.step_s])

    @property
    def offsets_lvlh(self) -> np.ndarray:
        return np.einsum("nij,nj->ni", self.leg.grid.flow.axes, self.motion[:, :3])

    def sample_at(self, time_s: float) -> int:
        return int(np.clip(round((time_s - self.times_s[0]) / self.leg.grid.step_s), 0, len(self.motion) - 1))

    def state_at(self, time_s: float) -> np.ndarray:
        index = self.sample_at(time_s)
        r, v, push = self.motion[index].reshape(3, 3)
        ahead_s = time_s - self.times_s[index]
        return np.concatenate([r + v * ahead_s, v + push * ahead_s])

    def motion_at(self, time_s: float) -> Motion:
        index = self.sample_at(time_s)
        turning = self.turning
        attitude = Quat(*turning.attitudes[index].tolist())
        return Motion(time_s, self.state_at(time_s), attitude, float(turning.omegas_body[index, 0]))
