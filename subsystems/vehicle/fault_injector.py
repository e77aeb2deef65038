"""Faults in flight. Each is a process that switches its failure mode on and off. No agent can see them."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from subsystems.device import Bank
from subsystems.failure_modes import FailureMode
from subsystems.interface.bus import Process
from subsystems.interface.segment import Condition
from subsystems.spacecraft.inventory import DEVICES
from subsystems.vehicle.former_paths import current_path
from subsystems.vehicle.vehicle import Vehicle
from twin.core.events import Event


@dataclass
class Fault:
    """One fault, and how far it has got. It starts `after_s` from release, from a phase or from a condition."""

    mode: FailureMode
    unit: int = 0
    severity: float = 1.0
    after_s: float = 0.0
    phase: str | None = None
    condition: Condition | None = None
    duration_s: float = math.inf
    every_s: float = math.inf
    repeats: int = 1
    cured_by_restart: bool = False
    armed_s: float = 0.0
    """Its phase or its condition counts from then on."""

    start_s: float | None = None
    injected_s: float | None = None
    onsets: int = 0
    active: bool = False


def bank_of(vehicle: Vehicle, name: str) -> Bank | None:
    """A device's cold spares, if it can have any."""
    device = DEVICES.get(name)
    return device.bank(getattr(vehicle.state, device.state)) if device and device.bank else None


def parameter(vehicle: Vehicle, path: str) -> tuple[Any, str]:
    """The owner and name of a parameter. Raises `AttributeError` or `IndexError` if there is none."""
    *parents, name = current_path(path).split(".")
    owner: Any = vehicle.state
    if parents and parents[0] in vehicle.user_parameters:
        owner = vehicle.user_parameters[parents.pop(0)]
    for part in parents:
        owner = (
            vehicle.world
            if part == "world"
            else owner[int(part)]
            if part.isdecimal()
            else getattr(owner, part)
        )
    getattr(owner, name)
    return owner, name


class Injector:
    def __init__(self, vehicle: Vehicle) -> None:
        self.faults: list[Fault] = []
        self._vehicle = vehicle
        self._healthy: dict[str, Any] = {}
        self._stopped = False

    def start(self) -> None:
        self._vehicle.world.events.listeners.append(self._hear)
        for fault in self.faults:
            self.launch(fault)

    def launch(self, fault: Fault) -> None:
        """Start a fault's process. A fault that waits for a phase is started later, when that phase begins."""
        if fault.phase is None or fault.start_s is not None:
            self._vehicle.world.clock.process(self._run(fault))

    def stop(self) -> None:
        """The craft's mission is over, and what has not happened to it never will."""
        self._stopped = True

    def restart(self, device: str) -> None:
        """A power cycle, which clears the faults that are only latched."""
        for fault in self.faults:
            if fault.active and fault.cured_by_restart and fault.mode.device == device:
                self._switch(fault, False)

    def apply(self) -> None:
        """Write every parameter anew: its healthy value, changed by each fault that is in effect."""
        for path, value in self._healthy.items():
            setattr(*parameter(self._vehicle, path), value)
        self._healthy = {}
        for fault in self._in_effect():
            for pattern in fault.mode.writes:
                path = pattern.format(unit=fault.unit)
                owner, name = parameter(self._vehicle, path)
                before = getattr(owner, name)
                self._healthy.setdefault(path, before)
                setattr(owner, name, fault.mode.changed(pattern, before, fault.severity))

    def _in_effect(self) -> Iterator[Fault]:
        """A fault in one of several cold spares shows only while that unit is in use."""
        for fault in self.faults:
            bank = None if fault.mode.picks_a_unit else bank_of(self._vehicle, fault.mode.device)
            if fault.active and (bank is None or bank.unit == fault.unit):
                yield fault

    def _hear(self, event: Event) -> None:
        clock = self._vehicle.world.clock
        for fault in self.faults if event.kind == "phase" and event.source == self._vehicle.name else ():
            if fault.phase == event.details["phase"] and fault.start_s is None and clock.now >= fault.armed_s:
                fault.start_s = event.time_s + fault.after_s
                clock.process(self._run(fault))

    def _run(self, fault: Fault) -> Process[None]:
        clock = self._vehicle.world.clock
        if fault.start_s is None:
            if fault.condition:
                if fault.armed_s > clock.now:
                    yield clock.timeout(fault.armed_s - clock.now)
                yield self._vehicle.when(fault.condition)
            fault.start_s = (clock.now if fault.condition else 0.0) + fault.after_s
        while fault.active or fault.onsets < fault.repeats:
            if not fault.active:
                yield clock.timeout(max(0.0, _onset_s(fault, fault.onsets) - clock.now))
                fault.onsets += 1
                self._switch(fault, True)
            if fault.duration_s == math.inf:
                return
            yield clock.timeout(max(0.0, _onset_s(fault, fault.onsets - 1) + fault.duration_s - clock.now))
            if fault.active:
                self._switch(fault, False)

    def _switch(self, fault: Fault, on: bool) -> None:
        vehicle = self._vehicle
        mode = fault.mode
        fault.active = on
        if self._stopped:
            return
        with vehicle.changing():
            self.apply()
            if on:
                fault.injected_s = vehicle.state.time_s if fault.onsets == 1 else fault.injected_s
                vehicle.resolve_finely()
            if fault.onsets == 1:
                kind, text = (
                    ("fault", f"Fault {mode.name}: {mode.description}")
                    if on
                    else ("fault_over", f"Fault {mode.name} is over")
                )
                vehicle.log(kind, text.rstrip("."), mode=mode.name, unit=fault.unit)


def _onset_s(fault: Fault, number: int) -> float:
    return (fault.start_s or 0.0) + (number * fault.every_s if number else 0.0)
