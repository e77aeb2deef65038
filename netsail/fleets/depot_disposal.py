"""What becomes of the depots when a fleet's run ends. Each goes down with its store and its moored chasers."""

import math
from typing import Any, NamedTuple

from agents.fleet.depot import Depot
from netsail.flights.payload_summary import Utc
from scenarios.fleets.fleet import Fleet
from twin.astro.constants import EARTH_RADIUS_M, MU_EARTH_M3_S2, STANDARD_GRAVITY_M_S2, YEAR_S
from twin.dynamics.body import DRAG_COEFFICIENT, REFLECTIVITY, Body
from twin.dynamics.propagate import Decay, decay
from twin.geometry.vectors import cross, norm, unit

HORIZON_YEARS = 25
_LOWEST_PERIGEE_M = 60e3


class DepotEnd(NamedTuple):
    depot: Depot
    body: Body
    """When the run ends, with its store and its moored chasers."""
    stored_kg: float
    moored_m2: float
    sail_m2: float
    burn_m_s: float
    fall: Decay | None
    """None if the depots have no means of disposal."""


def depot_ends(fleet: Fleet) -> list[DepotEnd]:
    """Of those that are still in orbit."""
    return [end for depot in fleet.dispatcher.depots if (end := _end_of(fleet, depot))]


def disposal_rows(ends: list[DepotEnd], utc: Utc) -> list[dict[str, Any]]:
    return [
        {
            "depot": end.depot.name,
            "mass_kg": end.body.mass_kg,
            "delta_v_m_s": end.burn_m_s,
            "reentry": utc(down_s := end.fall.reentry_s),
            "years": None if down_s is None else (down_s - float(end.fall.times_s[0])) / YEAR_S,
        }
        for end in ends
        if end.fall
    ]


def _end_of(fleet: Fleet, depot: Depot) -> DepotEnd | None:
    table = fleet.table.depots
    world = fleet.world
    now_s = world.clock.now
    if (body := world.target(depot.id).body_at(now_s)) is None:
        return None
    moored = [each.mission.vehicle.state for each in fleet.members if each.name in depot.moored]
    stored_kg = sum(world.target(each.target).mass_kg for each in depot.stored)
    body.mass_kg += stored_kg
    body.mass_kg += (
        sum(state.body.mass_kg for state in moored)
        - depot.propellant.given_kg
        - depot.ion_propellant.given_kg
    )
    moored_m2 = sum(state.surfaces.mean_area_m2 for state in moored)
    end = DepotEnd(depot, body.copy(), stored_kg, moored_m2, table.sail_m2 * (not depot.down), 0.0, None)
    if not (table.disposal_propellant_kg or table.sail_m2):
        return end
    exhaust_m_s = table.specific_impulse_s * STANDARD_GRAVITY_M_S2
    able_m_s = -exhaust_m_s * math.log1p(-table.disposal_propellant_kg / body.mass_kg)
    radius_m = norm(body.r_gcrf)
    perigee_m = EARTH_RADIUS_M + _LOWEST_PERIGEE_M
    slowest_m_s = math.sqrt(2 * MU_EARTH_M3_S2 * perigee_m / (radius_m * (radius_m + perigee_m)))
    across = cross(cross(unit(body.r_gcrf), body.v_gcrf), unit(body.r_gcrf))
    burn_m_s = 0.0 if depot.down else max(0.0, min(able_m_s, norm(across) - slowest_m_s))
    body.v_gcrf -= unit(across) * burn_m_s
    body.mass_kg *= math.exp(-burn_m_s / exhaust_m_s)
    area_m2 = moored_m2 + end.sail_m2 / 2
    body.drag_area_m2 += DRAG_COEFFICIENT * area_m2
    body.radiation_area_m2 += REFLECTIVITY * area_m2
    return end._replace(
        burn_m_s=burn_m_s, fall=decay(world.environment, body, now_s, now_s + HORIZON_YEARS * YEAR_S)
    )
