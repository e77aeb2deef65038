"""Deployments. Each is a process: it takes its time, then interrupts the flight."""

from typing import Literal

from subsystems.interface.bus import Process
from subsystems.vehicle.hardware_events import let_sail_go, let_wings_go
from subsystems.vehicle.vehicle import Vehicle

Part = Literal["wings", "sail"]


class Deployments:
    def __init__(self, vehicle: Vehicle) -> None:
        self._vehicle = vehicle
        self._due_s: dict[Part, float] = {}

    def start(self) -> None:
        for part in self._due_s:
            self._vehicle.world.clock.process(self._open(part))

    def release(self, part: Part) -> None:
        state = self._vehicle.state
        if part not in self._due_s:
            delay_s = state.sail.deploy_s if part == "sail" else state.structure.wings_deploy_s
            self._due_s[part] = state.time_s + delay_s
            self._vehicle.world.clock.process(self._open(part))

    def _open(self, part: Part) -> Process[None]:
        clock = self._vehicle.world.clock
        yield clock.timeout(max(0.0, self._due_s[part] - clock.now))
        del self._due_s[part]
        with self._vehicle.changing() as state:
            (let_sail_go if part == "sail" else let_wings_go)(state, self._vehicle.log)
