"""Lowering an orbit with burns against the flight."""

import math

from agents.craft import Craft, Steps
from agents.navigation.orbit import Orbit
from agents.procedures.agility import slew_s
from agents.procedures.burns import burn, burn_lead_s
from agents.procedures.firing import firing_s, transfer_thrusters
from agents.procedures.routines import coast
from twin.astro.constants import EARTH_RADIUS_M, MU_EARTH_M3_S2
from twin.geometry.vectors import unit


def slow_down(craft: Craft, orbit: Orbit, at_s: float, size_m_s: float) -> Steps:
    _, v_gcrf = orbit.at(at_s).state_gcrf(craft.almanac.epoch_s)
    craft.memory.planned_m_s += size_m_s
    lead_s = max(burn_lead_s(craft), slew_s(craft) + firing_s(craft, transfer_thrusters(craft), size_m_s) / 2)
    yield from coast(craft, at_s - lead_s)
    yield from burn(craft, unit(v_gcrf) * -size_m_s, at_s, "lower the orbit")


def slowing_m_s(here_m: float, opposite_m: float, wanted_m: float) -> float:
    """The burn at one apsis that brings the other to a wanted altitude, by vis-viva."""

    def speed_m_s(other_m: float) -> float:
        here = here_m + EARTH_RADIUS_M
        other = other_m + EARTH_RADIUS_M
        return math.sqrt(2 * MU_EARTH_M3_S2 * other / (here * (here + other)))

    return speed_m_s(opposite_m) - speed_m_s(wanted_m)
