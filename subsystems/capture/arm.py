"""The robotic arm. It closes on a point of the target that stays in the berthing box for as long as it needs."""

from typing import Self

from pydantic import model_validator

from subsystems.device import Blueprint, Device, Table
from subsystems.failure_modes import Failure, times
from subsystems.interface.monitor import Monitor
from subsystems.interface.telemetry import LATCHED, MISSED, REACHING
from subsystems.parts import laws
from subsystems.parts.part import Part
from subsystems.parts.settings import PartSettings
from subsystems.power.solar_panels import hull_with_wings
from twin.core.jit import compiled
from twin.core.settings import Positive
from twin.core.structs import Struct
from twin.geometry.cylinders import Cylinder, nearest_point
from twin.geometry.quaternions import Quat, rotate, unrotate
from twin.geometry.vectors import X_AXIS, ZERO, Vec
from twin.world.nearby_target import NearbyTarget


class ArmSettings(PartSettings):
    fitted: bool = False
    reach_m: Positive = 1.5
    """From the craft's front face to its docking point, in the middle of the berthing box."""
    box_m: Positive = 1.0
    """The side of that box."""
    grab_s: Positive = 4.0
    """How long the target's docking point must stay in the box."""

    @model_validator(mode="after")
    def _clear(self) -> Self:
        if self.box_m / 2 >= self.reach_m:
            raise ValueError("the berthing box reaches into the craft. Keep box_m below twice reach_m.")
        return self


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
def run_arm(arm: Arm, attitude: Quat, centre_gcrf: Vec, other: NearbyTarget, step_s: float) -> None:
    """One tick. `centre_gcrf` is the centre of the craft's box. A point off the body stands for the nearest on it."""
    if arm.stage != REACHING:
        return
    hull = Cylinder(ZERO, X_AXIS, other.hull.half_length_m, other.hull.radius_m)
    grip = nearest_point(hull, arm.grip_target)
    grip_gcrf = other.body.r_gcrf - centre_gcrf + rotate(other.rotation.attitude, grip)
    miss = unrotate(attitude, grip_gcrf) - arm.point_body
    arm.miss_m = max(abs(miss.x), abs(miss.y), abs(miss.z))
    arm.reached_s += step_s
    if not other.present or arm.miss_m > arm.half_box_m:
        arm.stage = MISSED
    elif arm.reached_s >= arm.grab_s - 1e-9:
        arm.stage = MISSED if arm.jammed else LATCHED


def _build(table: ArmSettings, blueprint: Blueprint) -> Arm:
    return Arm(
        fitted=table.fitted,
        point_body=X_AXIS * (hull_with_wings(blueprint).half_length_m + table.reach_m),
        half_box_m=table.box_m / 2,
        grab_s=table.grab_s,
    )


ARM = Device(
    name="arm",
    subsystem="capture",
    table=Table("craft.arm", ArmSettings),
    state="arm",
    parts=lambda table, _: [Part("arm", laws.arm(table.reach_m), sized_by="reach_m")],
    units=lambda table: table.fitted,
    fitted_by="fitted = true",
    serves_unfitted=["reach_m", "box_m"],
    build=_build,
    datasheet=lambda table, _: {
        "berthing.reach_m": table.reach_m,
        "berthing.half_box_m": table.box_m / 2,
        "berthing.grab_s": table.grab_s * table.fitted,
    },
    failures={
        "jammed": Failure("The gripper does not close.", {"arm.jammed": True}),
        "slow": Failure("A stiff joint makes the grab take twice as long.", {"arm.grab_s": times(2.0)}),
    },
    monitors={
        "arm": Monitor(text="the arm did not get a grip", escalation=["retry", "retry", "abandon"]),
    },
)
