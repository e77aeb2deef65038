"""Making a run from a scenario: the world, the craft's hardware, its agent, and the processes of each."""

import math
from dataclasses import dataclass

from agents.craft import Craft
from agents.cubesat import fly_mission
from scenarios.assembly import assemble
from scenarios.first_orbit import first_state
from scenarios.loader import Setup
from scenarios.parts import Parts
from subsystems.gears.common import publish, read_housekeeping
from subsystems.port import CommandPort
from subsystems.recorder import Recorder
from subsystems.segment import Gear
from subsystems.vehicle import Vehicle
from twin.catalog.accuracy import Accuracy
from twin.constants import HOUR_S, YEAR_S
from twin.environment.environment import Environment, Models
from twin.noise import random_attitude, random_direction
from twin.surveillance import Surveillance
from twin.targets import Population
from twin.world import Forecasts, World


@dataclass(frozen=True)
class Mission:
    setup: Setup
    world: World
    surveillance: Surveillance
    vehicle: Vehicle
    craft: Craft

    def fly(self) -> None:
        """Run until the agent is done and whatever it released is down."""
        clock = self.world.clock
        clock.process(self.surveillance.run())
        clock.run(until=clock.process(fly_mission(self.craft, self.setup.procedure)))
        self.surveillance.task([])
        clock.run(until=clock.all_of(self.world.falling))


def build(setup: Setup) -> Mission:
    scenario, world = setup.scenario, _world(setup)
    name, simulation = scenario.craft.name, scenario.simulation
    state, datasheet = assemble(scenario.craft, scenario.seed)
    parts = Parts(scenario.seed, name)
    state.body.r_gcrf, state.body.v_gcrf = first_state(
        scenario.insertion, world, parts.draw("orbit"), setup.locate
    )
    state.computer.r_gcrf, state.computer.v_gcrf = state.body.r_gcrf, state.body.v_gcrf  # from the launcher
    tip_off = parts.draw("tip-off")
    state.rotation.attitude = random_attitude(tip_off)
    state.rotation.omega_body = random_direction(tip_off) * math.radians(scenario.insertion.tip_off_deg_s)
    state.disturbance_torques = scenario.environment.disturbance_torques
    read_housekeeping(state)
    publish(state)

    recorder = Recorder(rigid_every_s=simulation.rigid_sample_s, orbit_every_s=simulation.orbit_sample_s)
    vehicle = Vehicle(name, state, world, recorder, Gear[simulation.coarsest_gear.upper()])
    surveillance = Surveillance(world, scenario.surveillance.interval_h * HOUR_S)
    craft = Craft(
        name, CommandPort(vehicle, datasheet), surveillance, Forecasts(world.environment), world.events.add
    )
    return Mission(setup, world, surveillance, vehicle, craft)


def _world(setup: Setup) -> World:
    scenario = setup.scenario
    targets, errors = scenario.targets, scenario.surveillance
    models = Models(
        **scenario.environment.model_dump(exclude={"disturbance_torques"}),
        integrator=scenario.simulation.integrator,
        step_s=scenario.simulation.step_s,
        seed=scenario.seed if scenario.environment.solar_activity == "past-cycles" else 0,
    )
    slowest, fastest = map(math.radians, targets.tumble_deg_s)
    return World(
        Environment(setup.epoch_s, models),
        setup.catalog,
        scenario.seed,
        Population((targets.size_m[0], targets.size_m[1]), (slowest, fastest), targets.albedo),
        Accuracy(
            errors.radial_error_m,
            errors.along_track_error_m,
            errors.cross_track_error_m,
            errors.semi_major_axis_error_m,
            errors.decay_rate_error,
        ),
        scenario.mission.max_years * YEAR_S,
    )
