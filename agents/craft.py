"""The craft as its agent sees it: the bus to its hardware, the services on the ground, and its memory."""

import math
from collections.abc import Collection
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, Protocol

import numpy as np

from agents.aborts import Evasion
from agents.fleet.duty import Duty
from agents.ground import Ground
from agents.navigation.echoes import NearSide
from agents.navigation.relative import RelativeFilter
from subsystems.interface.bus import Bus, Process
from subsystems.interface.datasheet import Datasheet
from subsystems.interface.pointing import Pointing
from subsystems.interface.segment import Condition, Fidelity, Flown, Segment
from subsystems.interface.telemetry import Telemetry
from twin.astro.constants import MU_EARTH_M3_S2, STANDARD_GRAVITY_M_S2
from twin.catalog.fix import Fix
from twin.catalog.surveillance_report import Report, SurveillanceService
from twin.core.errors import InputError, suggest
from twin.core.events import Note
from twin.core.renames import formerly
from twin.environment.almanac import Almanac
from twin.geometry.vectors import Mat, dot, norm

Steps = Process[None]

_TUMBLING_RAD_S = math.radians(5.0)


class Supervisor(Protocol):
    """The fault handler, as flight procedures see it."""

    def enter(
        self, craft: "Craft", phase: str | None, disposing: bool = False, tags: Collection[str] = ()
    ) -> None: ...

    def review(self, craft: "Craft", alarm: Condition | None) -> None: ...

    def report(self, craft: "Craft", name: str) -> str | None: ...

    def order(self, craft: "Craft", step: str, device: str) -> None: ...

    def evade(self, craft: "Craft", order: Evasion) -> None: ...

    def cannot_evade(self, craft: "Craft") -> str: ...

    def busy_with(self, craft: "Craft") -> str: ...


@dataclass
class PhaseRecord:
    name: str
    start_s: float
    end_s: float | None = None
    failure: str | None = None
    cause: str | None = None
    """The failure without its figures."""


class TetheredCatch(NamedTuple):
    id: int
    mass_kg: float
    """With its net and tether."""
    place: Fix


@dataclass
class Memory:
    """All that the agent carries from one phase to the next. It is plain data."""

    wanted: int = 1
    """How many captures the mission is to make."""
    step: int = 0
    next_phase: str | None = None
    """A phase may name the one to follow it, in place of the next in the list."""
    phases: list[PhaseRecord] = field(default_factory=list)
    failure: str | None = None
    """Why the mission has skipped to disposal."""
    cause: str | None = None
    """The same without its figures."""

    target: int | None = None
    captured: list[int] = field(default_factory=list)
    passed_over: list[int] = field(default_factory=list)
    relative: RelativeFilter | None = None
    cargo: Report | None = None
    stowed_kg: float = 0.0
    """The catches that stay aboard."""
    bare_inertia_kg_m2: Mat | None = None
    """With those, and without the cargo."""
    given_up_kg: float = 0.0
    """Nets and tethers that have left with their catches."""
    stack_inertia_kg_m2: Mat | None = None
    """With the cargo, as estimated or measured."""
    planned_m_s: float = 0.0
    """The sum of what each manoeuvre was expected to cost before it was flown."""

    lost_devices: set[str] = field(default_factory=set)
    """Those that are not fitted, and those switched off for good."""
    lost_wheels: set[int] = field(default_factory=set)
    spares_used: dict[str, int] = field(default_factory=dict)
    burn_share: float = 1.0
    burn_error_floor: float = 0.0
    safe_modes: int = 0
    evading: bool = False
    crippled: bool = False
    """Attitude control has been given up for good."""
    settings: dict[str, Any] = field(default_factory=dict)
    """Of each listed phase, by its name."""
    released: list[TetheredCatch] = field(default_factory=list)
    """Catches on tethers, whose fall the ground has yet to check."""
    notes: dict[str, Any] = field(default_factory=dict)
    """For a phase to leave word for a later one."""


@dataclass
class Craft:
    name: str
    bus: Bus
    surveillance: SurveillanceService
    almanac: Almanac
    ground: Ground
    fdir: Supervisor
    note: Note
    memory: Memory = field(default_factory=Memory)
    duty: Duty | None = None
    """Of a chaser that serves a fleet's depots."""

    @property
    def datasheet(self) -> Datasheet:
        return self.bus.datasheet

    @property
    def telemetry(self) -> Telemetry:
        return self.bus.telemetry

    @property
    def now_s(self) -> float:
        return self.telemetry.time_s

    @property
    def period_s(self) -> float:
        r, v = self.telemetry.r_gcrf, self.telemetry.v_gcrf
        semi_major_axis_m = 1 / (2 / norm(r) - dot(v, v) / MU_EARTH_M3_S2)
        return 2 * math.pi * math.sqrt(semi_major_axis_m**3 / MU_EARTH_M3_S2)

    @property
    def dry_mass_kg(self) -> float:
        cargo_kg = self.memory.cargo.mass_kg if self.memory.cargo else 0.0
        cargo_kg = 0.0 if math.isnan(cargo_kg) else cargo_kg
        return self.datasheet.dry_mass_kg - self.memory.given_up_kg + self.memory.stowed_kg + cargo_kg

    @property
    def mass_kg(self) -> float:
        own = self.telemetry
        return self.dry_mass_kg + own.propellant_kg + own.ion_propellant_kg

    @property
    def chemical_delta_v_m_s(self) -> float:
        return self._delta_v_m_s(self.telemetry.propellant_kg, self.datasheet.specific_impulse_s)

    @property
    def delta_v_left_m_s(self) -> float:
        """From the main engine, whichever that is."""
        if self.has_ion_drive:
            return self._delta_v_m_s(self.telemetry.ion_propellant_kg, self.datasheet.ion_specific_impulse_s)
        return self.chemical_delta_v_m_s

    def _delta_v_m_s(self, propellant_kg: float, specific_impulse_s: float) -> float:
        return -specific_impulse_s * STANDARD_GRAVITY_M_S2 * math.log1p(-propellant_kg / self.mass_kg)

    @property
    def has_ion_drive(self) -> bool:
        """Whether the ion thruster is the main engine."""
        return self.has("ion_thruster") and not self.has("thruster")

    @property
    def can_transfer(self) -> bool:
        return self.has("thruster") or self.has("ion_thruster")

    @property
    def can_range(self) -> bool:
        return self.has("range_finder") or (self.datasheet.camera_is_stereo and self.has("camera"))

    @property
    def is_tumbling(self) -> bool:
        return self.telemetry.rate_rad_s > _TUMBLING_RAD_S

    @property
    def can_capture(self) -> bool:
        own = self.telemetry
        return bool(own.nets_left or own.kits_aboard or own.kits_waiting) or self.has("loop")

    @property
    def target_size_m(self) -> float:
        """As surveillance reports it. Zero if that is not known."""
        target = self.memory.target
        size_m = math.nan if target is None else self.surveillance.latest(target).size_m
        return 0.0 if math.isnan(size_m) else size_m

    @property
    def captures_to_go(self) -> int:
        return max(0, self.memory.wanted - len(self.memory.captured))

    def has(self, device: str) -> bool:
        """Whether a device is fitted, and has not been given up. Raises `InputError` if there is no such device."""
        if device not in self.datasheet.devices:
            remedy = suggest(device, self.datasheet.devices)
            raise InputError(f"craft.has({device!r})", "there is no such device", remedy)
        return device not in self.memory.lost_devices

    def log(self, kind: str, text: str, **details: Any) -> None:
        self.note(self.now_s, self.name, kind, text, **details)

    def point(self, pointing: Pointing) -> None:
        self.bus.point(pointing)

    @formerly(gear="fidelity")
    def fly(
        self, fidelity: Fidelity, at_most_s: float, *until: Condition, logging: bool = False
    ) -> Process[Flown]:
        """Let time pass, until the first of the conditions. The result is true if one was met.

        While there is a relative filter, it is fed every measurement taken on the way. An alarm goes to the
        fault handler, which either deals with it, and the flight goes on, or raises an `Abort`.
        """
        end_s = self.now_s + at_most_s
        logs = []
        while True:
            relative, booked_gcrf = self.memory.relative, self.telemetry.booked_delta_v_gcrf
            flown = yield from self.bus.fly(Segment(fidelity, end_s, until, logging or relative is not None))
            logs.append(flown.sightings)
            if relative is not None:
                relative.estimate.burn_error = max(self.datasheet.burn_error, self.memory.burn_error_floor)
                if size_m := self.target_size_m:
                    relative.near_side = NearSide(size_m)
                relative.absorb(flown.sightings, self.now_s, self.almanac.sun_gcrf(self.now_s))
                relative.doubt_plume((self.telemetry.booked_delta_v_gcrf - booked_gcrf) * self.mass_kg)
            self.fdir.review(self, flown.alarm)
            if flown.met or flown.alarm is None:
                return flown if len(logs) == 1 else replace(flown, sightings=np.concatenate(logs))
