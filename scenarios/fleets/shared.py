"""What the craft of a fleet share: the world, the depots, the dispatcher, the stations and the operators."""

from dataclasses import replace
from functools import partial

import numpy as np

from agents.fleet.depot import Depot, Tank
from agents.fleet.dispatcher import Dispatcher
from agents.fleet.policies import POLICIES
from agents.planning.objects import Orbits
from scenarios.builders.mission_builder import make_world
from scenarios.fleets.fleet import Fleet
from scenarios.fleets.sectors import circles, place_depots, wanted_fragments, with_depots
from scenarios.fleets.types import craft_types, varied
from scenarios.loading.setup import Setup
from scenarios.schema.fleet import Depots, FleetSettings
from twin.astro.constants import DAY_S, HOUR_S
from twin.core.errors import InputError, suggest
from twin.core.facility import Facility
from twin.risk.traffic import traffic_around
from twin.world.surveillance import survey
from twin.world.world import World


def empty_fleet(setup: Setup, table: FleetSettings) -> Fleet:
    """A fleet with no craft yet."""
    stated = {
        "start.target": setup.scenario.start and setup.scenario.start.target,
        "commands": setup.scenario.commands,
        "attendance": setup.scenario.attendance,
    }
    for key, value in stated.items():
        if value:
            raise InputError(setup.locate(key), "this is for a single craft", "Remove it, or remove [fleet].")
    if table.policy not in POLICIES:
        remedy = suggest(table.policy, POLICIES)
        raise InputError(setup.locate("fleet.policy"), f"there is no policy {table.policy!r}", remedy)
    types = craft_types(setup, table)
    catalog = setup.catalog
    orbits = circles(*np.empty((3, 0)))
    serving = [kind for kind in types if kind.serves_depots]
    pool = wanted_fragments((serving or types)[0].setup, table)
    if serving:
        orbits = place_depots(pool, table.depots, sum(kind.launch.count for kind in serving), setup)
        catalog = with_depots(catalog, orbits, table.depots, setup.epoch_s)
    modelled = setup if table.physics.drift else varied(setup, {"environment.zonal_degree": 0})
    world = make_world(replace(modelled, catalog=catalog))
    ground = setup.scenario.ground
    dispatcher = Dispatcher(
        world.clock,
        world.events.add,
        POLICIES[table.policy],
        pool.fragments[np.arange(len(pool.fragments))],
        pool.band,
        _depots(world, table.depots, orbits),
        partial(survey, world),
        table.survey_days * DAY_S,
        setup.epoch_s,
        oblate=world.environment.models.zonal_degree >= 2,
        traffic=traffic_around(setup.catalog),
    )
    stations = [Facility(world.clock, each.name, each.antennas) for each in ground.in_use]
    operators = Facility(world.clock, "operators", ground.operators)
    return Fleet(setup, table, types, world, pool, orbits, dispatcher, stations, operators)


def _depots(world: World, table: Depots, orbits: Orbits) -> list[Depot]:
    """They are the last objects of the world's catalog."""
    count = len(orbits.raan_rad)
    names = [f"depot-{index + 1:0{max(2, len(str(count)))}}" for index in range(count)]
    return [
        Depot(
            index,
            name,
            int(world.catalog.id[index - count]),
            orbits.one(index),
            Facility(world.clock, name, table.ports),
            table.storage_objects,
            Tank(table.propellant_kg),
            Tank(table.ion_propellant_kg),
            table.refuel_below * table.refuel,
            table.unloading_h * HOUR_S,
        )
        for index, name in enumerate(names)
    ]
