"""What takes the energy out of a tumble: eddy currents in metal, and liquid left in a tank."""

import math

from twin.core.jit import compiled
from twin.core.structs import Struct
from twin.dynamics.attitude import Rotation
from twin.geometry.quaternions import rotate, unrotate
from twin.geometry.vectors import Vec, cross, diagonal, inverse

_ALUMINIUM_S_M, _ALUMINIUM_KG_M3 = 2e7, 2700.0
CRAFT_WALL_M = 1e-3
"""The skin that stands for a craft's metal. It is assumed."""


class Liquid(Struct):
    """Propellant as a ball that turns inside the body, with viscous friction between them (Kane's damper)."""

    inertia_kg_m2: float
    damping_s: float = math.inf
    """The time in which it takes up the body's rate."""
    slip_gcrf: Vec
    """Its rate less the body's. The body's inertia includes the liquid's."""


def shell_eddy_s_m4(mean_area_m2: float, wall_m: float) -> float:
    """Of an aluminium skin, as the thin sphere with the same surface: 2π σ t r⁴ / 3."""
    return 2 * math.pi / 3 * _ALUMINIUM_S_M * wall_m * (mean_area_m2 / math.pi) ** 2


def plate_eddy_s_m4(mass_kg: float, width_m: float) -> float:
    """Of an aluminium disc, over all attitudes. It has σ V r² / 8 about its normal, and little about the others."""
    return _ALUMINIUM_S_M * mass_kg / _ALUMINIUM_KG_M3 * (width_m / 2) ** 2 / 8 / 3


@compiled
def eddy_torque(eddy_s_m4: float, omega: Vec, field_t: Vec) -> Vec:
    """On a conducting sphere that turns in a field, which is taken to stand still."""
    return cross(cross(omega, field_t), field_t) * eddy_s_m4


@compiled
def stir(liquid: Liquid, rotation: Rotation, gained_gcrf: Vec, step_s: float) -> None:
    """The liquid lags behind what the body's rate has just gained, and friction then draws the two together."""
    kept = math.exp(-step_s / liquid.damping_s)
    lagging_gcrf = liquid.slip_gcrf - gained_gcrf
    momentum = unrotate(rotation.attitude, liquid.slip_gcrf - lagging_gcrf * kept) * liquid.inertia_kg_m2
    free_kg_m2 = kept * liquid.inertia_kg_m2
    gained = inverse(rotation.inertia_kg_m2 - diagonal(free_kg_m2, free_kg_m2, free_kg_m2)) @ momentum
    rotation.omega_body += gained
    liquid.slip_gcrf = (lagging_gcrf - rotate(rotation.attitude, gained)) * kept
