"""An obstacle: a loose piece of the target, such as a sheet of insulation, that lies in the craft's way."""

from subsystems.device import AIRFRAME, Device
from subsystems.failure_modes import Failure
from subsystems.interface.monitor import Monitor
from subsystems.interface.tags import Tag
from twin.astro.frames import lvlh_axes
from twin.core.jit import compiled
from twin.core.structs import Struct
from twin.dynamics.body import Body
from twin.geometry.vectors import Vec, cross, dot, norm, transposed, unit

_NEAR_TARGET_M = 50.0
_WARNING_S = 30.0
_LEAST_WARNING_M = 1.0


class Obstacle(Struct):
    radius_m: float
    """Zero while there is none."""
    placed: bool
    seen: bool
    struck: bool
    place_lvlh: Vec
    """From the target, where it stays."""
    offset_gcrf: Vec
    """From the craft."""


@compiled
def run_obstacle(obstacle: Obstacle, craft: Body, craft_radius_m: float, target: Body) -> None:
    """Put a new obstacle half a minute ahead of the craft, and keep its offset up to date."""
    offset = craft.r_gcrf - target.r_gcrf
    if obstacle.radius_m == 0.0 or norm(offset) > _NEAR_TARGET_M:
        obstacle.placed = obstacle.seen = False
        return
    r, v = target.r_gcrf, target.v_gcrf
    axes = lvlh_axes(r, v)
    if not obstacle.placed:
        drift = craft.v_gcrf - v - cross(cross(r, v) / dot(r, r), offset)
        ahead_m = craft_radius_m + obstacle.radius_m + max(_LEAST_WARNING_M, _WARNING_S * norm(drift))
        obstacle.placed = True
        obstacle.place_lvlh = axes @ (offset + unit(drift) * ahead_m)
    obstacle.offset_gcrf = transposed(axes) @ obstacle.place_lvlh - offset


OBSTACLE = Device(
    name="path",
    subsystem="environment",
    table=AIRFRAME,
    state="obstacle",
    met_during=Tag.BERTHING,
    failures={
        "obstacle": Failure(
            "A loose piece 0.5 m across lies in the way near the target, for half an hour.",
            {"obstacle.radius_m": 0.25},
            duration_s=1800.0,
        ),
    },
    monitors={
        "obstacle": Monitor(text="an obstacle lies in the way", escalation=["carry_on"]),
    },
)
