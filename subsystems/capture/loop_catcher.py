"""A loop catcher: a band on a steerable boom, drawn tight around the waist of an object (Lucken et al. 2017).

The loop closes in the plane square to its boom. That plane cuts a body of width W, whose long axis is tilted by θ,
in a length W / cos θ. The band has a waist to grip only while this is less than the body's length, and fits in
the loop. So a rod is held from almost any side, a sphere never, and a fast tumble seldom stays right for long enough.

A second loop lies square to the first, with the craft's y axis for its normal. It turns as the craft rolls.
"""

import math

from pydantic import Field

from subsystems.device import Blueprint, Device, Table
from subsystems.failure_modes import Failure, times
from subsystems.parts import laws
from subsystems.parts.part import Part
from subsystems.parts.settings import PartSettings
from twin.core.jit import kernel
from twin.core.settings import Cone, Positive
from twin.core.structs import Struct
from twin.dynamics.attitude import Rotation, advance_rotation
from twin.dynamics.body import Body
from twin.geometry.quaternions import from_rotation_vector, rotate
from twin.geometry.vectors import X_AXIS, Z_AXIS, ZERO, Vec, angle_between, cross, dot, norm, unit
from twin.world.nearby_target import NearbyTarget

_LOOKS = 4


class LoopCatcherSettings(PartSettings):
    """A band on a steerable boom in front, which can be used again and again."""

    fitted: bool = False
    diameter_m: Positive = 1.2
    reach_m: Positive = 7.0
    swing_deg: Cone = 20.0
    closing_s: float = Field(1.0, gt=0, le=60)
    loops: int = Field(1, ge=1, le=2)


class LoopCatcher(Struct):
    jammed: bool
    diameter_m: float
    reach_m: float
    """Zero on a craft that has none."""
    swing_rad: float
    """How far from +x the boom can be turned."""
    closing_s: float
    loops: int


def loop_holds(loop: LoopCatcher, body: Body, rotation: Rotation, nearby: NearbyTarget) -> bool:
    """Whether the loop, closed now from a craft in this place and attitude, catches the object."""
    if not (nearby.present and loop.reach_m) or loop.jammed:
        return False
    offset = nearby.body.r_gcrf - body.r_gcrf
    aside_rad = angle_between(offset, rotate(rotation.attitude, X_AXIS))
    drift_m = norm(nearby.body.v_gcrf - body.v_gcrf) * loop.closing_s
    if norm(offset) > loop.reach_m or aside_rad > loop.swing_rad or drift_m > nearby.radius_m:
        return False
    boom = unit(offset)
    across = unit(cross(rotate(rotation.attitude, Z_AXIS), boom))
    roll = boom * dot(boom, rotate(rotation.attitude, rotation.omega_body))
    return grips(loop, nearby, boom) or (loop.loops > 1 and grips(loop, nearby, across, roll))


def grips(loop: LoopCatcher, nearby: NearbyTarget, normal_gcrf: Vec, roll_gcrf: Vec = ZERO) -> bool:
    """Whether the object offers a waist to a loop with this normal, turning at this rate, through the whole closing."""
    half_m = nearby.half_m
    least_cosine = half_m.y / min(half_m.x, loop.diameter_m / 2)
    rotation = nearby.rotation.copy()
    looks = _LOOKS + math.ceil(_LOOKS * min(norm(rotation.omega_body) * loop.closing_s, math.tau))
    step_s = loop.closing_s / looks
    for _ in range(looks + 1):
        if abs(dot(rotate(rotation.attitude, X_AXIS), normal_gcrf)) <= least_cosine:
            return False
        tumble(rotation, step_s)
        normal_gcrf = rotate(from_rotation_vector(roll_gcrf * step_s), normal_gcrf)
    return True


@kernel
def tumble(rotation: Rotation, span_s: float) -> None:
    advance_rotation(rotation, ZERO, ZERO, ZERO, span_s)


def _build(table: LoopCatcherSettings, blueprint: Blueprint) -> LoopCatcher:
    if not table.fitted:
        return LoopCatcher()
    return LoopCatcher(
        swing_rad=math.radians(table.swing_deg),
        **table.model_dump(include={"diameter_m", "reach_m", "closing_s", "loops"}),
    )


LOOP = Device(
    name="loop",
    subsystem="capture",
    table=Table("craft.loop", LoopCatcherSettings),
    state="loop",
    parts=lambda table, _: [
        Part("loop", laws.loop(table.reach_m, table.loops * table.diameter_m), sized_by="reach_m")
    ],
    units=lambda table: table.fitted,
    fitted_by="fitted = true",
    build=_build,
    failures={
        "jammed": Failure("The band does not draw tight.", {"loop.jammed": True}),
        "slow": Failure("It takes four times as long to close.", {"loop.closing_s": times(4.0)}),
    },
)
