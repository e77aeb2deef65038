"""Running the processes of a user's devices.

They take their turns between legs, and a leg ends when one is next due, so that none has to be replayed. A generator
cannot be copied, so every process starts afresh at each phase boundary, where a run may be forked.
"""

import math
from collections.abc import Generator
from types import SimpleNamespace
from typing import Any

import numpy as np
import simpy

from subsystems.comms.radio import store_data
from subsystems.device import Blueprint
from subsystems.dynamics.every_step import TIME_SLACK_S, powered_devices
from subsystems.interface.bus import Process
from subsystems.interface.segment import Condition
from subsystems.interface.telemetry import MOST_USER_CHANNELS, Telemetry
from subsystems.spacecraft.device_bay import BAY, MOST_USER_DEVICES, DeviceSettings
from subsystems.spacecraft.inventory import DEVICES
from subsystems.spacecraft.user_devices import HEALTH, USER_DEVICES, UserDevice
from subsystems.vehicle.vehicle import Vehicle
from subsystems.vehicle.watchdog import is_down
from twin.core.errors import InputError, suggest


class Instrument:
    """A user's device in flight, as its own process sees it."""

    def __init__(
        self,
        vehicle: Vehicle,
        kind: UserDevice,
        table: DeviceSettings,
        slot: int,
        random: np.random.Generator,
    ) -> None:
        self.name = kind.name
        self.notes: dict[str, Any] = {}
        """Plain data that outlasts a restart of the process."""
        self.random = random
        """Seeded by the scenario, so that runs repeat."""
        self._vehicle = vehicle
        self._kind = kind
        self._slot = slot
        self._settings = vehicle.user_parameters[kind.name] = SimpleNamespace(**dict(table), **HEALTH)
        self._demands: dict[str, float] = {}
        self._readings: dict[str, dict[str, float]] = {}
        self._given_up = False
        self._is_on = False
        self._steps: Generator[simpy.Event, Any, None] | None = None
        self._waits: list[tuple[float, list[simpy.Event], simpy.Event]] = []
        """Each has its time, its tripwires, and the event that the process has been given."""

    @property
    def now_s(self) -> float:
        return self._vehicle.present().time_s

    @property
    def clock(self) -> simpy.Environment:
        """For SimPy's own events. `wait` is much faster than its timeouts."""
        return self._vehicle.world.clock

    @property
    def telemetry(self) -> Telemetry:
        return self._vehicle.present().telemetry.copy()

    @property
    def sunlight(self) -> float:
        """The visible share of the Sun's disc."""
        return self._vehicle.present().ambient.sunlight

    @property
    def position_km(self) -> tuple[float, ...]:
        """The true one, in GCRF."""
        return tuple(part / 1e3 for part in self._vehicle.present().body.r_gcrf)

    @property
    def power_w(self) -> float:
        """What it draws from the bus. Until the process sets it, that of its table."""
        return self._demands.get("power_w", self._settings.power_w)

    @power_w.setter
    def power_w(self, value: float) -> None:
        self._demands["power_w"] = self._amount("power_w", value)

    @property
    def data_bit_s(self) -> float:
        """What it adds to the data store. Until the process sets it, that of its table."""
        return self._demands.get("data_bit_s", self._settings.data_bit_s)

    @data_bit_s.setter
    def data_bit_s(self, value: float) -> None:
        self._demands["data_bit_s"] = self._amount("data_bit_s", value)

    def wait(self, at_most_s: float = math.inf, *until: Condition) -> simpy.Event:
        """An event to yield, which fires after a time or on a condition. Its value is whether one was met."""
        state = self._vehicle.present()
        span_s = at_most_s if at_most_s == math.inf else self._amount("wait", at_most_s)
        due_s = state.time_s + max(span_s, state.computer.tick_s)
        self._waits.append((due_s, [self._vehicle.when(each) for each in until], self.clock.event()))
        return self._waits[-1][2]

    def publish(self, **readings: float) -> None:
        """Set some of its channels. Each keeps its value until the next reading, or until the power goes."""
        state = self._vehicle.present()
        for channel, reading in readings.items():
            if channel not in self._kind.channels:
                remedy = (
                    suggest(channel, self._kind.channels) if self._kind.channels else "List it in channels=."
                )
                raise InputError(f"device {self.name}", f"it declares no channel {channel!r}", remedy)
            value = state.telemetry.user_channels[self._kind.channels[channel]] = float(reading)
            if math.isfinite(value):
                seen = self._readings.setdefault(channel, {"least": value, "most": value})
                seen.update(least=min(seen["least"], value), most=max(seen["most"], value), last=value)

    def store(self, bits: float) -> None:
        """Add a lump of data, such as a picture, to the store."""
        bits = self._amount("store", bits)
        state = self._vehicle.present()
        operations = state.operations
        dropped_bit = state.radio.dropped_bit
        store_data(state.radio, bits)
        state.bay.slots[self._slot].made_bit += bits
        if operations.running and not operations.timetable.only_points:
            operations.accounts[operations.mode].made_bit += bits
            operations.dropped_bit += state.radio.dropped_bit - dropped_bit

    def log(self, kind: str, text: str) -> None:
        """Add an event."""
        self._vehicle.present()
        self._vehicle.log_aboard(kind, text, device=self.name)

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_steps": None, "_waits": []}

    def _amount(self, what: str, value: float) -> float:
        if not 0 <= value < math.inf:
            raise InputError(f"device {self.name}, {what}", f"{value!r} is not allowed", "Give zero or more.")
        self._vehicle.present()  # a leg that was flown with the old value ends here
        return float(value)

    def _start(self) -> None:
        self._is_on = True
        steps = self._kind.process(self, self._settings)
        if isinstance(steps, Generator):
            self._steps = steps
            self.clock.process(steps)

    def _stop(self) -> None:
        if self._steps:
            self._steps.close()
        for _, tripwires, _ in self._waits:
            self._vehicle.forget(tripwires)
        self._is_on = False
        self._steps = None
        self._waits = []
        self._demands = {}
        for slot in self._kind.channels.values():
            self._vehicle.state.telemetry.user_channels[slot] = math.nan

    def _wake(self) -> None:
        for wait in list(self._waits):
            due_s, tripwires, event = wait
            met = any(each.triggered for each in tripwires)
            if met or due_s <= self._vehicle.state.time_s + TIME_SLACK_S:
                self._waits.remove(wait)
                self._vehicle.forget(tripwires)
                event.succeed(met)


class DeviceProcesses:
    """Those of one craft's fitted devices."""

    def __init__(self, vehicle: Vehicle, blueprint: Blueprint) -> None:
        tables = {name: blueprint[DEVICES[name].table] for name in sorted(USER_DEVICES)}
        fitted = {name: table for name, table in tables.items() if table.fitted}
        if len(fitted) > MOST_USER_DEVICES:
            raise InputError(
                BAY.key, f"{len(fitted)} devices are fitted", f"Fit at most {MOST_USER_DEVICES}."
            )
        self._vehicle = vehicle
        self._instruments = {
            name: Instrument(vehicle, USER_DEVICES[name], table, slot, blueprint.draw("device", name))
            for slot, (name, table) in enumerate(fitted.items())
        }
        vehicle.state.bay.count = len(fitted)
        for slot in range(MOST_USER_CHANNELS):
            vehicle.state.telemetry.user_channels[slot] = math.nan
        for name, table in fitted.items():
            self.switch(name, table.starts_on)
        if fitted:
            vehicle.between_legs = self._take_turns

    @property
    def names(self) -> list[str]:
        """In the order of their slots."""
        return list(self._instruments)

    def readings(self, name: str) -> dict[str, dict[str, float]]:
        """The least, most and last value of each channel that has had one."""
        return self._instruments[name]._readings

    def channels(self) -> list[tuple[str, str, int]]:
        """Each with its device and its place in `Telemetry.user_channels`."""
        kinds = [each._kind for each in self._instruments.values()]
        return [(channel, kind.name, slot) for kind in kinds for channel, slot in kind.channels.items()]

    def switch(self, name: str, on: bool) -> None:
        bay = self._vehicle.state.bay
        bit = 1 << self._instruments[name]._slot
        bay.switched_on = bay.switched_on | bit if on else bay.switched_on & ~bit

    def give_up(self, name: str) -> None:
        self._instruments[name]._given_up = True

    def stop(self, name: str | None = None) -> None:
        """End one process, or all. Those that have power start again before the next leg."""
        for each in [self._instruments[name]] if name else self._instruments.values():
            each._stop()

    def _take_turns(self) -> Process[float]:
        """Start, stop and wake the processes, and pass their loads to the bus. Returns when one is next due."""
        state = self._vehicle.state
        instruments = self._instruments.values()
        usable = [each for each in instruments if each._settings.working and not each._given_up]
        state.bay.usable = 0 if is_down(state) else sum(1 << each._slot for each in usable)
        powered = powered_devices(state)
        for each in instruments:
            has_power = bool(powered >> each._slot & 1)
            if has_power != each._is_on:
                (each._start if has_power else each._stop)()
            each._wake()
        if powered:
            yield self._vehicle.world.clock.timeout(0.0)
        for each in instruments:
            slot = state.bay.slots[each._slot]
            slot.power_w = max(0.0, each.power_w + each._settings.extra_w)
            slot.data_bit_s = max(0.0, each.data_bit_s)
        return min((due_s for each in instruments for due_s, _, _ in each._waits), default=math.inf)
