"""The robotic arm. It closes on a point of the target that stays in the berthing box for as long as it needs."""

from subsystems.failure_modes import failure_mode, times
from subsystems.telemetry import LATCHED, MISSED, REACHING
from twin.jit import compiled
from twin.neighbour import Neighbour
from twin.quaternions import Quat, rotate, unrotate
from twin.structs import Struct
from twin.vectors import Vec

failure_mode("arm.jammed", "capture", "The gripper does not close.", {"arm.jammed": True})
failure_mode(
    "arm.slow", "capture", "A stiff joint makes the grab take twice as long.", {"arm.grab_s": times(2.0)}
)


class Arm(Struct):
    fitted: bool
    jammed: bool
    point_body: Vec
    """The craft's docking point, at the middle of the box."""
    half_box_m: float
    grab_s: float

    stage: int
    grip_target: Vec
    """The point that it reaches for, in the target's axes."""
    reached_s: float
    held_attitude: Quat
    """Of the body that it holds, in the craft's axes."""
    miss_m: float
    """How far that point is from the middle of the box, along the worst axis."""


@compiled
def run_arm(arm: Arm, attitude: Quat, centre_gcrf: Vec, other: Neighbour, step_s: float) -> None:
    """One tick. `centre_gcrf` is the centre of the craft's box."""
    if arm.stage != REACHING:
        return
    grip_gcrf = other.body.r_gcrf - centre_gcrf + rotate(other.rotation.attitude, arm.grip_target)
    miss = unrotate(attitude, grip_gcrf) - arm.point_body
    arm.miss_m = max(abs(miss.x), abs(miss.y), abs(miss.z))
    arm.reached_s += step_s
    if not other.present or arm.miss_m > arm.half_box_m:
        arm.stage = MISSED
    elif arm.reached_s >= arm.grab_s - 1e-9:
        arm.stage = MISSED if arm.jammed else LATCHED
