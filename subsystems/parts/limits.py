"""What physics forbids of a device, and what no supplier sells.

A physical limit is set well beyond anything that has been built, so that it refuses only mistakes. The suppliers'
limits are unverified.
"""

import math
from collections.abc import Iterator, Sequence

from subsystems.parts.part import Breach, Bulk, Floor
from twin.astro.constants import LIGHT_SPEED_M_S, SOLAR_FLUX_W_M2, STANDARD_GRAVITY_M_S2

BEST_CELLS = 0.32
CELL_WH_KG = 1000.0
CELL_WH_L = 2000.0
"""The best rechargeable cells of any chemistry that laboratories have made reach about 700 W h/kg and 1,700 W h/l."""
SOLD_PACK_WH_KG = 270.0
FILM_KG_M2 = 0.0005
"""Bare polyester, 0.35 µm thick."""
SOLD_SAIL_KG_M2 = 0.02
CHEMICAL_IMPULSE_S = 550.0
"""Lithium, fluorine and hydrogen gave 542 s."""
RIM_SPEED_M_S = 2000.0
"""At which a ring of the strongest fibre bursts."""

_DENSEST_CHEMICAL_KG_L = 1.6
_DENSEST_GAS_KG_L = 3.1
_DENSEST_METAL_KG_L = 13.6
_COLD_GAS_BELOW_S = 100.0


def battery_floor(energy_wh: float) -> Floor:
    reason = f"no cell of any chemistry holds {CELL_WH_KG:,.0f} W h/kg or {CELL_WH_L:,.0f} W h/l"
    return Floor(Bulk(energy_wh / CELL_WH_KG, energy_wh / CELL_WH_L), reason)


def propellant_floor(propellant_kg: float, specific_impulse_s: float) -> Floor:
    """Of the tank that holds it. The kind of propellant is told from its specific impulse."""
    density_kg_l = _DENSEST_CHEMICAL_KG_L
    if specific_impulse_s < _COLD_GAS_BELOW_S:
        density_kg_l = _DENSEST_GAS_KG_L
    elif specific_impulse_s > CHEMICAL_IMPULSE_S:
        density_kg_l = _DENSEST_METAL_KG_L
    reason = f"no propellant of its kind is denser than {density_kg_l:g} kg/l"
    return Floor(Bulk(0.0, propellant_kg / density_kg_l), reason)


def film_floor(area_m2: float) -> Floor:
    mass_kg = FILM_KG_M2 * area_m2
    return Floor(Bulk(mass_kg, mass_kg / 2), f"the thinnest film weighs {1e3 * FILM_KG_M2:g} g/m²")


def rotor_floor(momentum_n_m_s: float, size_m: Sequence[float]) -> Floor:
    """Of a thin ring as wide as the box."""
    mass_kg = momentum_n_m_s / (RIM_SPEED_M_S * max(size_m) / 2)
    return Floor(
        Bulk(mass_kg), f"a rotor as wide as the box bursts at a rim speed of {RIM_SPEED_M_S:,.0f} m/s"
    )


def sunlight(key: str, peak_w: float, area_m2: float, surface: str) -> Iterator[Breach]:
    sunlight_w = SOLAR_FLUX_W_M2 * area_m2
    place = f"the {area_m2:.3g} m² of {surface}"
    remedy = f"The best cells give {BEST_CELLS * sunlight_w:.3g} W there: lower it, or add wings."
    if peak_w > sunlight_w:
        problem = (
            f"{peak_w:,.4g} W is more than all the sunlight on {place}, {sunlight_w:.3g} W at 1,361 W/m²"
        )
        yield Breach(key, problem, remedy)
    elif peak_w > BEST_CELLS * sunlight_w:
        problem = f"{peak_w:,.4g} W from {place} needs cells that are {peak_w / sunlight_w:.0%} efficient"
        yield Breach(key, problem, remedy, impossible=False)


def pack(key: str, energy_wh: float, mass_kg: float | None) -> Iterator[Breach]:
    if mass_kg and energy_wh / mass_kg > SOLD_PACK_WH_KG:
        problem = f"the pack would hold {energy_wh / mass_kg:,.0f} W h/kg, and none sold passes {SOLD_PACK_WH_KG:.0f}"
        yield Breach(key, problem, "Check the mass and the capacity.", impossible=False)


def sail(key: str, area_m2: float, mass_kg: float) -> Iterator[Breach]:
    if mass_kg < SOLD_SAIL_KG_M2 * area_m2:
        problem = f"the sail would weigh {1e3 * mass_kg / area_m2:.2g} g/m², and those sold weigh 50 to 300"
        yield Breach(
            key, problem, "Include the booms, or leave the key out for an estimate.", impossible=False
        )


def jet(
    key: str, thrust_n: float, specific_impulse_s: float, power_w: float, power_key: str
) -> Iterator[Breach]:
    """An electric thruster's exhaust carries no more power than the thruster draws."""
    jet_w = thrust_n * specific_impulse_s * STANDARD_GRAVITY_M_S2 / 2
    stated = f"{thrust_n:g} N at {specific_impulse_s:,.0f} s puts {jet_w:,.3g} W into the exhaust"
    remedy = f"Lower the thrust or the specific impulse, or raise {power_key}."
    if jet_w > power_w:
        problem = f"{stated}, which is more than the {power_w:g} W that it draws"
        yield Breach(key, problem, remedy, judged_by=power_key, excess=_ratio(jet_w, power_w))
    elif jet_w > 0.8 * power_w:
        problem = f"{stated}, {jet_w / power_w:.0%} of what it draws, and no thruster sold reaches 80%"
        yield Breach(key, problem, remedy, impossible=False)


def chemical(key: str, specific_impulse_s: float) -> Iterator[Breach]:
    if specific_impulse_s > CHEMICAL_IMPULSE_S:
        problem = f"{specific_impulse_s:,.0f} s is more than any chemical reaction gives, {CHEMICAL_IMPULSE_S:.0f} s"
        yield Breach(key, problem, "Give it in seconds, and not as an exhaust speed.")


def engine(thrust_n: float, specific_impulse_s: float, power_w: float, power_key: str) -> Iterator[Breach]:
    """A thruster that may be chemical. Beyond chemistry, its exhaust must be powered from the bus."""
    if specific_impulse_s > CHEMICAL_IMPULSE_S:
        yield from jet("specific_impulse_s", thrust_n, specific_impulse_s, power_w, power_key)
    else:
        yield from at_most(
            "specific_impulse_s", specific_impulse_s, 340, "s", "thruster on storable propellant"
        )


def transmitter(key: str, radiated_w: float, load_w: float, load_key: str) -> Iterator[Breach]:
    remedy = f"Lower it, or raise {load_key} to about {4 * radiated_w:,.3g}."
    if radiated_w > load_w:
        problem = f"it would radiate {radiated_w:,.3g} W, which is more than the {load_w:g} W that it draws"
        yield Breach(key, problem, remedy, judged_by=load_key, excess=_ratio(radiated_w, load_w))
    elif radiated_w > 0.65 * load_w:
        problem = f"it would radiate {radiated_w / load_w:.0%} of what it draws, and none sold reaches 65%"
        yield Breach(key, problem, remedy, impossible=False)


def antenna(key: str, gain_db: float, frequency_hz: float, size_m: Sequence[float]) -> Iterator[Breach]:
    """A gain needs an aperture of G λ² / 4π. Up to 6 dB it can be had from wires."""
    aperture_m2 = 10 ** (gain_db / 10) * (LIGHT_SPEED_M_S / frequency_hz) ** 2 / (4 * math.pi)
    face_m2 = math.prod(size_m) / min(size_m)
    if gain_db > 6 and aperture_m2 > face_m2:
        problem = f"{gain_db:g} dB needs an aperture of {aperture_m2:.2g} m², and the largest face has {face_m2:.2g}"
        yield Breach(key, problem, "Lower it, unless the antenna unfolds.", impossible=False)


def at_least(key: str, value: float, best: float, unit: str, kind: str) -> Iterator[Breach]:
    if value < best:
        yield _unsold(key, value, best, unit, kind)


def at_most(key: str, value: float, best: float, unit: str, kind: str) -> Iterator[Breach]:
    if value > best:
        yield _unsold(key, value, best, unit, kind)


def _unsold(key: str, value: float, best: float, unit: str, kind: str) -> Breach:
    problem = f"{value:,g} {unit} is beyond the best {kind} that is sold, about {best:,.3g} {unit}"
    return Breach(key, problem, "Check the figure and its unit.", impossible=False)


def _ratio(asked: float, allowed: float) -> float:
    return asked / allowed if allowed else math.inf
