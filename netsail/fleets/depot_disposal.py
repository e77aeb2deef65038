"""What becomes of the depots when a fleet's run ends. Each goes down with its store and its moored chasers."""

import math
from typing import Any

from agents.fleet.depot import Depot
from netsail.flights.payload_summary import Utc
from scenarios.fleets.fleet import Fleet
from twin.astro.constants import EARTH_RADIUS_M, MU_EARTH_M3_S2, STANDARD_GRAVITY_M_S2, YEAR_S
from twin.dynamics.body import DRAG_COEFFICIENT, REFLECTIVITY
from twin.dynamics.propagate import decay
from twin.geometry.vectors import cross, norm, unit

HORIZON_YEARS = 25
_LOWEST_PERIGEE_M = 60e3


def disposal_rows(fleet: Fleet, utc: Utc) -> list[dict[str, Any]]:
    """Empty if the depots have no means of disposal."""
    table = fleet.table.depots
    if not (table.disposal_propellant_kg or table.sail_m2):
        return []
    return [row for depot in fleet.dispatcher.depots if (row := _brought_down(fleet, depot, utc))]


def _brought_down(fleet: Fleet, depot: Depot, utc: Utc) -> dict[str, Any] | None:
    table = fleet.table.depots
    world = fleet.world
    now_s = world.clock.now
    if (body := world.target(depot.id).body_at(now_s)) is None:
        return None
    moored = [each.mission.vehicle.state for each in fleet.members if each.name in depot.moored]
    body.mass_kg += sum(world.target(each.target).mass_kg for each in depot.stored)
    body.mass_kg += (
        sum(state.body.mass_kg for state in moored)
        - depot.propellant.given_kg
        - depot.ion_propellant.given_kg
    )
    mass_kg = body.mass_kg
    exhaust_m_s = table.specific_impulse_s * STANDARD_GRAVITY_M_S2
    able_m_s = -exhaust_m_s * math.log1p(-table.disposal_propellant_kg / mass_kg)
    radius_m = norm(body.r_gcrf)
    perigee_m = EARTH_RADIUS_M + _LOWEST_PERIGEE_M
    slowest_m_s = math.sqrt(2 * MU_EARTH_M3_S2 * perigee_m / (radius_m * (radius_m + perigee_m)))
    across = cross(cross(unit(body.r_gcrf), body.v_gcrf), unit(body.r_gcrf))
    burn_m_s = 0.0 if depot.down else max(0.0, min(able_m_s, norm(across) - slowest_m_s))
    body.v_gcrf -= unit(across) * burn_m_s
    body.mass_kg *= math.exp(-burn_m_s / exhaust_m_s)
    area_m2 = sum(state.surfaces.mean_area_m2 for state in moored) + table.sail_m2 / 2 * (not depot.down)
    body.drag_area_m2 += DRAG_COEFFICIENT * area_m2
    body.radiation_area_m2 += REFLECTIVITY * area_m2
    down_s = decay(world.environment, body, now_s, now_s + HORIZON_YEARS * YEAR_S).reentry_s
    return {
        "depot": depot.name,
        "mass_kg": mass_kg,
        "delta_v_m_s": burn_m_s,
        "reentry": utc(down_s),
        "years": None if down_s is None else (down_s - now_s) / YEAR_S,
    }
