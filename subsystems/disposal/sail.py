"""The drag sail: a flat membrane behind the craft."""

import math
from typing import Literal

from subsystems.as_built import Alignment, Tolerance
from subsystems.device import Blueprint, Device, Table
from subsystems.failure_modes import Failure, times
from subsystems.interface.monitor import Monitor
from subsystems.interface.tags import Tag
from subsystems.parts import laws, limits
from subsystems.parts.part import Part
from subsystems.parts.settings import KeepsUnstated, Supplied
from twin.core.settings import NotNegative
from twin.core.structs import Struct
from twin.dynamics.free_attitude import Swing
from twin.dynamics.surfaces import Face, film_faces
from twin.geometry.vectors import X_AXIS, Vec, perpendicular


class SailSettings(KeepsUnstated):
    kept_unstated = ("mass_kg",)

    area_m2: NotNegative = 3.0
    mass_kg: NotNegative = 0.1
    """Of the membrane and booms. Unstated, the parts list estimates it from the area."""
    volume_l: Supplied = None
    """The room that the packed sail takes inside the box. Unset, it is estimated."""
    deploy_s: NotNegative = 60.0
    attitude: Literal["free", "tumbling", "face-on"] = "free"
    """With "free", it flies as its torques turn it. The other two are assumptions."""
    mast_m: NotNegative = 0.0
    """How far behind the craft it is held."""
    twist_deg: Alignment = 0.5
    """As built: how far its quadrants are turned, like a propeller's blades. The default is assumed."""
    damping_n_m_s: NotNegative = 0.0
    """Of any damper that the open sail has, such as hysteresis rods, besides the craft's eddy currents."""


class Sail(Struct):
    extent: float = 1.0
    """How far the booms go when they are let go, as a share of the area."""
    membrane: float = 1.0
    triggered: bool
    area_m2: float
    normal_body: Vec
    centre_body: Vec
    inertia_kg_m2: float
    """Of the open membrane and its booms, about the normal."""
    mass_kg: float
    mast_m: float
    twist_rad: float
    face_on: bool
    """It is taken to hold itself square to the flow."""
    free: bool
    """Its attitude is followed in every fidelity. With neither, it is taken to tumble."""
    swing: Swing
    deploy_s: float
    opened: float
    """The share of the area that is out."""


def sail_faces(sail: Sail) -> list[Face]:
    """What is left of a torn sail hangs to one side: a single quadrant's centre is a third of the side out."""
    out_m2 = sail.area_m2 * sail.opened
    aside_m = math.sqrt(out_m2) * min(1 / 3, 4 / 9 * (1 - sail.membrane))
    centre = sail.centre_body - sail.normal_body * sail.mast_m + perpendicular(sail.normal_body) * aside_m
    area_m2 = out_m2 * sail.membrane
    return film_faces(area_m2, sail.normal_body, centre, sail.twist_rad) if area_m2 else []


def _build(table: SailSettings, blueprint: Blueprint) -> Sail:
    return Sail(
        area_m2=table.area_m2,
        normal_body=X_AXIS,
        centre_body=X_AXIS * (-blueprint.airframe.size_m[0] / 2),
        inertia_kg_m2=table.mass_kg * table.area_m2 / 6,
        mass_kg=table.mass_kg,
        mast_m=table.mast_m,
        twist_rad=math.radians(blueprint.error("sail_twist").item()),
        face_on=table.attitude == "face-on",
        free=table.attitude == "free" and table.area_m2 > 0,
        swing=Swing(damping_n_m_s=table.damping_n_m_s),
        deploy_s=table.deploy_s,
    )


def _check(table: SailSettings, blueprint: Blueprint) -> None:
    if table.area_m2 > 50 * blueprint.airframe.mass_kg:
        raise ValueError("sail.area_m2 is more than bare foil of the craft's mass. Give it in square metres.")


SAIL = Device(
    name="sail",
    subsystem="disposal",
    table=Table("craft.sail", SailSettings),
    state="sail",
    parts=lambda table, _: [
        Part("sail", laws.sail(table.area_m2), sized_by="area_m2", floor=limits.film_floor(table.area_m2))
    ],
    limits=lambda table, _: limits.sail("mass_kg", table.area_m2, table.mass_kg),
    units=lambda table: table.area_m2 > 0,
    fitted_by="area_m2 = 3",
    build=_build,
    check=_check,
    datasheet=lambda table, _: {
        "sail_area_m2": table.area_m2 * (1.0 if table.attitude == "face-on" else 0.5)
    },
    tolerances={"sail_twist": Tolerance("twist_deg", "The twist of its quadrants", "°")},
    failures={
        "no_deploy": Failure("The booms do not release.", {"sail.extent": 0.0}),
        "partial": Failure("It opens to 30 % of its area.", {"sail.extent": times(0.3)}),
        "early": Failure("It opens by itself.", {"sail.triggered": True}, duration_s=1.0),
        "torn": Failure("20 % of the membrane is left.", {"sail.membrane": times(0.2)}),
    },
    monitors={
        "sail_early": Monitor(
            text="the sail has opened by itself",
            channel="uncommanded_sail",
            above=0.001,
            except_during=[Tag.DISPOSAL],
            escalation=["dispose"],
        ),
        "sail_stuck": Monitor(text="the sail is not fully out", escalation=["retry", "retry", "carry_on"]),
        "sail_slow": Monitor(
            text="the craft sinks far slower than its sail should make it",
            on_ground=True,
            escalation=["carry_on"],
        ),
    },
)
