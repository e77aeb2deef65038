"""The fault handler: it keeps the monitors armed, and answers each alarm from that monitor's ladder."""

from dataclasses import dataclass, field

from agents.aborts import Abort, SafeMode
from agents.craft import Craft
from agents.fdir.responses import FIXES, RESPONSES, follow_up
from agents.fdir.settings import FaultHandling, Monitor
from subsystems.segment import Above, Condition
from subsystems.telemetry import SPENT, STOWED
from twin.constants import HOUR_S

_MISSED_ISSUES = 3
_ORDERED = Above("time_s", 0.0)
_FINAL_RUNGS = ("degrade", "carry_on", "finish_or_dispose", "dispose")
"""After one of these the monitor has nothing to add."""


@dataclass
class _Climb:
    rung: int = 0
    last_s: float = 0.0
    muted: bool = False
    resting: bool = False
    """It has sent the craft to safe mode, and is not heard again until that is over."""


@dataclass
class FaultHandler:
    settings: FaultHandling
    _phase: str | None = None
    _disposing: bool = False
    _climbs: dict[str, _Climb] = field(default_factory=dict)
    _armed: list[tuple[Condition, str]] = field(default_factory=list)
    _orders: list[Monitor] = field(default_factory=list)

    def enter(self, craft: Craft, phase: str | None, disposing: bool = False) -> None:
        """Arm the monitors of a phase. None stands them all down."""
        self._phase, self._disposing = phase, disposing
        for climb in self._climbs.values():
            climb.resting = False
        self._arm(craft)

    def review(self, craft: Craft, alarm: Condition | None) -> None:
        """After each segment: answer a tripped monitor, and make the checks that need no kernel."""
        if alarm == _ORDERED:
            self._obey(craft)
        elif alarm is not None:
            self.report(craft, next(name for condition, name in self._armed if condition is alarm))
        if (relative := craft.memory.relative) is not None:
            # If both kinds are refused, the filter is wrong. So it is while the net pulls at either body.
            one_sensor = relative.doubts_bearings != relative.doubts_ranges
            if one_sensor and craft.telemetry.net_stage in (STOWED, SPENT):
                self.report(craft, "camera_residuals" if relative.doubts_bearings else "range_residuals")
        elif self.sets_are_stale(craft):
            self.report(craft, "stale_sets")
        spent = craft.memory.planned_m_s > 0 and not self._disposing
        if spent and alarm is None and craft.delta_v_left_m_s < self.settings.disposal_reserve_m_s:
            self.report(craft, "disposal_reserve")

    def order(self, craft: Craft, rung: str, device: str) -> None:
        """A command from the ground ends the segment as an alarm does, even with fault handling off."""
        self._orders.append(
            Monitor.model_validate({"text": "the ground commanded it", "device": device, "ladder": [rung]})
        )
        self._arm(craft)

    def _obey(self, craft: Craft) -> None:
        order = self._orders.pop(0)
        self._arm(craft)
        if not RESPONSES[order.ladder[0]](craft, order):
            craft.log("refused", "The command cannot be carried out now")

    def sets_are_stale(self, craft: Craft) -> bool:
        return craft.surveillance.missed_issues() >= _MISSED_ISSUES

    def report(self, craft: Craft, name: str) -> str | None:
        """Raise an alarm. Returns the rung taken, if the monitor is on, unless that raises an `Abort`."""
        monitor = self.settings.monitors[name]
        if not self._is_on(craft, name, monitor):
            return None
        climb = self._climbs.setdefault(name, _Climb())
        quiet = craft.now_s - climb.last_s > self.settings.forget_after_h * HOUR_S
        if quiet and set(monitor.ladder[: climb.rung]) <= {"retry", "spare"}:
            climb.rung = 0
        climb.last_s, rung = craft.now_s, "carry_on"
        try:
            while climb.rung < len(monitor.ladder):
                rung, climb.rung = monitor.ladder[climb.rung], climb.rung + 1
                if RESPONSES[rung](craft, monitor):
                    break
            else:
                rung = "carry_on"
            if rung in FIXES:
                follow_up(craft, monitor)
        except Abort as abort:
            self._conclude(craft, name, rung, abort)
            raise
        self._conclude(craft, name, rung, None)
        return rung

    def _conclude(self, craft: Craft, name: str, rung: str, abort: Abort | None) -> None:
        monitor, climb = self.settings.monitors[name], self._climbs[name]
        climb.muted = rung in _FINAL_RUNGS or (rung == "finish_or_wait" and abort is None)
        climb.resting = rung not in FIXES and isinstance(abort, SafeMode)
        if rung in ("reel_in", "finish_or_wait", "abandon"):  # these can be taken again
            climb.rung -= 1
        response = ", ".join(dict.fromkeys([rung, *([abort.response] if abort else [])]))
        text = f"Alarm: {monitor.text}. Response: {response.replace('_', ' ')}"
        craft.log("alarm", text, monitor=name, device=monitor.device, response=response)
        self._arm(craft)

    def _is_on(self, craft: Craft, name: str, monitor: Monitor) -> bool:
        climb = self._climbs.get(name, _Climb())
        return (
            self.settings.enabled
            and monitor.enabled
            and self._phase is not None
            and (monitor.during is None or self._phase in monitor.during)
            and not (climb.muted or climb.resting)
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
