"""A loop catcher: a band on a steerable boom, drawn tight around the waist of an object (Lucken et al. 2017).

The loop closes in the plane square to its boom. That plane cuts a body of width W, whose long axis is tilted by θ,
in a length W / cos θ. The band has a waist to grip only while this is less than the body's length, and fits in
the loop. So a rod is held from almost any side, a sphere never, and a fast tumble seldom stays right for long enough.
"""

import math

import numpy as np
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
from twin.geometry.quaternions import Quat, rotate
from twin.geometry.vectors import X_AXIS, ZERO, Vec, angle_between, dot, norm, unit, vec
from twin.world.nearby_target import NearbyTarget

_LOOKS = 4


class LoopCatcherSettings(PartSettings):
    """A band on a steerable boom in front, which can be used again and again."""

    fitted: bool = False
    diameter_m: Positive = 1.2
    reach_m: Positive = 7.0
    swing_deg: Cone = 20.0
    closing_s: float = Field(1.0, gt=0, le=60)


class LoopCatcher(Struct):
    jammed: bool
    diameter_m: float
    reach_m: float
    """Zero on a craft that has none."""
    swing_rad: float
    """How far from +x the boom can be turned."""
    closing_s: float


def loop_holds(loop: LoopCatcher, body: Body, attitude: Quat, nearby: NearbyTarget) -> bool:
    """Whether the loop, closed now from a craft in this place and attitude, catches the object."""
    if not (nearby.present and loop.reach_m) or loop.jammed:
        return False
    offset = nearby.body.r_gcrf - body.r_gcrf
    aside_rad = angle_between(offset, rotate(attitude, X_AXIS))
    drift_m = norm(nearby.body.v_gcrf - body.v_gcrf) * loop.closing_s
    if norm(offset) > loop.reach_m or aside_rad > loop.swing_rad or drift_m > nearby.radius_m:
        return False
    return grips(loop, nearby, unit(offset))


def grips(loop: LoopCatcher, nearby: NearbyTarget, boom_gcrf: Vec) -> bool:
    """Whether the object offers a waist through the whole of the closing."""
    length_m, width_m, axis_body = _outline(nearby)
    least_cosine = width_m / min(length_m, loop.diameter_m)
    return _stays_in_cone(nearby.rotation.copy(), axis_body, boom_gcrf, least_cosine, loop.closing_s)


@kernel
def tumble(rotation: Rotation, span_s: float) -> None:
    advance_rotation(rotation, ZERO, ZERO, ZERO, span_s)


def _stays_in_cone(
    rotation: Rotation, axis_body: Vec, boom_gcrf: Vec, least_cosine: float, span_s: float
) -> bool:
    looks = _LOOKS + math.ceil(_LOOKS * norm(rotation.omega_body) * span_s)
    for _ in range(looks + 1):
        if abs(dot(rotate(rotation.attitude, axis_body), boom_gcrf)) <= least_cosine:
            return False
        tumble(rotation, span_s / looks)
    return True


def _outline(nearby: NearbyTarget) -> tuple[float, float, Vec]:
    """The two longest sides of the box with the object's inertia, and the direction of the longest."""
    moments, axes = np.linalg.eigh(np.array(nearby.rotation.inertia_kg_m2))
    sides_m = np.sqrt(np.maximum(6 * (moments.sum() - 2 * moments) / nearby.body.mass_kg, 0.0))
    return float(sides_m[0]), float(sides_m[1]), vec(axes[:, 0])


def _build(table: LoopCatcherSettings, blueprint: Blueprint) -> LoopCatcher:
    if not table.fitted:
        return LoopCatcher()
    return LoopCatcher(
        swing_rad=math.radians(table.swing_deg),
        **table.model_dump(include={"diameter_m", "reach_m", "closing_s"}),
    )


LOOP = Device(
    name="loop",
    subsystem="capture",
    table=Table("craft.loop", LoopCatcherSettings),
    state="loop",
    parts=lambda table, _: [Part("loop", laws.loop(table.reach_m, table.diameter_m), sized_by="reach_m")],
    units=lambda table: table.fitted,
    fitted_by="fitted = true",
    build=_build,
    failures={
        "jammed": Failure("The band does not draw tight.", {"loop.jammed": True}),
        "slow": Failure("It takes four times as long to close.", {"loop.closing_s": times(4.0)}),
    },
)
