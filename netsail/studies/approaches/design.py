"""The trials of an approach study: an inspection and an approach each, and a day of free drift after an abort."""

import contextlib
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from agents.berthing.keep_out import STAND_OFF
from agents.guidance.close.settings import GuidanceSettings
from agents.planning.candidates import candidates
from agents.planning.settings import ChoiceSettings
from agents.procedures.proximity.hold_points import ApproachSettings
from agents.procedures.routines import coast
from netsail.studies.baseline import Baseline, Case
from netsail.studies.design import Design, Row
from netsail.workers.crew import counted
from scenarios.builders.mission import Mission
from scenarios.builders.mission_builder import build
from scenarios.loading.devices import unit_count
from subsystems.airframe import COLLIDED
from subsystems.interface.bus import MissionOver
from subsystems.spacecraft.assembly import assemble
from subsystems.spacecraft.inventory import MODES
from twin.astro.constants import DAY_S
from twin.core.errors import InputError
from twin.core.noise import generator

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
_LOST_WITH_SPARES = ("camera.dead", "range_finder.dead")


@dataclass(frozen=True)
class ApproachDesign(Design):
    """First `runs` trials without a failure, and then as many with one at a random instant."""

    kind: ClassVar[str] = "approaches"
    runs: int
    targets: np.ndarray
    phases: Sequence[str]
    """The mission's, up to the approach."""
    guidance: GuidanceSettings
    keep_out_m: float
    units: Mapping[str, int]
    """By failure mode, the number of units it can strike: all at once if in `_LOST_WITH_SPARES`, or else one."""

    def __len__(self) -> int:
        return 2 * self.runs

    def settings(self) -> dict[str, Any]:
        return {"runs": self.runs}

    def case(self, number: int) -> Case:
        """It starts in the inspection, beside a target drawn from those that the scenario would take."""
        failing, trial = divmod(number, self.runs)
        draw = generator(self.baseline.seed, "approach trial", trial, failing)
        seed = int(draw.integers(2**31))
        target = int(draw.choice(self.targets))
        failure = str(draw.choice(self._failures())) if failing else None
        after_s = float(draw.uniform(0, self.guidance.duration_s))
        changes = {
            "insertion": {"near_target": target, "behind_km": self.guidance.start_m / 1e3},
            "start": {"phase": "inspection"},
            "mission": {"phases": list(self.phases)},
            **self._from_the_start(),
            "phases.approach.compare_safety": [],
            "phases.approach.retries": 0 if failing else self.guidance.retries,
            "fault_handling.max_safe_modes": 0,
        }
        faults = [
            f"{mode}:{unit}@approach+{after_s!r}"
            for mode in FAILURES.get(failure or "", ())
            for unit in self._struck(mode, draw)
        ]
        columns = {
            "number": trial,
            "target": target,
            "failure": failure,
            "failure_s": after_s if failure else None,
        }
        return Case(seed, changes, faults, columns)

    def _from_the_start(self) -> dict[str, Any]:
        """Changes that put the last hold point at the approach's start, so that a failure is timed from there."""
        start_m = self.guidance.start_m
        keep_out_m = self.keep_out_m
        if start_m < STAND_OFF * keep_out_m:  # a craft may wait well outside the sphere, or inside it
            keep_out_m = max(keep_out_m, STAND_OFF * start_m)
        holds_m = [2 * max(keep_out_m, start_m), start_m]
        return {"phases.rendezvous": {"hold_points_m": holds_m, "keep_out_m": keep_out_m}}

    def measure(self, case: Case) -> Row:
        mission = build(self.baseline.setup(case))
        clock = mission.world.clock
        state = mission.vehicle.state
        tumble_rad_s = mission.world.target(case.columns["target"]).tumble_rad_s
        clock.run(until=mission.launch())
        left_s = state.time_s
        broken_off = mission.craft.memory.failure
        if broken_off and not state.cargo.present:
            mission.craft.fdir.enter(mission.craft, None)
            with contextlib.suppress(MissionOver):
                clock.run(until=clock.process(coast(mission.craft, left_s + DAY_S)))
        samples = mission.vehicle.archive.table()
        ranges_m = np.linalg.norm(samples["offset_lvlh_m"][samples["time_s"] > left_s], axis=1)

        def last(kind: str, key: str) -> float | None:
            return float(found[-1].details[key]) if (found := mission.world.events.of_kind(kind)) else None

        return {
            "outcome": _outcome(mission),
            "reason": broken_off,
            "tumble_deg_s": math.degrees(tumble_rad_s),
            "propellant_kg": last("arrived", "propellant_kg"),
            "time_in_box_s": last("in_box", "allowed_s"),
            "least_range_m": float(np.nanmin(ranges_m)) if np.isfinite(ranges_m).any() else None,
            "predicted_clearance_m": last("ellipse", "clearance_m"),
        }

    def _failures(self) -> list[str]:
        """Those that this craft can have."""
        return [name for name, modes in FAILURES.items() if all(self.units[mode] for mode in modes)]

    def _struck(self, mode: str, draw: np.random.Generator) -> Sequence[int]:
        return (
            range(self.units[mode]) if mode in _LOST_WITH_SPARES else [int(draw.integers(self.units[mode]))]
        )


def design_approaches(baseline: Baseline, runs: int) -> ApproachDesign:
    runs = counted(runs, "--runs")
    setup = baseline.setup()
    phases = setup.scenario.mission.phases
    if (guidance := setup.procedure.settings_of(GuidanceSettings)) is None:
        remedy = "List inspection and approach in mission.phases, as adres-a does."
        raise InputError(setup.locate("mission.phases"), "the mission has no approach", remedy)
    choice = setup.procedure.settings_of(ChoiceSettings) or ChoiceSettings()
    targets = candidates(setup.catalog, setup.epoch_s, choice, setup.fragments_m).id
    if not len(targets):
        remedy = "Loosen the filter, or give another catalog."
        raise InputError(setup.locate("phases.tracking"), "no object of the catalog is a target", remedy)
    spares = assemble(setup.blueprint())[1].spares
    units = {}
    for name in {mode for modes in FAILURES.values() for mode in modes}:
        device = MODES[name].device
        count = unit_count(setup.scenario, device)
        units[name] = (
            count if name in _LOST_WITH_SPARES or not count else max(1, count // (1 + spares[device]))
        )
    keep_out_m = (setup.procedure.settings_of(ApproachSettings) or ApproachSettings()).keep_out_m
    flown = phases[: phases.index("approach") + 1]
    return ApproachDesign(baseline, runs, targets, flown, guidance, keep_out_m, units)


def _outcome(mission: Mission) -> str:
    """A craft without an arm counts as berthed once its docking point has met the target's."""
    state = mission.vehicle.state
    if state.fate == COLLIDED:
        return "contact"
    if state.cargo.present or not mission.craft.memory.failure:
        return "berthed"
    return "aborted" if mission.world.events.of_kind("approach") else "no-go"
