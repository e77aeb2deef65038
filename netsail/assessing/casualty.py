"""What a craft is made of, what of that lands, and whom it could strike."""

import math
from collections.abc import Iterator
from typing import Any

from scenarios.loading.setup import Setup
from scenarios.schema.assessment import ReentryPart
from subsystems.device import Design
from subsystems.spacecraft.parts_list import Item, parts_list
from twin.core.errors import InputError, suggest
from twin.risk.demise import MATERIALS, Piece, box_surface_m2, casualty_area_m2, fates
from twin.risk.population import people_m2

_FLAT_KG_M2 = 2.5
"""Of a part that is mounted outside, such as a panel."""
_LARGEST_BOX_KG, _BOX_KG_M3 = 5.0, 1000.0
"""What the parts list leaves of the craft's mass is taken as aluminium boxes like these."""


def pieces_of(setup: Setup) -> list[Piece]:
    """Without what is spent or left behind in flight."""
    craft, stated = setup.scenario.craft, setup.scenario.assessment
    items = parts_list(Design(craft))
    kept = [item for item in items if not item.part.used_up and item.whole.mass_kg > 0]
    names = [item.part.name for item in kept]
    for name in stated.materials.keys() - names:
        raise InputError(
            setup.locate("assessment.materials"), f"the craft has no part {name!r}", suggest(name, names)
        )
    own = list(map(_stated, stated.parts))
    if (own_kg := sum(each.mass_kg * each.copies for each in own)) > craft.mass_kg:
        problem = f"they come to {own_kg:.3g} kg, and the whole craft to {craft.mass_kg:.3g}"
        raise InputError(
            setup.locate("assessment.parts"), problem, "Lower their masses, or raise craft.mass_kg."
        )
    listed = [
        _listed(item, stated.materials.get(item.part.name, item.part.material), craft.size_m) for item in kept
    ]
    return [*listed, *own, *_rest(craft.mass_kg - own_kg - sum(item.whole.mass_kg for item in items))]


def _cube_m2(volume_m3: float) -> float:
    return 6 * volume_m3 ** (2 / 3)


def _listed(item: Item, material: str, size_m: list[float]) -> Piece:
    name, (mass_kg, volume_l) = item.part.name, item.each
    if name == "structure":  # it comes apart into its six walls
        return Piece(name, material, mass_kg / 6, box_surface_m2(size_m) / 3, 6)
    solid_m3 = mass_kg / MATERIALS[material].density_kg_m3
    surface_m2 = _cube_m2(max(volume_l / 1e3, solid_m3)) if volume_l else 2 * mass_kg / _FLAT_KG_M2
    return Piece(name, material, mass_kg, surface_m2, item.part.count)


def _stated(part: ReentryPart) -> Piece:
    across_m, *others_m = part.size_m
    surface_m2 = math.pi * across_m * (across_m / 2 + others_m[0] if others_m else across_m)
    return Piece(
        part.name,
        part.material,
        part.mass_kg,
        box_surface_m2(part.size_m) if others_m[1:] else surface_m2,
        part.count,
    )


def _rest(mass_kg: float) -> Iterator[Piece]:
    if mass_kg > 1e-3:
        count = math.ceil(mass_kg / _LARGEST_BOX_KG)
        yield Piece("all else", "aluminium", mass_kg / count, _cube_m2(mass_kg / count / _BOX_KG_M3), count)


def casualty(setup: Setup, pieces: list[Piece], inclination_deg: float, year: float) -> dict[str, Any]:
    """Of a fall at a random place under the orbit."""
    craft = setup.scenario.craft
    ends = fates(Piece("craft", "aluminium", craft.mass_kg, box_surface_m2(craft.size_m)), pieces)
    rows: list[dict[str, Any]] = [
        {
            "name": piece.name,
            "material": piece.material,
            "count": piece.copies,
            "mass_kg": piece.mass_kg,
            "demise_km": None if fate.demise_m is None else fate.demise_m / 1e3,
            "landed_kg": fate.mass_kg,
            "energy_j": fate.energy_j,
            "casualty_area_m2": casualty_area_m2(piece, fate),
        }
        for piece, fate in zip(pieces, ends, strict=True)
    ]
    area_m2, density = (
        sum(row["casualty_area_m2"] for row in rows),
        people_m2(math.radians(inclination_deg), year),
    )
    return {
        "parts": rows,
        "casualty_area_m2": area_m2,
        "people_km2": density * 1e6,
        "year": round(year),
        "risk": area_m2 * density,
    }
