"""The effects of the loop catcher's failure modes."""

import math

from tests.support.bench import Bench
from twin.dynamics.attitude import Rotation, set_inertia
from twin.geometry.inertia import box_inertia
from twin.geometry.vectors import Z_AXIS, ZERO, Vec


def loop_scene(offset_body, drift_body=ZERO, fault=None):
    """A rod in front of the craft, end on, which turns out of the loop's hold in about two seconds."""
    bench = Bench({"craft.loop.fitted": True, "insertion.tip_off_deg_s": 0}, [f"{fault}@+0"] if fault else [])
    bench.fly(0.2)
    bench.stage(offset_body, drift_body)
    rotation = Rotation(attitude=bench.state.rotation.attitude, omega_body=Z_AXIS * math.radians(30))
    set_inertia(rotation, box_inertia(0.5, Vec(0.2, 0.1, 0.05)))
    bench.state.target.rotation = rotation
    return bench


def holds(fault):
    return loop_scene(Vec(5.0, 0.0, 0.0), fault=fault).bus.close_loop()


EFFECTS = dict.fromkeys(("loop.jammed", "loop.slow"), (holds, lambda faulty, healthy: healthy and not faulty))
