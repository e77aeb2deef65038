"""The two-impulse rendezvous in two-body motion, by boinor's Lambert solver (Izzo 2015)."""

import contextlib
import itertools
import math

import numpy as np
from boinor.core.iod import izzo

from twin.astro.constants import MU_EARTH_M3_S2
from twin.astro.elements import elements_from_state, state_from_elements
from twin.core.jit import kernel
from twin.geometry.vectors import vec


def rendezvous_m_s(chaser: np.ndarray, target: np.ndarray, leg_s: float) -> float:
    """Each state is a position and a velocity, at the departure. Both bodies move on Kepler's ellipses."""
    elements = elements_from_state(vec(target[0]), vec(target[1]))
    swept_rad = math.sqrt(MU_EARTH_M3_S2 / elements.semi_major_axis_m**3) * leg_s
    end = state_from_elements(elements._replace(mean_anomaly_rad=elements.mean_anomaly_rad + swept_rad))
    return transfer_m_s(chaser, np.array(end), leg_s)


def transfer_m_s(chaser: np.ndarray, end: np.ndarray, leg_s: float) -> float:
    """From one state to another, by the cheapest of all numbers of revolutions."""
    r, v = end
    costs_m_s = [math.inf]
    swept_rad = math.sqrt(MU_EARTH_M3_S2 / np.linalg.norm(r) ** 3) * leg_s
    most_laps = int(swept_rad / math.tau) + 1
    either = True, False
    for laps, prograde, low in itertools.product(range(most_laps + 1), either, either):
        with contextlib.suppress(ValueError, RuntimeError):  # there is no orbit with so many laps
            leaving, arriving = _solve(chaser[0], r, leg_s, laps, prograde, low)
            costs_m_s.append(float(np.linalg.norm(leaving - chaser[1]) + np.linalg.norm(v - arriving)))
    return min(costs_m_s)


@kernel
def _solve(
    start: np.ndarray, end: np.ndarray, leg_s: float, laps: int, prograde: bool, low: bool
) -> tuple[np.ndarray, np.ndarray]:
    """boinor's solver is cached only inside a kernel."""
    return izzo(MU_EARTH_M3_S2, start, end, leg_s, laps, prograde, low, 35, 1e-8)
