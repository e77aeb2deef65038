"""Solar panels: cells on the body, and wings that open once or turn on hinges."""

import math
from collections.abc import Iterator
from typing import Any, Protocol

from subsystems.airframe import AirframeSettings
from subsystems.as_built import Tolerance
from subsystems.device import Blueprint, Design, Device
from subsystems.failure_modes import Failure, times
from subsystems.interface.monitor import Monitor
from subsystems.interface.tags import Tag
from subsystems.parts import box, laws, limits
from subsystems.parts.part import Breach, Part
from subsystems.power.settings import POWER, PanelSettings, PowerSettings
from twin.astro.constants import SOLAR_FLUX_W_M2
from twin.core.jit import compiled
from twin.core.structs import Array, Struct
from twin.geometry.cylinders import Hull
from twin.geometry.vectors import X_AXIS, Y_AXIS, Z_AXIS, ZERO, Vec, dot, norm, unit, vec

_PANEL = "power.panels.{unit}."


class Panel(Struct):
    normal_body: Vec
    peak_w: float
    """Delivered to the bus when square to the Sun at 1 au."""
    rated_w: float
    exposed: bool
    """A wing is folded face-in until it is released."""
    area_m2: float
    """Of a wing. A panel on the body has none of its own."""
    centre_body: Vec
    hinged: bool
    extent_body: Vec
    """Of cells on the body: the long side of their wall."""
    lit: float = 1.0
    """The share that no hinged panel shades."""
    node: int
    wall: int
    """`node` is the panel's index in the thermal network, and `wall` that of the wall it lies on when folded."""


class SolarArray(Protocol):
    count: int
    panels: Array[Panel]


@compiled
def cell_output_w(panel: Panel, cos_sun: float, flux_w_m2: float) -> float:
    if not panel.exposed:
        return 0.0
    return panel.peak_w * panel.lit * max(0.0, cos_sun) * (flux_w_m2 * (1.0 / SOLAR_FLUX_W_M2))


@compiled
def generation_w(array: SolarArray, sun_body: Vec, flux_w_m2: float) -> float:
    total = 0.0
    for index in range(array.count):
        panel = array.panels[index]
        total += cell_output_w(panel, dot(panel.normal_body, sun_body), flux_w_m2)
    return total


@compiled
def rated_generation_w(array: SolarArray, sun_body: Vec) -> float:
    """What the panels that are out should give."""
    total = 0.0
    for index in range(array.count):
        panel = array.panels[index]
        total += panel.exposed * panel.rated_w * panel.lit * max(0.0, dot(panel.normal_body, sun_body))
    return total


@compiled
def tumbling_generation_w(array: SolarArray, flux_w_m2: float) -> float:
    """Averaged over all attitudes, a panel gives a quarter of its peak."""
    total = 0.0
    for index in range(array.count):
        total += cell_output_w(array.panels[index], 0.25, flux_w_m2)
    return total


def build_panel(table: PanelSettings, airframe: AirframeSettings) -> Panel:
    normal = unit(vec(table.normal))
    sides = [axis * side for axis, side in zip((X_AXIS, Y_AXIS, Z_AXIS), airframe.size_m, strict=True)]
    return Panel(
        normal_body=normal,
        peak_w=table.peak_w,
        rated_w=table.peak_w,
        exposed=not table.wing_area_m2,
        area_m2=table.wing_area_m2,
        centre_body=vec(table.wing_centre_m) if table.wing_area_m2 else airframe.on_box(normal),
        hinged=table.hinge is not None,
        extent_body=max((side - normal * dot(side, normal) for side in sides), key=norm),
    )


def hull_with_wings(blueprint: Blueprint) -> Hull:
    """The cylinder about the x axis that holds the box and the wings, each wing taken as a square."""
    x, y, z = blueprint.airframe.size_m
    wings = [
        (p.wing_centre_m, math.sqrt(p.wing_area_m2) / 2) for p in blueprint[POWER].panels if p.wing_area_m2
    ]
    return Hull(
        half_length_m=max([x / 2, *(abs(centre[0]) + half_m for centre, half_m in wings)]),
        radius_m=max([math.hypot(y, z) / 2, *(math.hypot(*centre[1:]) + half_m for centre, half_m in wings)]),
    )


def _open_normal(panel: PanelSettings) -> Vec:
    """Where the cells face with the wings out and the hinges at 90°."""
    return -unit(vec(panel.hinge.span_m)) if panel.hinge else unit(vec(panel.normal))


def _datasheet(table: PowerSettings, blueprint: Blueprint) -> dict[str, Any]:
    brightest = sum((_open_normal(panel) * panel.peak_w for panel in table.panels), ZERO)
    return {"panel_axis_body": unit(brightest) if norm(brightest) > 1e-9 else Z_AXIS}


def _parts(table: PowerSettings, design: Design) -> Iterator[Part]:
    for index, panel in enumerate(table.panels):
        as_wing = panel.mass_kg is None and panel.wing_mass_kg
        yield Part(
            f"{'wing' if panel.wing_area_m2 else 'panel'} {index}",
            laws.panel(panel.peak_w),
            sized_by=f"panels.{index}.peak_w",
            mass_key=f"panels.{index}.{'wing_mass_kg' if as_wing else 'mass_kg'}",
            volume_key=None,
            floor=limits.film_floor(panel.wing_area_m2),
        )


def _limits(table: PowerSettings, design: Design) -> Iterator[Breach]:
    """Panels on the body that face the same way share the sunlight on that side of the box."""
    on_body = [panel for panel in table.panels if not panel.wing_area_m2]
    for index, panel in enumerate(table.panels):
        key = f"panels.{index}.peak_w"
        normal = unit(vec(panel.normal))
        if panel.wing_area_m2:
            yield from limits.sunlight(key, panel.peak_w, panel.wing_area_m2, "its wing")
        else:
            side_w = sum(each.peak_w for each in on_body if dot(unit(vec(each.normal)), normal) > 0.999)
            side_m2 = box.shadow_m2(design.airframe.size_m, list(normal))
            yield from limits.sunlight(key, side_w, side_m2, "that side of the box")


PANEL = Device(
    name="panel",
    subsystem="power",
    table=POWER,
    state="power",
    parts=_parts,
    limits=_limits,
    units=lambda table: len(table.panels),
    datasheet=_datasheet,
    tolerances={
        "panel_output": Tolerance("panel_error", "The output of each", parts=lambda table: len(table.panels))
    },
    failures={
        "string_lost": Failure("One of its three strings is open.", {_PANEL + "peak_w": times(2 / 3)}),
        "lost": Failure("It gives nothing.", {_PANEL + "peak_w": 0.0}),
        "stuck": Failure("The wings stay folded.", {"structure.wings_jammed": True}),
    },
    monitors={
        "generation": Monitor(
            text="the panels give less than they should",
            channel="generation_shortfall",
            above=0.07,
            for_s=60,
            except_during=[Tag.STOWED],
            escalation=["carry_on"],
            follows=["hinge", "gnss"],
        ),
        "wings": Monitor(text="the wings did not open", escalation=["retry", "carry_on"]),
    },
)
