"""Routine operations: days or months in a few modes, among which the craft switches by itself."""

from collections.abc import Callable, Iterator
from typing import Self

from pydantic import Field, model_validator

from agents.aborts import Abort
from agents.craft import Craft, Steps
from agents.executive.phase import PHASES, phase
from agents.fdir.safe_mode import leave_target
from agents.procedures.operating.checks import CheckedSettings, Objection
from agents.procedures.operating.durations import lasting
from agents.procedures.operating.formation import Formation, behind, outer_hold_m
from agents.procedures.operating.modes import (
    STANDBY,
    ModeSettings,
    attitude_objections,
    sees_target,
    timetable_of,
)
from agents.procedures.pointing import facing_sun
from agents.procedures.proximity.camera_tracking import look, relative
from agents.procedures.routines import regain_attitude
from subsystems.interface.segment import Below, Fidelity
from subsystems.interface.tags import Tag
from subsystems.interface.timetable import MOST_MODES
from twin.astro.constants import DAY_S, HOUR_S
from twin.core.settings import Positive

_FORGOTTEN = Below("operating_mode", 0.0)
"""A reset has wiped the timetable."""
_USUAL_CYCLE_ORBITS = 1.0618
"""A cycle of just one orbit would keep a mode in the eclipse, or out of it, for weeks."""

_NEW_SETS_EVERY_S = 6 * HOUR_S
"""How often a craft that points at a far target looks for a newer element set."""


class OperationsSettings(CheckedSettings):
    days: Positive = 30.0
    cycle_h: float | None = Field(None, ge=0.05)
    """The time that the modes' shares divide. Unset, an orbit and 6 %, so that each part goes round the orbit
    about once a day."""
    modes: list[ModeSettings] = Field(
        [
            ModeSettings(name="downlink", pointing="station", when="station"),
            ModeSettings(name="observe", pointing="nadir", when="sunlight", share=0.25, payload=True),
        ],
        min_length=1,
        max_length=MOST_MODES - 1,
    )
    """In order of priority: the first that may run does. When none may, the craft stands by, facing the Sun."""

    @model_validator(mode="after")
    def _runnable(self) -> Self:
        names = [mode.name for mode in self.modes]
        if len(set(names)) < len(names):
            raise ValueError("two modes have one name. Give each its own.")
        if (total := sum(mode.share or 0.0 for mode in self.modes)) > 1 + 1e-9:
            raise ValueError(f"the modes' shares add up to {total:g}. Keep their sum at 1 or below.")
        for mode, later in zip(self.modes, names[1:], strict=False):
            if _always_runs(mode):
                raise ValueError(
                    f"the mode {later!r} would never run, since {mode.name!r} always does. "
                    "List that one last, or give it a share or a when."
                )
        return self

    @property
    def all_modes(self) -> list[ModeSettings]:
        """With the standby that follows them."""
        clash = any(mode.name == STANDBY.name for mode in self.modes)
        return [*self.modes, STANDBY.model_copy(update={"name": "no mode"}) if clash else STANDBY]

    def cycle_s(self, period_s: float) -> float:
        return self.cycle_h * HOUR_S if self.cycle_h else _USUAL_CYCLE_ORBITS * period_s

    def objections(self, craft: Craft) -> Iterator[Objection]:
        targets = {mode.target for mode in self.modes if mode.pointing == "target"}
        chooses = any(Tag.SEARCH in PHASES[name].tags or _is_users(name) for name in craft.memory.settings)
        if len(targets) > 1:
            yield Objection("phases.operations.modes", "the modes point at different targets", "Keep to one.")
        for index, mode in enumerate(self.modes):
            key = f"phases.operations.modes.{index}."
            yield from attitude_objections(craft, mode, key)
            if mode.pointing == "target" and mode.target is None and not chooses:
                remedy = "Give its catalog number, or list tracking before operations."
                yield Objection(f"{key}target", "no phase chooses a target to point at", remedy)


def _always_runs(mode: ModeSettings) -> bool:
    return mode.when == "always" and mode.share in (None, 1.0) and not mode.min_charge


def _is_users(name: str) -> bool:
    return not PHASES[name].fly.__module__.startswith("agents.")


@phase(OperationsSettings, leaves={"pointing": facing_sun})
def operations(craft: Craft, settings: OperationsSettings) -> Steps:
    """Work in a list of modes, each with its pointing, its payloads, its power and its data."""
    if any(sees_target(craft, mode) for mode in settings.modes):
        yield from _work_beside_target(craft, settings)
    else:
        yield from _work_alone(craft, settings)


def _work_alone(craft: Craft, settings: OperationsSettings) -> Steps:
    yield from leave_target(craft)
    if craft.is_tumbling:
        yield from regain_attitude(craft)
    follows_sets = any(mode.pointing == "target" for mode in settings.modes)
    with lasting(craft, settings.days * DAY_S) as end_s:
        work = _worker(craft, settings, end_s, Fidelity.AVERAGED)
        while craft.now_s < end_s - 1e-3:
            yield from work(min(end_s, craft.now_s + _NEW_SETS_EVERY_S) if follows_sets else end_s)
    craft.point(facing_sun(craft.datasheet))
    if follows_sets:
        craft.surveillance.task(list(filter(None, [craft.memory.target])))


def _work_beside_target(craft: Craft, settings: OperationsSettings) -> Steps:
    """The craft keeps its distance meanwhile, for which its modes must let it see the target often enough."""
    hold_m = max(outer_hold_m(craft), float(round(relative(craft).range_m)))
    remedy = 'give more time to a mode of phases.operations.modes with pointing = "target" and payload = true'
    formation = Formation(craft, remedy)
    yield from formation.move_to(hold_m)
    with lasting(craft, settings.days * DAY_S) as end_s:
        work = _worker(craft, settings, end_s, Fidelity.COWELL)
        yield from formation.follow(behind(hold_m), hold_m, end_s, work)
    look(craft, craft.period_s / 4)
    craft.bus.switch_payload(True)


def _worker(
    craft: Craft, settings: OperationsSettings, end_s: float, fidelity: Fidelity
) -> Callable[[float], Steps]:
    """A procedure that loads the timetable, and flies by it until a time or a reset."""
    start_s = end_s - settings.days * DAY_S
    cycle_s = settings.cycle_s(craft.period_s)

    def work(until_s: float) -> Steps:
        if craft.memory.relative:
            look(craft, until_s - craft.now_s)
        craft.bus.run_timetable(timetable_of(craft, settings.modes, start_s, cycle_s))
        try:
            yield from craft.fly(fidelity, until_s - craft.now_s, _FORGOTTEN)
        except Abort:
            craft.point(facing_sun(craft.datasheet))
            raise

    return work
