"""Coasts in mean elements, for many states at once. They have the Earth's flattening, and no drag."""

import numpy as np

from twin.astro.frames import teme_to_gcrf_many
from twin.astro.mean_elements import secular_rates
from twin.astro.mean_tables import mean_table, osculating_table
from twin.core.arrays import Floats


def prograde_frames(states: Floats, instants_s: Floats) -> Floats:
    """Rotations into GCRF from frames about the pole in which each orbit is prograde, so no longitude is singular."""
    retrograde = np.cross(states[:, :3], states[:, 3:])[:, 2] < 0
    return teme_to_gcrf_many(instants_s) * np.where(retrograde[:, None, None], [1.0, -1.0, -1.0], 1.0)


def turned_states(rotations: Floats, states: Floats) -> Floats:
    return (states.reshape(-1, 2, 3) @ rotations.mT).reshape(-1, 6)


def coasted(states: Floats, instants_s: Floats, spans_s: Floats) -> Floats:
    """States in GCRF, each after its span. One state may have many spans."""
    to_gcrf = prograde_frames(states, instants_s)
    mean = mean_table(turned_states(to_gcrf.mT, states))
    swept = np.transpose(secular_rates(*mean.T[:3])) * spans_s[:, None]
    return turned_states(to_gcrf, osculating_table(mean + np.pad(swept, ((0, 0), (3, 0)))))
