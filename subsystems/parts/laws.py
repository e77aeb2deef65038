"""Scaling laws: the mass and volume of one unit, from its performance.

Only the reaction wheel's anchor, 130 g for 18 mN m s, is from a datasheet. Every other figure and every exponent is
unverified, and typical of small-satellite catalogues. `docs/budgets.md` tabulates them.
"""

from subsystems.parts.part import Bulk

BATTERY_WH_KG = 150.0
BATTERY_WH_L = 300.0
PANEL_W_KG = 70.0
SAIL_KG_M2 = 0.12
"""With its booms: the geometric middle of 0.05 to 0.3."""
LIQUID_KG_L = 1.0
"""Hydrazine, and the middle of the liquefied cold gases."""
XENON_KG_L = 1.6
HARNESS_SHARE = 0.06

_ALUMINIUM_KG_L = 2.7
_TANK_AND_FEED_ROOM = 1.3
"""For each litre of propellant."""


def boxed(mass_kg: float, density_kg_l: float = 1.0) -> Bulk:
    """Boards and mechanisms fill their envelopes about as densely as water."""
    return Bulk(mass_kg, mass_kg / density_kg_l)


def structure(box_l: float) -> Bulk:
    return boxed(0.12 * box_l**0.85, _ALUMINIUM_KG_L)


def harness(hardware_kg: float) -> Bulk:
    return boxed(HARNESS_SHARE * hardware_kg, 2.0)


def computer(load_w: float) -> Bulk:
    """One board for each 1.5 W."""
    return boxed(0.1 * max(1.0, load_w / 1.5))


def battery(energy_wh: float) -> Bulk:
    return Bulk(energy_wh / BATTERY_WH_KG, energy_wh / BATTERY_WH_L)


def power_unit(peak_w: float) -> Bulk:
    return boxed(0.05 + 0.003 * peak_w)


def panel(peak_w: float) -> Bulk:
    return Bulk(peak_w / PANEL_W_KG)


def hinge(wing_kg: float) -> Bulk:
    return Bulk(0.01 + 0.15 * wing_kg)


def heater(rated_w: float) -> Bulk:
    return Bulk(0.002 * rated_w)


def wheel(momentum_n_m_s: float) -> Bulk:
    return boxed(0.13 * (momentum_n_m_s / 0.018) ** 0.55, 2.0)


def torquer(dipole_a_m2: float) -> Bulk:
    return boxed(0.03 * (dipole_a_m2 / 0.2) ** 0.7, 4.0)


def tank(propellant_kg: float, density_kg_l: float) -> Bulk:
    """With its feed, it is as heavy as its propellant up to a kilogram. A larger one grows as its surface."""
    mass_kg = min(propellant_kg, propellant_kg ** (2 / 3))
    return Bulk(mass_kg, _TANK_AND_FEED_ROOM * propellant_kg / density_kg_l)


def thruster(thrust_n: float) -> Bulk:
    """With its valve."""
    return boxed(0.01 + 0.05 * thrust_n**0.7, 2.0)


def electric_thruster(power_w: float) -> Bulk:
    """With its power unit."""
    return boxed(0.3 + 0.015 * power_w, 1.3)


def radio(radiated_w: float) -> Bulk:
    """With its antenna."""
    return boxed(0.1 + 0.06 * radiated_w, 1.3)


def sensor(typical_kg: float, times_finer: float = 1.0, exponent: float = 0.5) -> Bulk:
    """From the mass of a typical CubeSat unit. A coarser one saves at most half of that."""
    return boxed(typical_kg * max(0.5, times_finer**exponent))


def sail(area_m2: float) -> Bulk:
    return boxed(SAIL_KG_M2 * area_m2, 0.8)


def folded(mass_kg: float) -> Bulk:
    """A packed net or a wound tape."""
    return boxed(mass_kg, 0.7)


def launcher(nets_kg: float) -> Bulk:
    """With its reel."""
    return boxed(0.15 + 0.5 * nets_kg, 1.3)


def loop(reach_m: float, diameter_m: float) -> Bulk:
    return boxed(0.1 * (reach_m + diameter_m))


def arm(reach_m: float) -> Bulk:
    """It is mounted outside."""
    return Bulk(8.0 * reach_m**1.5)
