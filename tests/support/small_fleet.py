"""Small fleets on the synthetic cloud, released beside their depot, and what must hold of every fleet."""

import json
from collections import Counter
from typing import NamedTuple

import numpy as np
import pytest

from netsail.fleets.result import FleetRun
from scenarios.fleets.builder import build_fleet
from scenarios.fleets.fleet import Fleet
from scenarios.loading.loader import load
from twin.astro.constants import DAY_S, YEAR_S

DEPOT = {"altitude_km": 800, "inclination_deg": 98.8, "raan_deg": 100}
QUICK = {"fleet.physics.failures": False, "fleet.table_runs": 3, "fleet.survey_days": 1000}


class Flown(NamedTuple):
    fleet: Fleet
    run: FleetRun

    def events(self, kind, craft=None):
        table = self.run.events
        return table[(table["kind"] == kind) & ((table["craft"] == craft) | (craft is None))]


def small(count, changes=None, days=70):
    beside = {
        "fleet.placement": "walker",
        "fleet.planes": 1,
        "fleet.depots.orbits": [DEPOT],
        "insertion": DEPOT,
    }
    return (
        QUICK | beside | {"fleet.count": count, "mission.max_years": days * DAY_S / YEAR_S} | (changes or {})
    )


def flown(count, changes=None, faults=(), days=70, seed=0):
    fleet = build_fleet(
        load("constellation", seed=seed, overrides=small(count, changes, days), faults=faults)
    )
    fleet.fly()
    return Flown(fleet, FleetRun.of_fleet(fleet))


def check_places(fleet):
    """From the truth alone: a fragment is in orbit, or else in exactly one hold, store or fall."""
    states = [member.mission.vehicle.state for member in fleet.members]
    held = Counter(each.target for depot in fleet.dispatcher.depots for each in depot.stored)
    held.update(state.cargo.id for state in states if state.cargo.present)
    held.update(id for member in fleet.members for id in member.mission.world.falls)
    looked_at = fleet.world._targets
    assert held == {id: 1 for id, target in looked_at.items() if target.captured}


def check_claims(run):
    """Nobody claims what another has, and nobody catches what it has not claimed."""
    holders = {}
    events = run.events[run.events["kind"].isin(["claim", "claim_released", "capture"])]
    for kind, craft, details in zip(events["kind"], events["craft"], events["details"], strict=True):
        target = json.loads(details)["target"]
        assert holders.get(target) == (None if kind == "claim" else craft)
        holders[target] = None if kind == "claim_released" else craft


def check_propellant(fleet):
    """What the depots gave, the chasers got. What left the tanks left the craft, and bought the ΔV flown."""
    for tank, filled in ("propellant", "filled_kg"), ("ion_propellant", "ion_filled_kg"):
        tanks = [getattr(depot, tank) for depot in fleet.dispatcher.depots]
        assert all(each.left_kg >= -1e-12 for each in tanks)
        assert sum(each.given_kg for each in tanks) == pytest.approx(
            sum(getattr(m.dock, filled) for m in fleet.members)
        )
    for member in fleet.members:
        state, drawn = member.mission.vehicle.state, member.mission.setup.scenario.craft
        left_kg = np.array([state.propulsion.propellant_kg, state.ion_thruster.propellant_kg])
        loaded_kg = np.array([drawn.propulsion.propellant_kg, drawn.ion_thruster.propellant_kg])
        used_kg = loaded_kg + np.array([member.dock.filled_kg, member.dock.ion_filled_kg]) - left_kg
        assert (left_kg >= 0).all() and (used_kg >= -1e-12).all()
        dry_kg = state.body.mass_kg - left_kg.sum() - state.cargo.present * state.cargo.mass_kg
        assert dry_kg == pytest.approx(drawn.mass_kg - loaded_kg.sum(), abs=1e-9)
        if not any(fault.mode.name == "tank.leak" for fault in member.mission.injector.faults):
            impulses_s = [
                drawn.propulsion.translation.specific_impulse_s,
                drawn.ion_thruster.specific_impulse_s,
            ]
            masses_kg = member.mission.vehicle.archive.table()["mass_kg"]
            impulse_n_s = used_kg @ impulses_s * 9.80665
            assert 0.9 * impulse_n_s / masses_kg.max() <= state.propulsion.delta_v_m_s + 1e-9
            assert state.propulsion.delta_v_m_s <= 1.01 * impulse_n_s / masses_kg.min() + 1e-9


def check_capacities(flight):
    """Of each queue by its tickets, of each store, and of the ports again by the chasers' own logs."""
    served = flight.run.table("queues").dropna(subset="granted_s").fillna({"ended_s": np.inf})
    for _, rows in served.groupby("facility"):
        assert most_at_once(rows["granted_s"], rows["ended_s"]) <= rows["capacity"].iloc[0]
    table, timeline = flight.fleet.table.depots, flight.run.table("timeline")
    assert all(len(depot.stored) <= table.storage_objects for depot in flight.fleet.dispatcher.depots)
    failed = [member.name for member in flight.fleet.members if member.given_up]
    berthed = timeline[(timeline["phase"] == "docking") & ~timeline["craft"].isin(failed)]
    assert most_at_once(berthed["start_s"], berthed["end_s"]) <= table.ports * len(
        flight.fleet.dispatcher.depots
    )


def most_at_once(starts, ends):
    steps = sorted([(time_s, 1) for time_s in starts] + [(time_s, -1) for time_s in ends])
    return max(np.cumsum([step for _, step in steps]), default=0)


def check_all(flight):
    check_places(flight.fleet)
    check_claims(flight.run)
    check_propellant(flight.fleet)
    check_capacities(flight)
