"""What one flight says of a craft's time in orbit: how long it is, what may hit it, and what it leaves charged."""

import math
from typing import Any

import numpy as np

from netsail.flights.requirements import disposal_start_s
from netsail.flights.verdict import fell_under_control
from netsail.ledger.mission_stays import Flown
from netsail.ledger.stays import Shape, Stay, settled
from scenarios.builders.mission import Mission
from subsystems.airframe import REENTERED
from subsystems.propulsion.ion_thruster import loaded_kg
from twin.astro.constants import EARTH_RADIUS_M, YEAR_S
from twin.astro.elements import Elements
from twin.astro.mean_elements import osculating_state
from twin.core.arrays import Floats
from twin.dynamics.body import Body
from twin.dynamics.propagate import decay
from twin.dynamics.tether import debris_flux_m2_s
from twin.risk.lives import HORIZON_S
from twin.risk.traffic import HEIGHTS_M, Traffic, traffic_around

_SMALL_M, _FITTED_M = 0.01, 800e3


def in_orbit(mission: Mission) -> dict[str, Any]:
    """The mission ends where its disposal begins, or else where the craft dies or its phases run out.

    A life that outlasts the horizon is given as the horizon.
    """
    state, flown = mission.vehicle.state, Flown(mission)
    stated_s = disposal_start_s(mission)
    end_s = min(state.time_s, state.timers.down_since_s) if stated_s is None else stated_s
    down_s = (
        state.time_s
        if state.fate == REENTERED
        else _down_s(mission, mission.vehicle.body_now(), state.time_s)
    )
    released_s = [
        fall.reentry_s or _down_s(mission, fall.body, fall.times_s[-1])
        for fall in mission.world.falls.values()
    ]
    dead = flown.if_stranded()
    assert dead.left_on is not None
    stays = list(flown.craft_stays())
    harm, _, _ = settled([*stays, dead], traffic := traffic_around(mission.setup.catalog))
    shed_s = settled(list(flown.shed()), traffic)[2]
    after = list(flown.craft_stays(since_s=end_s))
    small_flux = _small_flux_m2_s(traffic, dead.inclination_rad)
    small_hits = settled(after, traffic)[1] @ small_flux @ [each.area_m2 for each in after]
    return {
        "mission_years": end_s / YEAR_S,
        "disposal_years": min(max([down_s, *released_s, *shed_s.tolist()]) - end_s, HORIZON_S) / YEAR_S,
        "years_if_dead": min(
            _down_s(mission, _body_on(dead.left_on, dead, mission), end_s) - end_s, HORIZON_S
        )
        / YEAR_S,
        "horizon_years": HORIZON_S / YEAR_S,
        "perigee_km": dead.left_on.perigee_m / 1e3,
        "inclination_deg": math.degrees(dead.inclination_rad),
        "can_manoeuvre": loaded_kg(mission.setup.scenario) > 0,
        "has_sail": any(each.sail_m2 > 0 for each in stays),
        "controlled": fell_under_control(mission),
        "collision": -math.expm1(-(harm.collisions + harm.holes)[:-1].sum()),
        "collision_of_body": -math.expm1(-harm.collisions[:-1].sum()),
        "collision_if_dead": -math.expm1(-harm.collisions[-1]),
        "small_collision": -math.expm1(-small_hits),
        "passivated": bool(state.shutdown.passivated),
        "propellant_left_kg": state.propulsion.propellant_kg + state.ion_thruster.propellant_kg,
    }


def _small_flux_m2_s(traffic: Traffic, inclination_rad: float) -> Floats:
    """In each shell. The fit reaches to 800 km, above which small debris is taken to thin out as the tracked does."""
    tracked = traffic.flux(inclination_rad).sum(axis=1)
    shares = np.where(HEIGHTS_M > _FITTED_M, tracked / np.interp(_FITTED_M, HEIGHTS_M, tracked), 1.0)
    return shares * [debris_flux_m2_s(height_m, _SMALL_M) for height_m in HEIGHTS_M]


def _down_s(mission: Mission, body: Body, time_s: float) -> float:
    down_s = decay(mission.world.environment, body, time_s, time_s + HORIZON_S).reentry_s
    return math.inf if down_s is None else down_s


def _body_on(orbit: Shape, stay: Stay, mission: Mission) -> Body:
    """The craft, tumbling."""
    surfaces = mission.vehicle.state.surfaces
    axis_m = EARTH_RADIUS_M + (orbit.perigee_m + orbit.apogee_m) / 2
    r, v = osculating_state(
        Elements(
            axis_m, (orbit.apogee_m - orbit.perigee_m) / 2 / axis_m, orbit.inclination_rad, 0.0, 0.0, 0.0
        )
    )
    drag_m2, lit_m2 = surfaces.drag_coefficient * stay.area_m2, surfaces.reflectivity * stay.area_m2
    return Body(r_gcrf=r, v_gcrf=v, mass_kg=stay.mass_kg, drag_area_m2=drag_m2, radiation_area_m2=lit_m2)
