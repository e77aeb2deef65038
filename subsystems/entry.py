"""What a craft that is followed through re-entry is made of, and how far it has come apart."""

import math
from typing import Annotated

from subsystems.failure_modes import failure_mode, times
from subsystems.hinges import MOST_HINGES
from twin.jit import compiled
from twin.structs import Array, Struct

ENTRY_ALTITUDE_M = 150e3

SAIL = MOST_HINGES
"""Stands for the sail where a hinge's number would."""

ALUMINIUM_J_KG_K = 960.0
MELTING_K = 750.0
"""The solidus of aluminium 7075."""
FUSION_J_KG = 380e3
_SOFTENING_K = 400.0

failure_mode(
    "hinge.weak",
    "power",
    "The hinges bear a thousandth of their load.",
    {"entry.hinge_strength_n_m": times(1e-3)},
)


class Entry(Struct):
    fitted: bool
    hinge_strength_n_m: float
    panel_fails_k: float
    break_up_k: float
    """Of the frame."""
    pieces: int
    bulk_density_kg_m3: float

    begun: bool
    knudsen: float = math.nan
    heat_flux_w_m2: float
    pressure_pa: float
    density_kg_m3: float
    airspeed_m_s: float
    attack_rad: float = math.nan
    melted_j: Annotated[Array[float], 6]
    """The latent heat that each wall has taken."""
    hinge_loads_n_m: Annotated[Array[float], MOST_HINGES]
    failing: int = -1
    """The hinge whose panel is about to leave, or `SAIL`."""
    broken_up: bool
    landed: bool


@compiled
def strength_share(temperature_k: float) -> float:
    """Aluminium's strength falls in a straight line, from where it starts to soften to where it melts."""
    return min(max((MELTING_K - temperature_k) / (MELTING_K - _SOFTENING_K), 0.0), 1.0)
