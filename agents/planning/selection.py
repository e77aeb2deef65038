"""Which objects can be reached, and when: a quick price for each, with J2 left to align the planes."""

import math
from dataclasses import dataclass

import numpy as np

from agents.navigation.orbit import Orbit
from twin.catalog.catalog import Catalog
from twin.catalog.element_set import ElementSet
from twin.constants import DAY_S
from twin.mean_elements import secular_rates

_GEOMETRY_ALLOWANCE = 1.15
"""Burns in and out of the plane seldom fall at the same place, so they combine less well than by Pythagoras."""
_WAIT_PRICE_M_S_PER_DAY = 0.05
_DATES = np.linspace(0, 1, 9)
_FIELDS = ("epoch_s", "semi_major_axis_m", "eccentricity", "inclination_rad", "raan_rad", "arg_perigee_rad")


@dataclass(frozen=True)
class Opportunity:
    id: int
    time_s: float
    """When the transfer is cheapest."""
    delta_v_m_s: float


def rank_catalog(
    chaser: Orbit, catalog: Catalog, epoch_s: float, latest_s: float, most: int
) -> list[Opportunity]:
    """The best opportunities first, weighing propellant against the wait."""
    columns = [getattr(catalog, name) for name in _FIELDS]
    return _rank(chaser, catalog.id, np.array([*columns, np.zeros(len(catalog))]), epoch_s, latest_s)[:most]


def rank_sets(chaser: Orbit, sets: list[ElementSet], epoch_s: float, latest_s: float) -> list[Opportunity]:
    """The same for a few fresh sets, allowing for their decay."""
    columns = [[getattr(each, name) for each in sets] for name in (*_FIELDS, "decay_rate_m_s")]
    return _rank(chaser, np.array([each.id for each in sets]), np.array(columns), epoch_s, latest_s)


def _rank(
    chaser: Orbit, ids: np.ndarray, columns: np.ndarray, epoch_s: float, latest_s: float
) -> list[Opportunity]:
    set_epoch_s, a, e, inclination, raan, perigee, decay = columns[:, :, None]
    age_s = epoch_s + chaser.time_s - set_epoch_s
    node_rate, perigee_rate, _ = secular_rates(a, e, inclination)
    own_node_rate, own_perigee_rate, _ = chaser.rates()
    node_gap, closing = raan + node_rate * age_s - chaser.raan_rad, node_rate - own_node_rate
    aligned_s = (-node_gap * np.sign(closing) % math.tau) / np.maximum(np.abs(closing), 1e-15)
    wait_s = np.minimum(aligned_s, max(0.0, latest_s - chaser.time_s)) * _DATES

    own_e = (chaser.eccentricity - chaser.frozen_eccentricity) * np.exp(1j * own_perigee_rate * wait_s)
    shape = np.abs(e * np.exp(1j * (perigee + perigee_rate * (age_s + wait_s))) - own_e)
    size = np.abs((a + decay * (age_s + wait_s)) / chaser.semi_major_axis_m - 1)
    node = (node_gap + closing * wait_s + math.pi) % math.tau - math.pi
    tilt = np.hypot(inclination - chaser.inclination_rad, node * math.sin(chaser.inclination_rad))
    speed_m_s = chaser.mean_motion_rad_s * chaser.semi_major_axis_m
    delta_v = _GEOMETRY_ALLOWANCE * speed_m_s * np.hypot(np.maximum(size, shape) / 2, tilt)

    score = delta_v + _WAIT_PRICE_M_S_PER_DAY * wait_s / DAY_S
    date = score.argmin(axis=1)
    return [
        Opportunity(
            int(ids[row]), chaser.time_s + float(wait_s[row, date[row]]), float(delta_v[row, date[row]])
        )
        for row in np.argsort(score.min(axis=1), kind="stable")[:500]
    ]
