"""Fitting the solar panels: cells on the body, wings that open once, and panels on hinges."""

import math

import numpy as np

from scenarios import hardware
from subsystems.hinges import Hinge, panel_centre, panel_inertia, set_angle
from subsystems.power import Panel
from subsystems.shape import reshape
from subsystems.state import CraftState
from twin.dynamics.attitude import point_inertia
from twin.errors import InputError
from twin.vectors import X_AXIS, Y_AXIS, Z_AXIS, ZERO, Mat, Vec, dot, norm, unit, vec

_CLEARANCE_M = 1e-6
"""A stowed panel lies just outside its wall, and so covers what is on it."""


def on_box(size_m: list[float], direction: Vec) -> Vec:
    """Where a ray from the centre leaves the box."""
    return direction / max(2 * abs(part) / side for part, side in zip(direction, size_m, strict=True))


def open_normal(panel: hardware.Panel) -> Vec:
    """Where the cells face with the wings out and the hinges at 90°."""
    return -unit(vec(panel.hinge.span_m)) if panel.hinge else unit(vec(panel.normal))


def open_inertia_kg_m2(state: CraftState) -> Mat:
    """With the wings out and the hinges at 90°."""
    opened = state.copy()
    opened.structure.wings_out = True
    for hinge in opened.hinges.units:
        set_angle(hinge, math.pi / 2)
    reshape(opened)
    return opened.rotation.inertia_kg_m2


def fit_panels(state: CraftState, craft: hardware.Craft) -> None:
    for index, table in enumerate(craft.power.panels):
        normal = unit(vec(table.normal))
        sides = [axis * side for axis, side in zip((X_AXIS, Y_AXIS, Z_AXIS), craft.size_m, strict=True)]
        state.power.panels[index] = Panel(
            normal_body=normal,
            peak_w=table.peak_w,
            rated_w=table.peak_w,
            exposed=not table.wing_area_m2,
            area_m2=table.wing_area_m2,
            centre_body=vec(table.wing_centre_m) if table.wing_area_m2 else on_box(craft.size_m, normal),
            hinged=table.hinge is not None,
            extent_body=max((side - normal * dot(side, normal) for side in sides), key=norm),
        )
        if table.hinge:
            state.hinges.units[state.hinges.count] = _hinge(index, table, table.hinge)
            state.hinges.count += 1
    if state.hinges.count:
        _take_panels_out(state, craft.mass_kg)


def _hinge(index: int, panel: hardware.Panel, table: hardware.Hinge) -> Hinge:
    span, normal = vec(table.span_m), unit(vec(panel.normal))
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


def _take_panels_out(state: CraftState, mass_kg: float) -> None:
    """The scenario gives the mass properties with the panels stowed. The structure keeps them without."""
    structure, hinges = state.structure, list(state.hinges.units)[: state.hinges.count]
    whole, inertia = structure.centre_of_mass, structure.folded_inertia_kg_m2
    bare_kg = mass_kg - sum(hinge.mass_kg for hinge in hinges)
    shift = -sum(((panel_centre(hinge) - whole) * hinge.mass_kg for hinge in hinges), ZERO) / bare_kg
    for hinge in hinges:
        inertia -= panel_inertia(hinge) + point_inertia(hinge.mass_kg, panel_centre(hinge) - whole)
        structure.radius_m = max(structure.radius_m, norm(hinge.at_body) + hinge.length_m)
    structure.centre_of_mass = whole + shift
    structure.folded_inertia_kg_m2 = inertia - point_inertia(bare_kg, shift)
    if np.linalg.eigvalsh(np.array(structure.folded_inertia_kg_m2))[0] <= 0:
        remedy = "Give that of the whole craft with its panels stowed, or lighten the panels."
        raise InputError("craft.inertia_kg_m2", "the hinged panels alone have more inertia than this", remedy)
