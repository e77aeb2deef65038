"""What takes the energy out of a tumble: eddy currents in metal, and liquid left in a tank."""

import math

from twin.core.jit import compiled
from twin.core.structs import Struct
from twin.dynamics.attitude import Rotation, advance_rotation, set_inertia
from twin.geometry.quaternions import rotate, unrotate
from twin.geometry.vectors import ZERO, Vec, cross, diagonal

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
def turn_with_liquid(rotation: Rotation, liquid: Liquid, torque: Vec, step_s: float) -> None:
    """The shell turns by itself through the step, and friction then draws it and the liquid together."""
    whole_kg_m2 = rotation.inertia_kg_m2
    whole_mobility = rotation.inverse_inertia
    ball_kg_m2 = liquid.inertia_kg_m2
    liquid_gcrf = rotate(rotation.attitude, rotation.omega_body) + liquid.slip_gcrf
    set_inertia(rotation, whole_kg_m2 - diagonal(ball_kg_m2, ball_kg_m2, ball_kg_m2))
    advance_rotation(rotation, torque, ZERO, ZERO, step_s)
    slip = unrotate(rotation.attitude, liquid_gcrf) - rotation.omega_body
    lost = slip * (step_s / (liquid.damping_s + 2.0 * step_s))
    gained = rotation.inverse_inertia @ lost * ball_kg_m2
    rotation.omega_body += gained
    liquid.slip_gcrf = rotate(rotation.attitude, slip - lost - gained)
    rotation.inertia_kg_m2 = whole_kg_m2
    rotation.inverse_inertia = whole_mobility
