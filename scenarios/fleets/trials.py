"""One closed-loop run of close-range work. It starts where a low-thrust leg ends, behind an object of its own."""

import math
from dataclasses import dataclass

import numpy as np

from agents.fleet.errands import prepare_search
from agents.phases.loop_capture import SLIPPED
from agents.spiralling import SpiralSettings
from scenarios.builder import Mission, equip, make_recorder, make_world
from scenarios.fleets.sectors import circles, made_objects
from scenarios.fleets.types import varied
from scenarios.loader import Setup
from subsystems.state import COLLIDED
from twin.catalog.breakup import area_m2
from twin.constants import EARTH_RADIUS_M, HOUR_S
from twin.frames import lvlh_axes
from twin.noise import generator
from twin.time import parse_utc
from twin.vectors import transposed, vec

CLOSE_PHASES = ("tracking", "rendezvous", "loop_capture")

_EPOCH = "2020-03-20T00:00:00Z"
_ID = 1
_AREA_TO_MASS_M2_KG = 0.1
_GOLDEN = (math.sqrt(5) - 1) / 2
_ERRORS_LVLH = np.array([0.6, 0.125, 0.6])
"""The largest errors of velocity at a leg's end, as shares of its tolerance."""


@dataclass(frozen=True)
class Work:
    """One phase of one run."""

    time_s: float
    propellant_kg: float
    ion_propellant_kg: float
    delta_v_m_s: float
    failure: str | None = None
    collided: bool = False


@dataclass(frozen=True)
class Trial:
    purpose: str
    """One of fragment, depot and slip. The last has its loop jammed, for the cost of trying in vain."""
    size_m: float
    approaches: int
    phases: dict[str, Work]

    @property
    def reached(self) -> bool:
        """Whether nothing but the loop's hold went wrong."""
        return all(work.failure in (None, SLIPPED) and not work.collided for work in self.phases.values())

    @property
    def captured(self) -> bool:
        return self.reached and "loop_capture" in self.phases and not self.phases["loop_capture"].failure

    def total(self, figure: str) -> float:
        return sum(getattr(work, figure) for work in self.phases.values())


@dataclass(frozen=True)
class Range:
    """Where the runs are flown, and by what."""

    setup: Setup
    altitude_km: float
    inclination_deg: float
    depot_size_m: float
    depot_mass_kg: float


def leg_settings(setup: Setup) -> SpiralSettings:
    return next(table for _, table in setup.procedure.steps if isinstance(table, SpiralSettings))


def fly_trial(place: Range, number: int, purpose: str, size_m: float) -> Trial:
    mission, marks = trial_mission(place, number, purpose, size_m), list[np.ndarray]()
    state = mission.vehicle.state
    state.loop.jammed = purpose == "slip"

    def mark(phase: str = "") -> None:
        if phase == "tracking" and mission.craft.memory.phases[-1].name == "detumble":
            prepare_search(mission.craft)
        left_kg = state.propulsion.propellant_kg, state.ion_thruster.propellant_kg
        marks.append(np.array([state.time_s, -left_kg[0], -left_kg[1], state.propulsion.delta_v_m_s]))

    mission.fly(mark)
    mark()
    records, totals, failures = mission.craft.memory.phases, dict[str, np.ndarray](), dict[str, str | None]()
    for record, spent in zip(records, np.diff(marks, axis=0), strict=True):
        name = record.name if record.name in CLOSE_PHASES else CLOSE_PHASES[0]
        totals[name] = totals.get(name, 0.0) + spent * (record.name in CLOSE_PHASES)
        failures[name] = (
            "it ran out of time" if mission.vehicle.out_of_time and record is records[-1] else record.failure
        )
    phases = {
        each: Work(
            time_s, used_kg, ion_kg, delta_v_m_s, failures[each], state.fate == COLLIDED and each == name
        )
        for each, (time_s, used_kg, ion_kg, delta_v_m_s) in (
            (key, row.tolist()) for key, row in totals.items()
        )
    }
    return Trial(purpose, size_m, 1 + len(mission.world.events.of_kind("loop_missed")), phases)


def trial_mission(place: Range, number: int, purpose: str, size_m: float) -> Mission:
    """Its number sets the node, and so the light, the hour of the next element set, and the errors at the start."""
    draw, at_depot = generator(number, "close work"), purpose == "depot"
    leg = leg_settings(place.setup)
    radius_m, node_rad = EARTH_RADIUS_M + place.altitude_km * 1e3, math.tau * _GOLDEN * number
    orbit = circles(np.array([radius_m]), np.radians([place.inclination_deg]), np.array([node_rad]))
    mass_kg = place.depot_mass_kg if at_depot else float(area_m2(np.array([size_m]))[0]) / _AREA_TO_MASS_M2_KG
    behind_km = max(1.0, leg.behind_km + leg.within_km * draw.uniform(-1, 1))
    changes = {
        "seed": number,
        "epoch": _EPOCH,
        "environment": {},
        "simulation": {},
        "ground": {},
        "mission": {"phases": ["insertion", "detumble", *CLOSE_PHASES[: 3 - at_depot]], "max_years": 0.1},
        "insertion": {"near_target": _ID, "behind_km": behind_km, "tip_off_deg_s": 0.0},
        "phases.insertion.quiet_s": 0.0,
        "phases.tracking.max_targets": 1,
    }
    setup = varied(
        place.setup, changes, made_objects(_ID, "TRIAL", orbit, size_m, mass_kg, parse_utc(_EPOCH))
    )
    start_s = float(1 + int(draw.uniform(0, setup.scenario.surveillance.interval_h * HOUR_S)))
    mission = equip(setup, make_world(setup), make_recorder(setup), start_s)
    mission.world.clock.run(until=start_s)
    state, error_lvlh = mission.vehicle.state, vec(draw.uniform(-1, 1, 3) * _ERRORS_LVLH * leg.within_m_s)
    state.body.v_gcrf += transposed(lvlh_axes(state.body.r_gcrf, state.body.v_gcrf)) @ error_lvlh
    state.computer.v_gcrf = state.body.v_gcrf
    mission.craft.memory.target = _ID
    return mission
