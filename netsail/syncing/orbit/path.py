"""A trial orbit, the path that it gives, and how that path answers to small changes."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.interpolate import CubicHermiteSpline, make_interp_spline

from twin.astro.constants import MU_EARTH_M3_S2
from twin.core.arrays import Floats
from twin.dynamics.body import Body
from twin.dynamics.propagate import fly_along
from twin.environment.environment import Environment
from twin.geometry.vectors import vec

DRAG, RADIATION, HEIGHT_BIAS, FIRST_BURN = 6, 7, 8, 9
"""Places among an orbit's numbers, after its state."""

_COARSE_STEP_S = 60.0
_NUDGES = np.array([1.0, 1.0, 1.0, 1e-3, 1e-3, 1e-3, 1e-4, 1e-3])
_INSTANT_S = 1e-4
"""How long a burn takes."""


class Worlds:
    """The environment in full, and one with only the zonals, which is enough for slopes. Their times are instants."""

    def __init__(self, full: Environment) -> None:
        self.full = full
        plain = replace(full.models, gravity_degree=None, gravity_order=None, integrator="rkn6")
        self.plain = Environment(full.epoch_s, plain, full.weather)


@dataclass(frozen=True, eq=False)
class TrialOrbit:
    epoch_s: float
    numbers: Floats
    """The state in GCRF, Cd·A/m, Cr·A/m, and how much too high the fixes are: the ionosphere does that to a receiver of
    one frequency. Then for each burn its time after the epoch and its ΔV in LVLH."""

    @property
    def burns(self) -> Floats:
        """Rows of an instant and a ΔV, in order of time."""
        burns = self.numbers[FIRST_BURN:].reshape(-1, 4) + np.array([self.epoch_s, 0, 0, 0])
        return burns[np.argsort(burns[:, 0])]

    @property
    def period_s(self) -> float:
        r, v = self.numbers[:6].reshape(2, 3)
        inverse_axis = max(2 / np.linalg.norm(r) - v @ v / MU_EARTH_M3_S2, 1e-9)
        return math.tau / math.sqrt(MU_EARTH_M3_S2 * inverse_axis**3)

    def with_burns(self, burns: Floats) -> TrialOrbit:
        own = burns - np.array([self.epoch_s, 0, 0, 0])
        return TrialOrbit(self.epoch_s, np.concatenate([self.numbers[:FIRST_BURN], own.ravel()]))


class Path:
    """An orbit flown from its epoch to a later instant."""

    def __init__(self, worlds: Worlds, orbit: TrialOrbit, stop_s: float) -> None:
        self.worlds = worlds
        self.orbit = orbit
        self.stop_s = stop_s
        self.instants_s, self.states = _flown(worlds.full, orbit, stop_s, worlds.full.models.step_s)
        self._curve = CubicHermiteSpline(self.instants_s, self.states[:, :3], self.states[:, 3:])

    def states_at(self, instants_s: Floats) -> Floats:
        return np.concatenate([self._curve(instants_s), self._curve(instants_s, 1)], axis=-1)

    @cached_property
    def aloft_until_s(self) -> float:
        """Its end, or its re-entry if that comes first."""
        down = (np.diff(self.states[:, :3], axis=0) == 0).all(axis=1)
        return float(self.instants_s[down.argmax()]) if down.any() else self.stop_s

    def misses_m(self, instants_s: Floats, r_gcrf: Floats) -> Floats:
        """Positions less the path's, in its LVLH axes."""
        states = self.states_at(instants_s)
        misses_m = np.einsum("nij,nj->ni", lvlh_of(states), r_gcrf - states[:, :3])
        return misses_m - [self.orbit.numbers[HEIGHT_BIAS], 0.0, 0.0]

    def orbit_at(self, instant_s: float) -> TrialOrbit:
        """The same orbit with another epoch, and the burns that are still to come."""
        numbers = np.concatenate([self.states_at(np.array(instant_s)), self.orbit.numbers[6:FIRST_BURN]])
        burns = self.orbit.burns
        return TrialOrbit(instant_s, numbers).with_burns(burns[burns[:, 0] > instant_s])

    @cached_property
    def slopes(self) -> Slopes:
        return Slopes(self.worlds.plain, self.orbit, self.stop_s)


class Slopes:
    """The change of the state with each number of an orbit, on a coarse grid.

    Positions and velocities are in the LVLH axes of their time, so that the plain model's drift does no harm.
    """

    def __init__(self, environment: Environment, orbit: TrialOrbit, stop_s: float) -> None:
        self.orbit = orbit
        self.instants_s, states = _flown(environment, orbit, stop_s, _COARSE_STEP_S)
        nudges = np.eye(HEIGHT_BIAS, len(orbit.numbers)) * _NUDGES[:, None]
        ahead, behind = np.array(
            [
                [
                    _flown(environment, replace(orbit, numbers=numbers), stop_s, _COARSE_STEP_S)[1]
                    for numbers in side
                ]
                for side in (orbit.numbers + nudges, orbit.numbers - nudges)
            ]
        )
        changes = np.moveaxis(ahead - behind, 0, -1) / (2 * _NUDGES)
        self.of_state = (lvlh_of(states)[:, None] @ changes.reshape(-1, 2, 3, HEIGHT_BIAS)).reshape(
            changes.shape
        )
        """With shape (times, 6, 8)."""
        self._turning_rad_s = np.linalg.norm(np.cross(states[:, :3], states[:, 3:]), axis=1) / (
            states[:, :3] ** 2
        ).sum(1)
        apart = np.append(True, np.diff(self.instants_s) > 1.0)
        self._curve = make_interp_spline(self.instants_s[apart], self.of_state[apart])

    @cached_property
    def to_epoch(self) -> Floats:
        """From a change of the state at each time to the change at the epoch that leads to it."""
        return np.linalg.inv(self.of_state[:, :, :6])

    def at(self, instants_s: Floats) -> Floats:
        """Of the state at these times with all the numbers, with shape (times, 6, numbers)."""
        columns = [self._curve(instants_s), np.zeros((len(instants_s), 6, 1))]
        for since_s, *kick in self.orbit.numbers[FIRST_BURN:].reshape(-1, 4):
            burn_s = self.orbit.epoch_s + since_s
            turned = np.cross([0.0, 0.0, np.interp(burn_s, self.instants_s, self._turning_rad_s)], kick)
            jump = np.column_stack([np.append(-np.array(kick), turned), np.eye(6)[:, 3:]])
            at_epoch = self.back_from(burn_s) @ jump
            columns.append(columns[0][:, :, :6] @ at_epoch * (instants_s > burn_s)[:, None, None])
        return np.concatenate(columns, axis=-1)

    def of_fixes(self, instants_s: Floats) -> Floats:
        """Of the measured positions, with shape (3 × times, numbers)."""
        slopes = self.at(instants_s)[:, :3]
        slopes[:, 0, HEIGHT_BIAS] = 1.0
        return slopes.reshape(-1, slopes.shape[-1])

    def back_from(self, instant_s: float) -> Floats:
        """`to_epoch`, at any time."""
        return np.linalg.inv(self._curve(np.clip(instant_s, *self.instants_s[[0, -1]]))[:, :6])


def lvlh_of(states: Floats) -> Floats:
    """`lvlh_axes` for rows of states."""
    radial = states[..., :3] / np.linalg.norm(states[..., :3], axis=-1, keepdims=True)
    normal = np.cross(radial, states[..., 3:])
    normal /= np.linalg.norm(normal, axis=-1, keepdims=True)
    return np.stack([radial, np.cross(normal, radial), normal], axis=-2)


def _flown(
    environment: Environment, orbit: TrialOrbit, stop_s: float, step_s: float
) -> tuple[Floats, Floats]:
    grid_s = orbit.epoch_s + step_s * np.arange(max(math.ceil((stop_s - orbit.epoch_s) / step_s), 4) + 1)
    burns = orbit.burns
    burns_s = burns[:, 0].clip(grid_s[0], grid_s[-1])
    clear = (np.abs(grid_s[:, None] - burns_s) > 0.1).all(axis=1) | (grid_s == grid_s[0])
    instants_s = np.unique(np.concatenate([grid_s[clear], burns_s, burns_s + _INSTANT_S]))
    kicks = np.zeros((len(instants_s), 3))
    np.add.at(kicks, np.searchsorted(instants_s, burns_s + _INSTANT_S), burns[:, 1:])
    numbers = orbit.numbers.tolist()
    body = Body(r_gcrf=vec(numbers[:3]), v_gcrf=vec(numbers[3:6]), mass_kg=1.0)
    body.drag_area_m2, body.radiation_area_m2 = numbers[DRAG], numbers[RADIATION]
    return instants_s, fly_along(environment, body, instants_s, kicks)
