"""What a craft that is followed through re-entry is made of, and how far it has come apart."""

import math
from typing import Annotated

from pydantic import Field

from subsystems.device import Blueprint, Device, Table
from subsystems.disposal.reentry_events import ReentryEvents
from subsystems.power.settings import MOST_HINGES
from twin.astro.constants import ZERO_CELSIUS_K
from twin.core.jit import compiled
from twin.core.settings import Celsius, Positive, Settings
from twin.core.structs import Array, Struct

ENTRY_ALTITUDE_M = 150e3

SAIL_PART = MOST_HINGES
"""Stands for the sail where a hinge's number would."""

MELTING_K = 750.0
"""The solidus of aluminium 7075."""
FUSION_J_KG = 380e3
_SOFTENING_K = 400.0


class BreakUpSettings(Settings):
    followed: bool = False
    """Whether the flight goes on below 150 km to the craft's demise. Otherwise it ends at 120 km."""
    hinge_strength_n_m: Positive = 0.3
    panel_fails_c: Celsius = 400.0
    break_up_c: float = Field(300.0, gt=100, le=470)
    """The frame's temperature when it falls apart."""
    pieces: int = Field(12, ge=1, le=1000)


class Reentry(Struct):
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
    """The hinge whose panel is about to leave, or `SAIL_PART`."""
    broken_up: bool
    landed: bool


@compiled
def strength_share(temperature_k: float) -> float:
    """Aluminium's strength falls in a straight line, from where it starts to soften to where it melts."""
    return min(max((MELTING_K - temperature_k) / (MELTING_K - _SOFTENING_K), 0.0), 1.0)


def _build(table: BreakUpSettings, blueprint: Blueprint) -> Reentry:
    return Reentry(
        fitted=table.followed,
        hinge_strength_n_m=table.hinge_strength_n_m,
        panel_fails_k=table.panel_fails_c + ZERO_CELSIUS_K,
        break_up_k=table.break_up_c + ZERO_CELSIUS_K,
        pieces=table.pieces,
        bulk_density_kg_m3=blueprint.airframe.mass_kg / math.prod(blueprint.airframe.size_m),
    )


REENTRY = Device(
    name="reentry",
    subsystem="disposal",
    table=Table("craft.reentry", BreakUpSettings),
    state="reentry",
    units=lambda table: table.followed,
    fitted_by="followed = true",
    build=_build,
    payload=lambda table, _: ReentryEvents(),
)
