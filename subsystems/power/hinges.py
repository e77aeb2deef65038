"""Solar panels on motor-driven hinges.

At an angle of zero a panel lies on the body, with its cells outwards. At 90° it stands square to that wall,
and beyond 90° it is swept past the end of the body.
"""

import math
from collections.abc import Iterator
from typing import Annotated

from subsystems.device import Blueprint, Design, Device
from subsystems.failure_modes import Failure, times
from subsystems.interface.monitor import Monitor
from subsystems.parts import laws
from subsystems.parts.part import Part
from subsystems.power.settings import MOST_HINGES, POWER, HingeSettings, PanelSettings, PowerSettings
from twin.core.jit import compiled
from twin.core.structs import Array, Struct
from twin.geometry.vectors import Mat, Vec, cross, diagonal, dot, norm, outer, unit, vec

_CLEARANCE_M = 1e-6
"""A stowed panel lies just outside its wall, and so covers what is on it."""
_HINGE = "hinges.units.{unit}."


class Hinge(Struct):
    panel: int
    """Its place among the power system's panels."""
    at_body: Vec
    """The middle of the hinge line, from the centre of the box."""
    stowed_span_body: Vec
    stowed_normal_body: Vec
    length_m: float
    width_m: float
    mass_kg: float
    rate_rad_s: float
    largest_rad: float

    attached: bool = True
    angle_rad: float
    span_body: Vec
    """From the hinge to the tip."""
    normal_body: Vec


class Hinges(Struct):
    count: int
    units: Annotated[Array[Hinge], MOST_HINGES]
    time_s: float
    commanded_rad: float
    sun_travel_rad: float
    """How far each panel may leave the commanded angle to face the Sun."""
    lag_rad: float
    """How far the panel that is most behind has yet to go."""

    bare_centre: Vec
    """The centre of mass without the hinged panels. `bare_inertia_kg_m2` and `bare_faces` leave them out too."""
    bare_inertia_kg_m2: Mat
    bare_faces: int


@compiled
def set_angle(hinge: Hinge, angle_rad: float) -> None:
    cos, sin = math.cos(angle_rad), math.sin(angle_rad)
    hinge.angle_rad = angle_rad
    hinge.span_body = hinge.stowed_span_body * cos + hinge.stowed_normal_body * sin
    hinge.normal_body = hinge.stowed_normal_body * cos - hinge.stowed_span_body * sin


@compiled
def panel_centre(hinge: Hinge) -> Vec:
    return hinge.at_body + hinge.span_body * (0.5 * hinge.length_m)


@compiled
def panel_inertia(hinge: Hinge) -> Mat:
    """Of a thin, even plate about its own centre."""
    eye = diagonal(1.0, 1.0, 1.0)
    across = cross(hinge.span_body, hinge.normal_body)
    lengthwise = (eye - outer(hinge.span_body, hinge.span_body)) * hinge.length_m**2
    return (lengthwise + (eye - outer(across, across)) * hinge.width_m**2) * (hinge.mass_kg / 12.0)


@compiled
def drive_hinges(hinges: Hinges, sun_body: Vec, sun_known: bool, step_s: float) -> bool:
    """Turn each panel towards its goal. Returns whether any has moved."""
    moved = False
    hinges.lag_rad = 0.0
    for index in range(hinges.count):
        hinge = hinges.units[index]
        goal_rad = hinges.commanded_rad
        if sun_known and hinges.sun_travel_rad > 0.0:
            goal_rad += min(
                max(_turn_to_sun_rad(hinge, goal_rad, sun_body), -hinges.sun_travel_rad),
                hinges.sun_travel_rad,
            )
        to_go_rad = (min(max(goal_rad, 0.0), hinge.largest_rad) - hinge.angle_rad) * hinge.attached
        turn_rad = min(max(to_go_rad, -hinge.rate_rad_s * step_s), hinge.rate_rad_s * step_s)
        hinges.lag_rad = max(hinges.lag_rad, abs(to_go_rad - turn_rad))
        if abs(turn_rad) > 1e-12:
            set_angle(hinge, hinge.angle_rad + turn_rad)
            moved = True
    return moved


@compiled
def _turn_to_sun_rad(hinge: Hinge, from_rad: float, sun_body: Vec) -> float:
    best_rad = math.atan2(-dot(hinge.stowed_span_body, sun_body), dot(hinge.stowed_normal_body, sun_body))
    return (best_rad - from_rad + math.pi) % (2.0 * math.pi) - math.pi


@compiled
def is_hidden(hinges: Hinges, point_body: Vec, towards_body: Vec) -> bool:
    """Whether a hinged panel stands in the way of a ray from a point of the body."""
    for index in range(hinges.count):
        hinge = hinges.units[index]
        closing = dot(towards_body, hinge.normal_body)
        gap_m = dot(hinge.at_body - point_body, hinge.normal_body)
        if hinge.attached and closing * gap_m > 0.0:
            hit = point_body + towards_body * (gap_m / closing) - hinge.at_body
            across_m = dot(hit, cross(hinge.span_body, hinge.normal_body))
            if 0.0 <= dot(hit, hinge.span_body) <= hinge.length_m and abs(across_m) <= 0.5 * hinge.width_m:
                return True
    return False


def build_hinges(table: PowerSettings, blueprint: Blueprint) -> Hinges:
    hinges = Hinges()
    for index, panel in enumerate(table.panels):
        if panel.hinge:
            hinges.units[hinges.count] = _hinge(index, panel, panel.hinge)
            hinges.count += 1
    return hinges


def _hinge(index: int, panel: PanelSettings, table: HingeSettings) -> Hinge:
    span = vec(table.span_m)
    normal = unit(vec(panel.normal))
    hinge = Hinge(
        panel=index,
        at_body=vec(table.at_m) + normal * _CLEARANCE_M,
        stowed_span_body=unit(span),
        stowed_normal_body=normal,
        length_m=norm(span),
        width_m=panel.wing_area_m2 / norm(span),
        mass_kg=panel.wing_mass_kg,
        rate_rad_s=math.radians(table.rate_deg_s),
        largest_rad=math.radians(table.largest_deg),
    )
    set_angle(hinge, 0.0)
    return hinge


def _parts(table: PowerSettings, design: Design) -> Iterator[Part]:
    for index, panel in enumerate(table.panels):
        if panel.hinge:
            key = f"panels.{index}.hinge.mass_kg"
            yield Part(f"hinge {index}", laws.hinge(panel.wing_mass_kg), mass_key=key, volume_key=None)


HINGE = Device(
    name="hinge",
    subsystem="power",
    table=POWER,
    state="hinges",
    parts=_parts,
    units=lambda table: len(table.hinged),
    build=build_hinges,
    failures={
        "jammed": Failure("One panel stays where it is.", {_HINGE + "rate_rad_s": 0.0}),
        "slow": Failure("Its motor turns at 1 % of the rate.", {_HINGE + "rate_rad_s": times(0.01)}),
        "weak": Failure(
            "The hinges bear a thousandth of their load.", {"reentry.hinge_strength_n_m": times(1e-3)}
        ),
    },
    monitors={
        "hinge": Monitor(text="a hinged panel did not reach its angle", escalation=["carry_on"]),
    },
)
