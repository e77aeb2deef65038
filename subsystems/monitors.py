"""Conditions as the kernels see them. Limits are checked at every step, so none is missed between wake-ups."""

import math
from collections.abc import Sequence
from typing import Annotated

from subsystems.segment import CHANNELS, Above, Condition
from subsystems.telemetry import Telemetry
from twin.errors import InputError
from twin.jit import compiled
from twin.structs import Array, Struct, float_at

MOST_MONITORS = 48
NONE_MET = -1


class Monitor(Struct):
    channel_offset: int
    sign: float
    limit: float
    persistence_s: float
    broken_since_s: float


class Watch(Struct):
    met: int = NONE_MET
    count: int
    monitors: Annotated[Array[Monitor], MOST_MONITORS]


def arm(watch: Watch, conditions: Sequence[Condition]) -> None:
    if len(conditions) > MOST_MONITORS:
        raise InputError("monitors", "too many conditions", f"Watch at most {MOST_MONITORS} at once.")
    watch.met, watch.count = NONE_MET, len(conditions)
    for monitor, condition in zip(watch.monitors, conditions, strict=False):
        monitor.channel_offset = CHANNELS[condition.channel]
        monitor.sign = 1.0 if isinstance(condition, Above) else -1.0
        monitor.limit = condition.limit
        monitor.persistence_s = condition.for_s
        monitor.broken_since_s = math.inf


@compiled
def check(watch: Watch, telemetry: Telemetry) -> None:
    """Note the first monitor whose limit has been passed for its whole persistence."""
    for index in range(watch.count):
        monitor = watch.monitors[index]
        if monitor.sign * (float_at(telemetry, monitor.channel_offset) - monitor.limit) >= 0.0:
            monitor.broken_since_s = min(monitor.broken_since_s, telemetry.time_s)
            if watch.met == NONE_MET and telemetry.time_s - monitor.broken_since_s >= monitor.persistence_s:
                watch.met = index
        else:
            monitor.broken_since_s = math.inf
