"""The craft as its agent has it: a bus to the hardware, two services on the ground, and a memory."""

import math
from dataclasses import dataclass, field
from typing import Any

from agents.navigation.relative import RelativeFilter
from subsystems.adcs.pointing import Pointing
from subsystems.bus import Bus, Datasheet, Process
from subsystems.segment import Condition, Flown, Gear, Segment
from subsystems.telemetry import Telemetry
from twin.almanac import Almanac
from twin.catalog.report import Report, SurveillanceService
from twin.constants import MU_EARTH_M3_S2, STANDARD_GRAVITY_M_S2
from twin.events import Note
from twin.vectors import dot, norm

Steps = Process[None]


class PhaseFailed(Exception):
    """A phase cannot reach its goal. The message is the reason that the summary gives."""


@dataclass
class PhaseRecord:
    name: str
    start_s: float
    end_s: float | None = None
    failure: str | None = None


@dataclass
class Memory:
    """All that the agent carries from one phase to the next. It is plain data."""

    phases: list[PhaseRecord] = field(default_factory=list)
    target: int | None = None
    passed_over: list[int] = field(default_factory=list)
    relative: RelativeFilter | None = None
    cargo: Report | None = None
    planned_m_s: float = 0.0
    notes: dict[str, Any] = field(default_factory=dict)
    """For a phase to leave word for a later one."""


@dataclass
class Craft:
    name: str
    bus: Bus
    surveillance: SurveillanceService
    almanac: Almanac
    note: Note
    memory: Memory = field(default_factory=Memory)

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
        return self.datasheet.dry_mass_kg + (self.memory.cargo.mass_kg if self.memory.cargo else 0.0)

    @property
    def mass_kg(self) -> float:
        return self.dry_mass_kg + self.telemetry.propellant_kg

    @property
    def delta_v_left_m_s(self) -> float:
        exhaust_m_s = self.datasheet.specific_impulse_s * STANDARD_GRAVITY_M_S2
        return exhaust_m_s * math.log(self.mass_kg / self.dry_mass_kg)

    def log(self, kind: str, text: str, **details: Any) -> None:
        self.note(self.now_s, self.name, kind, text, **details)

    def point(self, pointing: Pointing) -> None:
        self.bus.point(pointing)

    def fly(self, gear: Gear, at_most_s: float, *until: Condition, logging: bool = False) -> Process[Flown]:
        """Let time pass, until the first of the conditions. The result is true if one was met.

        While there is a relative filter, it is fed every measurement taken on the way.
        """
        relative = self.memory.relative
        segment = Segment(gear, self.now_s + at_most_s, until, logging or relative is not None)
        flown = yield from self.bus.fly(segment)
        if relative is not None:
            relative.absorb(flown.sightings, self.now_s, self.almanac.sun_gcrf(self.now_s))
        return flown
