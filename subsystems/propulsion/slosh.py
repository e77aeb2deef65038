"""Propellant slosh: part of the liquid as a mass on a spring and damper, at the tank's centre.

Without thrust, surface tension or a diaphragm is the spring. Thrust stiffens it, as gravity does a pendulum. The
craft's inertia includes the liquid at rest, so its motion acts on the body as a wheel's momentum does.
"""

from twin.core.jit import compiled
from twin.core.structs import Struct
from twin.geometry.vectors import X_AXIS, Y_AXIS, Z_AXIS, ZERO, Mat, Vec, cross, dot, norm

_FIRST_MODE = 1.56
"""ω² R / g in a spherical tank that is half full."""
_MOST_INERTIA = 0.5
"""Whatever its tank's place, the liquid has no more than this share of the craft's inertia."""


class Slosh(Struct):
    share: float
    natural_rad_s: float
    damping_ratio: float
    tank_body: Vec
    tank_radius_m: float

    offset_m: Vec
    velocity_m_s: Vec
    momentum_body: Vec
    """The angular momentum of its motion in the tank."""
    stirred: bool
    last_omega_body: Vec


@compiled
def run_slosh(
    slosh: Slosh,
    propellant_kg: float,
    mobility: Mat,
    omega_body: Vec,
    centre_of_mass: Vec,
    thrust_m_s2: Vec,
    step_s: float,
) -> tuple[Vec, Vec]:
    """One step, by the midpoint rule. Returns the rate of its angular momentum, and the torque of its leaning.

    `mobility` is the inverse of the craft's inertia.
    """
    arm = slosh.tank_body - centre_of_mass
    shaken = 1e-12
    for lever in cross(arm, X_AXIS), cross(arm, Y_AXIS), cross(arm, Z_AXIS):
        shaken = max(shaken, dot(lever, mobility @ lever))
    mass_kg = min(slosh.share * propellant_kg, _MOST_INERTIA / shaken)
    turned_rad_s = omega_body - slosh.last_omega_body if slosh.stirred else ZERO
    slosh.stirred = True
    slosh.last_omega_body = omega_body
    spring_s2 = slosh.natural_rad_s**2 + _FIRST_MODE * norm(thrust_m_s2) / slosh.tank_radius_m
    resistance = slosh.damping_ratio * spring_s2**0.5 * step_s + spring_s2 * step_s**2 / 4
    gained_m_s = -(thrust_m_s2 + slosh.offset_m * spring_s2) * step_s - cross(turned_rad_s, arm)
    before_m_s = slosh.velocity_m_s
    slosh.velocity_m_s = (before_m_s * (1.0 - resistance) + gained_m_s) / (1.0 + resistance)
    slosh.offset_m += (before_m_s + slosh.velocity_m_s) * (0.5 * step_s)
    before = slosh.momentum_body
    slosh.momentum_body = cross(arm, slosh.velocity_m_s) * mass_kg
    return (slosh.momentum_body - before) / step_s, cross(thrust_m_s2, slosh.offset_m) * mass_kg


@compiled
def calm_slosh(slosh: Slosh) -> None:
    """The coarse fidelities take the liquid to be at rest."""
    slosh.offset_m = slosh.velocity_m_s = slosh.momentum_body = ZERO
    slosh.stirred = False
