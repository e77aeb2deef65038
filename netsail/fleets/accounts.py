"""A fleet's accounts: what each craft, depot and queue did, what it all cost, and which surrogate tables were used."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from agents.executive.phase import PHASES
from netsail.fleets.census import Census, Fate
from netsail.flights.verdict import judge
from scenarios.fleets.fleet import Fleet, Member
from subsystems.interface.tags import Tag
from subsystems.propulsion.ion_thruster import loaded_kg
from twin.astro.constants import DAY_S, HOUR_S, YEAR_S
from twin.core.facility import Facility

Row = dict[str, Any]


def craft_rows(fleet: Fleet, census: Census) -> list[Row]:
    return [_craft_row(member, census.fates[member.name], fleet.world.clock.now) for member in fleet.members]


def _craft_row(member: Member, fate: Fate, end_s: float) -> Row:
    mission, dock = member.mission, member.dock
    state = mission.vehicle.state
    memory = mission.craft.memory
    duty = mission.craft.duty
    last_s = end_s if fate.since_s is None else fate.since_s

    def days_in(tag: Tag) -> float:
        spans_s = (
            min(r.end_s or last_s, last_s) - r.start_s for r in memory.phases if tag in PHASES[r.name].tags
        )
        return sum(max(0.0, span_s) for span_s in spans_s) / DAY_S

    return {
        "craft": member.name,
        "launch_day": member.launch_s / DAY_S,
        "fate": fate.name,
        "fate_day": None if fate.since_s is None else fate.since_s / DAY_S,
        "why": (duty.ended or memory.failure) if duty else judge(mission).reason,
        "captures": len(mission.world.events.of_kind("capture")),
        "delta_v_m_s": state.propulsion.delta_v_m_s,
        "loaded_kg": loaded_kg(mission.setup.scenario),
        "refuelled_kg": dock.filled_kg + dock.ion_filled_kg if dock else 0.0,
        "left_kg": state.propulsion.propellant_kg + state.ion_thruster.propellant_kg,
        "ion_left_kg": state.ion_thruster.propellant_kg,
        "lowest_charge": state.power.lowest_charge,
        "spiral_days": days_in(Tag.LOW_THRUST),
        "close_days": days_in(Tag.PROXIMITY),
        "idle_days": days_in(Tag.STANDBY) + (end_s - last_s) / DAY_S * (fate.name == "moored"),
        "ground_answers": len(mission.craft.ground.waits_s),
        "ground_wait_h": sum(mission.craft.ground.waits_s) / HOUR_S,
        "approaches_drawn": (drawn := member.surrogate.drawn if member.surrogate else 0),
        "approaches_flown": sum(Tag.SEARCH in PHASES[record.name].tags for record in memory.phases) - drawn,
    }


def depot_rows(fleet: Fleet) -> list[Row]:
    return [
        {
            "depot": depot.name,
            "stored": len(depot.stored),
            "fill": len(depot.stored) / depot.storage_objects,
            "stored_kg": sum(fleet.world.target(each.target).mass_kg for each in depot.stored),
            "propellant_left_kg": depot.propellant.left_kg,
            "ion_propellant_left_kg": depot.ion_propellant.left_kg,
            "moored": len(depot.moored),
            "port_wait_h": queue_row(depot.name, [depot.ports], fleet.world.clock.now)["mean_wait_h"],
        }
        for depot in fleet.dispatcher.depots
    ]


def queue_row(name: str, facilities: Sequence[Facility], span_s: float) -> Row:
    """`load` is the share of the capacity that was in use. A user who was turned away tried again later."""
    tickets = [ticket for each in facilities for ticket in each.tickets]
    spans = [(t.asked_s, t.granted_s, t.ended_s or span_s) for t in tickets if t.granted_s is not None]
    asked_s, granted_s, ended_s = np.array(spans).reshape(-1, 3).T
    capacity = sum(each.capacity for each in facilities)
    return {
        "name": name,
        "capacity": capacity,
        "served": len(spans),
        "turned_away": len(tickets) - len(spans),
        "load": float((ended_s - granted_s).sum()) / max(capacity * span_s, 1.0),
        "mean_wait_h": float((granted_s - asked_s).sum()) / max(len(spans), 1) / HOUR_S,
        "longest_wait_h": float((granted_s - asked_s).max(initial=0.0)) / HOUR_S,
    }


def costs(fleet: Fleet, removed: int, net_removed: int) -> Row:
    unit = fleet.table.costs
    depots = len(fleet.dispatcher.depots)
    years = fleet.world.clock.now / YEAR_S
    launched_kg = depots * fleet.table.depots.mass_kg
    launched_kg += sum(member.mission.setup.scenario.craft.mass_kg for member in fleet.members)
    parts = {
        "craft": unit.craft * len(fleet.members),
        "depots": unit.depot * depots,
        "launch": unit.launch_per_kg * launched_kg,
        "stations": unit.station_per_year * len(fleet.stations) * years,
        "operators": unit.operator_per_year * fleet.operators.capacity * years,
    }
    total = sum(parts.values())
    return {
        "unit_costs": unit.model_dump(),
        "parts": parts,
        "total": total,
        "per_object": total / removed if total and removed else None,
        "per_net_object": total / net_removed if total and net_removed > 0 else None,
    }


def close_work_rows(fleet: Fleet) -> list[Row]:
    return [
        {
            "table": table.name,
            "craft": fleet.types[kind].setup.scenario.craft.name,
            "runs": len(table.trials),
            "reached": sum(trial.reached for trial in table.trials),
            **{
                purpose: {
                    "hours": table.mean(purpose, "time_s") / HOUR_S,
                    "delta_v_m_s": table.mean(purpose, "delta_v_m_s"),
                    "propellant_kg": table.mean(purpose, "propellant_kg"),
                }
                for purpose in ("fragment", "depot")
            },
        }
        for kind, table in fleet.tables.items()
    ]
