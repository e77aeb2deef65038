"""A fleet in flight: many missions on one clock, with the depots, the ground and the dispatcher that they share."""

from collections.abc import Callable
from copy import copy
from dataclasses import dataclass, field, replace

from agents.fleet.dispatcher import Dispatcher
from agents.planning.objects import Orbits
from agents.procedures.target_choice import itinerary_of
from scenarios.builders.mission import Mission
from scenarios.builders.start import begin_at
from scenarios.fleets.sectors import Pool
from scenarios.fleets.surrogate import Surrogate
from scenarios.fleets.surrogate_table import SurrogateTable, surrogate_table
from scenarios.fleets.surrogate_trials import TrialSite
from scenarios.fleets.types import CraftType
from scenarios.loading.setup import Setup
from scenarios.schema.fleet import FleetSettings
from subsystems.interface.bus import Process
from subsystems.vehicle.docking import DockingPort
from subsystems.vehicle.shared_link import SharedLink
from twin.astro.constants import DAY_S, HOUR_S
from twin.core.facility import Facility
from twin.world.targets import Target
from twin.world.world import World


class CraftWorld(World):
    """The shared world as one craft has it, with its own event log and its own tasked objects.

    Several chasers may close in on one depot at once, so each has a copy of it for its kernels to move.
    """

    def __init__(self, shared: World, depots: frozenset[int]) -> None:
        parts = shared.environment, shared.catalog, shared.seed, shared.population, shared.accuracy
        super().__init__(*parts, shared.end_s, shared.clock)
        self._shared = shared
        self._depots = depots

    def target(self, id: int) -> Target:
        if id not in self._shared.catalog:  # the craft's own, such as a stack of kits
            return super().target(id)
        if id not in self._depots:
            return self._shared.target(id)
        if id not in self._targets:
            self._targets[id] = copy(self._shared.target(id))
        return self._targets[id]

    def forget_depots(self, but: list[int]) -> None:
        self._targets = {id: each for id, each in self._targets.items() if id in but or not each.is_free}


@dataclass
class Member:
    mission: Mission
    type: int
    launch_s: float
    link: SharedLink
    dock: DockingPort | None = None
    in_full: bool = True
    surrogate: Surrogate | None = None
    done: bool = False
    given_up: bool = False

    @property
    def name(self) -> str:
        return self.mission.craft.name


@dataclass
class Fleet:
    setup: Setup
    table: FleetSettings
    types: list[CraftType]
    world: World
    pool: Pool
    depot_orbits: Orbits
    """At the epoch."""
    dispatcher: Dispatcher
    stations: list[Facility]
    operators: Facility
    members: list[Member] = field(default_factory=list)
    sites: dict[int, TrialSite] = field(default_factory=dict)
    """By type of craft, for those that draw on a table of close-range work."""
    tables: dict[int, SurrogateTable] = field(default_factory=dict)

    def fly(
        self, on_build: Callable[[int], None] | None = None, on_day: Callable[[float], None] | None = None
    ) -> None:
        clock = self.world.clock
        runs = self.table.table_runs
        self.tables = {kind: surrogate_table(place, runs, on_build) for kind, place in self.sites.items()}
        for member in self.members:
            (self._hand_table if member.mission.craft.duty else self._share_targets)(member)
        clock.process(self._call_roll(on_day))
        clock.run(until=clock.all_of([clock.process(self._live(member)) for member in self.members]))

    def _hand_table(self, member: Member) -> None:
        mission = member.mission
        duty = member.mission.craft.duty
        if duty and (table := self.tables.get(member.type)):
            duty.close_work_days = (table.mean("fragment", "time_s") + table.mean("depot", "time_s")) / DAY_S
            if not member.in_full:
                member.surrogate = Surrogate(mission, table, minds_faults=self.dispatcher.oblate)
                mission.setup = replace(mission.setup, procedure=member.surrogate.procedure())

    def _share_targets(self, member: Member) -> None:
        """A craft that chooses for itself claims what it has surveillance follow, and passes over others' claims."""
        craft = member.mission.craft
        dispatcher = self.dispatcher
        held: set[int] = set()
        itinerary = itinerary_of(craft)
        itinerary.begun = member.launch_s > 0  # a tour planned for the epoch would be out of date

        def watch(target: int, claimant: str | None) -> None:
            if claimant is None:
                itinerary.unfit.pop(target, None)
            elif claimant != craft.name:
                itinerary.unfit[target] = f"is claimed by {claimant}"

        def claim(ids: list[int]) -> None:
            for id in sorted(held - {*ids, *craft.memory.captured, craft.memory.target}):
                held.discard(id)
                dispatcher.release(id, craft.name)
            held.update(ids)
            for id in ids:
                dispatcher.claim(id, craft.name)

        dispatcher.watchers.append(watch)
        member.mission.surveillance.on_task = claim

    def _live(self, member: Member) -> Process[None]:
        mission = member.mission
        duty = member.mission.craft.duty
        yield self.world.clock.timeout(member.launch_s)
        begin_at(mission)
        every_h = self.setup.scenario.ground.routine_contact_h
        if every_h:
            self.world.clock.process(member.link.keep_in_touch(every_h * HOUR_S, lambda: not member.done))
        yield mission.launch()
        yield mission.stand_down()
        member.done = True
        if not (mission.vehicle.out_of_time or (duty and duty.moored_s is not None)):
            _withdraw(member, mission.craft.memory.failure or "it was destroyed")

    def _call_roll(self, on_day: Callable[[float], None] | None) -> Process[None]:
        """A chaser whose computer is down says nothing. After some days of that, the fleet gives it up."""
        clock = self.world.clock
        patience_s = self.table.lost_after_days * DAY_S
        while True:
            yield clock.timeout(DAY_S)
            for member in self.members:
                silent_s = clock.now - member.mission.vehicle.state.timers.down_since_s
                if silent_s > patience_s and not (member.done or member.given_up):
                    text = f"{member.name} has fallen silent, and is given up"
                    self.world.events.add(clock.now, "fleet", "given_up", text, craft=member.name)
                    member.given_up = True
                    _withdraw(member, "it fell silent")
            if on_day:
                on_day(clock.now / DAY_S)


def _withdraw(member: Member, why: str) -> None:
    craft = member.mission.craft
    if craft.duty:
        craft.duty.withdraw(why, craft.memory.captured)
    else:
        craft.memory.target = None
        member.mission.surveillance.task([])
