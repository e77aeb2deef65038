"""The berth itself: how long the docking point stays in the box, and the fastest tumble that can be met."""

import math
from typing import NamedTuple

import numpy as np

from agents.guidance.close.scene import Scene
from twin.core.jit import kernel
from twin.dynamics.attitude import Rotation, advance_rotation, set_inertia
from twin.geometry.quaternions import Quat
from twin.geometry.rotations import rotations
from twin.geometry.vectors import ZERO, Mat, Vec, vec

_STEP_S = 0.2
_LONGEST_S = 120.0
_TURNS, _POINTS = 4, 200
"""The tumble is surveyed over so many turns, at so many points."""
_BOX_SHARE = 0.7
"""Of the box, what the drift may take. The rest is for the errors of the arrival."""


class RateLimit(NamedTuple):
    rate_rad_s: float
    cause: str


def time_in_box_s(scene: Scene, state: np.ndarray, attitude: Quat, omega_body: Vec) -> float:
    """From now, with all control off."""
    times_s = scene.time_s + np.arange(0.0, _LONGEST_S, _STEP_S)
    own = Rotation(attitude=attitude, omega_body=omega_body)
    attitudes = np.empty((len(times_s), 4))
    set_inertia(own, Mat(*map(vec, scene.inertia_kg_m2)))
    _turn_freely(own, _STEP_S, attitudes)
    grip = rotations(scene.spin.forecast(times_s).attitudes).apply(scene.grip_target)
    grip -= (scene.flow(times_s).transitions @ state)[:, :3]
    miss = rotations(attitudes).apply(grip, inverse=True) - [scene.own_point_m, 0.0, 0.0]
    outside = np.flatnonzero(np.abs(miss).max(axis=1) > scene.sheet.berthing.half_box_m)
    return _STEP_S * max(0, int(outside[0]) - 1) if len(outside) else _LONGEST_S


def rate_limit(scene: Scene) -> RateLimit:
    """The fastest tumble of this kind in which the chaser could stay at the berth, and the arm could grab.

    The same motion run faster needs force and torque, and drifts, by the square of the rate.
    """
    rate_rad_s = max(scene.spin.rate_rad_s, 1e-6)
    own = scene.sheet.berthing
    times_s = scene.time_s + np.linspace(0.0, _TURNS * math.tau / max(rate_rad_s, 1e-3), _POINTS)
    omegas = scene.spin.forecast(times_s).omegas_body
    place = scene.berth_target
    alphas = np.array(scene.spin.estimate.ratios) * np.roll(omegas, -1, axis=1) * np.roll(omegas, -2, axis=1)
    push_m_s2 = np.linalg.norm(
        np.cross(alphas, place) + np.cross(omegas, np.cross(omegas, place)), axis=1
    ).max()
    omegas, alphas = (scene.berth_attitude.apply(each, inverse=True) for each in (omegas, alphas))
    momenta = omegas @ scene.inertia_kg_m2
    torque_n_m = np.abs(alphas @ scene.inertia_kg_m2 + np.cross(omegas, momenta)).max()
    loads = {
        "thrust": math.sqrt(push_m_s2 * scene.mass_kg / scene.force_n),
        "torque": math.sqrt(torque_n_m / scene.torque_n_m),
        "wheels' capacity": np.linalg.norm(momenta, axis=1).max() / scene.momentum_n_m_s,
        "arm's speed": own.grab_s * math.sqrt(push_m_s2 / (2 * _BOX_SHARE * own.half_box_m)),
    }
    cause = max(loads, key=loads.__getitem__)
    return RateLimit(rate_rad_s / max(float(loads[cause]), 1e-9), cause)


@kernel
def _turn_freely(rotation: Rotation, step_s: float, attitudes: np.ndarray) -> None:
    for index in range(len(attitudes)):
        for i in range(4):
            attitudes[index, i] = rotation.attitude[i]
        advance_rotation(rotation, ZERO, ZERO, ZERO, step_s)
