"""One craft in its world, with the processes that fly it, break it and command it."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field

import simpy

from agents.craft import Craft
from agents.executive.sequencer import fly_mission
from scenarios.builders.collision_watch import CollisionWatch
from scenarios.loading.setup import Setup
from scenarios.schema.faults import FaultSettings
from scenarios.schema.start import Command
from subsystems.interface.bus import Process
from subsystems.interface.segment import Above, Fidelity
from subsystems.spacecraft.inventory import MODES
from subsystems.vehicle.deployments import Deployments
from subsystems.vehicle.device_processes import DeviceProcesses
from subsystems.vehicle.fault_injector import Fault, Injector, parameter
from subsystems.vehicle.vehicle import Vehicle
from twin.astro.constants import DAY_S
from twin.core.errors import InputError
from twin.core.noise import generator
from twin.core.notices import Notice
from twin.world.surveillance import Surveillance
from twin.world.world import World


@dataclass
class Mission:
    setup: Setup
    world: World
    surveillance: Surveillance
    vehicle: Vehicle
    deployments: Deployments
    injector: Injector
    craft: Craft
    devices: DeviceProcesses
    watch: CollisionWatch
    assumptions: list[Notice] = field(default_factory=list)
    """What was assumed in order to start partway."""

    def fly(self, at_boundary: Callable[[str], None] | None = None) -> None:
        """Run until the agent is done and what it released is down."""
        self.world.clock.run(until=self.launch(at_boundary))
        self.wind_up()

    def launch(self, at_boundary: Callable[[str], None] | None = None) -> simpy.Process:
        """Start every process from its data. Returns the agent's."""
        clock = self.world.clock
        for part in self.world, self.vehicle, self.deployments, self.injector, self.watch:
            part.start()
        clock.process(self.surveillance.run())
        clock.process(self._send_commands())
        self.attend()

        def cross_boundary(phase: str) -> None:
            self.devices.stop()  # a fork could not copy them, so they start afresh in every run
            if at_boundary:
                at_boundary(phase)

        return clock.process(fly_mission(self.craft, self.setup.procedure, cross_boundary))

    def wind_up(self) -> None:
        self.world.clock.run(until=self.stand_down())

    def stand_down(self) -> simpy.Event:
        """The agent is done. The event fires when what it released is down."""
        self.surveillance.task([])
        self.injector.stop()
        self.watch.stop()
        self.devices.stop()
        return self.world.clock.all_of(self.world.falling)

    def add_faults(self, setup: Setup) -> None:
        """Take on a setup that differs from this one's only by faults added at the end of its list."""
        self.setup = setup
        faults = self.injector.faults
        for number, table in list(enumerate(setup.scenario.faults))[len(faults) :]:
            faults.append(make_fault(table, setup.scenario.seed, number))
            for path in faults[-1].mode.writes:
                try:
                    parameter(self.vehicle, path.format(unit=table.unit))
                except (AttributeError, IndexError):
                    remedy = "Name a field of the craft's state: `netsail faults --fields` lists them."
                    raise InputError(table.mode, f"there is no parameter {path!r}", remedy) from None

    def attend(self) -> None:
        """Leave the craft's requests to people, as long as the scenario says. Call it again if that is cut short."""
        attendance = self.setup.scenario.attendance
        if attendance and attendance.until_s >= self.world.clock.now:
            self.craft.ground.attended = True
            self.vehicle.coarsest = min(self.vehicle.coarsest, Fidelity.COWELL)
            self.world.clock.process(self._hand_over(attendance.until_s))

    def _hand_over(self, time_s: float) -> Process[None]:
        yield self.world.clock.timeout(time_s - self.world.clock.now)
        self.vehicle.present()
        self.vehicle.coarsest = Fidelity[self.setup.scenario.simulation.coarsest_fidelity.upper()]
        self.craft.ground.leave_unattended()

    def _send_commands(self) -> Process[None]:
        """Send the scenario's ground commands, except those that the craft received before a fork."""
        clock = self.world.clock
        had = self.craft.memory.notes.get("commands", ())
        numbers = range(len(self.setup.scenario.commands))
        yield clock.all_of(
            [clock.process(self.send_command(number)) for number in numbers if number not in had]
        )

    def send_command(self, number: int) -> Process[None]:
        """One of the scenario's `[[commands]]`, on its way from the ground to the craft."""
        clock = self.world.clock
        vehicle = self.vehicle
        command = self.setup.scenario.commands[number]
        yield clock.timeout(max(0.0, command.after_s - clock.now))
        if not command.at_once:
            yield vehicle.when(Above("in_contact", 1))
        withdrawn_s = self.setup.scenario.commands[number].withdrawn_s  # a rehearsal may have set it since
        if withdrawn_s is not None and withdrawn_s <= clock.now:
            return
        deaf = vehicle.state.shutdown.passivated or vehicle.state.fate
        if self.craft.memory.step < len(self.setup.procedure.steps) and not deaf:
            self.craft.memory.notes.setdefault("commands", set()).add(number)
            self._deliver(command, number)

    def _deliver(self, command: Command, number: int) -> None:
        vehicle, craft = self.vehicle, self.craft
        with vehicle.changing():
            text = f"The ground commands: {command.words}"
            vehicle.log_aboard("command", text, name=command.name, device=command.device, number=number)
            if command.name == "go":
                if not craft.ground.grant():
                    vehicle.log_aboard("refused", "Nothing waits for a go", step="go", device="")
                return
            vehicle.resolve_finely()
            if command.name == "switch_off" and command.device == "radio":  # it has the command in hand
                craft.bus.switch_off("radio")
            craft.fdir.order(craft, command.step, command.device or "")


def make_fault(table: FaultSettings, seed: int, number: int) -> Fault:
    mode = MODES[table.mode]
    after_s = table.after_s
    if hazard := table.weibull:
        after_s += (
            hazard.scale_days * DAY_S * generator(seed, "hazard", mode.name, number).weibull(hazard.shape)
        )
    return Fault(
        mode,
        table.unit,
        table.severity,
        after_s,
        table.phase,
        table.condition,
        duration_s=table.duration_s or mode.duration_s or math.inf,
        every_s=table.every_s or math.inf,
        repeats=table.repeats if table.every_s else 1,
        armed_s=table.armed_s or 0.0,
        cured_by_restart=mode.cured_by_restart if table.cured_by_restart is None else table.cured_by_restart,
    )
