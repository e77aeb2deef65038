"""Forks of a run. At a phase boundary every process can restart from plain data, so the start is flown once."""

import copy

import simpy

from scenarios.builders.mission import Mission
from scenarios.builders.mission_builder import build
from scenarios.loading.setup import Setup
from twin.core.errors import InputError, suggest


class Nominal:
    """A flown run, with a copy of everything as it stood at the first start of each phase."""

    def __init__(self, setup: Setup) -> None:
        self.mission = build(setup)
        self._forks: dict[str, Mission] = {}
        self.mission.fly(self._keep)
        self.phases: dict[str, tuple[float, float]] = {}
        for record in self.mission.craft.memory.phases:
            self.phases.setdefault(record.name, (record.start_s, record.end_s or record.start_s))

    def fork(self, setup: Setup, phase: str) -> Mission:
        """The run from this phase on, unflown. The setup may add faults that start in that phase or later."""
        if phase not in self._forks:
            raise InputError(phase, "the nominal run does not reach this phase", suggest(phase, self._forks))
        mission = _copied(self._forks[phase])
        mission.add_faults(setup)
        return mission

    def _keep(self, phase: str) -> None:
        if phase not in self._forks:
            self._forks[phase] = _copied(self.mission)


def _copied(mission: Mission) -> Mission:
    """A deep copy on a new clock with nothing scheduled. What never changes in flight is shared."""
    world, vehicle = mission.world, mission.vehicle
    shared = (
        mission.setup,
        world.environment,
        world.catalog,
        mission.setup.procedure.fault_handling,
        vehicle.recorder,
    )
    replacements: dict[int, object] = {id(each): each for each in shared}
    replacements[id(world.clock)] = simpy.Environment(world.clock.now)
    replacements |= {
        id(waiting): [] for waiting in (world.falling, world.events.listeners, vehicle.tripwires)
    }
    return copy.deepcopy(mission, replacements)
