"""A fleet's ledger: that of each craft, with the depots and what they hold."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from netsail.fleets.census import Census
from netsail.fleets.depot_disposal import DepotEnd
from netsail.ledger.account import ledger
from netsail.ledger.mission_stays import Flown
from netsail.ledger.stays import Shape, Stay, dwell_of_fall_s, dwell_s
from scenarios.fleets.fleet import Fleet


def fleet_ledger(fleet: Fleet, census: Census, ends: list[DepotEnd]) -> dict[str, Any]:
    """A chaser that is still flying when the run ends is taken to stay where it is."""
    moored = {name for end in ends for name in end.depot.moored}
    stays = [stay for each in fleet.members for stay in Flown(each.mission).stays(each.name in moored)]
    stays += [stay for end in ends for stay in _of_depot(fleet, end)]
    removed_kg = sum(fleet.world.target(place.target).mass_kg for place in census.removed)
    return ledger(stays, removed_kg, fleet.setup.catalog)


def _of_depot(fleet: Fleet, end: DepotEnd) -> Iterator[Stay]:
    """At work it is taken to be half full."""
    orbit, area_m2 = Shape.of(end.body), fleet.world.target(end.depot.id).area_m2
    working_s = dwell_s(np.array(orbit[:1]), np.array(orbit[1:2]), fleet.world.clock.now)
    yield Stay(
        "depots",
        (fleet.table.depots.mass_kg + end.body.mass_kg) / 2,
        area_m2,
        orbit.inclination_rad,
        working_s,
    )
    area_m2 += end.moored_m2
    if (fall := end.fall) is None:
        yield Stay.adrift("depots", end.body.mass_kg, area_m2, orbit, end.body.mass_kg - end.stored_kg)
        return
    up = fall.reentry_s is None
    yield Stay(
        "depots",
        fall.body.mass_kg,
        area_m2,
        orbit.inclination_rad,
        dwell_of_fall_s(fall),
        Shape.of(fall.body) if up else None,
        (fall.body.mass_kg - end.stored_kg) * up,
        end.sail_m2,
    )
