"""Conditions as the kernels see them. Limits are checked at every step, so none is missed between wake-ups."""

import math
from collections.abc import Sequence
from typing import Annotated

from subsystems.interface.segment import Above, Condition
from subsystems.interface.telemetry import CHANNELS, Telemetry
from twin.core.errors import InputError
from twin.core.jit import compiled
from twin.core.structs import Array, Struct, float_at

MOST_LIMIT_CHECKS = 48
NONE_MET = -1


class LimitCheck(Struct):
    channel_offset: int
    sign: float
    limit: float
    persistence_s: float
    broken_since_s: float


class LimitChecks(Struct):
    met: int = NONE_MET
    count: int
    monitors: Annotated[Array[LimitCheck], MOST_LIMIT_CHECKS]


def arm(watch: LimitChecks, conditions: Sequence[Condition]) -> None:
    if len(conditions) > MOST_LIMIT_CHECKS:
        raise InputError("monitors", "too many conditions", f"Watch at most {MOST_LIMIT_CHECKS} at once.")
    watch.met = NONE_MET
    watch.count = len(conditions)
    for monitor, condition in zip(watch.monitors, conditions, strict=False):
        monitor.channel_offset = CHANNELS[condition.channel]
        monitor.sign = 1.0 if isinstance(condition, Above) else -1.0
        monitor.limit = condition.limit
        monitor.persistence_s = condition.for_s
        monitor.broken_since_s = math.inf


@compiled
def check(watch: LimitChecks, telemetry: Telemetry) -> None:
    """Note the first monitor whose limit has been passed for its whole persistence."""
    for index in range(watch.count):
        monitor = watch.monitors[index]
        if monitor.sign * (float_at(telemetry, monitor.channel_offset) - monitor.limit) >= 0.0:
            monitor.broken_since_s = min(monitor.broken_since_s, telemetry.time_s)
            if watch.met == NONE_MET and telemetry.time_s - monitor.broken_since_s >= monitor.persistence_s:
                watch.met = index
        else:
            monitor.broken_since_s = math.inf


@compiled
def next_verdict_s(watch: LimitChecks, now_s: float) -> float:
    """When the first limit that is now passed will have lasted its persistence. A long step must not skip it."""
    due_s = math.inf
    for index in range(watch.count):
        monitor = watch.monitors[index]
        due_s = min(due_s, max(monitor.broken_since_s + monitor.persistence_s, now_s) + 1.0)
    return due_s
