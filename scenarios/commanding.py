"""The scenario's commands on their way from the ground to the craft."""

from __future__ import annotations

from typing import TYPE_CHECKING

from scenarios.start_table import RUNGS
from subsystems.bus import Process
from subsystems.segment import Above

if TYPE_CHECKING:
    from scenarios.builder import Mission


def send_commands(mission: Mission) -> Process[None]:
    """Those that a fork has already had are not sent again."""
    clock, had = mission.world.clock, mission.craft.memory.notes.get("commands", ())
    numbers = range(len(mission.setup.scenario.commands))
    yield clock.all_of(
        [clock.process(send_command(mission, number)) for number in numbers if number not in had]
    )


def send_command(mission: Mission, number: int) -> Process[None]:
    clock, vehicle, craft = mission.world.clock, mission.vehicle, mission.craft
    command = mission.setup.scenario.commands[number]
    yield clock.timeout(max(0.0, command.after_s - clock.now))
    if not command.at_once:
        yield vehicle.when(Above("in_contact", 1))
    if craft.memory.step < len(mission.setup.procedure.steps) and not vehicle.state.fate:
        craft.memory.notes.setdefault("commands", set()).add(number)
        with vehicle.changing():
            vehicle.resolve_finely()
            words = " ".join(filter(None, [command.name, command.device])).replace("_", " ")
            vehicle.log("command", f"The ground commands: {words}", name=command.name, device=command.device)
            craft.fdir.order(craft, RUNGS.get(command.name, command.name), command.device or "")
