"""One trial: an inspection and an approach flown in the twin, and a day of free drift if it was broken off."""

import contextlib
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from agents.planning.objects import candidates
from agents.routines import coast
from scenarios.builder import Mission, build
from scenarios.loader import Document, Setup, load
from subsystems.bus import MissionOver
from subsystems.state import COLLIDED
from twin.constants import DAY_S
from twin.errors import InputError
from twin.noise import generator

OUTCOMES = ("berthed", "aborted", "no-go", "contact")
FAILURES: Mapping[str, tuple[str, ...]] = {
    "computer reset": ("computer.reset",),
    "all cameras dead": ("camera.dead",),
    "all cameras and range finders dead": ("camera.dead", "range_finder.dead"),
    "thruster stuck open": ("translation_thruster.stuck_open",),
    "thruster stuck shut": ("translation_thruster.stuck_shut",),
    "gyro dead": ("gyro.dead",),
    "gyro biased": ("gyro.biased",),
    "star tracker misled": ("star_tracker.false_target",),
    "wheel seized": ("wheel.stuck",),
}
"""Each leaves a craft with redundant thrusters and attitude sensors able to thrust."""
_LOST_WHOLE = ("camera", "range_finder")


@dataclass(frozen=True)
class Trial:
    number: int
    seed: int
    target: int
    failure: str | None
    failure_s: float | None
    """From the start of the approach."""
    outcome: str
    reason: str | None
    tumble_deg_s: float
    propellant_kg: float | None
    """For the approach, as flown."""
    time_in_box_s: float | None
    """That the drift allowed."""
    least_range_m: float | None
    """Between the centres, over the day after the last thrust."""
    predicted_clearance_m: float | None
    """Over that day, at three sigma, as the craft had it."""


@dataclass(frozen=True)
class Trials:
    """What all the trials of a study share."""

    document: Document
    overrides: Mapping[str, Any]
    setup: Setup

    def __post_init__(self) -> None:
        if "approach" not in self.setup.scenario.mission.phases:
            remedy = "List inspection and approach in mission.phases, as adres-a does."
            raise InputError(self.setup.locate("mission.phases"), "the mission has no approach", remedy)
        if not len(self._targets()):
            remedy = "Loosen the filter, or give another catalog."
            raise InputError(
                self.setup.locate("phases.tracking"), "no object of the catalog is a target", remedy
            )

    def fly(self, number: int, failing: bool) -> Trial:
        mission, failure = self.mission(number, failing)
        clock, state = mission.world.clock, mission.vehicle.state
        target = mission.craft.memory.target or 0
        tumble_deg_s = float(np.degrees(mission.world.target(target).tumble_rad_s))
        clock.run(until=mission.launch())
        left_s, broken_off = state.time_s, mission.craft.memory.failure
        if broken_off and not state.cargo.present:
            mission.craft.fdir.enter(mission.craft, None)
            with contextlib.suppress(MissionOver):
                clock.run(until=clock.process(coast(mission.craft, left_s + DAY_S)))
        samples, events = mission.vehicle.archive.table(), mission.world.events
        ranges_m = np.linalg.norm(samples["offset_lvlh_m"][samples["time_s"] > left_s], axis=1)

        def last(kind: str, key: str) -> float | None:
            return float(found[-1].details[key]) if (found := events.of_kind(kind)) else None

        return Trial(
            number,
            mission.setup.scenario.seed,
            target,
            failure,
            mission.setup.scenario.faults[-1].after_s if failure else None,
            _outcome(mission),
            broken_off,
            tumble_deg_s,
            last("arrived", "propellant_kg"),
            last("in_box", "allowed_s"),
            float(np.nanmin(ranges_m)) if np.isfinite(ranges_m).any() else None,
            last("ellipse", "clearance_m"),
        )

    def mission(self, number: int, failing: bool) -> tuple[Mission, str | None]:
        """At the start of the inspection, beside a target drawn from those that the scenario would take."""
        scenario, guidance = self.setup.scenario, self._settings("approach")
        draw = generator(scenario.seed, "approach trial", number, int(failing))
        phases = scenario.mission.phases
        changes: dict[str, Any] = {
            "seed": int(draw.integers(2**31)),
            "insertion": {
                "near_target": int(draw.choice(self._targets())),
                "behind_km": guidance.start_m / 1e3,
            },
            "start": {"phase": "inspection"},
            "mission": {"phases": phases[: phases.index("approach") + 1]},
            "phases.approach.compare_safety": [],
            "phases.approach.retries": 0 if failing else guidance.retries,
            "fault_handling.max_safe_modes": 0,
        }
        failure = str(draw.choice(list(FAILURES))) if failing else None
        after_s = float(draw.uniform(0, guidance.duration_s))
        faults = [
            {"mode": mode, "unit": unit, "phase": "approach", "after_s": after_s}
            for mode in FAILURES.get(failure or "", ())
            for unit in self._units(mode.partition(".")[0], draw)
        ]
        setup = load(self.document, self.setup.catalog, None, {**self.overrides, **changes}, faults)
        return build(setup), failure

    def _units(self, device: str, draw: np.random.Generator) -> list[int]:
        craft = self.setup.scenario.craft
        if device in _LOST_WHOLE:
            return list(range(1 + getattr(craft.sensors, device).spares))
        in_use = {
            "wheel": len(craft.adcs.wheels.axes),
            "translation_thruster": 12 if craft.propulsion.translation.lever_m else 6,
        }
        return [int(draw.integers(in_use.get(device, 1)))]

    def _settings(self, phase: str) -> Any:
        return next(settings for each, settings in self.setup.procedure.steps if each.name == phase)

    def _targets(self) -> np.ndarray:
        smallest_m, largest_m = self.setup.scenario.targets.size_m
        return candidates(
            self.setup.catalog, self.setup.epoch_s, self._settings("tracking"), (smallest_m, largest_m)
        ).id


def _outcome(mission: Mission) -> str:
    """A craft without an arm counts as berthed once its docking point has met the target's."""
    state = mission.vehicle.state
    if state.fate == COLLIDED:
        return "contact"
    if state.cargo.present or not mission.craft.memory.failure:
        return "berthed"
    return "aborted" if mission.world.events.of_kind("approach") else "no-go"
