"""The budgets of mass and volume, and the parts list behind them."""

import math
from collections.abc import Iterator
from typing import Any

from netsail.budgets.budget import Budget
from netsail.budgets.subject import Budgeted
from subsystems.spacecraft.parts_list import Item, total


def mass_and_volume(subject: Budgeted) -> Iterator[Budget]:
    airframe = subject.design.airframe
    parts = subject.parts
    whole = total(parts)
    estimated_kg = sum(item.whole.mass_kg for item in parts if _is_estimated(item))
    basis = f"the parts list, {estimated_kg / whole.mass_kg:.0%} estimated, against the mass that is flown"
    yield Budget("mass", whole.mass_kg, airframe.mass_kg, "kg", "craft.mass_kg", basis)
    if airframe.mass_limit_kg:
        launch_kg = max(airframe.mass_kg, whole.mass_kg)
        basis = "the craft against the launcher's limit"
        yield Budget("launch_mass", launch_kg, airframe.mass_limit_kg, "kg", "craft.mass_limit_kg", basis)
    box_l = 1e3 * math.prod(airframe.size_m)
    yield Budget("volume", whole.volume_l, box_l, "l", "craft.size_m", "the parts inside the box")


def parts_rows(subject: Budgeted) -> list[dict[str, Any]]:
    return [
        {
            "name": item.part.name,
            "subsystem": item.subsystem,
            "count": int(item.part.count),
            "mass_kg": item.whole.mass_kg,
            "volume_l": item.whole.volume_l,
            "estimated": _is_estimated(item),
            "key": item.key(item.part.mass_key or item.part.sized_by),
        }
        for item in subject.parts
    ]


def _is_estimated(item: Item) -> bool:
    """What is used up is flown at the mass that the list shows."""
    return item.stated_kg is None and not item.part.used_up
