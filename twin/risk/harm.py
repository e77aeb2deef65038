"""What the tracked objects do to a body that stays among them, and how many fragments that makes.

The cross-section is that of both bodies. A sail or a tether meets far more than its body does, but is only holed or
cut: the other object is struck by no more than the film that it sweeps up.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from twin.catalog.bodies.breakup import fragment_count
from twin.core.arrays import Floats
from twin.risk.lives import lives
from twin.risk.traffic import Traffic

CATASTROPHIC_J_KG = 40e3
"""Of the larger body."""
TRACKED_M = 0.1
SAIL_KG_M2, TAPE_KG_M2 = 0.02, 0.05
"""Both are assumed."""
_USUAL_DRAG = 2.2


class Harm(NamedTuple):
    """Expected numbers, one for each body."""

    collisions: Floats
    """With the body itself."""
    catastrophic: Floats
    holes: Floats
    """In a sail, or cuts of a tether."""
    fragments: Floats
    """Large enough to be tracked, from all of these."""


def fragments_of(first_kg: Any, second_kg: Any, speed_m_s: Any) -> tuple[Floats, np.ndarray]:
    """By the NASA breakup model as Krisko (2011) corrects it, and whether the collision is catastrophic."""
    small_kg, large_kg = np.minimum(first_kg, second_kg), np.maximum(first_kg, second_kg)
    whole = small_kg * speed_m_s**2 / 2 >= CATASTROPHIC_J_KG * large_kg
    broken_kg: Any = np.where(whole, small_kg + large_kg, small_kg * (speed_m_s / 1e3) ** 2)
    return np.asarray(fragment_count(broken_kg, TRACKED_M)), whole


def harm(
    traffic: Traffic,
    dwells_s: Floats,
    inclinations_rad: Floats,
    areas_m2: Floats,
    masses_kg: Floats,
    sails_m2: Any = 0.0,
    tethers_m: Any = 0.0,
    tape_widths_m: Any = 0.0,
) -> Harm:
    """`areas_m2` are the bodies' mean cross-sections. A sail is a tumbling square, and a tether hangs upright."""
    tilts = inclinations_rad.tolist()
    passes = np.reshape(
        [each @ traffic.flux(tilt) for each, tilt in zip(dwells_s, tilts, strict=True)],
        (-1, len(traffic.radii_m)),
    )
    speeds_m_s = np.array([traffic.impact_m_s(tilt) for tilt in tilts])[:, None]
    area_m2, mass_kg, sail_m2, tether_m, width_m = (
        each[:, None] for each in np.broadcast_arrays(areas_m2, masses_kg, sails_m2, tethers_m, tape_widths_m)
    )
    radii_m = traffic.radii_m
    discs_m2 = math.pi * radii_m**2
    of_body_m2 = math.pi * (np.sqrt(area_m2 / math.pi) + radii_m) ** 2
    of_sail_m2 = np.maximum(sail_m2 / 2 + math.pi * np.sqrt(sail_m2) * radii_m + discs_m2 - of_body_m2, 0.0)
    of_tether_m2 = tether_m * (2 / math.pi * width_m + 2 * radii_m)
    pieces, whole = fragments_of(mass_kg, traffic.masses_kg, speeds_m_s)
    by_sail = fragments_of(SAIL_KG_M2 * np.minimum(discs_m2, sail_m2), traffic.masses_kg, speeds_m_s)[0]
    by_tether = fragments_of(TAPE_KG_M2 * width_m * 2 * radii_m, traffic.masses_kg, speeds_m_s)[0]
    weighed = of_body_m2, of_body_m2 * whole, of_sail_m2 + of_tether_m2
    made = of_body_m2 * pieces + of_sail_m2 * by_sail + of_tether_m2 * by_tether
    return Harm(*((passes * each).sum(axis=1) for each in (*weighed, made)))


def harm_if_left(
    traffic: Traffic,
    perigees_m: Floats,
    apogees_m: Floats,
    inclinations_rad: Floats,
    areas_m2: Floats,
    masses_kg: Floats,
) -> Harm:
    """Of bodies that are left to decay by themselves."""
    dwells_s = lives(perigees_m, apogees_m, _USUAL_DRAG * areas_m2 / masses_kg).dwells_s
    return harm(traffic, dwells_s, inclinations_rad, areas_m2, masses_kg)
