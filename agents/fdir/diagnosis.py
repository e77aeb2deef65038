"""Which device an alarm blames: its monitor's own, or one that is known to be faulty and that the monitor follows."""

import math
from dataclasses import dataclass, field

from agents.craft import Craft
from agents.navigation.relative import RelativeFilter
from subsystems.interface.monitor import Monitor
from subsystems.interface.segment import Above
from subsystems.interface.telemetry import SPENT, STOWED
from twin.astro.constants import HOUR_S

_FAR_M = 1000.0
_LINGER_S = 6 * HOUR_S
"""How long the effects of a fault that has been mended are still put down to it."""


@dataclass
class Diagnosis:
    _faulty_until_s: dict[str, float] = field(default_factory=dict)
    """In the order in which they were first blamed."""

    def blame(self, craft: Craft, monitor: Monitor) -> str:
        faulty = [device for device in self._faulty_until_s if self.suspects(craft, device)]
        if monitor.device in faulty:
            return monitor.device
        return next((device for device in faulty if follows(craft, monitor, device)), monitor.device)

    def suspects(self, craft: Craft, device: str) -> bool:
        return craft.now_s <= self._faulty_until_s.get(device, -math.inf)

    def note(self, craft: Craft, device: str, step: str) -> None:
        """A restart or a cold spare mends a device. After any other step it stays faulty."""
        mended = step == "retry" or (step == "spare" and craft.datasheet.spares.get(device, 0) > 0)
        until_s = craft.now_s + _LINGER_S if mended else math.inf
        self._faulty_until_s[device] = max(until_s, self._faulty_until_s.get(device, until_s))


def follows(craft: Craft, monitor: Monitor, device: str) -> bool:
    """Whether a fault of another device can raise this monitor's alarm."""
    sheet = craft.datasheet.devices.get(device)
    return (
        device != monitor.device
        and sheet is not None
        and not {device, sheet.subsystem}.isdisjoint(monitor.follows)
    )


def is_past_limit(craft: Craft, monitor: Monitor) -> bool:
    """At this instant, whatever its persistence."""
    if (condition := monitor.condition) is None:
        return False
    value = craft.telemetry[condition.channel]
    return value >= condition.limit if isinstance(condition, Above) else value <= condition.limit


def doubted_sensor(craft: Craft, relative: RelativeFilter, diagnosis: Diagnosis) -> str | None:
    """The monitor to raise for the measurements that the relative filter keeps refusing, if a sensor is to blame.

    If both kinds are refused, the filter is wrong. So it is while the net pulls at either body, and so it may be
    far off, while it has had no range.
    """
    if relative.doubts_bearings == relative.doubts_ranges or craft.telemetry.net_stage not in (STOWED, SPENT):
        return None
    if relative.excuses and relative.range_m > _FAR_M and relative.estimate.ranged_s == -math.inf:
        relative.excuses -= 1
        return None
    misranged = craft.has("range_finder") and (
        relative.has_drifted or diagnosis.suspects(craft, "range_finder")
    )
    return "range_residuals" if relative.doubts_ranges or misranged else "camera_residuals"
