"""The price of a leg in closed form, quick enough to try millions.

In units of ΔV, a leg between near-circular orbits must change the size by x = v Δa / 2a, the eccentricity by
v |Δe| / 2, the inclination by y = v Δi and the node by z = v sin i ΔΩ. Along-track burns serve size, shape and
phase at once, and burns in and out of the plane combine by Pythagoras (Edelbaum 1967).

Whatever part of x and y is made at the start, and not at the end, changes the node's drift for the whole leg.
That closes some of z for nothing. The rest is bought at the least cost, by overshooting x and y into a drift
orbit and by turning the plane directly.
"""

import math
from typing import Any

import numpy as np

from agents.navigation.orbit import Orbit
from agents.planning.craft_model import Drive
from agents.planning.objects import Orbits
from agents.planning.problem import TransferCost
from twin.astro.constants import EARTH_RADIUS_M, J2, MU_EARTH_M3_S2

_BUSIEST = 0.8
"""The share of a leg's orbits that may have an arc. The rest are for corrections."""


def impulsive_m_s(chaser: Orbits, target: Orbits, duration_s: Any) -> Any:
    """A `TransferCost`. The phase is taken as unknown, and priced at its mean."""
    a = (chaser.semi_major_axis_m + target.semi_major_axis_m) / 2
    speed_m_s = np.sqrt(MU_EARTH_M3_S2 / a)
    sin_i = np.sin(chaser.inclination_rad)
    cos_i = np.cos(chaser.inclination_rad)
    x = speed_m_s * (target.semi_major_axis_m - chaser.semi_major_axis_m) / (2 * a)
    y = speed_m_s * (target.inclination_rad - chaser.inclination_rad)
    shape = speed_m_s / 2 * np.abs(target.eccentricity - chaser.eccentricity)
    along = np.maximum(np.maximum(np.abs(x), shape), math.pi * a / (3 * duration_s))
    across = np.abs(y)

    # The node that half of 1 m/s buys over the leg, in m/s: the other half undoes it at the end.
    turn_rad = 0.75 * J2 * EARTH_RADIUS_M**2 * duration_s * sin_i * speed_m_s / (a * a * a)
    by_size = 7 * cos_i * turn_rad
    by_tilt = sin_i * turn_rad
    per_rad_m_s = speed_m_s * np.maximum(sin_i, 1e-6)
    node_rad = target.raan_rad - chaser.raan_rad - (by_size * x + by_tilt * y) / per_rad_m_s
    z = per_rad_m_s * np.abs(node_rad - math.tau * np.rint(node_rad / math.tau))

    # Minimise along'² + across'² + direct², with |by_size| along' + by_tilt across' + direct ≥ z.
    by_size = np.abs(by_size)
    from_size = by_size * along
    from_tilt = by_tilt * across
    direct = np.minimum(
        np.minimum(z - from_size - from_tilt, z / (1 + by_size**2 + by_tilt**2)),
        np.minimum((z - from_tilt) / (1 + by_size**2), (z - from_size) / (1 + by_tilt**2)),
    ).clip(min=0.0)
    return np.sqrt(
        np.maximum(along, by_size * direct) ** 2 + np.maximum(across, by_tilt * direct) ** 2 + direct**2
    )


def low_thrust(drive: Drive, near: Orbit) -> TransferCost:
    """The `TransferCost` of a weak engine with one arc an orbit, in the season of longest eclipses.
    Half of the time spent thrusting is deducted from the time for nodal drift."""
    rate_m_s2 = max(drive.per_orbit_m_s(near) / near.period_s, 1e-12)
    efficiency = drive.efficiency(near.period_s)

    def cost_m_s(chaser: Orbits, target: Orbits, duration_s: Any) -> Any:
        thrusting_s = np.minimum(impulsive_m_s(chaser, target, duration_s) / rate_m_s2, duration_s)
        impulses_m_s = impulsive_m_s(chaser, target, duration_s - thrusting_s / 2)
        return np.where(impulses_m_s <= _BUSIEST * rate_m_s2 * duration_s, impulses_m_s / efficiency, np.inf)

    return cost_m_s
