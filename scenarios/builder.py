"""Making a run from a scenario: the world, the craft's hardware, its agent, and the processes of each."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import simpy

from agents.craft import Craft, Memory
from agents.cubesat import fly_mission
from agents.fdir.handler import FaultHandler
from agents.ground import Ground
from scenarios.assembly import assemble, missing_devices
from scenarios.berthing import known_bodies, park_stack
from scenarios.briefing import briefing
from scenarios.commanding import send_commands
from scenarios.faults import make_fault
from scenarios.first_orbit import first_state
from scenarios.ground_segment import make_radio
from scenarios.loader import Setup
from scenarios.parts import Parts
from scenarios.payloads import make_payloads
from scenarios.starting import begin_at
from subsystems.gears.common import publish, read_housekeeping
from subsystems.injection import Injector, parameter
from subsystems.mechanisms import Mechanisms
from subsystems.port import CommandPort
from subsystems.recorder import Recorder
from subsystems.segment import Gear
from subsystems.state import CraftState
from subsystems.vehicle import Vehicle
from twin.catalog.accuracy import Accuracy
from twin.constants import DAY_S, HOUR_S, YEAR_S
from twin.environment.environment import Environment, Models
from twin.errors import InputError
from twin.noise import random_attitude, random_direction
from twin.surveillance import Surveillance
from twin.targets import Population
from twin.world import Forecasts, World


@dataclass
class Mission:
    setup: Setup
    world: World
    surveillance: Surveillance
    vehicle: Vehicle
    mechanisms: Mechanisms
    injector: Injector
    craft: Craft

    def fly(self, at_boundary: Callable[[str], None] | None = None) -> None:
        """Run until the agent is done and what it released is down."""
        self.world.clock.run(until=self.launch(at_boundary))
        self.wind_up()

    def launch(self, at_boundary: Callable[[str], None] | None = None) -> simpy.Process:
        """Start every process from its data. Returns the agent's."""
        clock = self.world.clock
        for part in self.world, self.vehicle, self.mechanisms, self.injector:
            part.start()
        clock.process(self.surveillance.run())
        clock.process(send_commands(self))
        return clock.process(fly_mission(self.craft, self.setup.procedure, at_boundary))

    def wind_up(self) -> None:
        self.world.clock.run(until=self.stand_down())

    def stand_down(self) -> simpy.Event:
        """The agent is done. The event fires when what it released is down."""
        self.surveillance.task([])
        self.injector.stop()
        return self.world.clock.all_of(self.world.falling)

    def add_faults(self, setup: Setup) -> None:
        """Take on a setup that differs from this one's only by faults added at the end of its list."""
        self.setup, faults = setup, self.injector.faults
        for number, table in list(enumerate(setup.scenario.faults))[len(faults) :]:
            faults.append(make_fault(table, setup.scenario.seed, number))
            for path in faults[-1].mode.writes:
                try:
                    parameter(self.vehicle, path.format(unit=table.unit))
                except (AttributeError, IndexError):
                    remedy = "Name a field of the craft's state, as the built-in modes do."
                    raise InputError(table.mode, f"there is no parameter {path!r}", remedy) from None


def build(setup: Setup) -> Mission:
    """The scenario's craft, alone in its world."""
    mission = equip(setup, make_world(setup), make_recorder(setup))
    begin_at(mission)
    return mission


def make_recorder(setup: Setup) -> Recorder:
    simulation = setup.scenario.simulation
    return Recorder(rigid_every_s=simulation.rigid_sample_s, orbit_every_s=simulation.orbit_sample_s)


def equip(setup: Setup, world: World, recorder: Recorder, launch_s: float = 0.0) -> Mission:
    """One craft with its agent, to be released at a whole second."""
    scenario = setup.scenario
    name, simulation, note = scenario.craft.name, scenario.simulation, world.events.add
    state, datasheet = assemble(scenario.craft, scenario.seed)
    state.time_s, state.tick = launch_s, round(launch_s * state.computer.ticks_per_second)
    state.thermal.time_s = state.hinges.time_s = launch_s
    _release(state, setup, world)
    park_stack(world, scenario.craft, state)

    vehicle = Vehicle(name, state, world, recorder, Gear[simulation.coarsest_gear.upper()])
    mechanisms, injector = Mechanisms(vehicle), Injector(vehicle)
    vehicle.cycle_power, vehicle.payloads = injector.restart, make_payloads(setup)
    port = CommandPort(vehicle, datasheet, injector, mechanisms)
    surveillance = Surveillance(
        world, scenario.surveillance.interval_h * HOUR_S, vehicle.is_reachable, launch_s
    )
    ground = Ground(world.clock, port, scenario.ground.operator_delay_h * HOUR_S, note)
    memory = Memory(wanted=scenario.mission.captures, lost_devices=missing_devices(scenario.craft))
    almanac, handler = Forecasts(world.environment), FaultHandler(scenario.fault_handling)
    craft = Craft(name, port, surveillance, almanac, ground, handler, note, memory)
    memory.notes["brief"] = briefing(scenario, craft, world.environment, state.body.r_gcrf, state.body.v_gcrf)
    mission = Mission(setup, world, surveillance, vehicle, mechanisms, injector, craft)
    mission.add_faults(setup)
    return mission


def _release(state: CraftState, setup: Setup, world: World) -> None:
    """Put the craft where the deployer leaves it."""
    scenario, handling = setup.scenario, setup.scenario.fault_handling
    parts = Parts(scenario.seed, scenario.craft.name)
    r_gcrf, v_gcrf = first_state(scenario.insertion, world, parts.draw("orbit"), setup.locate, state.time_s)
    state.body.r_gcrf = state.computer.r_gcrf = r_gcrf  # the launcher tells the computer
    state.body.v_gcrf = state.computer.v_gcrf = v_gcrf
    tip_off = parts.draw("tip-off")
    state.rotation.attitude = random_attitude(tip_off)
    state.rotation.omega_body = random_direction(tip_off) * math.radians(scenario.insertion.tip_off_deg_s)
    state.disturbance_torques = scenario.environment.disturbance_torques
    state.radio = make_radio(scenario.craft.radio, scenario.ground)
    state.radio.last_contact_s = state.time_s
    if handling.enabled:
        state.timers.watchdog_s, state.timers.dead_man_s = handling.watchdog_s, handling.dead_man_days * DAY_S
    read_housekeeping(state)
    publish(state)


def make_world(setup: Setup) -> World:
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
        Population(
            (targets.size_m[0], targets.size_m[1]),
            (slowest, fastest),
            targets.albedo,
            known_bodies(targets.bodies, scenario.craft),
        ),
        Accuracy(
            errors.radial_error_m,
            errors.along_track_error_m,
            errors.cross_track_error_m,
            errors.semi_major_axis_error_m,
            errors.decay_rate_error,
        ),
        scenario.mission.max_years * YEAR_S,
    )
