"""Setting the alarms that the craft raised beside the faults that it really had."""

from collections.abc import Callable
from typing import Any

from scenarios.builders.mission import Mission
from subsystems.spacecraft.inventory import DEVICES
from subsystems.vehicle.fault_injector import Fault
from twin.core.events import Event

_NEED_NO_FAULT = ("net_empty",)
"""A sound net can miss."""


def fault_history(mission: Mission, utc: Callable[[float | None], str | None]) -> dict[str, Any]:
    """An alarm belongs to a fault whose device it blames, or else to the last fault before it.

    A fault is isolated if its alarms blame nothing but its device, or others that no sensor aboard can tell from it.
    """
    alarms = mission.world.events.of_kind("alarm")
    faults = mission.injector.faults
    begun = sorted((fault for fault in faults if fault.injected_s is not None), key=_injected_s)
    blamed: dict[int, list[Event]] = {id(fault): [] for fault in faults}
    for alarm in alarms:
        before = [fault for fault in begun if _injected_s(fault) <= alarm.time_s]
        for fault in [fault for fault in before if _names(alarm, fault)] or before[-1:]:
            blamed[id(fault)].append(alarm)
    first_s = _injected_s(begun[0]) if begun else float("inf")
    return {
        "faults": [_row(fault, blamed[id(fault)], utc) for fault in faults],
        "alarms": [{"time": utc(alarm.time_s), **alarm.details} for alarm in alarms],
        "false_alarms": sum(
            a.time_s < first_s and a.details["monitor"] not in _NEED_NO_FAULT for a in alarms
        ),
    }


def _row(fault: Fault, alarms: list[Event], utc: Callable[[float | None], str | None]) -> dict[str, Any]:
    steps = dict.fromkeys(step for alarm in alarms for step in alarm.details["steps"])
    return {
        "mode": fault.mode.name,
        "unit": fault.unit,
        "injected": utc(fault.injected_s),
        "detected": utc(alarms[0].time_s if alarms else None),
        "detected_after_s": alarms[0].time_s - _injected_s(fault) if alarms else None,
        "blamed": list(dict.fromkeys(alarm.details["device"] for alarm in alarms)),
        "isolated": bool(alarms) and all(_names(alarm, fault) for alarm in alarms),
        "response": ", ".join(steps) or None,
    }


def _names(alarm: Event, fault: Fault) -> bool:
    return alarm.details["device"] in (fault.mode.device, *DEVICES[fault.mode.device].looks_like)


def _injected_s(fault: Fault) -> float:
    return fault.injected_s or 0.0
