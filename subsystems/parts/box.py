"""What no body of a given mass in a given box can have."""

import math
from collections.abc import Iterator, Sequence

from subsystems.parts.part import Breach

OSMIUM_KG_M3 = 22_590.0
_ALUMINIUM_KG_M3 = 2_700.0


def shadow_m2(size_m: Sequence[float], direction: Sequence[float]) -> float:
    """The area that the box shows along a unit vector."""
    return sum(abs(part) * math.prod(size_m) / side for part, side in zip(direction, size_m, strict=True))


def density(mass_kg: float, size_m: Sequence[float]) -> Iterator[Breach]:
    density_kg_m3 = mass_kg / math.prod(size_m)
    problem = f"{mass_kg:g} kg in this box is {density_kg_m3:,.0f} kg/m³"
    remedy = "Check it against craft.size_m."
    if density_kg_m3 > OSMIUM_KG_M3:
        yield Breach("mass_kg", f"{problem}, denser than osmium, the densest element", remedy)
    elif density_kg_m3 > _ALUMINIUM_KG_M3:
        yield Breach("mass_kg", f"{problem}, denser than solid aluminium", remedy, impossible=False)


def inertia(moments_kg_m2: Sequence[float], mass_kg: float, size_m: Sequence[float]) -> Iterator[Breach]:
    """A moment is greatest with all the mass in the corners, and least with it in an osmium rod along the axis."""
    for axis, moment, side_m in zip("xyz", moments_kg_m2, size_m, strict=True):
        most = mass_kg * (sum(each**2 for each in size_m) - side_m**2) / 4
        least = mass_kg**2 / (2 * math.pi * OSMIUM_KG_M3 * side_m)
        stated = f"no body of {mass_kg:.4g} kg in this box has {moment:,g} kg m² about {axis}"
        remedy = f"Give it in kg m²: a uniform box has {most / 3:.3g}."
        if moment > most * (1 + 1e-9):
            yield Breach(
                "inertia_kg_m2", f"{stated}: with all its mass in the corners it has {most:.3g}", remedy
            )
        elif moment < least:
            yield Breach("inertia_kg_m2", f"{stated}: as a rod of osmium it has {least:.3g}", remedy)
