"""The ledger as plain data."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from netsail.ledger.mission_stays import IF_STRANDED, REMOVED, STRANDED, Flown
from netsail.ledger.stays import Stay, settled
from scenarios.builders.mission import Mission
from subsystems.airframe import REENTERED
from twin.astro.constants import YEAR_S
from twin.catalog.catalog import Catalog
from twin.risk.lives import HORIZON_S
from twin.risk.traffic import traffic_around

FIGURES = (
    *(
        "removed_kg",
        "left_kg",
        "collisions_averted",
        "collisions_added",
        "catastrophic_averted",
        "catastrophic_added",
    ),
    *("holes", "fragments_averted", "fragments_added", "net_fragments", "break_even_failure_rate"),
)


def mission_ledger(mission: Mission) -> dict[str, Any]:
    flown, world = Flown(mission), mission.world
    down = [id for id, fall in world.falls.items() if fall.reentry_s is not None]
    down += flown.aboard * (flown.state.fate == REENTERED)
    removed_kg = sum(
        each.details["mass_kg"] for each in world.events.of_kind("capture") if each.details["target"] in down
    )
    return ledger(list(flown.stays()), removed_kg, mission.setup.catalog)


def ledger(stays: Sequence[Stay], removed_kg: float, catalog: Catalog) -> dict[str, Any]:
    """A failure is taken to strand a craft before it has removed anything."""
    traffic = traffic_around(catalog)
    harm = settled(stays, traffic)[0]
    kinds = np.array([each.what for each in stays])
    averted, added = kinds == REMOVED, ~np.isin(kinds, [REMOVED, IF_STRANDED])
    net = float(harm.fragments[averted].sum() - harm.fragments[added].sum())
    gain = max(net + float(harm.fragments[kinds == STRANDED].sum()), 0.0)
    price = float(harm.fragments[kinds == IF_STRANDED].sum())
    return {
        "removed_kg": float(removed_kg),
        "left_kg": float(sum(each.left_kg for each in stays)),
        **{
            f"{name}_{side}": float(getattr(harm, name)[rows].sum())
            for name in ("collisions", "catastrophic", "fragments")
            for side, rows in (("averted", averted), ("added", added))
        },
        "holes": float(harm.holes[added].sum()),
        "net_fragments": net,
        "fragments_if_stranded": price,
        "break_even_failure_rate": gain / (gain + price) if averted.any() and gain + price > 0 else None,
        "lines": [
            {
                "what": what,
                **{name: float(column[kinds == what].sum()) for name, column in harm._asdict().items()},
            }
            for what in dict.fromkeys(kinds[averted | added].tolist())
        ],
        "traffic": traffic.source,
        "horizon_years": HORIZON_S / YEAR_S,
    }
