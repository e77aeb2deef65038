"""A segment as the kernels see it. Its limits are checked at every step, so none is missed between wake-ups."""

import math
from typing import Annotated

from subsystems.segment import Above, Segment
from subsystems.telemetry import Telemetry
from twin.errors import InputError
from twin.jit import compiled
from twin.structs import Array, Struct, float_at

MOST_MONITORS = 32
NONE_MET = -1


class Monitor(Struct):
    channel_offset: int
    sign: float
    limit: float
    persistence_s: float
    broken_since_s: float


class Watch(Struct):
    logging: bool
    met: int
    count: int
    monitors: Annotated[Array[Monitor], MOST_MONITORS]


def arm(watch: Watch, segment: Segment) -> None:
    if len(segment.conditions) > MOST_MONITORS:
        raise InputError("until", "too many conditions", f"Watch at most {MOST_MONITORS} in one segment.")
    watch.logging, watch.met, watch.count = segment.logging, NONE_MET, len(segment.conditions)
    for monitor, condition in zip(watch.monitors, segment.conditions, strict=False):
        monitor.channel_offset = Telemetry.offsets[condition.channel]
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
