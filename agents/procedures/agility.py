"""How quickly this craft turns and calms down, with whatever it carries."""

import math
from functools import lru_cache

import numpy as np

from agents.craft import Craft
from twin.geometry.vectors import Mat, norm

_LEAST_SLEW_S = 150.0
_SLEW_SHARE = 0.3
"""Of a wheel's capacity, as the attitude controller allows."""
_SLEW_MARGIN = 1.2
_SETTLING_TIME_CONSTANTS = 10.0
_CALM_RAD_S, _CALMEST_RAD_S = math.radians(1.0), math.radians(0.2)
"""Magnetic damping gets no lower than about twice the orbital rate."""
_CALM_SHARE = 0.4
_DAMPING_MARGIN = 4.0


def heaviest_kg_m2(craft: Craft) -> float:
    """The greatest principal moment of inertia."""
    inertia = craft.memory.stack_inertia_kg_m2 or craft.datasheet.inertia_kg_m2
    return _greatest_moment(inertia)


@lru_cache(maxsize=64)
def _greatest_moment(inertia_kg_m2: Mat) -> float:
    return float(np.linalg.eigvalsh(np.array(inertia_kg_m2))[-1])


def slew_s(craft: Craft) -> float:
    """Time enough to turn right round and settle."""
    sheet = craft.datasheet
    agility = sheet.agility
    inertia = heaviest_kg_m2(craft)
    rate_rad_s = min(agility.fastest_slew_rad_s, _SLEW_SHARE * agility.wheel_capacity_n_m_s / inertia)
    turning_s = math.pi / rate_rad_s + rate_rad_s * inertia / sheet.wheel_torque_n_m
    return max(_LEAST_SLEW_S, _SLEW_MARGIN * (turning_s + _SETTLING_TIME_CONSTANTS / agility.bandwidth_rad_s))


def calm_rad_s(craft: Craft) -> float:
    """The rate from which the wheels can take over."""
    held_rad_s = _CALM_SHARE * craft.datasheet.agility.wheel_capacity_n_m_s / heaviest_kg_m2(craft)
    return min(_CALM_RAD_S, max(_CALMEST_RAD_S, held_rad_s))


def damping_s(craft: Craft) -> float:
    """Time enough for the torquers to take out the present tumble."""
    own = craft.telemetry
    momentum_n_m_s = heaviest_kg_m2(craft) * own.rate_rad_s + norm(own.wheel_momentum_body)
    return _DAMPING_MARGIN * momentum_n_m_s / craft.datasheet.agility.dumping_n_m
