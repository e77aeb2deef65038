"""The tables of a fleet's run, by the names of their files."""

import json
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from agents.fleet.situation import drifted
from agents.planning.objects import Orbits
from netsail.fleets.accounts import craft_rows, depot_rows
from netsail.fleets.census import Census
from netsail.flights.downlink import downlink_table
from netsail.flights.tables import truth_table
from netsail.result import Tables
from scenarios.fleets.fleet import Fleet
from twin.astro.constants import DAY_S, EARTH_RADIUS_M
from twin.astro.time import to_datetime64

_BRIEF = [
    *("time", "time_s", "craft", "phase", "fidelity", "gear"),
    *(f"{axis}_gcrf_km" for axis in "xyz"),
    *(f"v{axis}_gcrf_km_s" for axis in "xyz"),
    *(
        "altitude_km",
        "perigee_km",
        "apogee_km",
        "charge",
        "generation_w",
        "mass_kg",
        "propellant_kg",
        "delta_v_m_s",
    ),
]


def fleet_tables(fleet: Fleet, census: Census) -> Tables:
    makers = {
        "telemetry": _telemetry,
        "downlink": _downlink,
        "events": _events,
        "timeline": _timeline,
        "removed": _removed,
        "craft": lambda *both: pd.DataFrame(craft_rows(*both)),
        "fragments": _fragments,
        "depots": _depots,
        "queues": _queues,
    }
    return {name: partial(make, fleet, census) for name, make in makers.items()}


def _telemetry(fleet: Fleet, census: Census) -> pd.DataFrame:
    """The truth of all the craft. Except for the first, those that use a surrogate keep only the main columns."""
    tables = (
        truth_table(member.mission)[_BRIEF if index and member.surrogate else slice(None)]
        for index, member in enumerate(fleet.members)
    )
    return pd.concat(tables, ignore_index=True)


def _downlink(fleet: Fleet, census: Census) -> pd.DataFrame:
    """Of the first craft, and of those that are flown in full."""
    members = [member for index, member in enumerate(fleet.members) if not (index and member.surrogate)]
    return pd.concat([downlink_table(member.mission) for member in members], ignore_index=True)


def _events(fleet: Fleet, census: Census) -> pd.DataFrame:
    logs = [
        (None, fleet.world.events),
        *((member.name, member.mission.world.events) for member in fleet.members),
    ]
    rows = [
        (e.time_s, craft or e.details.get("craft"), e.source, e.kind, e.text, json.dumps(e.details))
        for craft, log in logs
        for e in log
    ]
    table = pd.DataFrame(rows, columns=["time_s", "craft", "source", "kind", "text", "details"])
    return _dated(fleet, table.sort_values("time_s", kind="stable", ignore_index=True))


def _timeline(fleet: Fleet, census: Census) -> pd.DataFrame:
    rows = [
        (member.name, record.name, record.start_s, record.end_s, record.failure)
        for member in fleet.members
        for record in member.mission.craft.memory.phases
    ]
    return pd.DataFrame(rows, columns=["craft", "phase", "start_s", "end_s", "failure"])


def _removed(fleet: Fleet, census: Census) -> pd.DataFrame:
    """Running totals. The net ones count each dead craft as new debris."""
    changes = pd.DataFrame(
        [(0.0, 0, 0.0, 0.0), *census.changes], columns=["time_s", "objects", "mass_kg", "area_m2"]
    )
    amounts = changes.drop(columns="time_s")
    totals = [changes["time_s"], amounts.clip(lower=0).cumsum(), amounts.cumsum().add_prefix("net_")]
    return _dated(fleet, pd.concat(totals, axis=1))


def _fragments(fleet: Fleet, census: Census) -> pd.DataFrame:
    """Those that the fleet was after. Their orbits are the catalog's, at the epoch."""
    pool = fleet.pool
    places = {place.target: place for place in census.places}
    events = [(m.name, event) for m in fleet.members for event in m.mission.world.events.of_kind("capture")]
    caught = {
        event.details["target"]: (name, event.time_s, event.details["mass_kg"]) for name, event in events
    }
    ids = pool.fragments.id.tolist()
    by, caught_s, mass_kg = (
        zip(*(caught.get(id, (None, np.nan, np.nan)) for id in ids), strict=True) if ids else [()] * 3
    )
    return pd.DataFrame(
        {
            "target": ids,
            "band": pool.band,
            "sector": pool.fragments.sector,
            **_planes(fleet, pool.fragments.orbits),
            "place": [places[id].name if id in places else "not caught" for id in ids],
            "holder": [places[id].holder if id in places else None for id in ids],
            "caught_by": by,
            "caught_s": caught_s,
            "mass_kg": mass_kg,
        }
    )


def _depots(fleet: Fleet, census: Census) -> pd.DataFrame:
    if not fleet.dispatcher.depots:
        return pd.DataFrame()
    return pd.DataFrame(depot_rows(fleet)).assign(**_planes(fleet, fleet.depot_orbits))


def _queues(fleet: Fleet, census: Census) -> pd.DataFrame:
    """Every wait for an antenna, an operator or a port. One that was given up was never granted."""
    ports = [depot.ports for depot in fleet.dispatcher.depots]
    rows = [
        (kind, each.name, each.capacity, ticket.user, ticket.asked_s, ticket.granted_s, ticket.ended_s)
        for kind, facilities in (
            ("station", fleet.stations),
            ("operator", [fleet.operators]),
            ("port", ports),
        )
        for each in facilities
        for ticket in each.tickets
    ]
    names = ["kind", "facility", "capacity", "user", "asked_s", "granted_s", "ended_s"]
    return pd.DataFrame(rows, columns=names).astype({"granted_s": float, "ended_s": float})


def _planes(fleet: Fleet, orbits: Orbits) -> dict[str, Any]:
    return {
        "altitude_km": (orbits.semi_major_axis_m - EARTH_RADIUS_M) / 1e3,
        "inclination_deg": np.degrees(orbits.inclination_rad),
        "raan_deg": np.degrees(orbits.raan_rad) % 360,
        "raan_rate_deg_day": np.degrees(
            drifted(orbits, DAY_S, fleet.dispatcher.oblate).raan_rad - orbits.raan_rad
        ),
    }


def _dated(fleet: Fleet, table: pd.DataFrame) -> pd.DataFrame:
    instants_s = fleet.setup.epoch_s + table["time_s"].to_numpy(float)
    table.insert(0, "time", pd.DatetimeIndex(to_datetime64(instants_s), tz="UTC"))
    return table
