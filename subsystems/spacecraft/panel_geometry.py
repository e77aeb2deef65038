"""What the hinged panels' angles do to the craft: its mass properties, its faces and the light on its cells."""

from subsystems.interface.telemetry import BLACKOUT
from subsystems.power.hinges import drive_hinges, is_hidden, panel_centre, panel_inertia
from subsystems.spacecraft.state import CraftState
from twin.core.jit import compiled
from twin.dynamics.attitude import set_inertia
from twin.dynamics.surfaces import add_face
from twin.geometry.inertia import point_inertia
from twin.geometry.vectors import ZERO, Vec, dot

_SPOTS = 4
"""The points along a wall's cells that are tested for shadow."""


@compiled
def run_hinges(state: CraftState, sun_body: Vec, sun_known: bool) -> None:
    """Let the motors catch up with the clock."""
    hinges = state.hinges
    if hinges.count:
        move_panels(state, sun_body, sun_known, state.time_s - hinges.time_s)
        hinges.time_s = state.time_s


@compiled
def move_panels(state: CraftState, sun_body: Vec, sun_known: bool, step_s: float) -> None:
    """Drive the hinged panels for one step, conserving the craft's angular momentum."""
    rotation = state.rotation
    free = state.power.level < BLACKOUT and not state.structure.wings_jammed
    if drive_hinges(state.hinges, sun_body, sun_known, step_s * free):
        momentum = rotation.inertia_kg_m2 @ rotation.omega_body
        pose_panels(state)
        rotation.omega_body = rotation.inverse_inertia @ momentum


@compiled
def pose_panels(state: CraftState) -> None:
    """Add the panels, as they now stand, to the bare craft."""
    hinges = state.hinges
    bare_kg = state.body.mass_kg
    moment = ZERO
    for index in range(hinges.count):
        hinge = hinges.units[index]
        bare_kg -= hinge.mass_kg * hinge.attached
        moment += (panel_centre(hinge) - hinges.bare_centre) * (hinge.mass_kg * hinge.attached)
    centre = hinges.bare_centre + moment / state.body.mass_kg
    inertia = hinges.bare_inertia_kg_m2 + point_inertia(bare_kg, hinges.bare_centre - centre)
    for index in range(hinges.count):
        hinge = hinges.units[index]
        if hinge.attached:
            inertia += panel_inertia(hinge) + point_inertia(hinge.mass_kg, panel_centre(hinge) - centre)
    set_inertia(state.rotation, inertia)
    _pose_faces(state, centre)


@compiled
def _pose_faces(state: CraftState, centre: Vec) -> None:
    """Rebuild the faces that meet the air and the Sun, about a new centre of mass. A stowed panel adds none."""
    hinges, surfaces = state.hinges, state.surfaces
    surfaces.count = hinges.bare_faces
    surfaces.mean_area_m2 = 0.0
    for index in range(surfaces.count):
        surfaces.faces[index].centre_body += state.centre_of_mass - centre
        surfaces.mean_area_m2 += 0.25 * surfaces.faces[index].area_m2
    state.centre_of_mass = centre
    for index in range(hinges.count):
        hinge = hinges.units[index]
        panel = state.power.panels[hinge.panel]
        panel.normal_body, panel.centre_body = hinge.normal_body, panel_centre(hinge)
        panel.exposed = hinge.attached
        panel.area_m2 = hinge.length_m * hinge.width_m * (hinge.attached and hinge.angle_rad > 0.0)
        if panel.area_m2 > 0.0:
            add_face(surfaces, panel.area_m2, panel.normal_body, panel.centre_body - centre)
            add_face(surfaces, panel.area_m2, -panel.normal_body, panel.centre_body - centre)


@compiled
def shade_cells(state: CraftState, sun_body: Vec, tumbling: bool) -> None:
    """Set how much of each wall's cells the hinged panels leave in the light.

    A tumbling craft is lit from all sides, and loses only the cells that are covered.
    """
    for index in range(state.power.count):
        panel = state.power.panels[index]
        towards = panel.normal_body if tumbling else sun_body
        if not panel.hinged and dot(panel.normal_body, towards) > 0.0:
            panel.lit = 1.0
            for spot in range(_SPOTS):
                point = panel.centre_body + panel.extent_body * ((spot + 0.5) / _SPOTS - 0.5)
                panel.lit -= is_hidden(state.hinges, point, towards) / _SPOTS
