"""6-DOF flight beside Basilisk."""

from collections.abc import Iterator
from functools import cache, partial

from benchmarks.arithmetic import beside_limit
from benchmarks.timing import Row, seconds
from twin.astro.constants import HOUR_S
from validation.basilisk_peer import RATE_HZ, basilisk_case, fly_netsail, netsail_craft

SPAN_S = 10 * HOUR_S


@cache
def basilisk_ten_hours_s() -> float:
    return seconds(basilisk_case(SPAN_S, 5.0))


def closed_loop() -> Iterator[Row]:
    """Ten hours of Hill-frame pointing on three wheels at 10 Hz, sampled every 5 s.

    Basilisk has perfect navigation and point-mass gravity. netsail flies its whole loop: noisy sensors, the
    filter, every force and torque, power, the radio and the fault monitors.
    """
    missions = [netsail_craft(like_for_like=False) for _ in range(4)]
    ours = min(seconds(partial(fly_netsail, mission, SPAN_S)) for mission in missions)
    theirs, steps = basilisk_ten_hours_s(), SPAN_S * RATE_HZ
    note = f"{ours / steps * 1e6:.2f} and {theirs / steps * 1e6:.1f} µs a step"
    yield Row("Closed-loop 6-DOF", ours, theirs, peer="Basilisk", target=40.0, note=note)
    flight = partial(fly_netsail, netsail_craft(like_for_like=False), SPAN_S)
    yield beside_limit("A 6-DOF step", "subsystems.dynamics.leg.fly_six_dof", flight, ours, steps)
