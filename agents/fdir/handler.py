"""The fault handler: it keeps the monitors armed, and answers each alarm from that monitor's escalation."""

from collections.abc import Collection
from dataclasses import dataclass, field

from agents.aborts import Abort, Evade, Evasion, SafeMode
from agents.craft import Craft
from agents.fdir.descents import has_slow_tether
from agents.fdir.diagnosis import Diagnosis, doubted_sensor, follows, is_past_limit
from agents.fdir.evasion import busy_with, hindrance
from agents.fdir.responses import FIXES, RESPONSES, follow_up, suits_a_symptom
from agents.fdir.settings import FaultHandling
from agents.procedures.element_sets import MISSED_ISSUES
from subsystems.interface.monitor import Monitor
from subsystems.interface.segment import Above, Condition
from subsystems.interface.tags import Tag
from twin.astro.constants import HOUR_S

_ORDERED = Above("time_s", 0.0)
_FINAL_STEPS = ("degrade", "carry_on", "finish_or_dispose", "dispose")
"""Escalation steps after which the monitor is muted."""


@dataclass
class _Progress:
    """How far one monitor's escalation has gone."""

    steps: dict[str, int] = field(default_factory=dict)
    """For each device that it has blamed."""
    last_s: float = 0.0
    muted: bool = False
    resting: bool = False
    """It has sent the craft to safe mode, and is not heard again until that is over."""


@dataclass
class FaultHandler:
    settings: FaultHandling
    _labels: Collection[str] = ()
    """The name and the tags of the present phase."""
    _progress: dict[str, _Progress] = field(default_factory=dict)
    _armed: list[tuple[Condition, str]] = field(default_factory=list)
    _orders: list[Monitor | Evasion] = field(default_factory=list)
    _diagnosis: Diagnosis = field(default_factory=Diagnosis)

    def enter(
        self, craft: Craft, phase: str | None, disposing: bool = False, tags: Collection[str] = ()
    ) -> None:
        """Arm the monitors of a phase. None stands them all down."""
        self._labels = {phase, *tags, *[Tag.DISPOSAL] * disposing} if phase else ()
        for progress in self._progress.values():
            progress.resting = False
        self._arm(craft)

    def review(self, craft: Craft, alarm: Condition | None) -> None:
        """After each segment: answer a tripped monitor, and make the checks that need no kernel."""
        if alarm == _ORDERED:
            self._obey(craft)
        elif alarm is not None:
            self.report(craft, next(name for condition, name in self._armed if condition is alarm))
        if (relative := craft.memory.relative) is not None:
            if name := doubted_sensor(craft, relative, self._diagnosis):
                self.report(craft, name)
        elif self.sets_are_stale(craft):
            self.report(craft, "stale_sets")
        if has_slow_tether(craft):
            self.report(craft, "tether_slow")
        spent = craft.memory.planned_m_s > 0 and Tag.DISPOSAL not in self._labels
        if spent and alarm is None and craft.delta_v_left_m_s < self.settings.disposal_reserve_m_s:
            self.report(craft, "disposal_reserve")

    def order(self, craft: Craft, step: str, device: str) -> None:
        """A command from the ground ends the segment as an alarm does, even with fault handling off."""
        self._orders.append(
            Monitor.model_validate(
                {"text": "the ground commanded it", "device": device, "escalation": [step]}
            )
        )
        self._arm(craft)

    def evade(self, craft: Craft, order: Evasion) -> None:
        self._orders.append(order)
        self._arm(craft)

    def cannot_evade(self, craft: Craft) -> str:
        return hindrance(craft, self._labels)

    def busy_with(self, craft: Craft) -> str:
        return busy_with(craft, self._labels)

    def _obey(self, craft: Craft) -> None:
        order = self._orders.pop(0)
        self._arm(craft)
        if isinstance(order, Evasion):
            if not (why := hindrance(craft, self._labels) or self.busy_with(craft)):
                raise Evade(order)
            craft.log("no_dodge", f"The craft cannot dodge: {why}")
        elif not RESPONSES[order.escalation[0]](craft, order):
            text = "The command cannot be carried out now"
            craft.log("refused", text, step=order.escalation[0], device=order.device)
        self._arm(craft)

    def sets_are_stale(self, craft: Craft) -> bool:
        return craft.surveillance.missed_issues() >= MISSED_ISSUES

    def report(self, craft: Craft, name: str) -> str | None:
        """Raise an alarm. Returns the step taken, if the monitor is on, unless that raises an `Abort`."""
        monitor = self.settings.monitors[name]
        if not self._is_on(craft, name, monitor):
            return None
        self._hear_causes_first(craft, monitor)
        blamed = self._diagnosis.blame(craft, monitor)
        progress = self._progress.setdefault(name, _Progress())
        quiet = craft.now_s - progress.last_s > self.settings.forget_after_h * HOUR_S
        if quiet and set(monitor.escalation[: progress.steps.get(blamed, 0)]) <= {"retry", "spare"}:
            progress.steps[blamed] = 0
        progress.last_s = craft.now_s
        step = "carry_on"
        try:
            for step in monitor.escalation[progress.steps.setdefault(blamed, 0) :]:
                progress.steps[blamed] += 1
                if (blamed == monitor.device or suits_a_symptom(craft, monitor, step)) and RESPONSES[step](
                    craft, monitor
                ):
                    break
            else:
                step = "carry_on"
            if step in FIXES:
                follow_up(craft, monitor)
        except Abort as abort:
            self._conclude(craft, name, blamed, step, abort)
            raise
        self._conclude(craft, name, blamed, step, None)
        return step

    def _hear_causes_first(self, craft: Craft, monitor: Monitor) -> None:
        """A symptom can outrun its cause, whose monitor is past its limit and still waiting out its persistence."""
        for _, name in self._armed:
            cause = self.settings.monitors[name]
            direct = follows(craft, monitor, cause.device) and not follows(craft, cause, monitor.device)
            if direct and not self._diagnosis.suspects(craft, cause.device) and is_past_limit(craft, cause):
                self.report(craft, name)
                return

    def _conclude(self, craft: Craft, name: str, blamed: str, step: str, abort: Abort | None) -> None:
        monitor = self.settings.monitors[name]
        progress = self._progress[name]
        progress.muted = step in _FINAL_STEPS or (step == "finish_or_wait" and abort is None)
        progress.resting = step not in FIXES and isinstance(abort, SafeMode)
        if step in ("reel_in", "finish_or_wait", "abandon"):  # these can be taken again
            progress.steps[blamed] -= 1
        symptom = blamed != monitor.device
        if not symptom:
            self._diagnosis.note(craft, blamed, step)
        steps = list(dict.fromkeys([step, *([abort.response] if abort else [])]))
        response = ", ".join(steps)
        origin = f", a symptom of the {blamed.replace('_', ' ')}'s fault" * symptom
        text = f"Alarm: {monitor.text}{origin}. Response: {response.replace('_', ' ')}"
        craft.log("alarm", text, monitor=name, device=blamed, symptom=symptom, response=response, steps=steps)
        self._arm(craft)

    def _is_on(self, craft: Craft, name: str, monitor: Monitor) -> bool:
        progress = self._progress.get(name)
        return (
            self.settings.enabled
            and monitor.enabled
            and (bool(self._labels) or monitor.on_ground)
            and monitor.watches(self._labels)
            and not (progress and (progress.muted or progress.resting))
            and monitor.device not in craft.memory.lost_devices
        )

    def _arm(self, craft: Craft) -> None:
        watched = [
            (monitor.condition, name)
            for name, monitor in self.settings.monitors.items()
            if self._is_on(craft, name, monitor)
        ]
        self._armed = [(condition, name) for condition, name in watched if condition]
        craft.bus.guard([condition for condition, _ in self._armed] + [_ORDERED] * bool(self._orders))
