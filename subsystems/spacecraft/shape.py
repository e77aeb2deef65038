"""Changes of shape: wings and sail opening, a catch coming aboard or leaving. All conserve momentum."""

import math
from collections.abc import Iterator
from contextlib import contextmanager

from subsystems.adcs.wheels import stored_momentum
from subsystems.disposal.break_up import SAIL_PART
from subsystems.disposal.sail import sail_faces
from subsystems.spacecraft.panel_geometry import pose_panels
from subsystems.spacecraft.state import Cargo, CraftState
from twin.dynamics.attitude import set_inertia, spin_momentum_gcrf
from twin.dynamics.body import Body
from twin.dynamics.surfaces import Face, box_faces, plate_faces, set_faces
from twin.geometry.inertia import point_inertia
from twin.geometry.quaternions import rotate, unrotate
from twin.geometry.vectors import (
    X_AXIS,
    Y_AXIS,
    Z_AXIS,
    ZERO,
    Mat,
    Vec,
    cross,
    diagonal,
    outer,
    product,
    transposed,
    unit,
)
from twin.world.nearby_target import take_spin_gcrf


def reshape(state: CraftState) -> None:
    """Derive the centre of mass, the inertia and the faces from the parts as they now stand."""
    structure = state.structure
    cargo = state.cargo
    sail = state.sail
    centre = structure.centre_of_mass
    inertia = structure.folded_inertia_kg_m2
    faces = box_faces(structure.size_m) + sail_faces(sail)
    if structure.wings_out:
        inertia += structure.wings_inertia_kg_m2
        for panel in list(state.power.panels)[: state.power.count]:
            if panel.area_m2 and panel.exposed and not panel.hinged:
                faces += plate_faces(panel.area_m2, panel.normal_body, panel.centre_body)
    disc = diagonal(1.0, 1.0, 1.0) + outer(sail.normal_body, sail.normal_body)
    inertia += disc * (0.5 * sail.inertia_kg_m2 * sail.opened**2)
    if sail.opened and sail.mast_m:
        inertia += point_inertia(sail.mass_kg, sail.centre_body - sail.normal_body * sail.mast_m - centre)
        centre -= sail.normal_body * (sail.mast_m * sail.mass_kg / state.body.mass_kg)
    if structure.stowed_area_m2:
        faces += _bundle_faces(structure.stowed_area_m2, structure.stowed_centre_body)
    if cargo.present:
        share = cargo.mass_kg / state.body.mass_kg
        offset = cargo.centre_body - centre
        centre += offset * share
        inertia += cargo.inertia_kg_m2 + point_inertia(cargo.mass_kg * (1 - share), offset)
        faces += _bundle_faces(cargo.area_m2, cargo.centre_body)
    state.centre_of_mass = centre
    set_inertia(state.rotation, inertia)
    set_faces(state.surfaces, faces, centre)
    if (hinges := state.hinges).count:
        hinges.bare_centre = centre
        hinges.bare_inertia_kg_m2 = inertia
        hinges.bare_faces = len(faces)
        pose_panels(state)


def _bundle_faces(area_m2: float, centre_body: Vec) -> list[Face]:
    """Those of the cube with the same mean cross-section."""
    side_m = math.sqrt(area_m2 / 1.5)
    return box_faces(Vec(side_m, side_m, side_m), centre_body)


@contextmanager
def reshaping(state: CraftState, added_spin_gcrf: Vec = ZERO) -> Iterator[None]:
    """Change the parts inside this block. The rate afterwards keeps the angular momentum."""
    rotation = state.rotation
    wheels = stored_momentum(state.wheels)
    spin = spin_momentum_gcrf(rotation, wheels) + added_spin_gcrf
    yield
    reshape(state)
    rotation.omega_body = rotation.inverse_inertia @ (unrotate(rotation.attitude, spin) - wheels)


def open_wings(state: CraftState) -> None:
    if state.structure.wings_jammed:
        return
    with reshaping(state):
        state.structure.wings_out = True
        for panel in state.power.panels:
            panel.exposed = True


def open_sail(state: CraftState) -> None:
    with reshaping(state):
        state.sail.opened = max(state.sail.opened, state.sail.extent)


def shed_failing_part(state: CraftState) -> None:
    """The sail melts, or a hinged panel breaks off. It takes its own momentum with it, so the rest keeps its rate."""
    index = state.reentry.failing
    state.reentry.failing = -1
    if index == SAIL_PART:
        state.sail.membrane = 0.0
    else:
        hinge = state.hinges.units[index]
        hinge.attached = False
        state.body.mass_kg -= hinge.mass_kg
        state.thermal.nodes[state.power.panels[hinge.panel].node].conductance_w_k = 0.0
    reshape(state)


def stow_empty_net(state: CraftState) -> None:
    with reshaping(state, merge(state.body, state.net.bag)):
        pass


def seat_catch(state: CraftState) -> None:
    """Seat the caught target in the cradle, so that it and the craft become one rigid body."""
    catch = state.target
    net = state.net
    spin = merge(state.body, catch.body) + take_spin_gcrf(catch)
    axes = (rotate(catch.rotation.attitude, axis) for axis in (X_AXIS, Y_AXIS, Z_AXIS))
    to_catch = Mat(*(unrotate(state.rotation.attitude, axis) for axis in axes))
    with reshaping(state, spin):
        state.cargo = Cargo(
            present=True,
            id=catch.id,
            mass_kg=catch.body.mass_kg,
            area_m2=catch.area_m2,
            centre_body=net.muzzle_body + unit(net.muzzle_body) * catch.radius_m + net.seat_body,
            inertia_kg_m2=product(transposed(to_catch), product(catch.rotation.inertia_kg_m2, to_catch)),
        )
        catch.present = False


def stow_cargo(state: CraftState) -> None:
    """The cargo stays where it is, as part of the structure, and the cradle is free for another."""
    structure = state.structure
    cargo = state.cargo
    share = cargo.mass_kg / state.body.mass_kg
    offset = cargo.centre_body - structure.centre_of_mass
    structure.centre_of_mass += offset * share
    structure.folded_inertia_kg_m2 += cargo.inertia_kg_m2 + point_inertia(cargo.mass_kg * (1 - share), offset)
    structure.stowed_kg += cargo.mass_kg
    structure.stowed_area_m2 += cargo.area_m2
    moved = cargo.centre_body - structure.stowed_centre_body
    structure.stowed_centre_body += moved * (cargo.area_m2 / structure.stowed_area_m2)
    cargo.present = False
    reshape(state)


def push_off_cargo(state: CraftState, speed_m_s: float, with_kg: float = 0.0) -> Body:
    """Let the cargo go along the line between the centres of mass, with any device left on it."""
    body = state.body
    cargo = state.cargo
    rotation = state.rotation
    cargo.mass_kg += with_kg
    share = cargo.mass_kg / body.mass_kg
    offset_body = cargo.centre_body - state.structure.centre_of_mass
    offset = rotate(rotation.attitude, offset_body)
    parting = rotate(rotation.attitude, cross(rotation.omega_body, offset_body)) + unit(offset) * speed_m_s
    freed = Body(
        r_gcrf=body.r_gcrf + offset * (1 - share),
        v_gcrf=body.v_gcrf + parting * (1 - share),
        mass_kg=cargo.mass_kg,
        drag_area_m2=cargo.area_m2 * state.surfaces.drag_coefficient,
        radiation_area_m2=cargo.area_m2 * state.surfaces.reflectivity,
    )
    body.r_gcrf -= offset * share
    body.v_gcrf -= parting * share
    body.mass_kg -= cargo.mass_kg
    cargo.present = False
    reshape(state)
    return freed


def merge(body: Body, other: Body) -> Vec:
    """Make `body` the two together. Returns the angular momentum of their motion about each other."""
    share = other.mass_kg / (body.mass_kg + other.mass_kg)
    offset = other.r_gcrf - body.r_gcrf
    closing = other.v_gcrf - body.v_gcrf
    spin = cross(offset, closing) * (share * body.mass_kg)
    body.r_gcrf += offset * share
    body.v_gcrf += closing * share
    body.mass_kg += other.mass_kg
    return spin
