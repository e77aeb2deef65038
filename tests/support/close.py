"""For tests of close approaches: a truth that shares no code with the guidance, and flights that start at 11 m."""

from functools import cache

import numpy as np
from scipy.integrate import solve_ivp
from scipy.spatial.transform import Rotation

from scenarios.builders.mission_builder import build
from scenarios.loading.loader import load
from twin.astro.constants import MU_EARTH_M3_S2

STAGE = 900_100_001
AT_THE_START = {
    "insertion": {"near_target": STAGE, "behind_km": 0.011},
    "start": {"phase": "inspection"},
    "mission": {
        "phases": ["insertion", "detumble", "tracking", "rendezvous", "inspection", "approach", "fix_kit"]
    },
    "targets.tumble_deg_s": [2.0, 2.0],
    "phases.inspection.light_min": 30,
    "phases.approach.compare_safety": [],
    "fault_handling.max_safe_modes": 0,
}


def ready(*faults, **changes):
    """ADReS-A, 11 m behind a stage that turns at 2 °/s. A change's key has a double underscore for each dot."""
    changes = {key.replace("__", "."): value for key, value in changes.items()}
    return build(load("adres-a", overrides=AT_THE_START | changes, faults=faults))


def flown(*faults, **changes):
    mission = ready(*faults, **changes)
    mission.fly()
    return mission


@cache
def flown_once(*faults):
    return flown(*faults)


def tumble(attitude, omega, moments, times_s):
    """Euler's equations with no torque, by SciPy."""

    def slopes(_, state):
        (x, y, z, w), (p, q, r) = state[:4], state[4:]
        turning = [
            w * p + y * r - z * q,
            w * q + z * p - x * r,
            w * r + x * q - y * p,
            -x * p - y * q - z * r,
        ]
        a, b, c = moments
        return [*np.divide(turning, 2), (b - c) / a * q * r, (c - a) / b * r * p, (a - b) / c * p * q]

    path = solve_ivp(
        slopes, (0, times_s[-1]), [*attitude.as_quat(), *omega], "DOP853", times_s, rtol=1e-9, atol=1e-11
    )
    return Rotation.from_quat(path.y[:4].T), path.y[4:].T


def replayed(path, cuts):
    """Times and states of a path's thrust flown under the whole of Newton's gravity, `cuts` to each sample."""
    scene, step_s = path.leg.scene, path.leg.grid.step_s / cuts

    def slopes(state, push):
        r, v, offset, rate = state.reshape(4, 3)
        here, there = (-MU_EARTH_M3_S2 * place / np.linalg.norm(place) ** 3 for place in (r, r + offset))
        return np.concatenate([v, here, rate, there - here + push])

    first = [*scene.r_gcrf, *scene.v_gcrf, 1, 0, 0, 0, 0, 0]
    waited = solve_ivp(lambda _, y: slopes(y, 0), (0, path.times_s[0] + 1e-9), first, "DOP853", rtol=1e-10)
    states = [np.concatenate([waited.y[:6, -1], path.leg.start.state])]
    for push in np.repeat(path.motion[:-1, 6:], cuts, axis=0):
        states.append(states[-1] + step_s * slopes(states[-1] + slopes(states[-1], push) * step_s / 2, push))
    return path.times_s[0] + step_s * np.arange(len(states)), np.array(states)[:, 6:]


def least_gap_m(offsets, own, target, count=16):
    """Between a mesh of points on ADReS-A's cylinder and the SL-8's, over poses of the two."""
    angles, steps = np.meshgrid(np.linspace(0, 2 * np.pi, 3 * count), np.linspace(0, 1, count))
    rim = 1.175 * np.stack([0 * angles, np.cos(angles), np.sin(angles)], axis=-1)
    ends = [rim * steps[..., None] + [end, 0, 0] for end in (-1.5, 1.5)]
    mesh = np.concatenate([rim + np.multiply.outer(3 * steps - 1.5, [1, 0, 0]), *ends]).reshape(-1, 3)
    points = mesh @ own.as_matrix().reshape(-1, 3, 3).transpose(0, 2, 1) + np.array(offsets)[:, None]
    points = points @ target.as_matrix().reshape(-1, 3, 3)
    outside = np.abs(points[..., 0]) - 3.3, np.hypot(points[..., 1], points[..., 2]) - 1.2
    return np.hypot(*np.maximum(outside, 0)).min()
