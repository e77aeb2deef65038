"""Making a run from a scenario: the world, the craft's hardware, its agent, and the processes of each."""

import math

from agents.craft import Craft, Memory
from agents.fdir.handler import FaultHandler
from agents.fdir.settings import FaultHandling
from agents.ground import Ground
from agents.phases.in_orbit.passivation import PassivationSettings
from agents.procedures.operating.checks import CheckedSettings
from scenarios.builders.best_node import with_best_node
from scenarios.builders.briefing import briefing
from scenarios.builders.collision_watch import CollisionWatch
from scenarios.builders.first_orbit import first_state
from scenarios.builders.kit_stack import known_bodies, park_stack
from scenarios.builders.lookout import Lookout
from scenarios.builders.mission import Mission
from scenarios.builders.start import begin_at
from scenarios.loading.setup import Setup
from subsystems.capture.net import NET
from subsystems.device import Blueprint
from subsystems.disposal.kits import KIT
from subsystems.dynamics.every_step import publish
from subsystems.dynamics.housekeeping import read_housekeeping
from subsystems.dynamics.leg import expect_legs
from subsystems.interface.segment import Fidelity
from subsystems.spacecraft.assembly import assemble, make_payloads
from subsystems.spacecraft.recorder import Recorder
from subsystems.spacecraft.state import CraftState, relocate
from subsystems.spacecraft.user_devices import USER_DEVICES
from subsystems.vehicle.command_port import CommandPort
from subsystems.vehicle.deployments import Deployments
from subsystems.vehicle.device_processes import DeviceProcesses
from subsystems.vehicle.fault_injector import Injector
from subsystems.vehicle.throws import Throws
from subsystems.vehicle.vehicle import Vehicle
from twin.astro.constants import DAY_S, HOUR_S, YEAR_S
from twin.core.errors import InputError
from twin.environment.environment import Environment
from twin.geometry.random_vectors import random_attitude, random_direction
from twin.world.surveillance import Surveillance
from twin.world.targets import Population
from twin.world.world import Forecasts, World


def build(setup: Setup) -> Mission:
    """The scenario's craft, alone in its world."""
    setup, notices = with_best_node(setup, equip_alone)
    mission = equip_alone(setup)
    mission.assumptions += notices
    begin_at(mission)
    if any(isinstance(table, PassivationSettings) for _, table in setup.procedure.steps[: setup.first_step]):
        _begin_passivated(mission)
    return mission


def _begin_passivated(mission: Mission) -> None:
    state = mission.vehicle.state
    state.body.mass_kg -= state.propulsion.propellant_kg + state.ion_thruster.propellant_kg
    state.propulsion.propellant_kg = state.ion_thruster.propellant_kg = 0.0
    mission.craft.memory.crippled = True
    mission.craft.bus.passivate(state.power.capacity_j)


def equip_alone(setup: Setup) -> Mission:
    return equip(setup, make_world(setup), make_recorder(setup))


def make_recorder(setup: Setup) -> Recorder:
    simulation = setup.scenario.simulation
    return Recorder(six_dof_every_s=simulation.six_dof_sample_s, cowell_every_s=simulation.cowell_sample_s)


def equip(setup: Setup, world: World, recorder: Recorder, launch_s: float = 0.0) -> Mission:
    """One craft with its agent, to be released at a whole second."""
    scenario = setup.scenario
    name = scenario.craft.name
    simulation = scenario.simulation
    blueprint = setup.blueprint()
    state, datasheet = assemble(blueprint)
    state.time_s, state.tick = launch_s, round(launch_s * state.computer.ticks_per_second)
    state.thermal.time_s = state.hinges.time_s = launch_s
    expect_legs(state, recorder, world.environment)
    _release(state, setup, blueprint, world)
    park_stack(world, blueprint[KIT.table], state)

    by_table = (simulation.throws or ("table" if scenario.fleet else "mesh")) == "table"
    throws = Throws(blueprint[NET.table].design, by_table)
    vehicle = Vehicle(name, state, world, recorder, throws, Fidelity[simulation.coarsest_fidelity.upper()])
    deployments = Deployments(vehicle)
    injector = Injector(vehicle)
    vehicle.cycle_power, vehicle.payloads = injector.restart, make_payloads(blueprint)
    devices = DeviceProcesses(vehicle, blueprint)
    stations = [station.name for station in scenario.ground.in_use]
    port = CommandPort(vehicle, datasheet, injector, deployments, devices, stations)
    service = scenario.surveillance
    surveillance = Surveillance(
        world, service.interval_h * HOUR_S, service.delay_h * HOUR_S, vehicle, launch_s
    )
    ground = Ground(world.clock, port, scenario.ground.operator_delay_h * HOUR_S, world.events.add_on_ground)
    absent = {name for name, device in datasheet.devices.items() if not device.fitted}
    memory = Memory(wanted=scenario.mission.captures, lost_devices=absent)
    memory.settings = {phase.name: settings for phase, settings in setup.procedure.steps}
    almanac = Forecasts(world.environment, state.tether.copy())
    handler = FaultHandler(_with_monitors_of(devices, scenario.fault_handling))
    craft = Craft(name, port, surveillance, almanac, ground, handler, world.events.add_aboard, memory)
    memory.notes["brief"] = briefing(setup, craft, world.environment, state.body.r_gcrf, state.body.v_gcrf)
    watch = CollisionWatch(Lookout(setup, world, vehicle), craft, launch_s)
    mission = Mission(setup, world, surveillance, vehicle, deployments, injector, craft, devices, watch)
    mission.add_faults(setup)
    _check_phases(setup, craft)
    return mission


def _with_monitors_of(devices: DeviceProcesses, handling: FaultHandling) -> FaultHandling:
    declared = {key: each for name in devices.names for key, each in USER_DEVICES[name].monitors.items()}
    return handling.model_copy(update={"monitors": declared | handling.monitors}) if declared else handling


def _check_phases(setup: Setup, craft: Craft) -> None:
    """Some settings can be judged only beside the craft that is to fly them."""
    for phase, settings in setup.procedure.steps:
        if isinstance(settings, CheckedSettings):
            for key, problem, remedy in settings.objections(craft):
                raise InputError(setup.locate(key or f"phases.{phase.name}"), problem, remedy)


def _release(state: CraftState, setup: Setup, blueprint: Blueprint, world: World) -> None:
    """Put the craft where the deployer leaves it."""
    scenario = setup.scenario
    handling = setup.scenario.fault_handling
    r_gcrf, v_gcrf = first_state(
        scenario.insertion, world, blueprint.draw("orbit"), setup.locate, state.time_s
    )
    relocate(state, r_gcrf, v_gcrf)
    tip_off = blueprint.draw("tip-off")
    state.rotation.attitude = random_attitude(tip_off)
    state.rotation.omega_body = random_direction(tip_off) * math.radians(scenario.insertion.tip_off_deg_s)
    state.disturbance_torques = scenario.environment.disturbance_torques
    state.radio.last_contact_s = state.time_s
    if handling.enabled:
        state.timers.watchdog_s = handling.watchdog_s
        state.timers.dead_man_s = handling.dead_man_days * DAY_S
    read_housekeeping(state, True)
    publish(state)


def make_world(setup: Setup) -> World:
    scenario = setup.scenario
    targets = scenario.targets
    slowest, fastest = map(math.radians, targets.tumble_deg_s)
    return World(
        Environment(setup.epoch_s, setup.models),
        setup.catalog,
        scenario.seed,
        Population(
            setup.fragments_m,
            (slowest, fastest),
            targets.albedo,
            known_bodies(targets.bodies, KIT.table.of(scenario)),
        ),
        scenario.surveillance.accuracy,
        scenario.mission.max_years * YEAR_S,
    )
