"""The body of the craft: its mass properties as designed, and as built."""

import math

import numpy as np

from subsystems.airframe import AirframeSettings
from subsystems.as_built import Tolerance
from subsystems.device import AIRFRAME, Blueprint, Device
from subsystems.power.settings import PowerSettings
from twin.core.structs import Struct
from twin.geometry.inertia import point_inertia
from twin.geometry.vectors import Mat, Vec, diagonal, norm, vec


class Structure(Struct):
    """The craft by itself, without its hinged panels. Positions are from the centre of its box."""

    size_m: Vec
    centre_of_mass: Vec
    folded_inertia_kg_m2: Mat
    wings_inertia_kg_m2: Mat
    """What the wings add when they open."""
    wings_out: bool
    wings_jammed: bool
    wings_deploy_s: float
    radius_m: float
    """Of the sphere that holds it, for judging collisions."""
    stowed_kg: float
    stowed_area_m2: float
    stowed_centre_body: Vec
    """These three are of the catches that stay aboard."""


def designed_structure(airframe: AirframeSettings, power: PowerSettings) -> Structure:
    size = vec(airframe.size_m)
    wings = [panel for panel in power.panels if panel.wing_area_m2 and not panel.hinge]
    reaches_m = [norm(vec(wing.wing_centre_m)) + math.sqrt(wing.wing_area_m2) for wing in wings]
    return Structure(
        size_m=size,
        centre_of_mass=vec(airframe.centre_of_mass_m),
        folded_inertia_kg_m2=airframe.folded_inertia_kg_m2,
        wings_inertia_kg_m2=sum(
            (point_inertia(wing.wing_mass_kg, vec(wing.wing_centre_m)) for wing in wings),
            diagonal(0.0, 0.0, 0.0),
        ),
        wings_deploy_s=power.wings_deploy_s,
        radius_m=max([norm(size) / 2, *reaches_m]),
    )


def add_build_errors(structure: Structure, blueprint: Blueprint) -> None:
    """The centre of mass stays in the box. The inertia's errors are those of the second moments of the mass, so
    that it stays that of some real body."""
    half_m = np.array(structure.size_m) / 2
    moved_m = np.array(structure.centre_of_mass) + blueprint.error("centre_of_mass")[0]
    structure.centre_of_mass = vec(np.clip(moved_m, -half_m, half_m))
    inertia = np.array(structure.folded_inertia_kg_m2)
    stretch = np.exp(blueprint.error("inertia")[0] / 2)
    spread = (np.eye(3) * inertia.trace() / 2 - inertia) * np.outer(stretch, stretch)
    structure.folded_inertia_kg_m2 = Mat(*map(vec, np.eye(3) * spread.trace() - spread))


STRUCTURE = Device(
    name="structure",
    subsystem="structure",
    table=AIRFRAME,
    state="structure",
    tolerances={
        "centre_of_mass": Tolerance("centre_of_mass_error_m", "The place of the centre of mass", "m", axes=3),
        "inertia": Tolerance("inertia_error", "The moments of inertia", axes=3),
        "drag_area": Tolerance("drag_area_error", "The area that the air acts on"),
    },
)
