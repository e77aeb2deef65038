"""Making a fleet from a scenario. Each craft is built as it would be alone, and then joined to what is shared."""

import math
from collections import Counter
from dataclasses import replace

from agents.fleet.depot import Depot
from agents.fleet.duty import Duty
from agents.fleet.situation import angles_rad, drifted
from agents.ground import Ground
from agents.planning.objects import Orbits
from agents.procedures.spirals import fixed_orbit
from scenarios.builders.mission_builder import equip, make_recorder
from scenarios.fleets.faults import faults_by_craft, named
from scenarios.fleets.fleet import CraftWorld, Fleet, Member
from scenarios.fleets.placement import releases
from scenarios.fleets.shared import empty_fleet
from scenarios.fleets.surrogate_trials import TrialSite
from scenarios.loading.setup import Setup
from subsystems.interface.docking import PortSettings
from subsystems.propulsion.ion_thruster import ION_THRUSTER
from subsystems.propulsion.settings import PROPULSION
from subsystems.vehicle.docking import DockingPort
from subsystems.vehicle.shared_link import SharedLink
from twin.astro.constants import EARTH_RADIUS_M, HOUR_S, YEAR_S
from twin.core.errors import InputError

_CLOSE_WORK_DAYS = 3.0
"""The days that planning allows for close-range work, for a chaser with no surrogate table."""


def build_fleet(setup: Setup) -> Fleet:
    if (table := setup.scenario.fleet) is None:
        raise InputError(
            setup.locate("fleet"), "this is missing", "Add it, as `netsail init constellation` shows."
        )
    fleet = empty_fleet(setup, table)
    kinds = [kind.setup for kind in fleet.types]
    oblate = fleet.dispatcher.oblate
    placed = [
        (n, each)
        for n, kind in enumerate(fleet.types)
        for each in releases(kind, fleet.pool, oblate, setup.locate)
    ]
    launches = dict(zip(_numbered([kinds[n].scenario.craft.name for n, _ in placed]), placed, strict=True))
    faults = faults_by_craft(
        setup, {name: (kinds[n], r.time_s) for name, (n, r) in launches.items()}, table.physics.failures
    )
    in_full = _flown_in_full(fleet, list(launches))
    recorders = list(map(make_recorder, kinds))
    ids = frozenset(depot.id for depot in fleet.dispatcher.depots)
    for name, (kind, release) in launches.items():
        scenario = kinds[kind].scenario
        world = CraftWorld(fleet.world, ids)
        own = {
            "craft": scenario.craft.model_copy(update={"name": name}),
            "insertion": release.insertion,
            "faults": faults[name],
        }
        mission = equip(
            replace(kinds[kind], scenario=scenario.model_copy(update=own)),
            world,
            recorders[kind],
            release.time_s,
        )
        link = SharedLink(mission.vehicle, fleet.stations, setup.scenario.ground.session_s)
        member = Member(mission, kind, release.time_s, link)
        _connect(fleet, member)
        if fleet.types[kind].serves_depots:
            member.in_full = name in in_full
            mission.surveillance.on_task = world.forget_depots
            _enlist(fleet, member, _home(fleet, member))
        fleet.members.append(member)
    fleet.sites = _sites(fleet)
    return fleet


def _numbered(stems: list[str]) -> list[str]:
    totals = Counter(stems)
    seen = Counter[str]()
    names = []
    for stem in stems:
        seen[stem] += 1
        names.append(f"{stem}-{seen[stem]:0{max(2, len(str(totals[stem])))}}")
    return names


def _flown_in_full(fleet: Fleet, names: list[str]) -> set[str]:
    where = fleet.setup.locate("fleet.in_full")
    if fleet.table.in_full and not fleet.dispatcher.oblate:
        remedy = "Leave it empty, or keep the drift."
        raise InputError(where, "close-range navigation cannot work about a round Earth", remedy)
    return {name for pattern in fleet.table.in_full for name in named(pattern, names, where)}


def _connect(fleet: Fleet, member: Member) -> None:
    mission = member.mission
    ground = fleet.setup.scenario.ground
    link = member.link
    note = mission.world.events.add_on_ground
    mission.craft.ground = Ground(
        fleet.world.clock, link, ground.operator_delay_h * HOUR_S, note, fleet.operators
    )
    if not fleet.table.physics.eclipses:
        mission.vehicle.state.ion_thruster.power_w = 0.0


def _home(fleet: Fleet, member: Member) -> Depot:
    """A chaser's home depot: its sector's if it was placed by sector, or else the nearest in plane at its launch."""
    launch = fleet.types[member.type].launch
    dispatcher = fleet.dispatcher
    if (
        launch.placement == "density"
        and launch.count == len(dispatcher.depots)
        and not fleet.table.depots.orbits
    ):
        return dispatcher.depots[sum(each.type == member.type for each in fleet.members)]
    own = Orbits.of(fixed_orbit(member.mission.craft, dispatcher.oblate))
    return dispatcher.depots[
        int(angles_rad(own, drifted(fleet.depot_orbits, member.launch_s, dispatcher.oblate)).argmin())
    ]


def _enlist(fleet: Fleet, member: Member, home: Depot) -> None:
    mission = member.mission
    table = fleet.table
    world = fleet.world
    blueprint = mission.setup.blueprint()
    member.dock = DockingPort(
        mission.vehicle,
        table.depots.reach_m,
        mission.setup.procedure.settings_of(PortSettings),
        lambda id, at_s: world.target(id).body_at(at_s),
    )
    mission.craft.duty = Duty(
        member.name,
        fleet.dispatcher,
        member.dock,
        home,
        life_end_s=min(world.end_s, member.launch_s + (table.life_years or math.inf) * YEAR_S),
        full_kg=(blueprint[PROPULSION].propellant_kg, blueprint[ION_THRUSTER.table].propellant_kg),
        close_work_days=_CLOSE_WORK_DAYS,
    )


def _sites(fleet: Fleet) -> dict[int, TrialSite]:
    """The site of the surrogate trials, for each type of craft that needs a surrogate table.

    The orbit is the depots' mean, rounded so that one table serves many catalogs and fleet sizes.
    """
    depots = fleet.depot_orbits
    return {
        kind: TrialSite(
            fleet.types[kind].setup,
            max(300.0, 100.0 * round((depots.semi_major_axis_m.mean() - EARTH_RADIUS_M) / 100e3)),
            10.0 * round(math.degrees(depots.inclination_rad.mean()) / 10),
            fleet.table.depots.size_m,
            fleet.table.depots.mass_kg,
        )
        for kind in sorted({member.type for member in fleet.members if not member.in_full})
        if "loop_capture" in fleet.types[kind].setup.scenario.mission.phases
    }
